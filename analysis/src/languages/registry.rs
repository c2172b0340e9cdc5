//! The list of languages, and what follows from it.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{LanguageInfo, brindille, broke, ebi, layout, neutral};
use crate::base::{Rule, Vocabulary, spelling};
use crate::lints::json::structure::JSON_STRUCTURE;
use crate::lints::markup;
use crate::lints::project_rules::{INVALID_CONFIG, UNREADABLE_FILE};
use crate::lints::suppression::UNUSED_SUPPRESSION;

pub struct Registry {
    /// Where several could take a file, the first does.
    pub languages: &'static [&'static LanguageInfo],
}

pub static REGISTRY: Registry = Registry {
    languages: &[&neutral::LANGUAGE, &brindille::LANGUAGE, &broke::LANGUAGE, &ebi::LANGUAGE, &layout::LANGUAGE],
};

impl Registry {
    /// The language of a template that gives no sign of one.
    pub fn fallback(&self) -> &'static LanguageInfo {
        self.languages[0]
    }

    pub fn named(&self, name: &str) -> Result<&'static LanguageInfo, String> {
        self.languages.iter().copied().find(|language| language.names.contains(&name)).ok_or_else(|| {
            let known = spelling::one_of(self.languages.iter().map(|language| language.name()));
            format!("unknown language `{name}`; this release knows {known}")
        })
    }

    pub(crate) fn position(&self, language: &LanguageInfo) -> usize {
        self.languages.iter().position(|known| *known == language).unwrap_or_default()
    }

    /// The language that a file's extension shows, or else its text, which is only read if it can tell.
    pub fn detect(&self, path: &Path, read: impl FnOnce() -> Option<Arc<str>>) -> Option<&'static LanguageInfo> {
        if let Some(owner) = self.languages.iter().find(|language| language.claims(path)) {
            return Some(owner);
        }
        let mut sharers = self.languages.iter().copied().filter(|language| language.shares(path)).peekable();
        sharers.peek()?;
        let text = read()?;
        sharers.find(|language| (language.recognises)(path, &text))
    }

    /// The language of a file that the user has called a template, whatever its name.
    pub fn guess(&self, path: &Path, text: &str) -> Option<&'static LanguageInfo> {
        let fallback = || (self.fallback().recognises)(path, text).then(|| self.fallback());
        self.detect(path, || Some(text.into())).or_else(fallback)
    }

    /// Every rule, once.
    pub fn rules(&self) -> impl Iterator<Item = &'static Rule> + use<> {
        let for_all = [&INVALID_CONFIG, &UNREADABLE_FILE, &JSON_STRUCTURE, &UNUSED_SUPPRESSION];
        let listed =
            self.languages.iter().flat_map(|language| language.rules).chain(markup::rules::ALL).copied().chain(for_all);
        let mut seen = FxHashSet::default();
        listed.filter(move |&rule| seen.insert(std::ptr::from_ref(rule)))
    }

    pub fn find_rule(&self, name: &str) -> Option<&'static Rule> {
        self.rules().find(|rule| rule.name == name)
    }

    /// The rule of this name, or those that fit a pattern such as `html-*`. An `Err` names the nearest.
    pub fn find_rules(&self, pattern: &str) -> Result<Vec<&'static Rule>, String> {
        self.rules_fitting(pattern)
    }

    /// The rule's section of the reference, without a heading. It is empty if there is no such rule.
    pub fn explain(&self, name: &str) -> String {
        self.find_rule(name).map(|rule| rule.markdown(|_| true)).unwrap_or_default()
    }
}

impl Vocabulary for Registry {
    fn language_name(&self, name: &str) -> Result<&'static str, String> {
        self.named(name).map(LanguageInfo::name)
    }

    fn rule(&self, name: &str) -> Option<&'static Rule> {
        self.find_rule(name)
    }

    fn rule_names(&self) -> Vec<&'static str> {
        self.rules().map(|rule| rule.name).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Note, Severity};
    use crate::testing::Fixture;
    use crate::testing::tester::Tester;

    fn reference() -> String {
        let mut page = String::from(
            "# Rules\n\n<!-- Generated from the rules. Rewrite it with `UPDATE_DOCS=1 cargo test --workspace`. -->\n\n",
        );
        page += "Errors and warnings fail `neutral-lint`; `info` and `hint` do not. [Configuration](configuration.md) tells how to change a\n";
        page += "level or silence a finding, and [Security analysis](security.md) how request data is followed.\n\n";
        page += "| rule | level | languages | finds |\n|---|---|---|---|\n";
        page.extend(REGISTRY.rules().map(|rule| {
            format!(
                "| [{0}](#{0}) | {1} | {2} | {3} |\n",
                rule.name,
                rule.severity.name(),
                rule.languages(),
                rule.summary
            )
        }));
        page.extend(REGISTRY.rules().map(|rule| format!("\n## {}\n\n{}", rule.name, REGISTRY.explain(rule.name))));
        page
    }

    #[test]
    fn the_rule_reference_is_current() {
        crate::testing::check_generated("docs/rules.md", &reference());
    }

    #[test]
    fn no_two_rules_have_one_name() {
        let mut names = FxHashSet::default();
        for rule in REGISTRY.rules() {
            assert!(names.insert(rule.name), "{} is defined twice", rule.name);
        }
    }

    #[test]
    fn a_rule_has_a_note_for_just_the_languages_that_list_it() {
        for rule in REGISTRY.rules() {
            let listing = REGISTRY.languages.iter().filter(|language| language.rules.contains(&rule));
            let names: Vec<&str> = listing.map(|language| language.name()).collect();
            if names.is_empty() {
                assert!(REGISTRY.languages.iter().all(|language| rule.applies_to(language.name())), "{}", rule.name);
            } else {
                assert_eq!(rule.languages(), names.join(", "), "{}", rule.name);
            }
        }
    }

    fn findings_in(note: &Note, project: &str) -> Vec<(&'static str, Severity)> {
        let mut fixture = match note.language {
            None | Some("neutral") => Fixture::new(project),
            Some(language @ "layout") => Tester { language, page: "page.layout" }.fixture(project),
            Some(language) => Tester { language, page: "page.html" }.fixture(project),
        };
        fixture.diagnostics().iter().map(|found| (found.rule.name, found.severity)).collect()
    }

    #[test]
    fn every_rule_reports_its_bad_examples_and_passes_its_good_ones() {
        let mut wrong = Vec::new();
        for rule in REGISTRY.rules() {
            for note in rule.notes {
                let finding = (rule.name, note.severity.unwrap_or(rule.severity));
                for (project, expected) in [(note.bad, vec![finding]), (note.good, Vec::new())] {
                    let mut found = findings_in(note, project);
                    // What is wrong in a bad example may well break its markup too.
                    if project == note.bad && !markup::rules::ALL.contains(&rule) {
                        found.retain(|(name, _)| markup::rules::ALL.iter().all(|other| other.name != *name));
                    }
                    if found != expected {
                        wrong.push(format!("{} in {:?}: {project:?} has {found:?}", rule.name, note.language));
                    }
                }
            }
        }
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    }
}
