//! Nodes and components.

use std::borrow::Cow;
use std::rc::Rc;

use neutral_syntax::ShortText;
use neutral_syntax::code::Code;
use neutral_syntax::ebi::{self, Each, Element, META, Node, THIS, Use};
use neutral_syntax::parts::Word;
use neutral_syntax::quoted;
use rustc_hash::FxHashMap;

use super::Ebi;
use crate::error::Outcome;
use crate::php::{Array, Key, Value, html, json};
use crate::run::{Ending, Interpreter, Run, Start, Unit};
use crate::{Rendered, meter};

/// What names mean at one place.
#[derive(Clone, Default)]
pub(super) struct Frame<'r> {
    pub(super) data: Value,
    pub(super) aliases: Vec<Alias<'r>>,
    pub(super) passed: Option<Rc<Passed<'r>>>,
}

#[derive(Clone)]
pub(super) struct Alias<'r> {
    pub(super) name: &'r str,
    pub(super) value: Value,
    /// For a loop's key: the index of the pass, and how many there are.
    pub(super) pass: Option<(usize, usize)>,
}

/// What stands inside a component's tag, and where.
pub(super) struct Passed<'r> {
    pub(super) blocks: &'r [(Word, Vec<Node>)],
    unit: Unit<'r>,
    frame: Frame<'r>,
}

pub(super) struct Page<'r> {
    pub(super) language: &'r Ebi,
    pub(super) run: Run<'r>,
    pub(super) frame: Frame<'r>,
    pub(super) meta: Array,
    components: FxHashMap<ShortText, Option<(Unit<'r>, &'r [Node])>>,
    /// The tag that is being put together. It is kept for its memory.
    tag: String,
}

impl<'r> Interpreter<'r> for Page<'r> {
    fn run(&mut self) -> &mut Run<'r> {
        &mut self.run
    }
}

pub(super) fn page<'r>(language: &'r Ebi, run: Run<'r>, data: &serde_json::Value) -> Rendered {
    let mut data = json::to_value(data);
    let mut meta =
        Array::from_iter(language.meta.iter().map(|(name, value)| (Key::from(&**name), json::to_value(value))));
    if data.field(META).is_some() {
        meta.extend(data.array_mut().remove(&META.into()).unwrap_or_default().to_array().cloned());
    }
    let (unit, frame) = (run.unit, Frame { data, ..Frame::default() });
    let mut page = Page { language, run, frame, meta, components: FxHashMap::default(), tag: String::new() };
    page.register(unit);
    let outcome = page.run.check_syntax(&unit.file.ebi().parts).and_then(|()| page.nodes(&unit.file.ebi().nodes));
    page.run.finish(outcome)
}

impl<'r> Page<'r> {
    fn register(&mut self, unit: Unit<'r>) {
        let defined = unit.file.ebi().components.iter();
        self.components
            .extend(defined.map(|component| (component.name.text.clone(), Some((unit, &component.nodes[..])))));
    }

