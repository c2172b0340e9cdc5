//! Turns questions into sets of paths, tells which paths can really be taken, and puts one into words.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sets::{Paths, Sets, TestNumber};
use crate::base::{Place, spelling};
use crate::flow::question::{Form, Question, Test};

/// A message names no more conditions than this.
const MOST_NAMED: usize = 3;

/// A point where paths part.
enum Fork<'a> {
    /// With its key, and whether the answer holds for one pass of a loop only.
    Test(&'a Test, u64, bool),
    /// A choice that the graph has no condition for.
    Unexplained,
    /// Whether a loop has more than one pass.
    SecondPass,
}

/// What has been asked in the whole page, or in one pass of a loop.
#[derive(Default)]
struct Asked {
    answers: FxHashMap<u64, Paths>,
    /// For each expression that is compared with constants, the paths on which it equals one of them.
    equals_any: FxHashMap<u64, Paths>,
}

struct Pass<'a> {
    place: &'a Place,
    /// No two passes have the same.
    number: u64,
    is_first: bool,
    /// The paths on which another pass follows.
    goes_on: Paths,
    was_position_asked: bool,
    has_tested_counter: bool,
}

/// Whether the items of a list may answer one test alike.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Items {
    Independent,
    /// A test such as `item.is_current` may be meant to hold for one item only.
    MayExcludeEachOther,
}

pub(crate) struct Logic<'a> {
    pub(crate) sets: Sets,
    forks: Vec<Fork<'a>>,
    /// For the page, and then for each of `passes`.
    asked: Vec<Asked>,
    passes: Vec<Pass<'a>>,
    passes_started: u64,
    /// Counts the options of choices with no condition, as they are entered.
    pub(crate) options_entered: u64,
    /// That count when the innermost of the running options was entered.
    pub(crate) innermost_option: u64,
}

impl Default for Logic<'_> {
    fn default() -> Self {
        let asked = vec![Asked::default()];
        Logic {
            sets: Sets::default(),
            forks: Vec::new(),
            asked,
            passes: Vec::new(),
            passes_started: 0,
            options_entered: 0,
            innermost_option: 0,
        }
    }
}

impl<'a> Logic<'a> {
    fn fork(&mut self, fork: Fork<'a>) -> Paths {
        self.forks.push(fork);
        self.sets.passing(self.forks.len() as TestNumber)
    }

