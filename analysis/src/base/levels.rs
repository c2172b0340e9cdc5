//! The levels that `neutral.toml` gives to rules, for the whole project and for parts of it.

use std::path::Path;

use globset::GlobMatcher;
use rustc_hash::FxHashMap;

use crate::base::Severity;

/// By the rule's name. `None` switches a rule off.
pub(crate) type Table = FxHashMap<&'static str, Option<Severity>>;

#[derive(Debug, Default)]
pub(crate) struct Levels {
    pub(crate) everywhere: Table,
    pub(crate) overrides: Vec<Override>,
}

#[derive(Debug)]
pub(crate) struct Override {
    pub(crate) paths: Vec<GlobMatcher>,
    pub(crate) levels: Table,
}

impl Override {
    fn covers(&self, path: &Path) -> bool {
        self.paths.iter().any(|glob| path.ancestors().any(|part| glob.is_match(part)))
    }
}

impl Levels {
    /// The level that a rule was given in a file, where `Some(None)` is off. `path` starts at the project's root.
    pub(crate) fn of(&self, rule: &str, path: &Path) -> Option<Option<Severity>> {
        let last = self.overrides.iter().rfind(|entry| entry.levels.contains_key(rule) && entry.covers(path));
        last.map_or(&self.everywhere, |entry| &entry.levels).get(rule).copied()
    }
}
