//! Follows request data through a script and the layouts that it calls.

mod code;

use std::sync::Arc;

use ecow::eco_format;
use neutral_syntax::code::Function;
use neutral_syntax::excerpt::Excerpt;
use neutral_syntax::layout::{
    self, Action, Definition, Grammar, PARAMETER, Parameter, SUPERGLOBALS, Scope, Statement, Template, each_statement,
};
use neutral_syntax::parts::Word;
use neutral_syntax::{ShortText, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::php;
use crate::base::context::fingerprint;
use crate::flow::interpreter::{Call, Exit, Flow, Held, Inputs, with_effect};
use crate::flow::{self, Content, Jump, StepKind, Value};
use crate::lints::{Advice, Advised, Lint};
use crate::model::File;

impl Advised for Template {
    const ADVICE: Advice = Advice {
        unescaped: |_| "pass it through `htmlspecialchars`, or put `unhtml` after `string`",
        script: "print it with `json_encode`, outside quotes",
        url: "start the address with fixed text, and pass the data through `urlencode`",
        list: "make it a number with `intval`, or test it with `in_array` first",
    };
}

/// How many bytes of layouts are read again with their parameter in place, for one page.
const MOST_REREAD: usize = 1 << 20;

/// A running layout or function.
#[derive(Clone, Default)]
struct Frame<'a> {
    /// Keeps its variables apart from those of its callers.
    number: usize,
    name: ShortText,
    /// Where each variable that it shares is stored.
    shared: FxHashMap<ShortText, ShortText>,
    /// The parameter as it is written, until `!param` has made something else of it.
    written: Option<(File<'a, Template>, Excerpt)>,
}

#[derive(Default)]
pub(crate) struct State<'a> {
    frame: Frame<'a>,
    callers: Vec<Frame<'a>>,
    /// How many times a layout or a function has been defined.
    definitions: usize,
    reread: usize,
    layouts: FxHashMap<ShortText, (File<'a, Template>, Arc<Definition>)>,
    called: FxHashSet<ShortText>,
    functions: FxHashMap<ShortText, (File<'a, Template>, Arc<Function>)>,
    returned: Held,
    /// What the running expression has printed.
    echoed: Vec<Value>,
}

type Page<'a, 'l> = Flow<'a, 'l, Template>;

pub(super) fn check(lint: &mut Lint<Template>) {
    let (file, mut page) = (lint.file, lint.flow());
    page.set(PARAMETER, Held::opaque());
    let output = page.statements(&file.tree().statements);
    page.check_page(&output);
    each_statement(&file.tree().statements, &mut |statement| {
        if let Action::Definition(definition) = &statement.action
            && !page.own.called.contains(&definition.name.text)
        {
            page.exit = Exit::None;
            let output =
                page.isolated(|page| page.in_frame(&definition.name.text, |page| page.statements(&definition.body)));
            page.check_page(&output);
        }
    });
}

impl Frame<'_> {
    fn stored(&self, name: &str) -> ShortText {
        match self.shared.get(name) {
            Some(shared) => shared.clone(),
            None if self.number == 0 || SUPERGLOBALS.contains(&name) => name.into(),
            None => eco_format!("{name} {}", self.number),
        }
    }
}

impl<'a> Page<'a, '_> {
    fn assign(&mut self, name: &Word, held: Held) {
        let step = self.step(StepKind::Stored, name.span, "variable", &name.text);
        self.set(&self.own.frame.stored(&name.text), held.stepped(&step));
    }

    fn in_frame(&mut self, name: &str, body: impl FnOnce(&mut Self) -> Value) -> Value {
        let frame = Frame { number: self.own.callers.len() + 1, name: name.into(), ..Frame::default() };
        let suffix = frame.stored("");
        self.own.callers.push(std::mem::replace(&mut self.own.frame, frame));
        let output = self.with_locals(|variable| variable.ends_with(&*suffix), body);
        self.own.frame = self.own.callers.pop().unwrap_or_default();
        self.end_jump();
        output.framed(flow::Frame::Body)
    }

    /// Goes on after a `!return` or a `!break`.
    fn end_jump(&mut self) {
        if self.exit == Exit::Jump {
            self.exit = Exit::None;
        }
    }

    fn statements(&mut self, statements: &[Statement]) -> Value {
        self.sequence(statements, Self::statement)
    }

    /// What a loop prints if it runs at all.
    fn passes(&mut self, span: Span, mut body: impl FnMut(&mut Self) -> Value) -> Value {
        self.repeat(span, |page| {
            let output = body(page);
            page.end_jump();
            output
        })
    }

    fn statement(&mut self, Statement { span, action }: &Statement) -> Value {
        match action {
            Action::Literal(text) => return self.made_text(text, *span),
            Action::Output(code) => return self.output(code),
            Action::Php(code) => {
                let (outer, output) = (std::mem::take(&mut self.own.returned), self.execute(code));
                let returned = std::mem::replace(&mut self.own.returned, outer);
                self.end_jump();
                let output = output.framed(flow::Frame::Body);
                let returned = self.printed(self.value(&returned, *span), *span).holding(Content::Unescaped);
                let either =
                    Value::choice([output.clone(), returned.clone()].into_iter().filter(|value| !value.is_empty()));
                return if returned.is_empty() {
                    either
                } else {
                    either.read_as(Value::sequence(vec![output, returned]))
                };
            }
            Action::Assignment(_, code) => drop(self.execute(code)),
            Action::Definition(definition) => {
                self.note_definition();
                self.own.layouts.insert(definition.name.text.clone(), (self.file, definition.clone()));
            }
            Action::Call(name, parameter) => return self.call_layout(name, parameter),
            Action::If(arms) => {
                return self.by_conditions(
                    &Vec::from_iter(arms.iter().map(|(condition, body)| (condition.as_ref(), &body[..]))),
                    Self::statements,
                );
            }
            Action::Loop { list, key, item, body } => {
                let has_items = self.condition_of_code(list);
                let list = self.held_by(list);
                let passes = self.passes(*span, |page| {
                    key.iter().for_each(|key| page.assign(key, list.keys().into_position()));
                    page.assign(item, list.member(None));
                    page.statements(body)
                });
                return Value::when(Some(has_items), passes, Value::default());
            }
            Action::While(condition, body) => {
                let arms = [(Some(condition), &body[..])];
                return self.passes(*span, |page| page.by_conditions(&arms, Self::statements));
            }
            Action::Break(loops) => return self.jump(Jump::Break(*loops)),
            Action::Continue => return self.jump(Jump::Continue(1)),
            Action::Return => return self.jump(Jump::Return),
            Action::Scope(source, names) => self.share(source, names),
            Action::Parameter(parameter) => {
                let (stored, written) = (self.own.frame.stored(PARAMETER), self.own.frame.written.take());
                let held = self.processed(parameter, written, self.get(&stored));
                self.set(&stored, held);
            }
            // The application's own commands may print anything.
            Action::Command(..) | Action::Prefixed(..) => return Value::unseen_markup(),
            Action::Invalid(_) => {}
        }
        Value::default()
    }

    fn note_definition(&mut self) {
        self.own.definitions += 1;
        self.note_side_effect();
    }

    /// A parameter is evaluated with the caller's variables, so the caller matters only if there is one.
    fn inputs(&self, parameter: &Excerpt) -> Inputs {
        let mut setting = fingerprint(self.own.definitions);
        if !parameter.text().is_empty() {
            let Frame { number, shared, .. } = &self.own.frame;
            let written_at = self.file.place(parameter.span(0..0));
            setting = fingerprint((setting, parameter.text(), written_at, number, Vec::from_iter(shared)));
        }
        Inputs { setting, ..Inputs::default() }
    }

    fn share(&mut self, source: &Scope, names: &[Word]) {
        if !matches!(source, Scope::Global) {
            self.note_side_effect();
        }
        let owner = match source {
            Scope::From(name) => {
                self.own.callers.iter().rfind(|frame| frame.name == name.text).or(self.own.callers.first())
            }
            _ => self.own.callers.last(),
        };
        for name in names.iter().map(|name| &name.text) {
            let stored = if matches!(source, Scope::Global) {
                eco_format!("{name} global")
            } else {
                owner.unwrap_or(&self.own.frame).stored(name)
            };
            self.own.frame.shared.insert(name.clone(), stored);
        }
    }

    fn call_layout(&mut self, name: &Word, parameter: &Excerpt) -> Value {
        let (caller, known) = (self.file, self.own.layouts.get(&name.text).cloned());
        let Some(file) =
            known.as_ref().map(|(file, _)| *file).or_else(|| caller.template(&super::file_name(&name.text)))
        else {
            return Value::unknown_markup();
        };
        let definition = known.map(|(_, definition)| definition);
        // Only a parameter with a variable in it can change where data goes.
        let whole =
            || Some(Excerpt::of(file.text(), Span::at(0, file.text().len()))).filter(|text| text.text().contains("$$"));
        let is_worth_it =
            parameter.text().contains('$') && self.own.reread < MOST_REREAD && parameter.text().len() < 1_000;
        let text =
            is_worth_it.then(|| definition.as_ref().map_or_else(whole, |definition| definition.text.clone())).flatten();
        let filled =
            text.filter(|text| text.text().len() < MOST_REREAD / 16).map(|text| text.replaced("$$", parameter.text()));
        self.own.reread += filled.as_ref().map_or(0, |text| text.text().len());
        let filled = filled.map(|text| layout::parse_script(&text, &Grammar::default()).statements);
        let body = filled
            .as_ref()
            .or(definition.as_ref().map(|definition| &definition.body))
            .unwrap_or(&file.tree().statements);
        self.own.called.insert(name.text.clone());
        let inputs = self.inputs(parameter);
        let call = Call { span: name.span, noun: "layout", name: &name.text, file, inputs: Some(&inputs) };
        self.call(&call, |page| {
            page.in_frame(&name.text, |page| {
                let written = layout::plain_parameter(parameter);
                page.set(&page.own.frame.stored(PARAMETER), Value::literal(written.text()).into());
                page.own.frame.written = Some((caller, written));
                page.statements(body)
            })
        })
    }

    fn processed(
        &mut self,
        parameter: &Parameter,
        mut written: Option<(File<'a, Template>, Excerpt)>,
        mut held: Held,
    ) -> Held {
        for name in &parameter.transformations {
            let texts = self.value(&held, name.span);
            held = match &*name.text {
                "string" | "expr" | "php" | "layout" => {
                    self.check_code(&texts, name.span, &format!("is evaluated again by `{}`", name.text));
                    written.take().map_or(held, |(file, text)| self.in_caller(file, name, &text))
                }
                "raw" | "upper" | "lower" | "ucfirst" | "ucwords" => held,
                other => php::effect(other).map_or(Held::opaque(), |effect| with_effect(texts, Some(effect)).into()),
            };
        }
        let Some((_, separator)) = parameter.separator else {
            for (name, inner) in &parameter.variables {
                let part = self.processed(inner, written.clone(), held.clone());
                self.assign(name, part);
            }
            return held;
        };
        for (index, (name, inner)) in parameter.variables.iter().enumerate() {
            let text = |(file, text): &(_, Excerpt)| {
                let part = text.text().splitn(parameter.bounds().1, separator).nth(index)?;
                Some((*file, Excerpt::pinned(part.trim(), text.span(0..0).start())))
            };
            let part = self.processed(inner, written.as_ref().and_then(text), held.member(None));
            self.assign(name, part);
        }
        Held::default().with(&[None], held.member(None))
    }

    /// What a transformation makes of a parameter that is written in `file`.
    fn in_caller(&mut self, file: File<'a, Template>, transformation: &Word, text: &Excerpt) -> Held {
        let kind = if &*transformation.text == "layout" { "string" } else { &transformation.text };
        let (Ok(code), Some(caller)) = (layout::parse_transformed(kind, text), self.own.callers.last().cloned()) else {
            return Held::opaque();
        };
        let outer = (std::mem::replace(&mut self.file, file), std::mem::replace(&mut self.own.frame, caller));
        let held = if kind == "php" { self.execute(&code).into() } else { self.held_by(&code) };
        (self.file, self.own.frame) = outer;
        self.end_jump();
        held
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
            &Tester { language: "layout", page: "page.layout" },
            |file| Page::new(file, &mut Vec::new()).statements(&file.tree().statements),
            &[
                "!if $a:\n  '(\n\"$b\n!if $a:\n  ')",
                "!if $a:\n  «'(»\n!if $b:\n  «')»",
                "!if $a:\n  «'(»\n!else:\n  «'(»",
                "!if $a:\n  '(\n!if !$a:\n  '-\n!else:\n  ')",
                "!if $a:\n  «'(»\n$a = $b\n!if $a:\n  «')»",
                "!if $l:\n  '(\n!loop $l as $a:\n  «')»",
                "!php if ($l) echo '('; foreach ($l as $a) echo «')'»;",
                "'(\nEnd\n//- End.layout\n')\n«'(»",
            ],
        );
    }
}
