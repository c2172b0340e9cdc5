//! What is defined at a point of the analysis, and what each call in progress has read of it.

use std::hash::Hash;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use neutral_syntax::neutral::Bif;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::context::fingerprint;
use crate::base::{Diagnostic, Place};
use crate::flow::Value;
use crate::languages::neutral::File;
use crate::model::Namespace;

/// A name in one of the language's name spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Slot(u64);

impl Slot {
    pub(super) fn new(kind: Namespace, name: &str) -> Slot {
        Slot(fingerprint((kind, name)) & !3)
    }

    /// Holds what a condition has shown about `subject`.
    pub(super) fn checked(subject: impl Hash) -> Slot {
        Slot(fingerprint(subject) & !3 | 2)
    }

    /// Set, as a check is, once the page has ended.
    pub(super) fn exited() -> Slot {
        Slot(2)
    }

    fn is_check(self) -> bool {
        self.0 & 2 != 0
    }

    /// Set just before the slot itself when its value is a static snippet.
    pub(super) fn static_mark(self) -> Slot {
        Slot(self.0 | 1)
    }

    /// Set when a name that is not in scope may be looked up in the whole project.
    pub(super) fn guessing() -> Slot {
        Slot(0)
    }
}

pub(super) type Definitions = Vec<(Slot, Value)>;

/// The data of the session that conditions have read, by fingerprint.
pub(super) type Tested = IndexMap<u64, Value, FxBuildHasher>;

/// What a call has done so far, besides defining.
#[derive(Default)]
pub(super) struct Record {
    checkpoint: usize,
    /// The fingerprint of each thing that it read from its caller's scope.
    pub(super) reads: FxHashMap<Slot, Option<u64>>,
    pub(super) findings: IndexMap<(&'static str, Place), Arc<Diagnostic>, FxBuildHasher>,
    pub(super) played: FxHashSet<u64>,
    tested: Tested,
    /// Whether `moveto` has put something elsewhere in the page.
    has_moved_output: bool,
}

#[derive(Default)]
pub(super) struct Scope {
    /// Each value, and its place in `log`.
    current: FxHashMap<Slot, (Value, usize)>,
    log: Vec<(Slot, Option<(Value, usize)>)>,
    record: Record,
}

pub(super) fn body_id(file: File, bif: u32) -> u64 {
    fingerprint((file.source().key, bif))
}

impl Scope {
    pub(super) fn peek(&self, slot: Slot) -> Option<u64> {
        self.current.get(&slot).map(|(value, _)| value.fingerprint())
    }

    pub(super) fn get(&mut self, slot: Slot) -> Option<Value> {
        let found = self.current.get(&slot);
        if found.is_none_or(|(_, written)| *written < self.record.checkpoint) {
            self.record.reads.insert(slot, found.map(|(value, _)| value.fingerprint()));
        }
        found.map(|(value, _)| value.clone())
    }

    pub(super) fn set(&mut self, slot: Slot, value: Value) {
        let previous = self.current.insert(slot, (value, self.log.len()));
        self.log.push((slot, previous));
    }

    pub(super) fn checkpoint(&self) -> usize {
        self.log.len()
    }

    pub(super) fn roll_back(&mut self, checkpoint: usize) {
        for (slot, previous) in self.log.drain(checkpoint..).rev() {
            match previous {
                Some(previous) => self.current.insert(slot, previous),
                None => self.current.remove(&slot),
            };
        }
    }

    /// Ends a block. Static snippets that were set before anything else was defined in it outlive it, as in the engine.
    pub(super) fn leave_block(&mut self, checkpoint: usize) {
        let marks = self.log[checkpoint..]
            .iter()
            .step_by(2)
            .map(|(slot, _)| *slot)
            .take_while(|slot| *slot == slot.static_mark());
        let leaked: Definitions = marks.map(|mark| (Slot(mark.0 & !1), self.current[&mark].0.clone())).collect();
        self.roll_back(checkpoint);
        for (slot, value) in leaked {
            // The block may not have run.
            let value = Value::choice([value, self.get(slot).unwrap_or_default()]);
            self.set(slot.static_mark(), value.clone());
            self.set(slot, value);
        }
    }

