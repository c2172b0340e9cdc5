//! Runs a machine over all the paths through a page at once, and tells it which paths each text lies on.
//!
//! [`super::walk`] follows each state by itself, which suits machines with few of them. A check of HTML has a state for
//! every combination of open elements. So here a machine keeps one record for the page, whose entries each hold on a
//! set of [`Paths`], and only a small [`Reader::State`] is followed apart. Equal states are merged after each branch.

mod logic;
mod sets;

use neutral_syntax::{find_pair, with_stack};
use smallvec::{SmallVec, smallvec};

pub(crate) use logic::{Items, Logic};
pub(crate) use sets::Paths;

use super::print::{Content, Frame, Jump, Print};
use super::{Arm, Data, Effect, Kind, Text, Value};
use crate::base::Place;
use crate::base::context::fingerprint;
use crate::base::spelling::HOLE;

/// How many nodes one run may visit.
const FUEL: usize = 400_000;
/// Beyond this many states, they lose their details.
const MANY_STATES: usize = 8;
const MOST_STATES: usize = 64;
/// Each second pass doubles the work for the loops inside it.
const MOST_NESTED_SECOND_PASSES: usize = 3;

/// Output that is not known.
#[derive(Clone, Copy)]
pub(crate) struct Unknown {
    pub(crate) content: Content,
    /// Equal for outputs that are sure to be the same text.
    pub(crate) identity: Option<u64>,
}

pub(crate) trait Reader<'a> {
    type State: Clone + Default + PartialEq;

    fn logic(&mut self) -> &mut Logic<'a>;

    /// Returns whether these paths can be followed further.
    fn text(&mut self, state: &mut Self::State, paths: Paths, text: &'a Text) -> bool;

    fn unknown(&mut self, state: &mut Self::State, paths: Paths, unknown: Unknown);

    /// Whether output with no tags in it makes no difference here, whatever its branches.
    fn ignores_plain_text(&self, state: &Self::State) -> bool;

    /// A pass of a loop that leaves this as it was leaves nothing for a second pass to show.
    fn progress(&self) -> u64;

    /// Forgets details, so that more states are equal.
    fn widen(state: &mut Self::State);

    /// Whether it has met a limit of its own.
    fn has_given_up(&self) -> bool;
}

/// The paths are disjoint. There is nearly always one state.
pub(crate) type States<S> = SmallVec<[(Paths, S); 1]>;

pub(crate) struct Ending<S> {
    pub(crate) states: States<S>,
    /// The paths that show no page.
    pub(crate) exited: Paths,
    pub(crate) is_complete: bool,
}

pub(crate) fn read<'a, R: Reader<'a>>(reader: &mut R, page: &'a Value) -> Ending<R::State> {
    let mut walk = Walk { reader, fuel: FUEL, content: None, jumps: Vec::new(), exited: Paths::NONE, second_passes: 0 };
    let mut states = smallvec![(Paths::ALL, R::State::default())];
    walk.visit_frame(Frame::Body, page, &mut states);
    let is_complete = !walk.has_stopped();
    Ending { states, exited: walk.exited, is_complete }
}

struct Walk<'r, 'a, R: Reader<'a>> {
    reader: &'r mut R,
    fuel: usize,
    /// What the print around says of the output.
    content: Option<Content>,
    /// The states that have jumped and not yet landed.
    jumps: Vec<(Jump, States<R::State>)>,
    exited: Paths,
    second_passes: usize,
}

impl<'a, R: Reader<'a>> Walk<'_, 'a, R> {
    fn has_stopped(&mut self) -> bool {
        self.fuel == 0 || self.reader.has_given_up() || self.reader.logic().sets.is_exhausted()
    }

    fn visit(&mut self, value: &'a Value, states: &mut States<R::State>) {
        let Some(kind) = value.kind() else { return };
        if states.is_empty() || self.fuel == 0 {
            return;
        }
        self.fuel -= 1;
        match kind {
            Kind::Text(text) if self.content == Some(Content::Text) && Effect::Escaped.changes(text.as_str()) => {
                self.unknown(Content::Text, None, states);
            }
            Kind::Text(text) => self.read_text(text, states),
            Kind::Opaque | Kind::Callable(..) => self.unknown(self.content.unwrap_or(Content::Text), None, states),
            Kind::Data(data) => self.visit_data(data, states),
            Kind::Jump(jump) => self.jump(*jump, states),
            Kind::Print(print, inner) => self.visit_print(print, inner, states),
            _ if !value.has_tags() && !value.has_jump() && self.ignores_plain_text(states) => {
                let content = self.content_inside(value.content()).max(self.content.unwrap_or(Content::Text));
                self.unknown(content, None, states);
            }
            _ if self.has_stopped() => self.fuel = 0,
            _ => with_stack(|| self.visit_parts(kind, states)),
        }
    }

