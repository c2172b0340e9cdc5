//! Running other templates, and the summaries that save running them again.
//!
//! Without summaries, two files that both include a third double the work, and sixteen such levels never end. A summary
//! says: when the variables that this body reads hold these values, it prints this and sets that. Its findings were
//! reported when it was made, so a summary lasts for the check of one page.
//!
//! Files that all include each other can be given a different set of variables for each way through them. Once a page
//! shows that much recursion, its recursive bodies are run with all that any caller gives, until that stops growing.

use std::rc::Rc;

use neutral_syntax::{ShortText, Span};
use rustc_hash::FxHashMap;

use super::likeness::{Fingerprints, Likeness};
use super::summaries::{Body, Cuts, Given, Summary};
use super::{Flow, Held, Interpreted, REPEATED_LOOPS};
use crate::base::Place;
use crate::base::context::fingerprint;
use crate::base::spelling::HOLE;
use crate::flow::{Effect, StepKind, Value, shapes};
use crate::model::File;

const MAX_CALL_DEPTH: usize = 40;
/// A computed name that can mean more files than this is not followed.
const MOST_TARGETS: usize = 8;
/// A body that calls itself with ever new values is followed this many times.
const ROUNDS: usize = 3;
/// After this many runs of a body, a summary also serves data that has come another way.
const EXACT_RUNS: usize = 4;
/// After recursion has been cut this often, calls of a recursive body are merged.
const CUTS_BEFORE_MERGING: usize = 24;
/// A recursion whose values keep growing is run this many times.
const MOST_PASSES: usize = 6;
/// Running a body yet again counts as this many tags, since finding and summarising it is the larger part.
const STEPS_PER_RERUN: usize = 64;
/// Comparing this many variables takes about as long as running a tag.
const READS_PER_STEP: usize = 8;

pub(crate) struct Call<'a, 'c, D: Interpreted> {
    /// The tag that calls.
    pub(crate) span: Span,
    pub(crate) noun: &'static str,
    pub(crate) name: &'c str,
    pub(crate) file: File<'a, D>,
    /// `None` if the body depends on more than can be listed, and so must run each time.
    pub(crate) inputs: Option<&'c Inputs>,
}

/// All that a body depends on besides variables: its part of the dialect's own state.
#[derive(Default)]
pub(crate) struct Inputs {
    /// A fingerprint of whatever is no data.
    pub(crate) setting: u64,
    pub(crate) values: Vec<Held>,
}

struct Running {
    site: Place,
    number: u64,
    /// `None` for a call that gets no summary.
    summarised: Option<(usize, Given)>,
    /// A variable that was set by this time is a caller's.
    started_at: u64,
    cuts: Cuts,
    has_side_effects: bool,
}

#[derive(Default)]
pub(super) struct Calls {
    running: Vec<Running>,
    started: u64,
    bodies: Vec<Body>,
    /// The index in `bodies` for the fingerprint of a file and a name.
    indexes: FxHashMap<u64, usize>,
    fingerprints: Fingerprints,
    cut_count: usize,
    /// How often a recursive call was not run, and turned out to give something that its body had not been run with.
    unsettled: usize,
}

impl Calls {
    pub(super) fn outermost_site(&self) -> Option<&Place> {
        self.running.first().map(|call| &call.site)
    }

    pub(super) fn note_read(&self, name: &str, set_at: u64) {
        let mut summarised =
            self.running.iter().filter_map(|call| Some((call.summarised.as_ref()?.0, call.started_at)));
        let Some((body, started_at)) = summarised.next_back() else { return };
        let mut reads = self.bodies[body].reads.borrow_mut();
        if set_at <= started_at && !reads.contains(name) {
            reads.insert(name.into());
        }
    }

    fn note_cuts(&mut self, cuts: Cuts) {
        if let Some(caller) = self.running.last_mut() {
            caller.cuts.add(cuts);
        }
    }

    fn index_of(&mut self, id: u64) -> usize {
        *self.indexes.entry(id).or_insert_with(|| {
            self.bodies.push(Body::default());
            self.bodies.len() - 1
        })
    }

    fn merges(&self, body: usize) -> bool {
        self.cut_count >= CUTS_BEFORE_MERGING && self.bodies[body].is_recursive
    }

