//! What an Ebi file mentions.

use neutral_syntax::catalogue::Category;
use neutral_syntax::code::{Code, Form};
use neutral_syntax::ebi::{self, AttributeValue, CATALOGUE, META, Node, THIS, Template, Use, each_node};
use neutral_syntax::parts::Word;
use neutral_syntax::{ShortText, Span, with_stack};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::code::{each_printed, each_read, source_of};
use crate::model::samples::Need;
use crate::model::{Binding, Facts, Key, Link, LinkKind, LoopKey, Mention, Name, Namespace, Read};

struct Collector<'t> {
    facts: Facts,
    /// The span of each component of the file.
    components: FxHashMap<&'t str, Span>,
    /// Those that a tag has used so far.
    used: FxHashSet<ShortText>,
    /// The component whose definition is being read.
    current: Option<&'t str>,
}

pub(super) fn collect(template: &Template) -> Facts {
    let components = template.components.iter().map(|component| (&*component.name.text, component.span)).collect();
    let mut collector = Collector { facts: Facts::default(), components, used: FxHashSet::default(), current: None };
    template.directives.iter().for_each(|name| collector.builtin(Category::Attribute, name));
    collector.nodes(&template.nodes, Span::new(0, u32::MAX as usize), false);
    for component in &template.components {
        collector.facts.names.push(Name::new(Namespace::Component, component.name.clone(), Some(component.span)));
        collector.current = Some(&component.name.text);
        collector.nodes(&component.nodes, component.span, false);
    }
    collector.facts
}

/// The blocks that a component shows.
pub(super) fn blocks_of(nodes: &[Node]) -> Vec<&Word> {
    let mut blocks = indexmap::IndexMap::new();
    each_node(nodes, &mut |node| {
        blocks.extend(if let Node::Children(name) = node { Some((&name.text, name)) } else { None })
    });
    blocks.into_values().collect()
}

/// The variables that are printed as they are. `class` and `style` take lists and objects.
pub(super) fn printed(template: &Template) -> FxHashSet<Span> {
    let mut spans = FxHashSet::default();
    let mut add = |code: &Code| each_printed(code, &mut |span| _ = spans.insert(span));
    for body in template.bodies() {
        each_node(body, &mut |node| match node {
            Node::Print { value, .. } => add(value),
            Node::Element(element) => {
                for attribute in &element.attributes {
                    if let AttributeValue::Computed(value) = &attribute.value
                        && !matches!(&*attribute.name.text, "class" | "style")
                    {
                        add(value);
                    }
                }
            }
            _ => {}
        });
    }
    spans
}

/// Spells out what `this.` and `@` stand for.
fn in_data(mut keys: Vec<Word>) -> Vec<Word> {
    if let Some(name) = keys[0].text.strip_prefix('@') {
        keys[0].text = name.into();
        keys.insert(0, Word { text: META.into(), span: Span::at(keys[0].span.start(), 0) });
    } else if keys.len() > 1 && &*keys[0].text == THIS {
        keys.remove(0);
    }
    keys
}

fn source(code: &Code) -> Vec<Key> {
    source_of(code.path().map(in_data))
}

