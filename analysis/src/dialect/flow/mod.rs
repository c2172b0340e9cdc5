//! What the dialects' data-flow interpreters share: variables, branches, loops and includes.
//!
//! Each page is run once, with what it includes run in place. A dialect adds its own nodes to [`Flow`].

mod code;
mod formats;
mod held;
mod sinks;

use std::rc::Rc;

use neutral_syntax::catalogue::{Builtin, Trait};
use neutral_syntax::{Span, with_stack};
use rustc_hash::FxHashMap;

pub(crate) use code::Evaluates;
pub(crate) use formats::{filled, marks};
pub(crate) use held::Held;
pub(crate) use sinks::Advice;

use super::rules::INCOMPLETE_ANALYSIS;
use super::{Dialect, File, Lint};
use crate::flow::{Effect, Step, StepKind, Value, shapes};
use crate::{Diagnostic, Place, Rule};

const FUEL: usize = 200_000;
const MAX_CALL_DEPTH: usize = 40;
/// Loops further in than this get no second pass.
const REPEATED_LOOPS: usize = 2;
/// A computed name that can mean more files than this is not followed.
const MOST_TARGETS: usize = 8;

/// Whether the code that follows is reached.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    #[default]
    None,
    /// The page goes on elsewhere, with the variables as they are.
    Jump,
    Page,
}

/// Variables that a stretch of code set, with what they held before or after it.
type Changes = Vec<(Rc<str>, Option<Held>)>;

pub(crate) struct Flow<'a, 'l, D: Dialect> {
    lint: &'l mut Lint<'a, D>,
    /// The file that spans refer to.
    pub(crate) file: File<'a, D>,
    pub(crate) own: D::FlowState<'a>,
    pub(crate) exit: Exit,
    variables: FxHashMap<Rc<str>, Held>,
    /// The old values, so that a branch can be undone.
    journal: Changes,
    calls: Vec<Place>,
    loops: usize,
    fuel: usize,
    has_given_up: bool,
}

/// What a built-in does to the data that passes through it.
pub(crate) fn effect_of(builtin: &Builtin) -> Option<Effect> {
    let effects = [
        (Trait::Numeric, Effect::Numeric),
        (Trait::EscapesHtml, Effect::Escaped),
        (Trait::EscapesUrl, Effect::EscapedForUrl),
        (Trait::EscapesSql, Effect::EscapedForSql),
        (Trait::EscapesScript, if builtin.name.contains("json") { Effect::Json } else { Effect::EscapedForScript }),
    ];
    let effect = effects.into_iter().find(|(known, _)| builtin.is(*known)).map(|(_, effect)| effect);
    effect.or(builtin.name.ends_with("decode").then_some(Effect::Decoded))
}

pub(crate) fn with_effect(value: Value, effect: Option<Effect>) -> Value {
    match effect {
        Some(Effect::Numeric) => Value::opaque(),
        Some(effect) => value.turned_into(effect),
        None => value,
    }
}

impl<'a, 'l, D: Dialect> Flow<'a, 'l, D> {
    pub(crate) fn new(lint: &'l mut Lint<'a, D>) -> Flow<'a, 'l, D> {
        let (variables, journal, calls) = Default::default();
        Flow {
            file: lint.file,
            lint,
            own: Default::default(),
            exit: Exit::None,
            variables,
            journal,
            calls,
            loops: 0,
            fuel: FUEL,
            has_given_up: false,
        }
    }

    pub(crate) fn report(&mut self, rule: &'static Rule, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.lint.found.push_mut(Diagnostic::new(rule, self.file.place(span), message))
    }

    fn give_up(&mut self) {
        // What includes this file gives up too, and says so once for all.
        if !std::mem::replace(&mut self.has_given_up, true)
            && self.lint.file.includers().all(|other| other == self.lint.file)
        {
            let span = self.calls.first().map_or(Span::default(), |call| call.span);
            self.lint.report(
                &INCOMPLETE_ANALYSIS,
                span,
                "this page runs too much to follow to its end, so a hole further on would be missed",
            );
        }
    }

    /// Runs nodes in order, as far as they are reached.
    pub(crate) fn sequence<N>(
        &mut self,
        nodes: impl IntoIterator<Item = N>,
        mut run: impl FnMut(&mut Self, N) -> Value,
    ) -> Value {
        let mut parts = Vec::new();
        for node in nodes {
            self.file.cx.give_way();
            if self.fuel == 0 {
                self.give_up();
            }
            if self.fuel == 0 || self.exit != Exit::None {
                break;
            }
            self.fuel -= 1;
            parts.push(with_stack(|| run(self, node)));
        }
        Value::sequence(parts)
    }

    pub(crate) fn text(&self, span: Span) -> Value {
        Value::text(&self.file.source().text, span)
    }

    pub(crate) fn step(&self, kind: StepKind, span: Span, noun: &'static str, name: &str) -> Step {
        Step { kind, place: self.file.place(span), carrier: (noun, name.into()) }
    }

    /// `None` if nothing has set it.
    pub(crate) fn variable(&self, name: &str) -> Option<&Held> {
        self.variables.get(name)
    }

    /// A variable that nothing has set is the application's.
    pub(crate) fn get(&self, name: &str) -> Held {
        self.variable(name).cloned().unwrap_or_else(|| Held::given(name))
    }

    fn replace(&mut self, name: Rc<str>, held: Option<Held>) -> Option<Held> {
        match held {
            Some(held) => self.variables.insert(name, held),
            None => self.variables.remove(&name),
        }
    }

