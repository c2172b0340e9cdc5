//! Follows data through an Ebi page and its components.

use std::rc::Rc;

use ecow::eco_format;
use neutral_syntax::catalogue::Category;
use neutral_syntax::code::{Code, Form};
use neutral_syntax::ebi::{Attribute, AttributeValue, CATALOGUE, Element, META, Node, THIS, Template, Use};
use neutral_syntax::parts::Word;
use neutral_syntax::{ShortText, Span};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::base::context::fingerprint;
use crate::flow::address::each_in_open_start;
use crate::flow::interpreter::{Call, Evaluates, Flow, Held, Inputs, effect_of, with_effect};
use crate::flow::{Content, Effect, StepKind, Value};
use crate::lints::rules::{UNESCAPED_DATA, UNESCAPED_REQUEST_DATA};
use crate::lints::{Advice, Advised, Lint};
use crate::model::File;

impl Advised for Template {
    const ADVICE: Advice = Advice {
        unescaped: |_| "print it with plain braces, or pass it through `htmlEncode`",
        script: "put it in a `data-` attribute, and read that from the script",
        url: "start the address with fixed text, such as `{'/find?q=' ~ urlencode(q)}`",
        list: "test it first, as in `x-if=\"name in ['a', 'b']\"`",
    };
}

#[derive(Clone, Default)]
struct Frame<'a> {
    /// Keeps the variables of one use of a component apart from those of the others that are running.
    number: usize,
    /// The blocks that it was passed, with the file and the frame where they stand.
    passed: Option<Rc<(&'a Use, File<'a, Template>, Frame<'a>)>>,
}

#[derive(Default)]
pub(crate) struct State<'a> {
    frame: Frame<'a>,
    used: FxHashSet<&'a str>,
}

type Page<'a, 'l> = Flow<'a, 'l, Template>;

/// A file that others use is checked with the data that they pass.
pub(super) fn check(lint: &mut Lint<Template>) {
    let template = lint.file.tree();
    if lint.file.includers().any(|includer| includer != lint.file) {
        return;
    }
    let mut page = lint.flow();
    page.run_alone(&template.nodes);
    for component in &template.components {
        if !page.own.used.contains(&*component.name.text) {
            page.run_alone(&component.nodes);
        }
    }
}

/// What a function makes of fixed text is not followed.
fn has_call(code: &Code) -> bool {
    neutral_syntax::with_stack(|| matches!(code.form, Form::Call(_)) || code.operands.iter().any(has_call))
}

impl Evaluates for Template {
    fn own_meaning(page: &mut Page, code: &Code) -> Option<Held> {
        Some(match (&code.form, &code.operands[..]) {
            (Form::Variable(name), _) => {
                let path = Self::stored_path(page, vec![name.clone()]);
                path[1..]
                    .iter()
                    .fold(page.get(&path[0]), |held, key| held.into_member(Some(key)))
                    .read_at(|| page.file.place(code.span))
            }
            (Form::Call(name), arguments) if &*name.text == "sprintf" => page.formatted(arguments).into(),
            (Form::Call(name), arguments) => {
                let held = page.held_by_any(arguments);
                match CATALOGUE.find(Category::Function, &name.text) {
                    Some(_) if name.text.starts_with("array") && &*name.text != "arrayKeyExists" => {
                        Held::default().with(&[None], held.member(None))
                    }
                    Some(builtin) => with_effect(page.value(&held, code.span), effect_of(builtin)).into(),
                    None => Held::opaque(),
                }
            }
            _ => return None,
        })
    }

    fn stored_path(page: &Page, mut keys: Vec<ShortText>) -> Vec<ShortText> {
        let alias = page.stored(&keys[0]);
        match keys[0].strip_prefix('@').map(ShortText::from) {
            Some(name) => drop(keys.splice(..1, [META.into(), name])),
            None if page.variable(&alias).is_some() => keys[0] = alias,
            None => keys.insert(0, page.stored(THIS)),
        }
        keys
    }
}

