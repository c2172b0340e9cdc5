//! Lists that a value must match, or must not, and the search for a harmful value that gets through them.

use std::collections::VecDeque;

use neutral_syntax::neutral::wildcard::{Element, Pattern, Progress};
use rustc_hash::FxHashSet;

use crate::base::Place;

/// The search gives up after this many states, and the guard is then trusted.
const MAX_SEARCH: usize = 20_000;

#[derive(Debug, Hash)]
pub(crate) struct Guard {
    pub(crate) place: Place,
    pub(crate) list: String,
    /// The words that are written out, as the list has them.
    pub(crate) words: Vec<String>,
    /// Whether the list also has words that are only known while rendering.
    pub(crate) has_unknown_words: bool,
    /// Whether the request can add words.
    pub(crate) is_set_by_request: bool,
    /// Whether a value must match no word, not some word.
    pub(crate) denies: bool,
    pub(crate) matches_anywhere: bool,
    pub(crate) ignores_case: bool,
}

impl Guard {
    fn pattern(&self, word: &str) -> Pattern {
        Pattern::with_flags(word, self.matches_anywhere, self.ignores_case)
    }

    /// Whether a word lets through text of any length.
    pub(crate) fn is_open_ended(&self, word: &str) -> bool {
        self.pattern(word).elements().contains(&Element::AnyRun)
    }

    /// Whether a word fixes neither the start nor the end of what it lets through.
    pub(crate) fn is_unanchored(&self, word: &str) -> bool {
        let pattern = self.pattern(word);
        let mut solid =
            pattern.elements().iter().filter(|element| !matches!(element, Element::One | Element::OneOrNone));
        let first = solid.next();
        first == Some(&Element::AnyRun) && solid.next_back().or(first) == first
    }
}

/// One condition on the text being searched for: some of its patterns must match, or none.
struct Condition {
    patterns: Vec<Pattern>,
    denies: bool,
    ignores_case: bool,
}

/// For each condition, the patterns that can still match and how far each has come.
type Position = Vec<Vec<(usize, Progress)>>;

/// The shortest text that gets through all the guards and matches one of the `harmful` patterns.
/// Words of an allow list for which `is_intended` holds are left out: their author chose what they let through.
pub(crate) fn find_bypass(
    guards: &[&Guard],
    harmful: &[&str],
    is_intended: impl Fn(&Guard, &str) -> bool,
) -> Option<String> {
    let goal = harmful.iter().map(|word| Pattern::new(word)).collect();
    let mut conditions = vec![Condition { patterns: goal, denies: false, ignores_case: false }];
    for guard in guards.iter().filter(|guard| !guard.is_set_by_request) {
        let words = guard.words.iter().filter(|word| guard.denies || !is_intended(guard, word));
        let patterns: Vec<_> = words.map(|word| guard.pattern(word)).collect();
        if if guard.denies { guard.has_unknown_words } else { patterns.is_empty() } {
            return None;
        }
        conditions.push(Condition { patterns, denies: guard.denies, ignores_case: guard.ignores_case });
    }
    let mut alphabet = vec!['x'];
    for element in conditions.iter().flat_map(|condition| &condition.patterns).flat_map(Pattern::elements) {
        match element {
            Element::Literal(character) if !alphabet.contains(character) => alphabet.push(*character),
            _ => {}
        }
    }
    let start: Position = conditions
        .iter()
        .map(|condition| condition.patterns.iter().map(Pattern::start).enumerate().collect())
        .collect();
    let mut seen = FxHashSet::from_iter([start.clone()]);
    let mut queue = VecDeque::from([(start, String::new())]);
    while let Some((position, text)) = queue.pop_front().filter(|_| seen.len() < MAX_SEARCH) {
        let holds = |(condition, alive): (&Condition, &Vec<(usize, Progress)>)| {
            alive.iter().any(|(index, progress)| condition.patterns[*index].accepts(progress)) != condition.denies
        };
        if conditions.iter().zip(&position).all(holds) {
            return Some(text);
        }
        for &character in &alphabet {
            if let Some(next) = advance(&conditions, &position, character).filter(|next| seen.insert(next.clone())) {
                queue.push_back((next, format!("{text}{character}")));
            }
        }
    }
    None
}

/// `None` once a pattern that must match no longer can.
fn advance(conditions: &[Condition], position: &Position, character: char) -> Option<Position> {
    let advance_one = |(condition, alive): (&Condition, &Vec<(usize, Progress)>)| {
        let character = if condition.ignores_case { character.to_lowercase().next()? } else { character };
        let mut alive = alive.clone();
        alive.retain_mut(|(index, progress)| {
            condition.patterns[*index].advance(progress, character);
            !progress.is_dead()
        });
        (condition.denies || !alive.is_empty()).then_some(alive)
    };
    conditions.iter().zip(position).map(advance_one).collect()
}

/// Whether the guards let through a text that matches one of the patterns, other than words listed one by one.
pub(crate) fn lets_through(guards: &[&Guard], harmful: &[&str]) -> bool {
    guards.is_empty() || find_bypass(guards, harmful, |guard, word| !guard.is_open_ended(word)).is_some()
}
