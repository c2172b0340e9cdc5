//! Choosing which stand-ins a page gets, by rendering it with and without them.
//!
//! No reading of the source tells whether a flag hides half the page or stops it three includes further down, in five
//! languages. A render does, and takes milliseconds.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use neutral_engine::{Cause, CauseKind, Rendered};
use rustc_hash::FxHashSet;
use serde_json::Value;

use super::{Fault, LiveJob, Trial, data};
use crate::model::samples::{EACH_ITEM, remove_given};

/// No more renders are begun after this long, or this many. What is left untried stays as it is.
const PATIENCE: Duration = Duration::from_secs(2);
const MOST_TRIALS: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct StandIns {
    /// Whether each variable that the page tests, or that would harm it, is set.
    pub switches: BTreeMap<String, bool>,
    /// The values of all variables, where one that is not set is null.
    pub variables: Value,
}

/// Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Trouble {
    is_stopped: bool,
    errors: usize,
}

impl Trouble {
    const NONE: Trouble = Trouble { is_stopped: false, errors: 0 };
}

struct Candidate {
    switches: BTreeMap<String, bool>,
    trial: Trial,
}

impl Candidate {
    fn pages(&self) -> impl Iterator<Item = &Rendered> {
        self.trial.parts.iter().map(|(_, page)| page)
    }

    fn causes(&self, kind: CauseKind) -> impl Iterator<Item = &Cause> {
        self.pages().flat_map(|page| &page.causes).filter(move |cause| cause.kind == kind)
    }

    fn trouble(&self) -> Trouble {
        Trouble {
            is_stopped: self.pages().any(|page| page.status_code != "200" || !page.status_param.is_empty()),
            errors: self.pages().map(|page| page.errors.len()).sum(),
        }
    }

    /// More is better. What counts is how much of the source is seen, not how often.
    fn merit(&self) -> (Reverse<Trouble>, usize) {
        let mut seen = FxHashSet::default();
        let mut shown = 0;
        for page in self.pages() {
            for mapping in &page.source_map {
                let is_visible = !page.output[mapping.output.clone()].trim().is_empty();
                if is_visible && seen.insert((&mapping.path, mapping.source.start)) {
                    shown += mapping.source.len();
                }
            }
        }
        (Reverse(self.trouble()), shown)
    }

    fn stop_place(&self) -> Option<(&std::path::Path, usize)> {
        self.causes(CauseKind::Stop).next().map(|stop| (&*stop.path, stop.source.start))
    }

    fn is_on(&self, name: &str) -> bool {
        self.switches.get(name).is_none_or(|is_on| *is_on)
    }
}

fn unset(value: &mut Value, keys: &[&str]) {
    let Some((&key, rest)) = keys.split_first() else {
        *value = Value::Null;
        return;
    };
    match value {
        Value::Array(items) if key == EACH_ITEM => items.iter_mut().for_each(|item| unset(item, rest)),
        Value::Object(fields) if fields.contains_key(key) => unset(&mut fields[key], rest),
        _ => {}
    }
}

struct Search<'j, Attempt> {
    live: &'j LiveJob,
    attempt: Attempt,
    is_cancelled: &'j dyn Fn() -> bool,
    trials: usize,
    started: Instant,
}

impl LiveJob {
    pub(super) fn stand_ins_for(&self, switches: &BTreeMap<String, bool>) -> Value {
        if !self.samples.data.is_object() {
            return self.host_data.clone();
        }
        let mut data = self.samples.data.clone();
        for (name, _) in switches.iter().filter(|(_, is_on)| !**is_on) {
            unset(&mut data, &Vec::from_iter(name.split(self.job.language.hosting.separator)));
        }
        data
    }

    /// Whether this names a stand-in for a variable, as opposed to one for what the host gives.
    fn has_stand_in(&self, name: &str) -> bool {
        let keys = name.split(self.job.language.hosting.separator).map(|key| if key == EACH_ITEM { "0" } else { key });
        data::get(&self.samples.data, keys.clone()).is_some() && data::get(&self.host_data, keys).is_none()
    }
}

