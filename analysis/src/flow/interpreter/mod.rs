//! What the dialects' data-flow interpreters share: variables, branches, loops and includes.
//!
//! Each page is run once, with what it includes run in place or summarised. A dialect adds its own nodes to [`Flow`].

mod calls;
mod code;
mod conditions;
mod formats;
mod held;
mod likeness;
mod summaries;
#[cfg(test)]
mod tests;
mod variables;

use std::cell::RefCell;

use neutral_syntax::catalogue::{Builtin, Trait};
use neutral_syntax::{ShortText, Span, with_stack};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use calls::{Call, Inputs};
pub(crate) use code::Evaluates;
pub(crate) use formats::{filled, marks};
pub(crate) use held::{Held, Truth};

use crate::base::{Diagnostic, Rule};
use crate::flow::{Arm, Condition, Effect, Jump, Step, StepKind, Trust, Value};
use crate::model::{Dialect, File};
use calls::Calls;
use variables::{Changes, Variables};

const FUEL: usize = 200_000;
/// Loops further in than this get no second pass.
const REPEATED_LOOPS: usize = 2;

/// Whether the code that follows is reached.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    #[default]
    None,
    /// The page goes on elsewhere, with the variables as they are.
    Jump,
    Page,
}

/// A dialect that has a data-flow interpreter.
pub(crate) trait Interpreted: Dialect {
    /// What that keeps besides variables.
    type FlowState<'a>: Default;
}

/// What a page or a definition prints.
pub(crate) struct Output {
    pub(crate) value: Value,
    /// One that was cut short would seem to leave its elements open.
    pub(crate) is_complete: bool,
}

pub(crate) struct Flow<'a, 'l, D: Interpreted> {
    pub(crate) found: &'l mut Vec<Diagnostic>,
    /// Takes what each page or definition prints, for the checks of sinks and of markup.
    pub(crate) outputs: Option<&'l mut Vec<Output>>,
    /// The file that spans refer to.
    pub(crate) file: File<'a, D>,
    pub(crate) own: D::FlowState<'a>,
    pub(crate) exit: Exit,
    variables: Variables,
    calls: Calls,
    /// By the name of a part of the data, which takes a search of the schemas to judge.
    trusts: RefCell<FxHashMap<Box<str>, Trust>>,
    loops: usize,
    fuel: usize,
    /// The tag of the page at which a bound was first reached.
    pub(crate) stopped_at: Option<Span>,
    pub(crate) is_stop_reported: bool,
}

/// What a built-in does to the data that passes through it.
pub(crate) fn effect_of(builtin: &Builtin) -> Option<Effect> {
    if builtin.is(Trait::Numeric) {
        Some(Effect::Numeric)
    } else if builtin.is(Trait::EscapesHtml) {
        Some(Effect::Escaped)
    } else if builtin.is(Trait::EscapesUrl) {
        Some(Effect::EscapedForUrl)
    } else if builtin.is(Trait::EscapesSql) {
        Some(Effect::EscapedForSql)
    } else if builtin.is(Trait::EscapesScript) {
        Some(if builtin.name.contains("json") { Effect::Json } else { Effect::EscapedForScript })
    } else {
        builtin.name.ends_with("decode").then_some(Effect::Decoded)
    }
}

pub(crate) fn with_effect(value: Value, effect: Option<Effect>) -> Value {
    match effect {
        Some(Effect::Numeric) => Value::opaque(),
        Some(effect) => value.turned_into(effect),
        None => value,
    }
}

impl<'a, 'l, D: Interpreted> Flow<'a, 'l, D> {
    pub(crate) fn new(file: File<'a, D>, found: &'l mut Vec<Diagnostic>) -> Flow<'a, 'l, D> {
        Flow {
            file,
            found,
            outputs: None,
            own: Default::default(),
            exit: Exit::None,
            variables: Variables::default(),
            calls: Calls::default(),
            trusts: RefCell::default(),
            loops: 0,
            fuel: FUEL,
            stopped_at: None,
            is_stop_reported: false,
        }
    }

    pub(crate) fn report(&mut self, rule: &'static Rule, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.found.push_mut(Diagnostic::new(rule, self.file.place(span), message))
    }

    fn give_up(&mut self) {
        let site = self.calls.outermost_site().map_or(Span::default(), |call| call.span);
        self.stopped_at.get_or_insert(site);
    }

