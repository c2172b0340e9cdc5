//! What a dialect's condition shows about a variable, for the branch that it guards.

use std::sync::Arc;

use neutral_syntax::Span;

use super::Guard;
use crate::flow::interpreter::{Exit, Flow, Held, Interpreted};
use crate::flow::{Effect, Value, shapes};

/// Each test can double the ways in which a variable was checked. Beyond this many, a match is trusted.
const MOST_WAYS: usize = 16;

/// A variable that has passed a test.
#[derive(Clone)]
pub(crate) struct Checked {
    keys: Vec<String>,
    /// It has passed one of these. With none, it can only be what the template allows.
    guards: Vec<Guard>,
}

impl Checked {
    pub(crate) fn as_fixed(keys: Vec<String>) -> Checked {
        Checked { keys, guards: Vec::new() }
    }

    pub(crate) fn by(keys: Vec<String>, guard: Guard) -> Checked {
        Checked { keys, guards: vec![guard] }
    }

    pub(crate) fn root(&self) -> &str {
        &self.keys[0]
    }

    /// What holds if it is not known which of two tests was passed.
    pub(crate) fn either(left: Vec<Checked>, right: &[Checked]) -> Vec<Checked> {
        let mut both = Vec::new();
        for mut checked in left {
            if let Some(other) = right.iter().find(|other| other.keys == checked.keys) {
                checked.guards.extend(other.guards.iter().cloned());
                both.push(checked);
            }
        }
        both
    }
}

impl<D: Interpreted> Flow<'_, '_, D> {
    /// What a test against a regular expression shows. One that cannot be read is trusted where it matches.
    pub(crate) fn matched(&self, keys: Vec<String>, pattern: &Value, outcome: bool, span: Span) -> Option<Checked> {
        let guard = shapes::constant(pattern).and_then(|text| Guard::of_match(&text, outcome, self.file.place(span)));
        match guard {
            Some(guard) => Some(Checked::by(keys, guard)),
            None => (outcome && !pattern.has_request()).then(|| Checked::as_fixed(keys)),
        }
    }

    /// Runs a branch that is only reached after these checks.
    pub(crate) fn after_checks(&mut self, checks: &[Checked], branch: impl FnOnce(&mut Self) -> Value) -> Value {
        for checked in checks {
            self.narrow(checked);
        }
        let output = branch(self);
        // What only a branch that jumps away has found must not reach the code that it skips.
        if self.exit == Exit::Jump {
            for checked in checks.iter().filter(|checked| !checked.guards.is_empty()) {
                self.narrow(&Checked::as_fixed(checked.keys.clone()));
            }
        }
        output
    }

    fn narrow(&mut self, checked: &Checked) {
        let keys: Vec<&str> = checked.keys.iter().map(String::as_str).collect();
        let Some(first) = checked.guards.first() else { return self.vet(&keys) };
        let path: Vec<Option<&str>> = keys[1..].iter().copied().map(Some).collect();
        let before = self.get(keys[0]);
        let held = path.iter().fold(before.clone(), |held, key| held.into_member(*key));
        let value = self.value(&held, first.place.span);

        let mut ways = 0;
        shapes::each_request(&value, |_| ways += 1);
        if ways > MOST_WAYS && !first.denies {
            self.vet(&keys);
        } else if (1..=MOST_WAYS).contains(&ways) {
            let pass = |guard: &Guard| value.clone().through(|| Effect::Guarded(Arc::new(guard.clone())));
            let guarded = Held::from(Value::choice(checked.guards.iter().map(pass)));
            let after = before.with(&path, guarded);
            self.set(keys[0], after.with_version(before.version()).with_truth(before.truth().clone()));
        }
    }
}