    fn read_text(&mut self, text: &'a Text, states: &mut States<R::State>) {
        let [(paths, state)] = &mut states[..] else {
            return states.retain(|(paths, state)| self.reader.text(state, *paths, text));
        };
        if !self.reader.text(state, *paths, text) {
            states.clear();
        }
    }

    fn ignores_plain_text(&self, states: &States<R::State>) -> bool {
        states.iter().all(|(_, state)| self.reader.ignores_plain_text(state))
    }

    fn visit_parts(&mut self, kind: &'a Kind, states: &mut States<R::State>) {
        match kind {
            Kind::Sequence(parts) => {
                for part in parts {
                    self.visit(part, states);
                    if states.len() > 1 {
                        let unmerged = std::mem::take(states);
                        self.merge(states, unmerged);
                    }
                }
            }
            Kind::Choice(options) => self.visit_options(options, states),
            Kind::Branches(arms) => self.visit_arms(arms, states),
            Kind::Loop(place, body) => self.visit_loop(place, body, None, states),
            Kind::Frame(frame, body) => self.visit_frame(*frame, body, states),
            Kind::Through(Effect::Escaped, inner) => self.visit_as(Content::Text, inner, states),
            Kind::Through(effect, _) if matches!(effect, Effect::Hashed) || effect.changes("") => {
                self.unknown(Content::Text, None, states);
            }
            Kind::Through(_, inner) => self.visit(inner, states),
            _ => {}
        }
    }

    fn unknown(&mut self, content: Content, identity: Option<u64>, states: &mut States<R::State>) {
        for (paths, state) in states {
            self.reader.unknown(state, *paths, Unknown { content, identity });
        }
    }

    /// `None` unless each key that is not known is that of a running loop.
    fn identity(&mut self, name: &str, loops: &[Place], states: &States<R::State>) -> Option<u64> {
        if self.ignores_plain_text(states) {
            return None;
        }
        let passes = self.reader.logic().passes_at(loops);
        (name.chars().filter(|&character| character == HOLE).count() <= passes.len())
            .then(|| fingerprint((name, passes)))
    }

    fn visit_data(&mut self, data: &Data, states: &mut States<R::State>) {
        if let Some(content) = self.content {
            return self.unknown(content, None, states);
        }
        // Local data can be loaded anew at any point.
        let is_local = find_pair(&data.name, *b"::").is_some();
        let identity = if is_local { None } else { self.identity(&data.name, &data.bound_at, states) };
        self.unknown(data.content(), identity, states);
    }

    fn visit_print(&mut self, print: &'a Print, inner: &'a Value, states: &mut States<R::State>) {
        let Some(identity) = &print.identity else {
            return self.visit_as(print.content, print.instead.as_ref().unwrap_or(inner), states);
        };
        let identity = self.identity(&identity.name, &identity.loops, states);
        self.unknown(self.content_inside(print.content), identity, states);
    }

    /// What is escaped stays so, whatever is inside it.
    fn content_inside(&self, content: Content) -> Content {
        if self.content == Some(Content::Text) { Content::Text } else { content }
    }

    fn visit_as(&mut self, content: Content, value: &'a Value, states: &mut States<R::State>) {
        let outer = self.content;
        self.content = Some(self.content_inside(content));
        self.visit(value, states);
        self.content = outer;
    }

    /// Takes the part that lies on `wanted` out of `states`.
    fn split_off(&mut self, states: &mut States<R::State>, wanted: Paths) -> States<R::State> {
        let sets = &mut self.reader.logic().sets;
        let mut taken = States::new();
        states.retain(|(paths, state)| {
            let inside = sets.both(*paths, wanted);
            if !inside.is_none() {
                taken.push((inside, state.clone()));
                *paths = sets.without(*paths, wanted);
            }
            !paths.is_none()
        });
        taken
    }

    fn merge(&mut self, states: &mut States<R::State>, more: States<R::State>) {
        if !more.is_empty() {
            self.add_each(states, more);
        }
        if states.len() > MANY_STATES {
            let mut many = std::mem::take(states);
            many.iter_mut().for_each(|(_, state)| R::widen(state));
            self.add_each(states, many);
        }
        if states.len() > MOST_STATES {
            self.fuel = 0;
        }
    }

    fn add_each(&mut self, states: &mut States<R::State>, more: States<R::State>) {
        for (paths, state) in more {
            match states.iter_mut().find(|(_, known)| *known == state) {
                Some((known, _)) => *known = self.reader.logic().sets.either(*known, paths),
                None => states.push((paths, state)),
            }
        }
    }

