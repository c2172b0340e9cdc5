//! Snippets and included files, and the summaries that save running them again.
//!
//! A summary says: if these names in the caller's scope have these values, the call prints this, defines that and
//! has these findings. It holds for any caller with those values, until a file that it read is edited.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use neutral_syntax::neutral::{Bif, Block, Modifier};
use rustc_hash::FxHashMap;

use super::Flow;
use super::names::Found;
use super::scope::{Definitions, Record, Slot, body_id};
use crate::base::context::Inputs;
use crate::base::recordings::SeenName;
use crate::base::spelling;
use crate::flow::{Effect, Kind, Step, StepKind, Value};
use crate::languages::neutral::File;
use crate::languages::neutral::mentions;
use crate::model::{Namespace, Role};

/// Stands for a file's top level where a BIF's id would stand for a snippet.
const WHOLE_FILE: u32 = u32::MAX;
const SUMMARIES_PER_BODY: usize = 6;
/// A recursive call is followed this often, so that what one round hands to the next is seen.
const ROUNDS: usize = 2;
const MAX_CALL_DEPTH: usize = 200;
/// A computed name that can be more files or snippets than this is not followed.
const MAX_TARGETS: usize = 128;
/// A snippet that is not in scope is looked for in the project, unless more files than this define it.
const MAX_GUESSES: usize = 16;

struct Summary {
    output: Value,
    definitions: Definitions,
    record: Record,
    inputs: Inputs,
    /// If recursion was cut inside, the depth of the outermost call that it led back to.
    cut_at: Option<usize>,
}

/// The summaries of one file's bodies. They go when the file's text does.
#[derive(Default)]
pub(in crate::languages::neutral) struct Summaries(Mutex<FxHashMap<u32, Vec<Arc<Summary>>>>);

#[derive(Default)]
pub(super) struct Calls {
    active: Vec<u64>,
    cut_at: Option<usize>,
    /// Summaries from inside a recursion. They only hold while it lasts.
    provisional: FxHashMap<u64, Vec<Arc<Summary>>>,
    /// The file under check, and the summaries of its own bodies. Most are of use to no other file, so they end with the
    /// check.
    home: Option<Arc<Path>>,
    own: Summaries,
    pub(super) was_cut_off: bool,
}

impl Calls {
    pub(super) fn new(home: File) -> Calls {
        Calls { home: Some(home.path().clone()), ..Calls::default() }
    }

    fn summaries_of<'a>(&'a self, file: File<'a>) -> MutexGuard<'a, FxHashMap<u32, Vec<Arc<Summary>>>> {
        let is_home = self.home.as_ref().is_some_and(|home| Arc::ptr_eq(home, file.path()));
        (if is_home { &self.own } else { &file.document.summaries }).0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes that a bound has left something out, so that no summary in progress is kept.
    pub(super) fn cut_off(&mut self) {
        self.was_cut_off = true;
        self.note_cut(Some(0));
    }

    fn note_cut(&mut self, depth: Option<usize>) {
        self.cut_at = self.cut_at.into_iter().chain(depth).min();
    }
}

pub(super) fn step(file: File, bif: Bif, kind: StepKind, what: Namespace, name: &str) -> Effect {
    let span = bif
        .parameters()
        .filter(|_| kind == StepKind::Stored)
        .map_or(bif.span(), |name| crate::languages::neutral::document::up_to(bif, name));
    Effect::Step(Step { kind, place: file.place(span), carrier: (what.noun(), name.into()) })
}

impl Flow {
    /// Whether a body may run, unless it is already running `rounds` times or a bound has been reached.
    fn may_enter(&mut self, id: u64, rounds: usize) -> bool {
        if self.fuel == 0 || self.calls.active.len() >= MAX_CALL_DEPTH {
            self.calls.cut_off();
        } else if self.calls.active.iter().filter(|&&active| active == id).count() >= rounds {
            self.calls.note_cut(self.calls.active.iter().position(|&active| active == id));
        } else {
            return true;
        }
        false
    }

    /// Runs the BIFs of a JSON file, which may load that file again.
    pub(super) fn inside_json(&mut self, file: File, run: impl FnOnce(&mut Flow)) {
        let id = body_id(file, WHOLE_FILE);
        if self.may_enter(id, 1) {
            self.calls.active.push(id);
            run(self);
            self.calls.active.pop();
        }
    }