impl<Attempt: Fn(&Value) -> Result<Trial, Fault>> Search<'_, Attempt> {
    fn may_change(&self, name: &str) -> bool {
        self.live.has_stand_in(name) && !self.live.choices.flips.contains_key(name)
    }

    fn try_out(&mut self, switches: BTreeMap<String, bool>) -> Option<Candidate> {
        if self.trials >= MOST_TRIALS || self.started.elapsed() > PATIENCE || (self.is_cancelled)() {
            return None;
        }
        self.trials += 1;
        let trial = (self.attempt)(&self.live.stand_ins_for(&switches)).ok()?;
        Some(Candidate { switches, trial })
    }

    fn try_flipped(&mut self, from: &Candidate, name: &str) -> Option<Candidate> {
        let mut switches = from.switches.clone();
        switches.insert(name.to_owned(), !from.is_on(name));
        self.try_out(switches)
    }

    /// Flips what led to a stop. A page may have several guards, so getting to another stop counts as progress.
    fn get_past_stops(&mut self, start: Candidate) -> Candidate {
        let mut tried = FxHashSet::default();
        let mut furthest: Option<Candidate> = None;
        loop {
            let current = furthest.as_ref().unwrap_or(&start);
            if !current.trouble().is_stopped {
                return furthest.unwrap_or(start);
            }
            // A loop around the stop is not what led to it.
            let is_guard = |(name, value): &&(String, Value)| !value.is_array() || current.switches.contains_key(name);
            let names: Vec<&String> = current
                .causes(CauseKind::Stop)
                .flat_map(|stop| &stop.values)
                .filter(is_guard)
                .map(|(name, _)| name)
                .collect();
            let Some(name) = names.into_iter().find(|name| self.may_change(name) && !tried.contains(*name)).cloned()
            else {
                return start;
            };
            let next = self.try_flipped(current, &name).filter(|next| next.stop_place() != current.stop_place());
            furthest = next.or(furthest);
            tried.insert(name);
        }
    }

    fn show_the_most(&mut self, mut best: Candidate) -> Candidate {
        let LiveJob { samples, choices, .. } = self.live;
        if samples.switches.is_empty() {
            return best;
        }
        let mut merit = best.merit();
        for switch in samples.switches.iter().filter(|switch| !switch.is_optional) {
            let hides_something =
                || best.causes(CauseKind::Empty).any(|cause| cause.values.iter().any(|(name, _)| *name == switch.name));
            let is_settled = choices.earlier_switches.contains_key(&switch.name)
                && best.trouble() == Trouble::NONE
                && !hides_something();
            if is_settled || !self.may_change(&switch.name) {
                continue;
            }
            let Some(next) = self.try_flipped(&best, &switch.name) else { break };
            let next_merit = next.merit();
            if next_merit > merit {
                (best, merit) = (next, next_merit);
            }
        }
        best
    }

    /// If the page does better with no variables at all, it gets only those that do no harm.
    fn do_no_harm(&mut self, best: Candidate) -> Candidate {
        let variables = self.live.samples.data.as_object().into_iter().flat_map(|variables| variables.keys());
        let names: Vec<&String> = variables.filter(|name| self.may_change(name) && best.is_on(name)).collect();
        if best.trouble() == Trouble::NONE || names.is_empty() {
            return best;
        }
        // The promise holds even if the search before has used up its allowance.
        (self.trials, self.started) = (0, Instant::now());
        let mut switches = best.switches.clone();
        switches.extend(names.iter().map(|&name| (name.clone(), false)));
        let Some(mut safe) = self.try_out(switches).filter(|bare| bare.trouble() < best.trouble()) else { return best };
        for name in names {
            let mut switches = safe.switches.clone();
            match best.switches.get(name) {
                Some(_) => switches.insert(name.clone(), true),
                None => switches.remove(name),
            };
            if let Some(next) = self.try_out(switches).filter(|next| next.trouble() <= safe.trouble()) {
                safe = next;
            }
        }
        safe
    }
}

/// The best stand-ins, and the render with them. `attempt` renders with the data that it is given.
pub(super) fn choose(
    live: &LiveJob,
    attempt: impl Fn(&Value) -> Result<Trial, Fault>,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<(StandIns, Trial), Fault> {
    let mut switches = BTreeMap::new();
    for switch in live.samples.switches.iter().filter(|switch| live.has_stand_in(&switch.name)) {
        let earlier = live.choices.earlier_switches.get(&switch.name).copied();
        switches.insert(switch.name.clone(), earlier.unwrap_or(!switch.is_optional));
    }
    switches.extend(live.choices.flips.clone().into_iter().filter(|(name, _)| live.has_stand_in(name)));
    let mut best = Candidate { trial: attempt(&live.stand_ins_for(&switches))?, switches };

    // No data mends broken source, and a page that ran into a limit would do so again and again.
    let is_broken = best.trial.files.sources().iter().any(|source| live.syntax_errors.contains_key(&source.path));
    if !is_broken && best.trial.elapsed < PATIENCE {
        let mut search = Search { live, attempt, is_cancelled, trials: 0, started: Instant::now() };
        best = search.get_past_stops(best);
        best = search.show_the_most(best);
        best = search.do_no_harm(best);
    }

    let mut variables = live.stand_ins_for(&best.switches);
    remove_given(&mut variables, &live.host_data);
    Ok((StandIns { switches: best.switches, variables }, best.trial))
}