    fn record(&mut self, name: Rc<str>, held: Option<Held>) {
        let old = self.replace(name.clone(), held);
        self.journal.push((name, old));
    }

    pub(crate) fn set(&mut self, name: &str, held: Held) {
        self.record(name.into(), Some(held));
    }

    /// Sets a variable, and notes in the data's path that it was stored there.
    pub(crate) fn store(&mut self, name: &str, held: Held, span: Span) {
        self.set(name, held.stepped(&self.step(StepKind::Stored, span, "variable", name)));
    }

    /// Takes note that a condition has shown the value at this path to be harmless.
    pub(crate) fn vet(&mut self, keys: &[&str]) {
        let rest = Vec::from_iter(keys[1..].iter().copied().map(Some));
        self.set(keys[0], self.get(keys[0]).with(&rest, Held::opaque()));
    }

    /// Runs `body` with more variables, which then get their old values back.
    pub(crate) fn scoped<T>(&mut self, variables: Vec<(&str, Held)>, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer: Changes = variables.iter().map(|(name, _)| ((*name).into(), self.variable(name).cloned())).collect();
        variables.into_iter().for_each(|(name, held)| self.set(name, held));
        let result = body(self);
        outer.into_iter().rev().for_each(|(name, held)| self.record(name, held));
        result
    }

    /// Runs `body` and undoes it. Returns what it had set, by name.
    fn trying<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (T, Changes) {
        let start = self.journal.len();
        let result = body(self);
        let mut changes: Changes = self
            .journal
            .split_off(start)
            .into_iter()
            .rev()
            .map(|(name, old)| (name.clone(), self.replace(name, old)))
            .collect();
        changes.sort_by(|left, right| left.0.cmp(&right.0));
        changes.dedup_by(|earlier, last| earlier.0 == last.0);
        (result, changes)
    }

    /// Runs `body`, which leaves no variable changed.
    pub(crate) fn isolated<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.trying(body).0
    }

    /// Runs each of `count` branches from the same start. Afterwards a variable can hold what any of them left.
    pub(crate) fn branches(&mut self, count: usize, mut branch: impl FnMut(&mut Self, usize) -> Value) -> Value {
        let (mut outputs, mut exits, mut reached) = (Vec::new(), Vec::new(), 0);
        let mut merged: FxHashMap<Rc<str>, (Held, usize)> = FxHashMap::default();
        for index in 0..count {
            let (output, changes) = self.trying(|flow| branch(flow, index));
            let exit = std::mem::take(&mut self.exit);
            reached += usize::from(exit == Exit::None);
            for (name, held) in changes.into_iter().filter(|_| exit != Exit::Page) {
                let Some(held) = held.or_else(|| self.variable(&name).map(|_| Held::given(&name))) else { continue };
                let (all, setters) = merged.entry(name).or_default();
                (*all, *setters) = (all.join(&held), *setters + usize::from(exit == Exit::None));
            }
            outputs.push(output);
            exits.push(exit);
        }
        for (name, (held, setters)) in merged {
            let held = if setters < reached { held.join(&self.get(&name)) } else { held };
            self.record(name, Some(held));
        }
        self.exit = exits.into_iter().min().unwrap_or_default();
        Value::choice(outputs)
    }

    /// Runs a loop's body twice, so that what one pass sets reaches the next.
    pub(crate) fn repeat(&mut self, mut body: impl FnMut(&mut Self) -> Value) -> Value {
        self.loops += 1;
        let start = self.journal.len();
        let mut pass =
            |flow: &mut Self| flow.branches(2, |flow, index| if index == 0 { body(flow) } else { Value::default() });
        let mut output = pass(self);
        if self.loops <= REPEATED_LOOPS && self.journal.len() > start {
            output = pass(self);
        }
        self.loops -= 1;
        output
    }

    /// Runs code of another file for the tag at `span`, unless that tag is running already.
    pub(crate) fn call(
        &mut self,
        span: Span,
        noun: &'static str,
        name: &str,
        file: File<'a, D>,
        body: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let step = self.step(StepKind::Returned, span, noun, name);
        if self.calls.len() >= MAX_CALL_DEPTH {
            self.give_up();
        }
        if self.calls.len() >= MAX_CALL_DEPTH || self.calls.contains(&step.place) {
            return Value::opaque();
        }
        self.calls.push(step.place.clone());
        let outer = std::mem::replace(&mut self.file, file);
        let output = body(self);
        self.file = outer;
        self.calls.pop();
        output.through(|| Effect::Step(step))
    }

    /// Runs each template that `name` can mean.
    pub(crate) fn include(&mut self, span: Span, name: &Value, mut body: impl FnMut(&mut Self) -> Value) -> Value {
        let names = shapes::spellings(name);
        let files = Vec::from_iter(
            names
                .iter()
                .filter(|name| !name.starts_with(crate::spelling::HOLE))
                .flat_map(|name| self.file.templates(name, MOST_TARGETS + 1)),
        );
        if files.is_empty() || files.len() > MOST_TARGETS {
            return Value::opaque();
        }
        self.branches(files.len(), |flow, index| {
            let name = flow.file.cx.shown(files[index].path());
            flow.call(span, "template", &name, files[index], &mut body)
        })
    }

    /// All the texts that `held` can be, for the expression at `span`.
    pub(crate) fn value(&self, held: &Held, span: Span) -> Value {
        held.value(&self.file.place(span), &|name| super::variables::trust::<D>(self.file.cx.settings, name))
    }
}