    /// The options are told apart by the binary digits of their index, so that a hundred take seven tests.
    fn visit_options(&mut self, options: &'a [Value], states: &mut States<R::State>) {
        let digits = options.len().next_power_of_two().ilog2();
        let tests: SmallVec<[Paths; 8]> = (0..digits).map(|_| self.reader.logic().unexplained()).collect();
        self.visit_halves(options, &tests, states);
    }

    fn visit_halves(&mut self, options: &'a [Value], tests: &[Paths], states: &mut States<R::State>) {
        if let [only] = options {
            let logic = self.reader.logic();
            logic.options_entered += 1;
            let outer = std::mem::replace(&mut logic.innermost_option, logic.options_entered);
            self.visit(only, states);
            self.reader.logic().innermost_option = outer;
            return;
        }
        let (first, second) = options.split_at(options.len() / 2);
        let mut taken = self.split_off(states, tests[0]);
        self.visit_halves(first, &tests[1..], &mut taken);
        self.visit_halves(second, &tests[1..], states);
        self.merge(states, taken);
    }

    fn visit_arms(&mut self, arms: &'a [Arm], states: &mut States<R::State>) {
        let mut rest = std::mem::take(states);
        for (index, arm) in arms.iter().enumerate() {
            let question = arm.condition.as_ref().map(|condition| &condition.question);
            let met = match question {
                Some(question) => self.reader.logic().ask(question),
                None if index + 1 < arms.len() => self.reader.logic().unexplained(),
                None => Paths::ALL,
            };
            let mut taken = self.split_off(&mut rest, met);
            match arm.value.kind() {
                // The condition around a loop asks whether its list has items.
                Some(Kind::Loop(place, body)) if !taken.is_empty() => {
                    self.visit_loop(place, body, question.map(|question| question.key), &mut taken);
                }
                _ => self.visit(&arm.value, &mut taken),
            }
            self.merge(states, taken);
        }
        self.merge(states, rest);
    }

    /// A second pass shows what one pass does to the next. Further ones are taken to show no more.
    fn visit_loop(&mut self, place: &'a Place, body: &'a Value, list: Option<u64>, states: &mut States<R::State>) {
        let may_repeat = self.second_passes < MOST_NESTED_SECOND_PASSES;
        let repeats = if may_repeat { self.reader.logic().second_pass(list) } else { Paths::NONE };
        let before: SmallVec<[R::State; 1]> = states.iter().map(|(_, state)| state.clone()).collect();
        let progress = self.reader.progress();
        let mut left = States::new();

        self.reader.logic().start_pass(place, true, repeats);
        self.visit_pass(body, states, &mut left);
        let was_position_asked = self.reader.logic().end_pass();

        let has_new_state = states.iter().any(|(_, state)| !before.contains(state));
        if was_position_asked || has_new_state || progress != self.reader.progress() {
            let mut again = self.split_off(states, repeats);
            self.second_passes += 1;
            self.reader.logic().start_pass(place, false, Paths::NONE);
            self.visit_pass(body, &mut again, &mut left);
            self.reader.logic().end_pass();
            self.second_passes -= 1;
            self.merge(states, again);
        }
        self.merge(states, left);
    }

    /// The states that break out of the pass are added to `left`.
    fn visit_pass(&mut self, body: &'a Value, states: &mut States<R::State>, left: &mut States<R::State>) {
        let earlier = self.jumps.len();
        self.visit(body, states);
        for (jump, jumped) in self.jumps.split_off(earlier) {
            match jump {
                Jump::Break(..=1) | Jump::LikelyBreak => self.merge(left, jumped),
                Jump::Continue(..=1) => self.merge(states, jumped),
                Jump::Break(loops) => self.jumps.push((Jump::Break(loops - 1), jumped)),
                Jump::Continue(loops) => self.jumps.push((Jump::Continue(loops - 1), jumped)),
                Jump::Return | Jump::Exit => self.jumps.push((jump, jumped)),
            }
        }
    }

    fn visit_frame(&mut self, frame: Frame, body: &'a Value, states: &mut States<R::State>) {
        let earlier = self.jumps.len();
        let mut left = States::new();
        self.visit_pass(body, states, &mut left);
        self.merge(states, left);
        if frame == Frame::Body {
            for (_, jumped) in self.jumps.split_off(earlier) {
                self.merge(states, jumped);
            }
        }
    }

    fn jump(&mut self, jump: Jump, states: &mut States<R::State>) {
        let logic = self.reader.logic();
        let taken =
            if jump == Jump::LikelyBreak && logic.has_tested_counter() { logic.unexplained() } else { Paths::ALL };
        let jumped = self.split_off(states, taken);
        if jump != Jump::Exit {
            return self.jumps.push((jump, jumped));
        }
        for (paths, _) in jumped {
            self.exited = self.reader.logic().sets.either(self.exited, paths);
        }
    }
}
