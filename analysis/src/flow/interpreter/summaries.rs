//! What is remembered of the bodies that a page calls.

use std::cell::RefCell;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::likeness::{Fingerprints, Likeness};
use super::variables::Changes;
use super::{Exit, Held};
use crate::base::context::fingerprint;
use crate::flow::Value;
use neutral_syntax::ShortText;

/// What is known of one template, block, component or layout.
#[derive(Default)]
pub(super) struct Body {
    /// Every variable of its callers' that it has been seen to read, itself or through its calls.
    pub(super) reads: RefCell<IndexSet<ShortText, FxBuildHasher>>,
    pub(super) runs: usize,
    pub(super) is_recursive: bool,
    /// By the fingerprint of what they were given.
    pub(super) summaries: FxHashMap<u64, Rc<Summary>>,
    /// For each setting, what its variables have held in any call, once calls are merged.
    merged: FxHashMap<u64, Vec<Option<Held>>>,
}

/// What a body is given in one call.
pub(super) struct Given {
    pub(super) setting: u64,
    pub(super) values: Vec<Held>,
    /// In the order of [`Body::reads`].
    pub(super) variables: Vec<Option<Held>>,
}

pub(super) struct Summary {
    pub(super) output: Value,
    pub(super) changes: Changes,
    pub(super) exit: Exit,
    pub(super) cuts: Cuts,
    /// If recursion was cut inside, it holds only while this call runs: its depth and its number.
    pub(super) lasts_for: Option<(usize, u64)>,
}

/// The running calls that recursion has led back to, each as the bit of its depth.
#[derive(Clone, Copy, Default)]
pub(super) struct Cuts {
    /// With values that the call has or will get, so it will find all that there is to find.
    pub(super) repeated: u64,
    /// With other values, which were then not followed.
    pub(super) abandoned: u64,
}

impl Cuts {
    pub(super) fn add(&mut self, other: Cuts) {
        self.repeated |= other.repeated;
        self.abandoned |= other.abandoned;
    }

    pub(super) fn is_empty(self) -> bool {
        self.repeated == 0 && self.abandoned == 0
    }

    pub(super) fn above(self, depth: usize) -> Cuts {
        let above = (1 << depth) - 1;
        Cuts { repeated: self.repeated & above, abandoned: self.abandoned & above }
    }

    /// The depth of the call after whose end a result with these cuts is no longer good. Were that the innermost of the
    /// repeated ones, files that all include each other would be run in every order.
    pub(super) fn limit(self) -> Option<usize> {
        let outermost_repeated = (self.repeated != 0).then(|| self.repeated.trailing_zeros());
        outermost_repeated.max(self.abandoned.checked_ilog2()).map(|depth| depth as usize)
    }
}

impl Given {
    /// Of the variables, only the first `count` are compared.
    pub(super) fn fingerprint(&self, count: usize, likeness: Likeness, known: &mut Fingerprints) -> u64 {
        let held = self.values.iter().map(Some).chain(self.variables[..count].iter().map(Option::as_ref));
        let each: Vec<Option<u64>> = held.map(|held| held.map(|held| held.fingerprint(likeness, known))).collect();
        fingerprint((self.setting, likeness, each))
    }

    /// The fingerprint of all but the variables.
    pub(super) fn surroundings(&self, known: &mut Fingerprints) -> u64 {
        self.fingerprint(0, Likeness::Content, known)
    }
}

impl Body {
    /// Widens `given` to all that the body has been given in such surroundings. Returns whether it brought anything new.
    pub(super) fn merge(&mut self, given: &mut Given, known: &mut Fingerprints) -> bool {
        let merged = self.merged.entry(given.surroundings(known)).or_default();
        let mut has_grown = merged.len() < given.variables.len();
        for ((old, new), name) in merged.iter_mut().zip(&given.variables).zip(self.reads.borrow().iter()) {
            if old.is_none() && new.is_none() {
                continue;
            }
            // A variable that nothing has set is the application's.
            let or_given = |held: &Option<Held>| held.clone().unwrap_or_else(|| Held::given(name));
            let before = or_given(old);
            let after = before.join(&or_given(new));
            if after.fingerprint(Likeness::Content, known) != before.fingerprint(Likeness::Content, known) {
                *old = Some(after);
                has_grown = true;
            }
        }
        merged.extend_from_slice(&given.variables[merged.len()..]);
        given.variables.clone_from(merged);
        has_grown
    }
}
