//! Options whose value is the name of a language or a rule.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, TypedValueParser};
use neutral_analysis::{LanguageInfo, REGISTRY, Rule};

/// Looks a name up with a message of our own, and tells the help and the completions which names there are.
#[derive(Clone)]
pub(crate) struct Names<T> {
    known: Vec<&'static str>,
    find: fn(&str) -> Result<T, String>,
}

pub(crate) fn languages() -> Names<&'static LanguageInfo> {
    Names {
        known: REGISTRY.languages.iter().map(|language| language.name()).collect(),
        find: |name| REGISTRY.named(name),
    }
}

pub(crate) fn rules() -> Names<&'static Rule> {
    let find = |name: &str| {
        let list = || REGISTRY.rules().map(|rule| format!("\n  {}", rule.name)).collect::<String>();
        REGISTRY.find_rule(name).ok_or_else(|| format!("there is no rule `{name}`; the rules are:{}", list()))
    };
    Names { known: REGISTRY.rules().map(|rule| rule.name).collect(), find }
}

impl<T: Clone + Send + Sync + 'static> TypedValueParser for Names<T> {
    type Value = T;

    fn parse_ref(&self, command: &clap::Command, option: Option<&clap::Arg>, name: &OsStr) -> Result<T, clap::Error> {
        self.find.parse_ref(command, option, name)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.known.iter().map(|&name| PossibleValue::new(name))))
    }
}