    pub(super) fn call(&mut self, file: File, body: u32, block: Block, keep: bool) -> Value {
        let id = body_id(file, body);
        self.scope.note_played(id);
        if !self.may_enter(id, ROUNDS) {
            return Value::unknown_markup();
        }
        let kept = self.calls.summaries_of(file).get(&body).cloned();
        let applies = |summary: &&Arc<Summary>| {
            summary.record.reads.iter().all(|(&slot, &value)| self.scope.peek(slot) == value)
                && file.cx.is_current(&summary.inputs)
        };
        let known = kept.iter().chain(self.calls.provisional.get(&id)).flatten().find(applies).cloned();
        let summary = known
            .inspect(|summary| file.cx.reuse(&summary.inputs))
            .unwrap_or_else(|| self.summarize(file, body, block, keep));
        self.fuel = self.fuel.saturating_sub((summary.record.reads.len() + summary.definitions.len()) / 8);
        self.calls.note_cut(summary.cut_at);
        self.scope.absorb(&summary.record);
        summary.definitions.iter().for_each(|(slot, value)| self.scope.set(*slot, value.clone()));
        summary.output.clone()
    }

    fn summarize(&mut self, file: File, body: u32, block: Block, keep: bool) -> Arc<Summary> {
        let (id, depth, checkpoint, start) =
            (body_id(file, body), self.calls.active.len(), self.scope.checkpoint(), file.cx.start());
        let (callers_record, callers_cut) = (self.scope.begin_record(), self.calls.cut_at.take());
        let was_in_page = std::mem::replace(&mut self.is_in_page, false);
        self.calls.active.push(id);
        let output = self.block(file, block, keep);
        self.calls.active.pop();
        self.is_in_page = was_in_page;
        let definitions = self.scope.changes_since(checkpoint);
        self.scope.roll_back(checkpoint);
        let cut = std::mem::replace(&mut self.calls.cut_at, callers_cut);
        let cut_at = cut.filter(|&outermost| outermost < depth || self.calls.was_cut_off);
        let record = self.scope.end_record(callers_record);
        let summary = Arc::new(Summary { output, definitions, record, inputs: file.cx.inputs_since(start), cut_at });
        if cut.is_some() && cut_at.is_none() {
            self.calls.provisional.retain(|_, summaries| {
                summaries.retain(|summary| summary.cut_at < Some(depth));
                !summaries.is_empty()
            });
        }
        let keep = |kept: &mut Vec<Arc<Summary>>| {
            kept.truncate(SUMMARIES_PER_BODY - 1);
            kept.insert(0, summary.clone());
        };
        match cut_at {
            Some(_) => keep(self.calls.provisional.entry(id).or_default()),
            None => keep(self.calls.summaries_of(file).entry(body).or_default()),
        }
        summary
    }

    pub(super) fn include(&mut self, file: File, bif: Bif) -> Value {
        let names = self.checked_name(file, bif);
        let found = Vec::from_iter(names.iter().map(|name| file.targets(name)));
        let mut targets = BTreeSet::from_iter(found.iter().flat_map(|paths| paths.iter().take(MAX_TARGETS + 1)));
        // What recorded pages loaded can be followed, though other requests may load something else.
        let is_open = targets.is_empty() || targets.len() > MAX_TARGETS;
        if is_open {
            targets = seen_names(file, bif).iter().filter_map(|seen| seen.target.as_ref()).collect();
        }
        if targets.is_empty() || targets.len() > MAX_TARGETS || bif.has_flag("safe") || bif.has_flag("noparse") {
            return if bif.has_flag("safe") { Value::opaque() } else { Value::unknown_markup() };
        }
        let output = self.branches(targets, |flow, path| {
            let Some(target) = file.index.document(file.cx, path) else { return Value::unknown_markup() };
            let seen = Slot::new(Namespace::Template, &path.to_string_lossy());
            // The engine forgets an include when its block ends, even if the definitions stay, so it may run again.
            let may_be_skipped = bif.has(Modifier::Not) && flow.scope.get(seen).is_some();
            let run = |flow: &mut Flow, runs| {
                if runs { flow.call(file.with(target), WHOLE_FILE, target.root(), true) } else { Value::default() }
            };
            // Nearly always it is skipped, so its elements do not count twice.
            let run_again = |flow: &mut Flow, runs| run(flow, runs).read_as(Value::opaque());
            let output = if may_be_skipped { flow.branches([true, false], run_again) } else { run(flow, true) };
            flow.scope.set(seen, Value::literal("included"));
            output.through(|| step(file, bif, StepKind::Returned, Namespace::Template, &file.cx.shown(path)))
        });
        if is_open {
            return Value::choice([output, Value::unknown_markup()]);
        }
        if names.iter().any(|name| spelling::is_computed(name)) { output.or_empty() } else { output }
    }

