//! What a condition shows about the data that it tests: inside its code, and after it if that code ends the page.
//!
//! It is kept in the scope, under the variable's name and what that is bound to. Unlike a definition, it outlives
//! every block that is sure to run, so a guard may stand in a snippet or an included file.

use std::sync::Arc;

use neutral_syntax::has_part;
use neutral_syntax::neutral::{Bif, BifKind, Block, Item, Modifier, names};

use super::scope::Slot;
use super::{Flow, tables};
use crate::flow::guard::Guard;
use crate::flow::{Effect, Value, shapes};
use crate::languages::neutral::{File, mentions, rules};
use crate::model::Namespace;

/// What a variable or a param can be, by whether a BIF's code runs.
struct Test {
    slot: Slot,
    if_run: Option<Value>,
    if_skipped: Option<Value>,
}

impl Test {
    fn negated_if(self, is_negated: bool) -> Test {
        if is_negated { Test { slot: self.slot, if_run: self.if_skipped, if_skipped: self.if_run } } else { self }
    }
}

fn only_bif(block: Block<'_>) -> Option<Bif<'_>> {
    let mut items = block.trim_trivia().items();
    match (items.next(), items.next()) {
        (Some(Item::Bif(bif)), None) => Some(bif),
        _ => None,
    }
}

fn is_read(bif: &Bif) -> bool {
    matches!(bif.kind(), Some(BifKind::Variable | BifKind::Param)) && bif.arrow().is_none()
}

impl Flow {
    /// Runs the code of a BIF that may not run it.
    pub(super) fn behind_test(&mut self, file: File, bif: Bif, run: impl FnOnce(&mut Flow) -> Value) -> Value {
        let test = self.test_of(file, bif);
        self.note_tested_data(file, bif);
        let checkpoint = self.scope.checkpoint();
        if let Some(Test { slot, if_run: Some(known), .. }) = &test {
            self.scope.set(*slot, known.clone());
        }
        let output = run(self);

        let is_sure_exit =
            |(slot, mark): &(Slot, Value)| *slot == Slot::exited() && !mark.options().iter().any(Value::is_empty);
        let exits = self.scope.undo_checks(checkpoint).iter().any(is_sure_exit);
        if let Some(Test { slot, if_skipped: Some(known), .. }) = test.filter(|_| exits) {
            self.scope.set(slot, known);
        }
        output
    }

    /// In `{:coalesce; {:allow; … :}{:exit; … :} :}`, the page goes on only if the list lets the value through.
    pub(super) fn note_coalesced_guard(&mut self, file: File, coalesce: Bif) {
        let mut candidates = coalesce.content().bifs();
        let (Some(allow), Some(exit)) = (candidates.next(), candidates.next()) else { return };
        if matches!(exit.kind(), Some(BifKind::Exit | BifKind::Redirect))
            && !exit.has(Modifier::Not)
            && let Some(Test { slot, if_run: Some(known), .. }) = self.test_of_allow(file, allow)
        {
            self.scope.set(slot, known);
        }
    }

    /// What `read` gives, now that it may have been checked.
    pub(super) fn as_checked(&mut self, read: Bif, value: Value) -> Value {
        if !value.has_request() {
            return value;
        }
        let Some(known) = self.slot_of(read).and_then(|slot| self.scope.get(slot)) else { return value };
        let mut options = Vec::new();
        for option in known.options() {
            if option.is_empty() {
                // Some way leads here past the check.
                options.push(value.clone());
            } else if !option.has_request() {
                options.push(option.clone());
            }
            shapes::each_request(option, |reach| {
                let guards = reach.effects.iter().rev().filter(|effect| matches!(effect, Effect::Guarded(_)));
                options.push(guards.fold(value.clone(), |value, &guard| value.through(|| guard.clone())));
            });
        }
        Value::choice(options)
    }

    fn slot_of(&mut self, read: Bif) -> Option<Slot> {
        if read.kind() == Some(BifKind::Param) {
            let name = read.code().trim_trivia().literal()?;
            return Some(Slot::checked((&name, self.scope.get(Slot::new(Namespace::Param, &name)))));
        }
        let name = mentions::first(read)?.name.literal()?;
        let keys: Vec<&str> = names::keys(&name).collect();
        let binding = self.scope.get(Slot::new(Namespace::Variable, keys.first()?));
        Some(Slot::checked((keys, binding)))
    }

    /// The slot and the value of a block that only reads request data.
    fn request_read(&mut self, file: File, block: Block) -> Option<(Slot, Value)> {
        let read = only_bif(block).filter(is_read)?;
        let slot = self.slot_of(read)?;
        Some((slot, Some(self.bif(file, read)).filter(Value::has_request)?))
    }

    fn test_of(&mut self, file: File, bif: Bif) -> Option<Test> {
        let test = match bif.kind()? {
            BifKind::Else => {
                let before = file.document.bif(self.before_else.take()?);
                let mut test = self.test_of_allow(file, before).or_else(|| self.test_of(file, before))?;
                // `else` also runs after code that printed nothing.
                let prints = before.code().texts().any(|span| !file.text()[span].trim().is_empty());
                if !prints && before.kind() != Some(BifKind::Allow) {
                    test.if_skipped = None;
                }
                return Some(test.negated_if(true));
            }
            BifKind::Eval => self.test_of_allow(file, only_bif(mentions::subject(bif))?)?,
            BifKind::Same => {
                let [left, right, ..] = bif.arguments()?.values[..] else { return None };
                self.test_of_equality(file, left, right).or_else(|| self.test_of_equality(file, right, left))?
            }
            BifKind::Defined | BifKind::Filled | BifKind::Array => {
                let mention = mentions::first(bif)?;
                let (slot, _) = self.request_read(file, mention.name.slice(mention.name.bifs().next()?.span()))?;
                let is_listed = tables::is_key_of_own_table(file, mention);
                Test { slot, if_run: is_listed.then(Value::opaque), if_skipped: None }
            }
            _ => return None,
        };
        Some(test.negated_if(bif.has(Modifier::Not)))
    }

    /// Here, to run is to print something.
    fn test_of_allow(&mut self, file: File, allow: Bif) -> Option<Test> {
        // Under `replace`, the word may be anywhere in the value.
        if allow.kind() != Some(BifKind::Allow) || allow.has_flag("replace") {
            return None;
        }
        let (slot, read) = self.request_read(file, allow.code().without_flags())?;
        let passed = Value::choice(self.allow(file, allow).filled_options());
        let mut lists: Vec<Guard> = Vec::new();
        shapes::each_request(&passed, |reach| lists.extend(reach.guards().first().copied().cloned()));
        // To be none of a few names says nothing.
        let refused = match &lists[..] {
            [list] if list.denies || list.words.iter().any(|word| list.is_open_ended(word)) => {
                Some(read.through(|| Effect::Guarded(Arc::new(Guard { denies: !list.denies, ..list.clone() }))))
            }
            _ => None,
        };
        Some(Test { slot, if_run: Some(passed), if_skipped: refused })
    }

    fn test_of_equality(&mut self, file: File, tested: Block, other: Block) -> Option<Test> {
        if let Some(test) = self.test_of_allow(file, only_bif(tested)?) {
            if other.source().is_empty() {
                return Some(test.negated_if(true));
            }
            let is_same_read = self.request_read(file, other).is_some_and(|(slot, _)| slot == test.slot);
            return is_same_read.then_some(Test { if_skipped: None, ..test });
        }
        let (slot, _) = self.request_read(file, tested)?;
        let known = match other.literal() {
            Some(text) => Value::literal(&text),
            None if self.bif(file, only_bif(other).filter(is_read)?).has_request() => return None,
            None => Value::opaque(),
        };
        Some(Test { slot, if_run: Some(if known.is_empty() { Value::opaque() } else { known }), if_skipped: None })
    }

    /// A cached block keeps the outcome of its conditions, as it keeps what it prints.
    fn note_tested_data(&mut self, file: File, bif: Bif) {
        let Some(parameters) = bif.parameters() else { return };
        if !has_part(parameters.source(), "SESSION") && !has_part(parameters.source(), "param;") {
            return;
        }
        let mut tested = Vec::new();
        if let Some(name) = mentions::first(bif).filter(|first| first.kind == Namespace::Variable) {
            let names = Vec::from_iter(name.name.literal());
            tested.push(self.variable(file, bif, &names, false));
        }
        for read in parameters.descendants().filter(is_read) {
            tested.push(self.bif(file, read));
        }
        for value in tested.into_iter().filter(rules::cached_private_data::reads_session) {
            self.scope.tested().insert(value.fingerprint(), value);
        }
    }
}
