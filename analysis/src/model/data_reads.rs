//! Which parts of the data the templates read, in terms that no language owns.

use std::path::Path;

use neutral_syntax::Span;

use super::Key;
use super::recorded::Root;
use super::samples::Need;
use crate::base::spelling;
use crate::base::{Place, Source};

/// Which reads are wanted. More may be given.
#[derive(Clone, Copy)]
pub(crate) enum Query<'a> {
    At(&'a Path, usize),
    /// Those that write this key.
    Writing(&'a str),
    All,
}

impl Query<'_> {
    pub(crate) fn wants_file(self, source: &Source) -> bool {
        match self {
            Query::At(path, _) => *source.path == *path,
            Query::Writing(key) => source.text.contains(key),
            Query::All => true,
        }
    }

    pub(crate) fn wants(self, source: &Source, name: Span) -> bool {
        match self {
            Query::At(_, offset) => name.touches(offset),
            Query::Writing(key) => source.text[name].contains(key),
            Query::All => true,
        }
    }
}

/// One step of a read.
pub(crate) struct ReadKey {
    /// With holes. One that is only a hole and has no place stands for each item of a loop.
    pub(crate) name: Key,
    /// Where the read writes it. `None` if it comes from a loop, or from another variable.
    pub(crate) place: Option<Place>,
}

/// How much of an object a read can show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sight {
    /// Whether it is there and has anything in it.
    Presence,
    /// Its own keys, and their order.
    Keys,
    Everything,
}

/// A variable, followed through loops and other variables to the data. Code that runs in several ways gives several.
pub(crate) struct DataRead {
    pub(crate) root: Root,
    /// There is at least one.
    pub(crate) keys: Vec<ReadKey>,
    /// The whole name.
    pub(crate) place: Place,
    pub(crate) need: Need,
    pub(crate) sight: Sight,
    /// Whether it may tell the language's blank value from no value at all.
    pub(crate) notices_blank: bool,
    /// If not, it may as well read something else.
    pub(crate) is_certain: bool,
}

impl DataRead {
    /// Whether its first keys can be these, in which holes may stand too.
    pub(crate) fn starts_with(&self, root: Root, keys: &[impl AsRef<str>]) -> bool {
        let mut pairs = self.keys.iter().zip(keys);
        self.root == root && keys.len() <= self.keys.len() && pairs.all(|(own, key)| may_meet(&own.name, key.as_ref()))
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        self.keys.iter().map(|key| &*key.name).collect()
    }
}

/// Whether two keys, which may have holes, can be the same.
pub(crate) fn may_meet(left: &str, right: &str) -> bool {
    spelling::can_be(left, right) || spelling::can_be(right, left)
}

pub(crate) fn paths_may_meet(left: &[impl AsRef<str>], right: &[impl AsRef<str>]) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(left, right)| may_meet(left.as_ref(), right.as_ref()))
}
