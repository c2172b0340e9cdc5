//! The variables of a page, with a journal so that what a stretch of code set can be undone.

use neutral_syntax::ShortText;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Held;

#[derive(Clone, Default)]
pub(super) struct Slot {
    /// `None` if nothing has set it.
    pub(super) held: Option<Held>,
    /// The time on [`Variables::clock`] when it was set.
    pub(super) set_at: u64,
}

/// The variables that a stretch of code set, by name, with what they held after it.
pub(super) type Changes = Vec<(ShortText, Option<Held>)>;

#[derive(Default)]
pub(super) struct Variables {
    slots: FxHashMap<ShortText, Slot>,
    /// What each change replaced.
    journal: Vec<(ShortText, Slot)>,
    /// Counts assignments.
    pub(super) clock: u64,
}

impl Variables {
    pub(super) fn slot(&self, name: &str) -> Slot {
        self.slots.get(name).cloned().unwrap_or_default()
    }

    pub(super) fn set(&mut self, name: ShortText, held: Option<Held>) {
        self.clock += 1;
        self.restore(name, Slot { held, set_at: self.clock });
    }

    /// Puts an earlier slot back. That counts as no change.
    pub(super) fn restore(&mut self, name: ShortText, slot: Slot) {
        let old = self.slots.insert(name.clone(), slot).unwrap_or_default();
        self.journal.push((name, old));
    }

    pub(super) fn checkpoint(&self) -> usize {
        self.journal.len()
    }

    pub(super) fn names_set_since(&self, checkpoint: usize) -> impl Iterator<Item = &ShortText> {
        self.journal[checkpoint..].iter().map(|(name, _)| name)
    }

    /// Undoes all that was set since the checkpoint, and returns it.
    pub(super) fn roll_back(&mut self, checkpoint: usize) -> Changes {
        if self.journal.len() == checkpoint {
            return Changes::new();
        }
        let mut undone = SmallVec::<[_; 8]>::new();
        for (name, old) in self.journal.drain(checkpoint..).rev() {
            let new = self.slots.insert(name.clone(), old).unwrap_or_default();
            undone.push((name, new));
        }
        // The sort is stable, so each name keeps its last value.
        undone.sort_by(|left, right| left.0.cmp(&right.0));
        undone.dedup_by(|earlier, last| earlier.0 == last.0);
        undone.retain(|(name, new)| new.set_at != self.slots[name].set_at);
        undone.into_iter().map(|(name, new)| (name, new.held)).collect()
    }
}