    /// If the call must not run because it is running already, where it leads back to.
    fn recursion(&mut self, body: usize, given: &Given) -> Option<Cuts> {
        let is_merged = self.merges(body);
        let mut earlier_rounds: u64 = 0;
        for (depth, call) in self.running.iter().enumerate() {
            let Some((_, earlier)) = call.summarised.as_ref().filter(|(other, _)| *other == body) else { continue };
            self.bodies[body].is_recursive = true;
            let count = if is_merged { 0 } else { earlier.variables.len() };
            let mut content = |given: &Given| given.fingerprint(count, Likeness::Content, &mut self.fingerprints);
            if content(earlier) == content(given) {
                return Some(Cuts { repeated: 1 << depth, abandoned: 0 });
            }
            earlier_rounds |= 1 << depth;
        }
        (earlier_rounds.count_ones() as usize >= ROUNDS).then_some(Cuts { repeated: 0, abandoned: earlier_rounds })
    }

    fn key(&mut self, body: usize, given: &Given) -> u64 {
        if self.merges(body) {
            return given.surroundings(&mut self.fingerprints);
        }
        let likeness = if self.bodies[body].runs <= EXACT_RUNS { Likeness::Exact } else { Likeness::Content };
        given.fingerprint(given.variables.len(), likeness, &mut self.fingerprints)
    }

    fn summary(&mut self, body: usize, given: &Given) -> Option<Rc<Summary>> {
        let key = self.key(body, given);
        let summary = self.bodies[body].summaries.get(&key)?;
        let is_running =
            |(depth, number): (usize, u64)| self.running.get(depth).is_some_and(|call| call.number == number);
        summary.lasts_for.is_none_or(is_running).then(|| summary.clone())
    }
}