impl<'a> Page<'a, '_> {
    fn stored(&self, name: &str) -> ShortText {
        if self.own.frame.number == 0 { name.into() } else { eco_format!("{name} {}", self.own.frame.number) }
    }

    fn output_alone(&mut self, nodes: &'a [Node]) -> Value {
        let variables = vec![(THIS, Held::given("")), (META, Held::opaque())];
        self.isolated(|page| page.scoped(variables, |page| page.nodes(nodes)))
    }

    fn run_alone(&mut self, nodes: &'a [Node]) {
        let output = self.output_alone(nodes);
        self.check_page(&output);
    }

    fn named(&self, name: Option<&Word>, held: Held, span: Span) -> (ShortText, Held) {
        match name {
            Some(name) => {
                (self.stored(&name.text), held.stepped(&self.step(StepKind::Stored, span, "name", &name.text)))
            }
            None => (self.stored(THIS), held.with_version(fingerprint(self.file.place(span)))),
        }
    }

    fn with_names(&mut self, names: &[(ShortText, Held)], body: &'a [Node]) -> Value {
        self.scoped(names.iter().map(|(name, held)| (&name[..], held.clone())).collect(), |page| page.nodes(body))
    }

    fn nodes(&mut self, nodes: &'a [Node]) -> Value {
        self.sequence(nodes, |page, node| match node {
            Node::Markup(span, _) => page.text(*span),
            Node::Print { span, value, is_raw } => {
                let held = page.held_by(value);
                let texts = page.value(&held, value.span);
                let output = page.printed(if *is_raw { texts } else { texts.through(|| Effect::Escaped) }, *span);
                held.describe(output, if *is_raw { Content::Markup } else { Content::Text }, !has_call(value))
            }
            Node::If(arms) => page.by_conditions(
                &Vec::from_iter(arms.iter().map(|(condition, body)| (condition.as_ref(), &body[..]))),
                Self::nodes,
            ),
            Node::Each(each) => {
                let list = page.held_by(&each.list);
                let mut names = vec![page.named(each.item.as_ref(), list.member(None), each.span)];
                // Keys are most often numbers or the application's own words.
                names.extend(each.key.iter().map(|key| (page.stored(&key.text), Held::opaque().into_position())));
                let has_items = page.condition_of_code(&each.list);
                let passes = page.repeat(each.span, |page| page.with_names(&names, &each.body));
                Value::when(Some(has_items), passes, page.nodes(&each.empty))
            }
            Node::With { value, name, body, .. } => {
                let held = if name.is_some() { page.held_with_truth(value) } else { page.held_by(value) };
                page.with_names(&[page.named(name.as_ref(), held, value.span)], body)
            }
            Node::Set { span, value, name } => {
                let held = page.held_with_truth(value);
                let (name, held) = page.named(Some(name), held, *span);
                page.set(&name, held);
                Value::default()
            }
            Node::Element(element) => page.element(element),
            Node::Children(name) => page.children(name),
            Node::Use(used) => page.use_component(used),
        })
    }

    fn attribute(&mut self, attribute: &Attribute) -> Held {
        match &attribute.value {
            AttributeValue::Flag(text) | AttributeValue::Text(text) => self.string(text, attribute.name.span),
            AttributeValue::Computed(code) => self.held_by(code),
        }
    }

    fn element(&mut self, element: &'a Element) -> Value {
        if let Some(code) = &element.computed_name {
            let name = self.texts_of(code);
            each_in_open_start(
                &name,
                |_| true,
                |_, reach| {
                    let rule = if reach.is_from_request() { &UNESCAPED_REQUEST_DATA } else { &UNESCAPED_DATA };
                    let message = format!(
                        "{} becomes a tag's name unescaped, so it can add attributes or script; choose among fixed names, or make it a number with `round`",
                        self.subject(reach)
                    );
                    reach.explain(self.report(rule, code.span, message));
                },
            );
        }
        // `x-tag="true"` only says that the tag is no component. Whatever a script is renamed to, it may stay one.
        let is_renamed = element.computed_name.as_ref().is_some_and(|code| !matches!(code.form, Form::Bool(true)));
        let has_fixed_name = !is_renamed || &*element.name == "script";
        if has_fixed_name && element.name.is_empty() {
            return self.nodes(element.body.as_deref().unwrap_or_default());
        }

        let mut parts = SmallVec::<[Value; 8]>::new();
        // The fixed text since the last computed part.
        let mut markup = String::with_capacity(element.span.len());
        if has_fixed_name {
            markup.extend(["<", &element.name]);
        } else {
            parts.extend([self.made_text("<", element.span), Value::opaque()]);
        }
        for attribute in &element.attributes {
            markup.extend([" ", &attribute.name.text]);
            match &attribute.value {
                AttributeValue::Flag(_) => {}
                AttributeValue::Text(text) => markup.extend(["=\"", &str::replace(text, '"', "&quot;"), "\""]),
                AttributeValue::Computed(code) => {
                    let held = self.held_by(code);
                    let texts = self.value(&held, code.span).through(|| Effect::Escaped);
                    markup += "=\"";
                    parts.push(self.made_text(&markup, element.span));
                    parts.push(held.describe(self.printed(texts, code.span), Content::Text, !has_call(code)));
                    markup.clear();
                    markup.push('"');
                }
            }
        }
        markup += if element.body.is_some() { ">" } else { " />" };
        parts.push(self.made_text(&markup, element.span));

        if let Some(body) = &element.body {
            parts.push(self.nodes(body));
            if has_fixed_name {
                markup.clear();
                markup.extend(["</", &element.name, ">"]);
                parts.push(self.made_text(&markup, element.span));
            } else {
                parts.extend([self.made_text("</", element.span), Value::opaque(), self.made_text(">", element.span)]);
            }
        }
        Value::sequence_of(&mut parts)
    }

    fn in_frame(&mut self, frame: Frame<'a>, body: impl FnOnce(&mut Self) -> Value) -> Value {
        let outer = std::mem::replace(&mut self.own.frame, frame);
        let output = body(self);
        self.own.frame = outer;
        output
    }

    fn children(&mut self, name: &Word) -> Value {
        let Some((used, file, frame)) = self.own.frame.passed.as_deref().cloned() else { return Value::default() };
        let (outer, blocks) =
            (std::mem::replace(&mut self.file, file), used.blocks.iter().filter(|(block, _)| block.text == name.text));
        let output = self.in_frame(frame, |page| page.sequence(blocks, |page, (_, nodes)| page.nodes(nodes)));
        self.file = outer;
        output
    }

    fn use_component(&mut self, used: &'a Use) -> Value {
        if let Some(code) = &used.computed_name {
            let name = self.texts_of(code);
            self.check_file_name(&name, code.span, "which template is rendered");
        }
        let name = used.computed_name.as_ref().map_or(Some(&*used.name.text), Code::as_text);
        let Some((name, (file, nodes))) = name.and_then(|name| Some((name, super::component(self.file, name)?))) else {
            let blocks = self.sequence(&used.blocks, |page, (_, nodes)| page.nodes(nodes));
            // It may put its blocks anywhere, or nowhere.
            return if blocks.is_empty() { Value::unseen_markup() } else { blocks.read_as(Value::opaque()) };
        };
        let mut data = match &used.data {
            Some(code) => self.held_by(code),
            None if used.attributes.is_empty() => self.get(&self.stored(THIS)),
            None => Held::default(),
        };
        for attribute in &used.attributes {
            let step = self.step(StepKind::Stored, attribute.name.span, "attribute", &attribute.name.text);
            data = data.with(&[Some(&attribute.name.text)], self.attribute(attribute).stepped(&step));
        }
        self.own.used.insert(name);
        let passed = Some(Rc::new((used, self.file, self.own.frame.clone())));
        let frame = Frame { number: self.call_depth() + 1, passed };
        // The blocks that it is passed run with the caller's names.
        let inputs = used.blocks.is_empty().then(|| Inputs { values: vec![data.clone()], ..Inputs::default() });
        let call = Call { span: used.span, noun: "component", name, file, inputs: inputs.as_ref() };
        self.call(&call, |page| {
            page.isolated(|page| {
                page.in_frame(frame.clone(), |page| page.with_names(&[(page.stored(THIS), data.clone())], nodes))
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::graph;
    use crate::testing::tester::Tester;

    #[test]
    fn the_graph_has_places_conditions_and_loops() {
        graph::check::<Template>(
            &Tester { language: "ebi", page: "page.html" },
            |file| Page::new(file, &mut Vec::new()).output_alone(&file.tree().nodes),
            &[
                r#"<x x-if="a">(</x>{b}<x x-if="a">)</x>"#,
                r#"<x x-if="a">«(»</x><x x-if="b">«)»</x>"#,
                r#"<x x-if="a">«(»</x><x x-else>«(»</x>"#,
                r#"<x x-if="a">(</x><x x-if="!a">-</x><x x-else>)</x>"#,
                r#"<x x-if="a == 1">(</x><x x-if="a != 1">-</x><x x-else>)</x>"#,
                r#"<x x-if="a">«(»</x><x x-with="b"><x x-if="a">«)»</x></x>"#,
                r#"<x x-if="l">(</x><x x-each="l">«)»</x>"#,
                r#"«<p title="(">»a</p>"#,
                "<x x-if=\"a\">(</x><the-end />\n//- the-end.html\n<x x-if=\"a\">)</x><x x-if=\"b\">«(»</x>",
            ],
        );
    }
}
