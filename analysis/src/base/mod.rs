//! Texts, places, findings and settings. Nothing here knows a language.

pub(crate) mod application;
pub mod config;
pub(crate) mod context;
mod diagnostic;
pub(crate) mod json;
mod levels;
pub(crate) mod likeness;
pub(crate) mod markdown;
pub(crate) mod memos;
pub(crate) mod name_set;
pub(crate) mod numbers;
pub(crate) mod paths;
pub(crate) mod recordings;
pub(crate) mod rule;
pub(crate) mod seen;
pub(crate) mod sources;
pub(crate) mod spelling;
pub(crate) mod words;

pub use diagnostic::{Change, Diagnostic, Edit, Fix, Place, Related, Severity, apply_edits, safe_edits};
pub(crate) use rule::Note;
pub use rule::Rule;
pub use sources::Source;

/// The names that settings and suppression comments may use. The registry of languages has them.
pub(crate) trait Vocabulary {
    /// The main name of the language that has this one. An `Err` lists the languages.
    fn language_name(&self, name: &str) -> Result<&'static str, String>;

    fn rule(&self, name: &str) -> Option<&'static Rule>;

    fn rule_names(&self) -> Vec<&'static str>;

    /// The rule of this name, or those that fit a pattern in which `*` is any text. It is an error if there is none.
    fn rules_fitting(&self, pattern: &str) -> Result<Vec<&'static Rule>, String> {
        let with_holes = pattern.replace('*', &spelling::HOLE.to_string());
        let names = self.rule_names().into_iter().filter(|name| spelling::can_be(&with_holes, name));
        let rules: Vec<&Rule> = names.filter_map(|name| self.rule(name)).collect();
        if !rules.is_empty() {
            return Ok(rules);
        }
        let Some((start, _)) = pattern.split_once('*') else {
            return Err(format!("unknown rule `{pattern}`{}", self.advice_for_rule(pattern)));
        };
        let families = self.rule_names().into_iter().filter_map(|name| Some(&name[..=name.find('-')?]));
        let near = spelling::suggest(start, families);
        let advice = near.map(|near| format!("; did you mean `{}*`?", near.name)).unwrap_or_default();
        Err(format!("no rule fits `{pattern}`{advice}"))
    }

    /// The end of a message about a rule that does not exist. It is empty if none has nearly that name.
    fn advice_for_rule(&self, name: &str) -> String {
        let names = self.rule_names();
        let slip = spelling::suggest(name, names.iter().copied()).map(|near| near.name);
        // A name is often remembered with a word too few, or with another word in one place.
        let likeness = |known: &&str| strsim::sorensen_dice(name, known);
        let likest = names.iter().copied().max_by(|left, right| likeness(left).total_cmp(&likeness(right)));
        let near = slip.or(likest.filter(|known| likeness(known) >= 0.5));
        near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default()
    }
}