    fn fork_of(&self, test: TestNumber) -> &Fork<'a> {
        &self.forks[test as usize - 1]
    }

    pub(super) fn unexplained(&mut self) -> Paths {
        self.fork(Fork::Unexplained)
    }

    /// The paths on which a loop has a second pass. Loops over the same `list` agree.
    pub(super) fn second_pass(&mut self, list: Option<u64>) -> Paths {
        let Some(key) = list.map(|list| !list) else { return self.fork(Fork::SecondPass) };
        if let Some(known) = self.known(key) {
            return known;
        }
        let paths = self.fork(Fork::SecondPass);
        self.asked[self.passes.len()].answers.insert(key, paths);
        paths
    }

    pub(super) fn start_pass(&mut self, place: &'a Place, is_first: bool, goes_on: Paths) {
        self.passes_started += 1;
        self.passes.push(Pass {
            place,
            number: self.passes_started,
            is_first,
            goes_on,
            was_position_asked: false,
            has_tested_counter: false,
        });
        self.asked.push(Asked::default());
    }

    /// Returns whether the pass asked if it is the first or the last.
    pub(super) fn end_pass(&mut self) -> bool {
        self.asked.pop();
        self.passes.pop().is_some_and(|pass| pass.was_position_asked)
    }

    /// Whether the running pass has tested something that the template worked out, as it would to count passes.
    pub(super) fn has_tested_counter(&self) -> bool {
        self.passes.last().is_some_and(|pass| pass.has_tested_counter)
    }

    /// The numbers of the running passes of the loops that start at any of these places.
    pub(super) fn passes_at(&self, loops: &[Place]) -> Vec<u64> {
        let is_listed = |pass: &&Pass| {
            loops.iter().any(|place| place.span.start() == pass.place.span.start() && place.path == pass.place.path)
        };
        self.passes.iter().filter(is_listed).map(|pass| pass.number).collect()
    }

    fn known(&self, key: u64) -> Option<Paths> {
        self.asked.iter().find_map(|asked| asked.answers.get(&key).copied())
    }

    /// The paths on which the answer is yes.
    pub(super) fn ask(&mut self, question: &'a Question) -> Paths {
        let paths = match &*question.form {
            Form::Always => Paths::ALL,
            Form::Test(test) => self.known(question.key).unwrap_or_else(|| self.ask_anew(question.key, test)),
            Form::All(parts) => parts.iter().fold(Paths::ALL, |all, part| {
                let part = self.ask(part);
                self.sets.both(all, part)
            }),
            Form::FirstPass | Form::LastPass => self.ask_position(question),
        };
        if question.is_negated { !paths } else { paths }
    }

    fn ask_position(&mut self, question: &Question) -> Paths {
        let Some(pass) = self.passes.last_mut() else { return self.unexplained() };
        pass.was_position_asked = true;
        match *question.form {
            Form::FirstPass if pass.is_first => Paths::ALL,
            Form::FirstPass => Paths::NONE,
            _ => !pass.goes_on,
        }
    }

    fn ask_anew(&mut self, key: u64, test: &'a Test) -> Paths {
        if let Some(pass) = self.passes.last_mut() {
            pass.has_tested_counter |= test.ties.is_derived;
        }
        let mut level = if test.ties.may_vary { self.passes.len() } else { 0 };
        let compared_at = |compared| self.asked.iter().position(|asked| asked.equals_any.contains_key(&compared));
        if let Some(earlier) = test.compared.and_then(compared_at) {
            level = earlier;
        }
        let mut paths = self.fork(Fork::Test(test, key, level > 0));
        if let Some(compared) = test.compared {
            let equals_other = self.asked[level].equals_any.entry(compared).or_insert(Paths::NONE);
            paths = self.sets.without(paths, *equals_other);
            *equals_other = self.sets.either(*equals_other, paths);
        }
        self.asked[level].answers.insert(key, paths);
        paths
    }

    /// Those of `faulty` that some data is sure to lead down.
    ///
    /// The application's variables are taken to be independent. Tests such as `n > 0` and `n < 1` are not, and nor is
    /// a counter. Of those it is only assumed that the author's branches can be reached: the fault must then follow
    /// whenever `reaching` is taken, whatever their answers. Paths outside `shown` do not count.
    pub(crate) fn certain(&mut self, faulty: Paths, reaching: Paths, shown: Paths, items: Items) -> Paths {
        let mut tests = FxHashSet::default();
        for paths in [faulty, reaching] {
            let essential = self.sets.simplified(paths, shown);
            tests.extend(self.sets.tests_of(essential));
        }
        let tied = self.tied_among(&tests, items);
        let reaching = self.sets.both(reaching, shown);
        let harmless = self.sets.without(reaching, faulty);
        let may_be_harmless = self.sets.with_any_answer(harmless, &tied);
        self.sets.without(reaching, may_be_harmless)
    }

    /// The tests whose answers may follow from those of others.
    fn tied_among(&self, tests: &FxHashSet<TestNumber>, items: Items) -> FxHashSet<TestNumber> {
        let mut tied = FxHashSet::default();
        let mut loops = Vec::new();
        // Tests of one group are known to be independent, or to exclude each other.
        let mut by_subject: FxHashMap<u64, Vec<(TestNumber, u64)>> = FxHashMap::default();
        let mut newest_unexplained = 0;
        for &number in tests {
            match *self.fork_of(number) {
                Fork::Test(test, ..) if test.ties.is_derived => return tests.clone(),
                Fork::Test(test, key, is_for_one_pass) => {
                    let group = match is_for_one_pass {
                        true if items == Items::MayExcludeEachOther => u64::from(number),
                        true => !test.compared.unwrap_or(key),
                        false => test.compared.unwrap_or(key),
                    };
                    for &subject in &test.ties.subjects {
                        by_subject.entry(subject).or_default().push((number, group));
                    }
                }
                Fork::Unexplained => newest_unexplained = newest_unexplained.max(number),
                Fork::SecondPass => loops.push(number),
            }
        }
        tied.extend(tests.iter().filter(|&&number| number <= newest_unexplained));
        for sharers in by_subject.values() {
            if sharers.iter().any(|(_, group)| *group != sharers[0].1) {
                tied.extend(sharers.iter().map(|(number, _)| number));
            }
        }
        // A test such as `list|length > 1` says how many passes there are, and so does another loop over the list.
        if !tied.is_empty() || loops.len() > 1 {
            tied.extend(loops);
        }
        tied
    }

    /// Whether these paths depend on a choice with no condition that `other` does not depend on.
    pub(crate) fn rests_on_a_guess(&self, paths: Paths, other: Paths) -> bool {
        let shared = self.sets.tests_of(other);
        let is_guess = |test: &TestNumber| matches!(self.fork_of(*test), Fork::Unexplained) && !shared.contains(test);
        self.sets.tests_of(paths).iter().any(is_guess)
    }

    /// The answers without those that make no difference, or that only keep the page from ending early.
    fn needed(&mut self, mut answers: Vec<(TestNumber, bool)>, paths: Paths, shown: Paths) -> Vec<(TestNumber, bool)> {
        const MOST_TRIED: usize = 12;
        if answers.len() > MOST_TRIED {
            return answers;
        }
        for index in (0..answers.len()).rev() {
            let left_out = answers.remove(index);
            let mut taken = shown;
            for &(test, answer) in &answers {
                let passing = self.sets.passing(test);
                taken = self.sets.both(taken, if answer { passing } else { !passing });
            }
            if self.sets.meet(taken, !paths) {
                answers.insert(index, left_out);
            }
        }
        answers
    }

    /// One way into `paths`, such as "`user` is empty and `a == 1` is true". It is empty if they are all that is `shown`.
    pub(crate) fn describe(&mut self, paths: Paths, shown: Paths) -> String {
        let essential = self.sets.simplified(paths, shown);
        let answers = self.needed(self.sets.example(essential), paths, shown);
        let mut equal = Vec::new();
        let mut clauses: Vec<String> = Vec::new();
        for (number, answer) in answers {
            let clause = match self.fork_of(number) {
                Fork::Test(test, ..) if test.compared.is_some() && equal.contains(&test.compared) => continue,
                Fork::Test(test, ..) => {
                    if answer {
                        equal.push(test.compared);
                    }
                    format!("`{}` {}", spelling::shown(&test.text), test.answers[usize::from(!answer)])
                }
                Fork::SecondPass if answer => "the loop repeats".to_owned(),
                Fork::SecondPass | Fork::Unexplained => continue,
            };
            if clauses.len() < MOST_NAMED && !clauses.contains(&clause) {
                clauses.insert(0, clause);
            }
        }
        clauses.join(" and ")
    }
}
