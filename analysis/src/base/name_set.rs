//! A set of names that can be searched with holes on either side, without looking at every name.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{Excluded, Included, Unbounded};
use std::sync::{Arc, OnceLock};

use rayon::iter::Either;
use rustc_hash::FxHashMap;

use crate::base::spelling::{self, HOLE};

/// Beyond this many names with holes that start and end alike, [`NameSet::may_give`] assumes that one of them fits.
const MOST_ALIKE: usize = 256;

/// Up to this many names, [`NameSet::neighbours`] gives them all.
pub(crate) const MOST_NEIGHBOURS: usize = 2000;
const NEIGHBOURS_PER_SIDE: usize = 128;

type ByBytes<T> = BTreeMap<Vec<u8>, T>;

pub(crate) struct NameSet<T = ()> {
    values: FxHashMap<Arc<str>, T>,
    /// Most sets are never searched by the starts or the ends of their names.
    forwards: OnceLock<BTreeSet<Arc<str>>>,
    backwards: OnceLock<BTreeSet<Backwards>>,
    /// The names with holes, by their fixed start and then by their fixed end, reversed.
    patterns: ByBytes<ByBytes<BTreeSet<Arc<str>>>>,
}

#[derive(PartialEq, Eq)]
struct Backwards(Arc<str>);

impl Ord for Backwards {
    fn cmp(&self, other: &Backwards) -> Ordering {
        self.0.bytes().rev().cmp(other.0.bytes().rev())
    }
}

impl PartialOrd for Backwards {
    fn partial_cmp(&self, other: &Backwards) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Default for NameSet<T> {
    fn default() -> NameSet<T> {
        NameSet {
            values: FxHashMap::default(),
            forwards: OnceLock::new(),
            backwards: OnceLock::new(),
            patterns: BTreeMap::new(),
        }
    }
}

impl<T> NameSet<T> {
    pub(crate) fn get(&self, name: &str) -> Option<&T> {
        self.values.get(name)
    }

    pub(crate) fn get_mut(&mut self, name: &str) -> Option<&mut T> {
        self.values.get_mut(name)
    }

    /// In order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        self.forwards().iter().map(|name| &**name)
    }

    pub(crate) fn unordered(&self) -> impl Iterator<Item = &str> {
        self.values.keys().map(|name| &**name)
    }

    /// Returns whether the name is new.
    pub(crate) fn insert(&mut self, name: &str, value: T) -> bool {
        let name: Arc<str> = name.into();
        if let Some(forwards) = self.forwards.get_mut() {
            forwards.insert(name.clone());
        }
        if let Some(backwards) = self.backwards.get_mut() {
            backwards.insert(Backwards(name.clone()));
        }
        if let Some((start, end)) = ends(&name) {
            self.patterns.entry(start).or_default().entry(end).or_default().insert(name.clone());
        }
        self.values.insert(name, value).is_none()
    }

    /// Returns whether the name was there.
    pub(crate) fn remove(&mut self, name: &str) -> bool {
        let Some((name, _)) = self.values.remove_entry(name) else { return false };
        if let Some(forwards) = self.forwards.get_mut() {
            forwards.remove(&name);
        }
        if let Some((start, end)) = ends(&name)
            && let Some(by_end) = self.patterns.get_mut(&start)
        {
            if by_end.get_mut(&end).is_some_and(|alike| alike.remove(&name) && alike.is_empty()) {
                by_end.remove(&end);
            }
            if by_end.is_empty() {
                self.patterns.remove(&start);
            }
        }
        if let Some(backwards) = self.backwards.get_mut() {
            backwards.remove(&Backwards(name));
        }
        true
    }

    /// Holds each name that `pattern` can be, some twice, and few others.
    pub(crate) fn near<'a>(&'a self, pattern: &str) -> impl Iterator<Item = &'a str> {
        let (start, end) = (spelling::fixed_prefix(pattern), pattern.rsplit(HOLE).next().unwrap_or_default());
        let from_start = self.forwards().range::<str, _>((Included(start), Unbounded)).map(|name| &**name);
        let from_start = from_start.take_while(move |name| name.starts_with(start));
        if end.is_empty() {
            return Either::Left(from_start);
        }
        let from_end = self.backwards().range(Backwards(end.into())..).map(|name| &*name.0);
        let from_end = from_end.take_while(move |name| name.ends_with(end));
        // Either list has all that fit, so they are read in turns until the shorter one ends.
        Either::Right(from_start.zip(from_end).flat_map(|(first, second)| [first, second]))
    }

    /// The names that `pattern` can be.
    pub(crate) fn like(&self, pattern: &str) -> BTreeSet<&str> {
        self.near(pattern).filter(|name| spelling::can_be(pattern, name)).collect()
    }

    /// Where to look for what `typed` means. A slip leaves the start or the end as it was, so in a large set these are
    /// the names that share most of either.
    pub(crate) fn neighbours<'a>(&'a self, typed: &str) -> impl Iterator<Item = &'a str> {
        fn around<I: DoubleEndedIterator>(before: I, after: I) -> impl Iterator<Item = I::Item> {
            before.rev().take(NEIGHBOURS_PER_SIDE).chain(after.take(NEIGHBOURS_PER_SIDE))
        }
        if self.values.len() <= MOST_NEIGHBOURS {
            return Either::Left(self.iter());
        }
        let forwards = |range| self.forwards().range::<str, _>(range);
        let from_start = around(forwards((Unbounded, Excluded(typed))), forwards((Included(typed), Unbounded)));
        let end = Backwards(typed.into());
        let from_end = around(self.backwards().range(..&end), self.backwards().range(&end..));
        Either::Right(from_start.map(|name| &**name).chain(from_end.map(|name| &*name.0)))
    }

    /// The names with holes that start and end as `name` does.
    pub(crate) fn patterns_near<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> + use<'a, T> {
        self.groups_near(name).into_iter().flatten().map(|pattern| &**pattern)
    }

    /// The names with holes that can come out as `name`.
    pub(crate) fn patterns_for(&self, name: &str) -> BTreeSet<&str> {
        self.patterns_near(name).filter(|pattern| spelling::can_be(pattern, name)).collect()
    }

    /// Whether one of the names with holes may come out as `name`.
    pub(crate) fn may_give(&self, name: &str) -> bool {
        let fits = |pattern: &Arc<str>| spelling::can_be(pattern, name);
        self.groups_near(name).iter().any(|alike| alike.len() > MOST_ALIKE || alike.iter().any(fits))
    }

    fn forwards(&self) -> &BTreeSet<Arc<str>> {
        self.forwards.get_or_init(|| self.values.keys().cloned().collect())
    }

    fn backwards(&self) -> &BTreeSet<Backwards> {
        self.backwards.get_or_init(|| self.values.keys().cloned().map(Backwards).collect())
    }

    fn groups_near(&self, name: &str) -> Vec<&BTreeSet<Arc<str>>> {
        if self.patterns.is_empty() {
            return Vec::new();
        }
        let by_ends = under_starts_of(&self.patterns, name.as_bytes());
        by_ends.into_iter().flat_map(|by_end| under_starts_of(by_end, &reversed(name))).collect()
    }
}