impl Collector<'_> {
    fn builtin(&mut self, category: Category, name: &Word) {
        match CATALOGUE.find(category, &name.text) {
            None => self.facts.foreign.push((category, name.clone())),
            builtin => self.facts.use_builtin(name.span, builtin),
        }
    }

    fn slot(&mut self, name: &Word, definition: Option<Span>, owner: Option<&str>) {
        if !name.text.is_empty() {
            let name = Name::new(Namespace::Slot, name.clone(), definition);
            self.facts.names.push(Name { owner: owner.map(Box::from), ..name });
        }
    }

    /// With no name, the value is the current data.
    fn bind(&mut self, name: Option<&Word>, scope: Span, construct: Span, source: Vec<Key>) {
        let unwritten = ["", THIS].map(|text| Word { text: text.into(), span: Span::at(construct.start(), 0) });
        let names = name.filter(|name| &*name.text != THIS).map_or(unwritten.to_vec(), |name| vec![name.clone()]);
        names.into_iter().for_each(|name| self.facts.bind(name, Some(scope), construct, source.clone()));
    }

    /// `scope` is that of the innermost loop, `x-with` or component.
    fn nodes(&mut self, nodes: &[Node], scope: Span, has_own_data: bool) {
        nodes.iter().for_each(|node| with_stack(|| self.node(node, scope, has_own_data)));
    }

    fn node(&mut self, node: &Node, scope: Span, has_own_data: bool) {
        for code in node.code() {
            let need = match node {
                Node::If(_) => Need::Truth,
                Node::Each(_) => Need::Items,
                Node::With { .. } | Node::Set { .. } | Node::Use(_) => Need::Optional,
                _ => Need::Text,
            };
            let is_wanted = |keys: &Vec<Word>| has_own_data || &*keys[0].text != THIS;
            each_read(code, need, &mut |keys, need| {
                self.facts.reads.extend(Some(in_data(keys)).filter(is_wanted).map(|keys| Read { keys, need }))
            });
            code.each(&mut |inner| {
                if let Form::Call(name) = &inner.form {
                    self.builtin(Category::Function, name);
                    if let ("componentExists", Some(argument)) = (&*name.text, inner.operands.first())
                        && let Some(component) = argument.as_text().filter(|text| !text.is_empty())
                    {
                        let word = Word { text: component.to_lowercase().into(), span: argument.span };
                        self.facts.names.push(Name::new(Namespace::Component, word, None));
                    }
                    let function = CATALOGUE.find(Category::Function, &name.text);
                    self.facts.name_arguments(function, 0, inner.operands.iter().map(|argument| argument.span));
                }
            });
        }
        match node {
            Node::Each(each) => {
                each.key.iter().for_each(|key| self.bind(Some(key), each.scope, each.span, Vec::new()));
                self.bind(each.item.as_ref(), each.scope, each.span, Binding::items_of(source(&each.list)));
                if let Some(key) = each.key.clone() {
                    let value = each.item.clone();
                    self.facts.loop_keys.push(LoopKey { key, value, body: each.scope, list: Vec::new() });
                }
                self.nodes(&each.body, each.scope, has_own_data || each.item.is_none());
                return self.nodes(&each.empty, scope, has_own_data);
            }
            Node::With { span, value, name, body } => {
                let inside = Span::new((span.start() + 1).min(span.end()), span.end());
                self.bind(
                    name.as_ref(),
                    inside,
                    Span::new(value.span.start().min(span.start()), span.end()),
                    source(value),
                );
                return self.nodes(body, *span, has_own_data || name.is_none());
            }
            Node::Set { span, value, name } => {
                self.bind(Some(name), Span::new(span.end(), scope.end().max(span.end())), *span, source(value))
            }
            Node::Children(name) => self.slot(name, Some(name.span), self.current),
            Node::Use(used) => self.component_use(used, has_own_data),
            _ => {}
        }
        node.bodies().into_iter().for_each(|body| self.nodes(body, scope, has_own_data));
    }

    fn component_use(&mut self, used: &Use, has_own_data: bool) {
        let name = match &used.computed_name {
            Some(code) => Word { text: code.as_text().unwrap_or_default().to_lowercase().into(), span: code.span },
            None => used.name.clone(),
        };
        for (slot, _) in &used.blocks {
            self.slot(slot, None, Some(&name.text));
        }
        if name.text.is_empty() {
            self.facts.computed.push((Namespace::Component, name.span));
            return;
        }
        // What the tag passes holds at the link to the file, or in a component of this file as for its first use.
        let definition = self.components.get(&*name.text).copied();
        let is_first_use = self.used.insert(name.text.clone());
        let scope = definition.unwrap_or(name.span);
        if definition.is_none() {
            let file_name = ebi::file_name(&name.text);
            let link = Link {
                span: name.span,
                name: file_name,
                kind: LinkKind::Likely,
                cannot_recur: false,
                is_parent: false,
            };
            self.facts.links.push(link);
        }
        self.facts
            .names
            .push(Name { in_closing_tag: used.closing_name, ..Name::new(Namespace::Component, name, None) });
        if definition.is_some() && (!is_first_use || scope.covers(used.span)) {
            for attribute in &used.attributes {
                self.facts.mentions.push(Mention { word: attribute.name.clone(), at: scope.start() });
            }
            return;
        }
        if used.data.is_some() || !used.attributes.is_empty() {
            self.bind(None, scope, used.span, used.data.as_ref().map(source).unwrap_or_default());
        } else if has_own_data && !used.span.covers(scope) {
            self.bind(None, scope, used.span, vec![THIS.into()]);
        }
        let first_argument = self.facts.bindings.len();
        for attribute in &used.attributes {
            let source = if let AttributeValue::Computed(code) = &attribute.value { source(code) } else { Vec::new() };
            self.bind(Some(&attribute.name), scope, used.span, source);
        }
        for binding in &mut self.facts.bindings[first_argument..] {
            binding.is_argument = true;
        }
    }
}