    pub(super) fn component(&mut self, name: &str) -> Outcome<Option<(Unit<'r>, &'r [Node])>> {
        // Most names are in lower case already.
        if let Some(&known) =
            self.components.get(name).filter(|_| name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()))
        {
            return Ok(known);
        }
        let name = name.to_lowercase();
        if !self.components.contains_key(&*name) {
            meter::work(20 + name.len() / 4);
            let unit = self.run.search(&self.language.folders, &ebi::file_name(&name), |_| true)?;
            self.components.insert(name[..].into(), unit.map(|unit| (unit, &unit.file.ebi().nodes[..])));
            unit.into_iter().for_each(|unit| self.register(unit));
        }
        Ok(self.components[&*name])
    }

    fn nodes(&mut self, nodes: &'r [Node]) -> Outcome<()> {
        self.run.enter_body(nodes);
        self.nested(|page| {
            for node in nodes {
                page.run.step()?;
                match (page.run.begin(), node) {
                    (None, Node::Markup(span, text)) => page.run.write(text, *span)?,
                    (None, _) => page.run_node(node)?,
                    (Some(start), _) => page.run_noting_causes(node, start)?,
                }
            }
            Ok(())
        })
    }

    #[cold]
    fn run_noting_causes(&mut self, node: &'r Node, start: Start) -> Outcome<()> {
        let first = node.code().first().map(|code| code.span);
        let (span, ending) = match (node, first) {
            (Node::Print { span, .. }, _) => (*span, Ending::Printed),
            (Node::If(_) | Node::Each(_), Some(first)) => (first, Ending::Printed),
            (Node::Use(used), _) => (first.unwrap_or(used.span), Ending::Relayed),
            (_, Some(first)) => (first, Ending::Quiet),
            (_, None) => return self.run_node(node),
        };
        for (keys, code) in node.code().into_iter().flat_map(Code::paths) {
            let value = self.evaluate(code).unwrap_or_default();
            self.run.note_read(&keys, || value.in_brief());
            if self.run.steps().is_some() {
                self.note_path(&keys, code);
            }
        }
        let outcome = self.run_node(node);
        let ending = if outcome.is_err() { Ending::Stopped } else { ending };
        self.run.end_steps(start, if let Node::Use(used) = node { used.span } else { span }, ending);
        if first.is_some() {
            self.run.end_causes(start, span, ending);
        }
        outcome
    }

    #[cold]
    fn note_path(&mut self, keys: &[Word], path: &Code) {
        let mut variables = self.frame.data.to_array().as_ref().clone();
        variables
            .extend(self.meta.cloned().map(|(name, value)| (format!("@{}", name.to_text().lossy())[..].into(), value)));
        variables.extend(self.frame.aliases.iter().map(|alias| (alias.name.into(), alias.value.clone())));
        // The whole path first, then each shorter one.
        let parts = std::iter::successors(Some(path), |part| part.operands.first());
        let mut values: Vec<Value> = parts.map(|part| self.evaluate(part).unwrap_or_default()).collect();
        values.push(variables.into());
        self.run.note_path(path.span, keys, |length| values[keys.len() - length].shape_at(std::iter::empty()));
    }

    fn run_node(&mut self, node: &'r Node) -> Outcome<()> {
        match node {
            Node::Markup(span, text) => self.run.write(text, *span),
            Node::Print { span, value, is_raw } => {
                let value = self.evaluate(value)?;
                match value {
                    _ if *is_raw => self.run.write(&value.to_text().lossy(), *span),
                    Value::Array(_) => self.run.write("[array]", *span),
                    _ => self.run.write_escaped(&value, *span),
                }
            }
            Node::If(arms) => {
                for (condition, body) in arms {
                    let Some(condition) = condition else { return self.nodes(body) };
                    let holds = self.evaluate(condition)?.is_true();
                    if self.run.note_test(condition.span, holds) {
                        return self.nodes(body);
                    }
                }
                Ok(())
            }
            Node::Each(each) => self.each(each),
            Node::With { value, name, body, .. } => {
                let value = self.evaluate(value)?;
                self.scoped(|page| {
                    page.bind(name.as_ref(), value, None);
                    page.nodes(body)
                })
            }
            Node::Set { value, name, .. } => self.evaluate(value).map(|value| self.bind(Some(name), value, None)),
            Node::Element(element) => self.element(element),
            Node::Children(name) => self.children(name),
            Node::Use(used) => self.use_component(used).map_err(|fault| self.run.locate(used.span, fault)),
        }
    }

    fn bind(&mut self, name: Option<&'r Word>, value: Value, pass: Option<(usize, usize)>) {
        match name.map(|name| &*name.text).filter(|&name| name != THIS) {
            Some(name) => self.frame.aliases.push(Alias { name, value, pass }),
            None => self.frame.data = value,
        }
    }

    fn scoped(&mut self, body: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<()> {
        let (data, count) = (self.frame.data.clone(), self.frame.aliases.len());
        let outcome = body(self);
        self.frame.data = data;
        self.frame.aliases.truncate(count);
        outcome
    }

    fn each(&mut self, each: &'r Each) -> Outcome<()> {
        let list = self.evaluate(&each.list)?;
        let Some(items) = list.as_array().filter(|items| !items.is_empty()) else {
            return if list.is_true() { Ok(()) } else { self.nodes(&each.empty) };
        };
        self.run.reserve_passes(items.len()).map_err(|fault| self.run.locate(each.span, fault))?;
        items.iter().enumerate().try_for_each(|(index, (key, item))| {
            self.scoped(|page| {
                each.key.iter().for_each(|name| page.bind(Some(name), key.to_value(), Some((index, items.len()))));
                page.bind(each.item.as_ref(), item.clone(), None);
                page.run.step().and_then(|()| page.nodes(&each.body))
            })
        })
    }

    fn element(&mut self, element: &'r Element) -> Outcome<()> {
        let name: Cow<str> = match element.computed_name.as_ref().map(|name| self.evaluate(name)).transpose()? {
            None | Some(Value::Bool(true)) => Cow::Borrowed(&element.name),
            Some(name) if name.is_true() => name.to_text().lossy().into_owned().into(),
            Some(_) => "".into(),
        };
        let body = element.body.as_deref();
        if name.is_empty() {
            return self.nodes(body.unwrap_or_default());
        }
        let mut tag = std::mem::take(&mut self.tag);
        tag.clear();
        tag.push('<');
        tag.push_str(&name);
        for attribute in &element.attributes {
            self.write_attribute(attribute, &mut tag)?;
        }
        tag.push_str(if body.is_some() { ">" } else { " />" });
        self.run.write(&tag, element.span)?;
        self.tag = tag;
        let Some(body) = body else { return Ok(()) };
        self.nodes(body)?;
        self.tag.clear();
        self.tag.push_str("</");
        self.tag.push_str(&name);
        self.tag.push('>');
        self.run.write(&self.tag, element.span)
    }

    fn in_frame(&mut self, unit: Unit<'r>, frame: Frame<'r>, nodes: &'r [Node]) -> Outcome<()> {
        let outer = std::mem::replace(&mut self.frame, frame);
        let outcome =
            self.within(unit, |page| page.run.check_syntax(&unit.file.ebi().parts).and_then(|()| page.nodes(nodes)));
        self.frame = outer;
        outcome
    }

    fn children(&mut self, name: &Word) -> Outcome<()> {
        let Some(passed) = self.frame.passed.clone() else { return Ok(()) };
        meter::work(passed.blocks.len() + passed.frame.aliases.len());
        let mut blocks = passed.blocks.iter().filter(|(block, _)| block.text == name.text);
        blocks.try_for_each(|(_, nodes)| self.in_frame(passed.unit, passed.frame.clone(), nodes))
    }

    fn use_component(&mut self, used: &'r Use) -> Outcome<()> {
        let name = match &used.computed_name {
            Some(name) => self.evaluate(name)?.text()?.lossy().as_ref().into(),
            None => used.name.text.clone(),
        };
        let Some((unit, nodes)) = self.component(&name)? else {
            self.run.note_missing(used.span, None, || format!("there is no component {}", quoted(&name)));
            return self.run.write(
                &format!("<!-- Ebi component \"{}\" not found. -->", html::escape(name.to_lowercase().as_bytes())),
                used.span,
            );
        };
        let given = used.data.as_ref().map(|data| self.evaluate(data)).transpose()?;
        let data = if used.attributes.is_empty() {
            given.unwrap_or_else(|| self.frame.data.clone())
        } else {
            let mut fields = Array::default();
            for attribute in &used.attributes {
                fields.insert(&*attribute.name.text, self.attribute_value(attribute)?);
            }
            crate::php::arithmetic::add(&fields.into(), &Value::Array(given.unwrap_or_default().to_array()))?
        };
        meter::work(self.frame.aliases.len());
        let passed = (!used.blocks.is_empty())
            .then(|| Rc::new(Passed { blocks: &used.blocks, unit: self.run.unit, frame: self.frame.clone() }));
        let frame = Frame { data, aliases: Vec::new(), passed };
        match self.calling("component", &name, used.span, |page| page.in_frame(unit, frame, nodes)) {
            // One component's failure leaves the rest of the page as it is.
            Err(fault) if !fault.is_fatal() => {
                self.run.note_missing(used.span, None, || fault.0.message().to_owned());
                if let Some(causes) = &mut self.run.causes {
                    causes.go_on();
                }
                self.run.report(self.run.locate(used.span, fault));
                Ok(())
            }
            outcome => outcome,
        }
    }
}