    /// Runs nodes in order, as far as they are reached.
    pub(crate) fn sequence<N>(
        &mut self,
        nodes: impl IntoIterator<Item = N>,
        mut run: impl FnMut(&mut Self, N) -> Value,
    ) -> Value {
        let mut parts = SmallVec::<[Value; 8]>::new();
        with_stack(|| {
            for node in nodes {
                self.file.cx.give_way();
                if self.fuel == 0 {
                    self.give_up();
                }
                if self.fuel == 0 || self.exit != Exit::None {
                    break;
                }
                self.fuel -= 1;
                parts.push(run(self, node));
            }
        });
        Value::sequence_of(&mut parts)
    }

    /// Ends the code that is running, and gives the mark of that for the output.
    pub(crate) fn jump(&mut self, jump: Jump) -> Value {
        self.exit = self.exit.max(if jump == Jump::Exit { Exit::Page } else { Exit::Jump });
        Value::jump(jump)
    }

    pub(crate) fn loop_depth(&self) -> usize {
        self.loops
    }

    pub(crate) fn text(&self, span: Span) -> Value {
        Value::text(self.file.source(), span)
    }

    /// Output that is made from what stands at `span`.
    pub(crate) fn made_text(&self, text: &str, span: Span) -> Value {
        Value::made(text, Some(self.file.place(span)))
    }

    /// A string in an expression.
    pub(crate) fn string(&self, text: &str, span: Span) -> Held {
        Value::argument(text, || self.file.place(span)).into()
    }

    pub(crate) fn step(&self, kind: StepKind, span: Span, noun: &'static str, name: &str) -> Step {
        Step { kind, place: self.file.place(span), carrier: (noun, name.into()) }
    }

    /// `None` if nothing has set it.
    pub(crate) fn variable(&self, name: &str) -> Option<Held> {
        let slot = self.variables.slot(name);
        self.calls.note_read(name, slot.set_at);
        slot.held
    }

    /// A variable that nothing has set is the application's.
    pub(crate) fn get(&self, name: &str) -> Held {
        self.variable(name).unwrap_or_else(|| Held::given(name))
    }

    pub(crate) fn set(&mut self, name: &str, held: Held) {
        self.variables.set(name.into(), Some(held));
    }

    /// Sets a variable, and notes in the data's path that it was stored there.
    pub(crate) fn store(&mut self, name: &str, held: Held, span: Span) {
        self.set(name, held.stepped(&self.step(StepKind::Stored, span, "variable", name)));
    }

    /// Takes note that a condition has shown the value at this path to be harmless.
    pub(crate) fn vet(&mut self, keys: &[&str]) {
        let rest = Vec::from_iter(keys[1..].iter().copied().map(Some));
        let before = self.get(keys[0]);
        let vetted = before.with(&rest, Held::opaque());
        self.set(keys[0], vetted.with_version(before.version()).with_truth(before.truth().clone()));
    }

    /// Runs `body` with more variables, which then get their old values back.
    pub(crate) fn scoped<T>(&mut self, variables: Vec<(&str, Held)>, body: impl FnOnce(&mut Self) -> T) -> T {
        let mut outer = SmallVec::<[_; 4]>::new();
        for (name, held) in variables {
            outer.push((name, self.variables.slot(name)));
            self.set(name, held);
        }
        let result = body(self);
        for (name, slot) in outer.into_iter().rev() {
            self.variables.restore(name.into(), slot);
        }
        result
    }

    /// Runs `body`, and then unsets the variables that it set and that are its own.
    pub(crate) fn with_locals<T>(&mut self, is_local: impl Fn(&str) -> bool, body: impl FnOnce(&mut Self) -> T) -> T {
        let checkpoint = self.variables.checkpoint();
        let result = body(self);
        let locals: Vec<ShortText> =
            self.variables.names_set_since(checkpoint).filter(|name| is_local(name)).cloned().collect();
        for name in locals {
            self.variables.restore(name, Default::default());
        }
        result
    }

    /// Runs `body` and undoes it. Returns what it had set.
    fn trying<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (T, Changes) {
        let checkpoint = self.variables.checkpoint();
        let result = body(self);
        (result, self.variables.roll_back(checkpoint))
    }