    /// Takes back the checks since the checkpoint, and returns them. Definitions stay.
    pub(super) fn undo_checks(&mut self, checkpoint: usize) -> Definitions {
        if !self.log[checkpoint..].iter().any(|(slot, _)| slot.is_check()) {
            return Vec::new();
        }
        let (checks, definitions): (Definitions, Definitions) =
            self.changes_since(checkpoint).into_iter().partition(|(slot, _)| slot.is_check());
        self.roll_back(checkpoint);
        definitions.into_iter().for_each(|(slot, value)| self.set(slot, value));
        checks
    }

    pub(super) fn changes_since(&self, checkpoint: usize) -> Definitions {
        let first_writes = self.log[checkpoint..]
            .iter()
            .filter(|(_, previous)| previous.as_ref().is_none_or(|(_, at)| *at < checkpoint));
        first_writes.map(|(slot, _)| (*slot, self.current[slot].0.clone())).collect()
    }

    /// Defines what any of `count` branches defined. A branch that left a name alone keeps its old value possible.
    pub(super) fn join(&mut self, count: usize, definitions: Definitions) {
        let mut options: IndexMap<Slot, Vec<Value>, FxBuildHasher> = IndexMap::default();
        for (slot, value) in definitions {
            options.entry(slot).or_default().push(value);
        }
        for (slot, mut values) in options {
            if values.len() < count {
                values.push(self.get(slot).unwrap_or_default());
            }
            self.set(slot, Value::choice(values));
        }
    }

    /// Starts a record for a call, and returns the caller's.
    pub(super) fn begin_record(&mut self) -> Record {
        const USUAL_READS: usize = 14;
        let reads = FxHashMap::with_capacity_and_hasher(USUAL_READS, FxBuildHasher);
        let record = Record { checkpoint: self.checkpoint(), reads, ..Record::default() };
        std::mem::replace(&mut self.record, record)
    }

    pub(super) fn end_record(&mut self, callers: Record) -> Record {
        std::mem::replace(&mut self.record, callers)
    }

    /// Counts what a call did as done by its caller. The scope must be as it was before the call.
    pub(super) fn absorb(&mut self, record: &Record) {
        record.reads.keys().for_each(|&slot| drop(self.get(slot)));
        record.findings.values().for_each(|finding| self.report(finding.clone()));
        self.record.played.extend(&record.played);
        self.record.tested.extend(record.tested.clone());
        self.record.has_moved_output |= record.has_moved_output;
    }

    pub(super) fn tested(&mut self) -> &mut Tested {
        &mut self.record.tested
    }

    pub(super) fn note_played(&mut self, body: u64) {
        self.record.played.insert(body);
    }

    pub(super) fn note_moved_output(&mut self) {
        self.record.has_moved_output = true;
    }

    pub(super) fn has_moved_output(&self) -> bool {
        self.record.has_moved_output
    }

    pub(super) fn has_played(&self, file: File, definition: Bif) -> bool {
        self.record.played.contains(&body_id(file, definition.id()))
    }

    /// Of the findings of one rule at one place, the first of the gravest is kept.
    pub(super) fn report(&mut self, finding: Arc<Diagnostic>) {
        let key = (finding.rule.name, finding.place.clone());
        if self.record.findings.get(&key).is_none_or(|kept| finding.severity < kept.severity) {
            self.record.findings.insert(key, finding);
        }
    }

    pub(super) fn take_findings_in(&mut self, path: &Path) -> Vec<Diagnostic> {
        let inside = self.record.findings.extract_if(.., |(_, place), _| *place.path == *path);
        inside.map(|(_, finding)| Arc::unwrap_or_clone(finding)).collect()
    }

    pub(super) fn take_findings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.record.findings).into_values().map(Arc::unwrap_or_clone).collect()
    }
}