impl<'a, D: Interpreted> Flow<'a, '_, D> {
    /// How many calls are running.
    pub(crate) fn call_depth(&self) -> usize {
        self.calls.running.len()
    }

    /// Takes note that the running calls use or change state that their [`Inputs`] do not list.
    pub(crate) fn note_side_effect(&mut self) {
        for call in &mut self.calls.running {
            call.has_side_effects = true;
        }
    }

    /// Runs each template that `name` can mean.
    pub(crate) fn include(
        &mut self,
        span: Span,
        name: &Value,
        inputs: Option<&Inputs>,
        mut body: impl FnMut(&mut Self) -> Value,
    ) -> Value {
        let mut files = Vec::new();
        for name in shapes::spellings(name).iter().filter(|name| !name.starts_with(HOLE)) {
            files.extend(self.file.templates(name, MOST_TARGETS + 1));
        }
        if files.is_empty() || files.len() > MOST_TARGETS {
            return Value::unknown_markup();
        }
        self.branches(files.len(), |flow, index| {
            let file = files[index];
            let name = file.cx.shown(file.path());
            flow.call(&Call { span, noun: "template", name: &name, file, inputs }, &mut body)
        })
    }

    /// Runs code that may lie in another file, and gives what it prints.
    pub(crate) fn call(&mut self, call: &Call<'a, '_, D>, mut body: impl FnMut(&mut Self) -> Value) -> Value {
        if self.call_depth() >= MAX_CALL_DEPTH {
            self.give_up();
            return Value::unknown_markup();
        }
        let output = match call.inputs {
            Some(inputs) => self.call_with_summary(call, inputs, &mut body),
            None => self.call_anew(call, &mut body),
        };
        output.through(|| Effect::Step(self.step(StepKind::Returned, call.span, call.noun, call.name)))
    }

    fn call_anew(&mut self, call: &Call<'a, '_, D>, body: &mut dyn FnMut(&mut Self) -> Value) -> Value {
        let site = self.file.place(call.span);
        if let Some(depth) = self.calls.running.iter().position(|running| running.site == site) {
            self.calls.note_cuts(Cuts { repeated: 0, abandoned: 1 << depth });
            return Value::unknown_markup();
        }
        let (output, ended) = self.run(call, None, body);
        self.calls.note_cuts(ended.cuts.above(self.call_depth()));
        output
    }

    fn call_with_summary(
        &mut self,
        call: &Call<'a, '_, D>,
        inputs: &Inputs,
        body: &mut dyn FnMut(&mut Self) -> Value,
    ) -> Value {
        let index = self.calls.index_of(fingerprint((call.file.path().as_os_str(), call.noun, call.name)));
        let (given, has_grown) = self.given(index, inputs);
        if let Some(cuts) = self.calls.recursion(index, &given) {
            self.calls.cut_count += 1;
            self.calls.unsettled += usize::from(has_grown);
            self.calls.note_cuts(cuts);
            return Value::unknown_markup();
        }
        let summary = match self.calls.summary(index, &given) {
            Some(summary) if !has_grown => summary,
            // The next pass of the recursion will run it with the new values.
            Some(summary) if summary.cuts.repeated != 0 => {
                self.calls.unsettled += 1;
                summary
            }
            _ => self.summarise(call, index, inputs, given, body),
        };
        for (name, held) in &summary.changes {
            self.variables.set(name.clone(), held.clone());
        }
        self.exit = summary.exit;
        self.calls.note_cuts(summary.cuts);
        summary.output.clone()
    }

    /// Also returns whether a merged body is given more than before. Reading the variables here makes them the caller's
    /// reads too.
    fn given(&mut self, index: usize, inputs: &Inputs) -> (Given, bool) {
        let names: Vec<ShortText> = self.calls.bodies[index].reads.borrow().iter().cloned().collect();
        self.fuel = self.fuel.saturating_sub(names.len() / READS_PER_STEP);
        let mut given = Given {
            setting: fingerprint((inputs.setting, self.loops.min(REPEATED_LOOPS))),
            values: inputs.values.clone(),
            variables: names.iter().map(|name| self.variable(name)).collect(),
        };
        let has_grown =
            self.calls.merges(index) && self.calls.bodies[index].merge(&mut given, &mut self.calls.fingerprints);
        (given, has_grown)
    }

    fn summarise(
        &mut self,
        call: &Call<'a, '_, D>,
        index: usize,
        inputs: &Inputs,
        mut given: Given,
        body: &mut dyn FnMut(&mut Self) -> Value,
    ) -> Rc<Summary> {
        let depth = self.call_depth();
        let unsettled = self.calls.unsettled;
        let mut passes = 0;
        loop {
            passes += 1;
            let known_reads = given.variables.len();
            let ((output, ended), changes) = self.trying(|flow| flow.run_summarised(call, index, given, body));
            let exit = std::mem::take(&mut self.exit);
            self.calls.bodies[index].is_recursive |= !ended.cuts.is_empty();
            given = self.given(index, inputs).0;

            let was_repeated = ended.cuts.repeated & (1 << depth) != 0;
            if was_repeated && given.variables.len() > known_reads {
                self.calls.unsettled += 1;
            }
            // The call that a whole recursion started from runs it again, now that more is known.
            let cuts = ended.cuts.above(depth);
            if cuts.repeated == 0 {
                let is_unsettled = std::mem::replace(&mut self.calls.unsettled, unsettled) > unsettled;
                if is_unsettled && passes < MOST_PASSES && self.fuel > 0 {
                    continue;
                }
            }

            let lasts_for = cuts.limit().map(|depth| (depth, self.calls.running[depth].number));
            let summary = Rc::new(Summary { output, changes, exit, cuts, lasts_for });
            if !ended.has_side_effects {
                let key = self.calls.key(index, &given);
                self.calls.bodies[index].summaries.insert(key, summary.clone());
            }
            return summary;
        }
    }

    fn run_summarised(
        &mut self,
        call: &Call<'a, '_, D>,
        index: usize,
        given: Given,
        body: &mut dyn FnMut(&mut Self) -> Value,
    ) -> (Value, Running) {
        self.calls.bodies[index].runs += 1;
        if self.calls.merges(index) {
            for (name, held) in self.calls.bodies[index].reads.borrow().iter().zip(&given.variables) {
                self.variables.set(name.clone(), held.clone());
            }
        } else if self.calls.bodies[index].runs > EXACT_RUNS {
            self.fuel = self.fuel.saturating_sub(STEPS_PER_RERUN);
        }
        self.run(call, Some((index, given)), body)
    }

    fn run(
        &mut self,
        call: &Call<'a, '_, D>,
        summarised: Option<(usize, Given)>,
        body: &mut dyn FnMut(&mut Self) -> Value,
    ) -> (Value, Running) {
        self.calls.started += 1;
        self.calls.running.push(Running {
            site: self.file.place(call.span),
            number: self.calls.started,
            summarised,
            started_at: self.variables.clock,
            cuts: Cuts::default(),
            has_side_effects: false,
        });
        let caller = std::mem::replace(&mut self.file, call.file);
        let output = body(self);
        self.file = caller;
        (output, self.calls.running.pop().expect("a body ends the calls that it starts"))
    }
}