    /// Runs `body`, which leaves no variable changed.
    pub(crate) fn isolated<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.trying(body).0
    }

    /// Runs each of `count` branches from the same start, when nothing tells which is taken.
    pub(crate) fn branches(&mut self, count: usize, branch: impl FnMut(&mut Self, usize) -> Value) -> Value {
        Value::choice(self.outputs_of_branches(&vec![None; count], branch))
    }

    /// Runs a branch for each of `conditions`. The last is taken when no other is.
    pub(crate) fn conditional_branches(
        &mut self,
        conditions: Vec<Option<Condition>>,
        branch: impl FnMut(&mut Self, usize) -> Value,
    ) -> Value {
        let outputs = self.outputs_of_branches(&conditions, branch);
        let arms = conditions.into_iter().zip(outputs).map(|(condition, value)| Arm { condition, value });
        Value::branches(arms.collect())
    }

    /// Afterwards a variable can hold what any of the branches left.
    fn outputs_of_branches(
        &mut self,
        conditions: &[Option<Condition>],
        mut branch: impl FnMut(&mut Self, usize) -> Value,
    ) -> SmallVec<[Value; 2]> {
        let count = conditions.len();
        // What each branch has assigned, as opposed to only vetted.
        let mut assigned: FxHashMap<ShortText, Vec<(usize, Held)>> = FxHashMap::default();
        let mut outputs = SmallVec::new();
        let mut exits = SmallVec::<[Exit; 8]>::new();
        // For each variable that was set: what it can hold, and how many of the branches that go on have set it.
        let mut merged: FxHashMap<ShortText, (Held, usize)> = FxHashMap::default();
        for index in 0..count {
            let (output, changes) = self.trying(|flow| branch(flow, index));
            let exit = std::mem::take(&mut self.exit);
            outputs.push(output);
            exits.push(exit);
            if exit == Exit::Page {
                continue;
            }
            for (name, held) in changes {
                let Some(held) = held.or_else(|| self.variable(&name).map(|_| Held::given(&name))) else { continue };
                let before = self.variables.slot(&name).held.unwrap_or_default();
                if held.version() != before.version() || held.truth() != before.truth() {
                    assigned.entry(name.clone()).or_default().push((index, held.clone()));
                }
                let (all, setters) = merged.entry(name).or_default();
                *all = all.join(&held);
                *setters += usize::from(exit == Exit::None);
            }
        }
        let going_on = exits.iter().filter(|&&exit| exit == Exit::None).count();
        for (name, (held, setters)) in merged {
            let mut held = if setters < going_on { held.join(&self.get(&name)) } else { held };
            if let Some(values) = assigned.get(&name).filter(|_| count > 1) {
                held = self.with_conditions(&name, &held, conditions, values);
            }
            self.variables.set(name, Some(held));
        }
        self.exit = exits.into_iter().min().unwrap_or_default();
        outputs
    }

    /// Runs code that may be skipped, and gives what it prints if it is not.
    pub(crate) fn maybe(&mut self, body: impl FnMut(&mut Self) -> Value) -> Value {
        self.only_if(None, body)
    }

    /// Like [`Flow::maybe`], where the condition may be known.
    pub(crate) fn only_if(&mut self, condition: Option<Condition>, mut body: impl FnMut(&mut Self) -> Value) -> Value {
        let run_or_skip = |flow: &mut Self, index| if index == 0 { body(flow) } else { Value::default() };
        self.outputs_of_branches(&[condition, None], run_or_skip).swap_remove(0)
    }

    /// What the loop at `span` prints if it runs at all. The body is run twice, so that what one pass sets reaches the
    /// next.
    pub(crate) fn repeat(&mut self, span: Span, mut body: impl FnMut(&mut Self) -> Value) -> Value {
        self.loops += 1;
        let start = self.variables.checkpoint();
        let mut pass = self.maybe(&mut body);
        if self.loops <= REPEATED_LOOPS && self.variables.checkpoint() > start {
            pass = self.maybe(&mut body);
        }
        self.loops -= 1;
        Value::repeated(self.file.place(span), pass)
    }

    /// All the texts that `held` can be, for the expression at `span`.
    pub(crate) fn value(&self, held: &Held, span: Span) -> Value {
        held.value(&|| self.file.place(span), &|name| self.trust(name))
    }

    fn trust(&self, name: &str) -> Trust {
        if let Some(&known) = self.trusts.borrow().get(name) {
            return known;
        }
        let trust = crate::model::variables::trust::<D>(self.file.cx.settings, name);
        self.trusts.borrow_mut().insert(name.into(), trust);
        trust
    }
}