fn reversed(text: &str) -> Vec<u8> {
    text.bytes().rev().collect()
}

/// The keys of [`NameSet::patterns`], or `None` for a name without holes.
fn ends(name: &str) -> Option<(Vec<u8>, Vec<u8>)> {
    Some((name.split_once(HOLE)?.0.into(), reversed(name.rsplit_once(HOLE)?.1)))
}

/// The values whose keys `text` starts with.
fn under_starts_of<'a, T>(map: &'a ByBytes<T>, mut text: &[u8]) -> Vec<&'a T> {
    let mut found = Vec::new();
    while let Some((key, value)) = map.range::<[u8], _>((Unbounded, Included(text))).next_back() {
        let shared = key.iter().zip(text).take_while(|(left, right)| left == right).count();
        if shared < key.len() {
            text = &text[..shared];
            continue;
        }
        found.push(value);
        let Some((_, shorter)) = text[..shared].split_last() else { break };
        text = shorter;
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_finds_what_comparing_with_every_name_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut word = || String::from_iter((0..random.usize(..5)).map(|_| ['a', 'é', 'è', HOLE][random.usize(..4)]));
        let (mut names, mut all) = (NameSet::default(), BTreeSet::new());
        for _ in 0..3000 {
            let (added, removed, wanted) = (word(), word(), word());
            assert_eq!(names.insert(&added, ()), all.insert(added));
            assert_eq!(names.remove(&removed), all.remove(&removed));
            let all = || all.iter().map(String::as_str);
            assert_eq!(names.like(&wanted), all().filter(|name| spelling::can_be(&wanted, name)).collect());
            let fits = |pattern: &&str| spelling::is_computed(pattern) && spelling::can_be(pattern, &wanted);
            let patterns = BTreeSet::from_iter(all().filter(fits));
            assert_eq!(patterns, names.patterns_near(&wanted).filter(fits).collect());
            assert_eq!(patterns, names.patterns_for(&wanted));
            assert_eq!(names.may_give(&wanted), !patterns.is_empty());
        }
        assert!(all.iter().all(|name| names.remove(name)) && names.patterns.is_empty());
    }

    #[test]
    fn a_search_looks_only_at_names_that_start_or_end_alike() {
        let mut names = NameSet::default();
        for number in 0..1000 {
            for name in [format!("page-{number}-title"), format!("tab-{number}-\0"), format!("\0-{number}-foot")] {
                names.insert(&name, ());
            }
        }
        for pattern in ["page-7-\0", "\0-7-title", "page-\0-7-title", "page-7-\0title"] {
            assert!(names.near(pattern).count() <= 2, "{pattern}");
        }
        assert_eq!(BTreeSet::from_iter(names.patterns_near("tab-7-x-8-foot")), ["\0-8-foot", "tab-7-\0"].into());
    }

    #[test]
    fn a_slip_anywhere_in_a_name_leaves_it_a_neighbour() {
        let mut names = NameSet::default();
        (0..MOST_NEIGHBOURS).for_each(|number| _ = names.insert(&format!("page-{number}-title"), ()));
        assert_eq!(names.neighbours("other").count(), MOST_NEIGHBOURS);
        let meant = "page-about-title";
        names.insert(meant, ());
        for slip in 0..meant.len() {
            let typed = format!("{}x{}", &meant[..slip], &meant[slip + 1..]);
            assert!(names.neighbours(&typed).any(|name| name == meant), "{typed}");
            assert!(names.neighbours(&typed).count() <= 4 * NEIGHBOURS_PER_SIDE);
        }
    }

    #[test]
    fn too_many_patterns_alike_may_give_any_name_with_their_ends() {
        let mut names = NameSet::default();
        (0..MOST_ALIKE).for_each(|number| _ = names.insert(&format!("a\0{number}\0"), ()));
        assert!(!names.may_give("ab"));
        names.insert("a\0x\0", ());
        assert!(names.may_give("ab") && !names.may_give("b"));
    }
}