    pub(super) fn set_snippet(&mut self, file: File, bif: Bif) {
        let names = self.spellings(file, mentions::subject(bif));
        let body = if bif.has_flag("static") {
            self.scope.note_played(body_id(file, bif.id()));
            self.block(file, bif.code(), false)
        } else {
            Value::callable(file.path().clone(), bif.id())
        };
        if let ([name], true) = (&names[..], bif.has_flag("static")) {
            self.scope.set(Slot::new(Namespace::Snippet, name).static_mark(), body.clone());
        }
        self.define(Namespace::Snippet, &names, body);
    }

    pub(super) fn play_snippet(&mut self, file: File, bif: Bif) -> Value {
        let mut names = self.checked_name(file, bif);
        if names.iter().any(|name| name.chars().all(|character| character == spelling::HOLE)) {
            names.extend(seen_names(file, bif).iter().map(|seen| seen.name.to_string().into()));
        }
        let mut bodies = Found::new();
        for name in &names {
            let mut found = self.look_up(file, Namespace::Snippet, name);
            if found.is_empty() && self.is_in_page && bif.code().literal().is_some() {
                self.missed.push(bif.id());
            }
            if found.is_empty()
                && let Some(output) = self.play_from_schema(file, bif, name)
            {
                bodies.push((name, output));
                continue;
            }
            if found.is_empty() && self.scope.get(Slot::guessing()).is_some() {
                let alike = if spelling::is_computed(name) {
                    self.alike(file, Namespace::Snippet, name)
                } else {
                    [&**name].into()
                };
                found = guess(file, alike);
            }
            if found.is_empty() || spelling::is_computed(name) {
                found.push((name, Value::unknown_markup()));
            }
            for (name, value) in found {
                bodies.extend(value.options().iter().map(|body| (name, body.clone())));
            }
        }
        bodies.truncate(MAX_TARGETS);
        self.branches(bodies, |flow, (name, body)| {
            let output = match body.kind() {
                Some(Kind::Callable(path, id)) => file.other(path).map_or_else(Value::unknown_markup, |home| {
                    let code = home.document.bif(*id).code();
                    flow.call(home, *id, code, code.source().contains("{:snip"))
                }),
                _ => body,
            };
            output.through(|| step(file, bif, StepKind::Returned, Namespace::Snippet, name))
        })
    }
}

/// What a BIF's computed name came out as in the recorded pages.
fn seen_names<'a>(file: File<'a>, bif: Bif) -> &'a [SeenName] {
    file.cx.seen_names(file.path()).and_then(|names| names.get(bif.source())).map_or(&[], Vec::as_slice)
}

/// The snippets of these names anywhere in the project. The application may put any of them in scope.
fn guess<'a>(file: File, names: BTreeSet<&'a str>) -> Found<'a> {
    let (cx, index) = (file.cx, file.index);
    if names.iter().map(|name| index.count(cx, Namespace::Snippet, Role::Defines, name)).sum::<usize>() > MAX_GUESSES {
        return Found::new();
    }
    let definitions = names.into_iter().flat_map(|name| {
        index.find(cx, Namespace::Snippet, Role::Defines, name).into_iter().map(move |found| (name, found))
    });
    // One in this very file would be in scope if it applied.
    let elsewhere = definitions.filter(|(_, (home, _))| home.source.path != *file.path());
    elsewhere.map(|(name, (home, bif))| (name, Value::callable(home.source.path.clone(), bif.id()))).collect()
}
