//! The list of languages, and what follows from it.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{LanguageInfo, brindille, broke, ebi, layout, neutral};
use crate::base::{Rule, Vocabulary, spelling};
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

    /// Languages may explain a rule of one name each in their own way. This has every such version.
    fn rule_versions(&self) -> impl Iterator<Item = &'static Rule> + use<> {
        let shared = [&INVALID_CONFIG, &UNREADABLE_FILE, &UNUSED_SUPPRESSION];
        let mut seen = FxHashSet::default();
        let all = self.languages.iter().flat_map(|language| language.rules).copied().chain(shared);
        all.filter(move |&rule| seen.insert(std::ptr::from_ref(rule)))
    }

    /// The first version of each rule.
    pub fn rules(&self) -> impl Iterator<Item = &'static Rule> + use<> {
        let mut seen = FxHashSet::default();
        self.rule_versions().filter(move |rule| seen.insert(rule.name))
    }

    pub fn find_rule(&self, name: &str) -> Option<&'static Rule> {
        self.rules().find(|rule| rule.name == name)
    }

    /// The names of the languages that have a rule for which `is_it` holds.
    fn languages_with(&self, is_it: impl Fn(&Rule) -> bool) -> String {
        let having = self.languages.iter().filter(|language| language.rules.iter().any(|rule| is_it(rule)));
        let names: Vec<&str> = having.map(|language| language.name()).collect();
        if names.is_empty() { "all".to_owned() } else { names.join(", ") }
    }

    /// The rule's section of the reference, without a heading.
    pub fn explain(&self, name: &str) -> String {
        let mut sections = Vec::new();
        for version in self.rule_versions().filter(|rule| rule.name == name) {
            let languages = self.languages_with(|rule| std::ptr::eq(rule, version));
            sections.push(format!("Languages: {languages}.\n\n{}", version.markdown()));
        }
        sections.join("\n")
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
    use crate::testing::Fixture;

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
                REGISTRY.languages_with(|other| other == rule),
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
    fn every_rule_reports_its_bad_example_and_passes_its_good_one() {
        for rule in REGISTRY.rule_versions() {
            let found = |project| {
                Fixture::new(project).diagnostics().into_iter().map(|found| found.rule.name).collect::<Vec<_>>()
            };
            assert_eq!(found(rule.bad), [rule.name], "the bad example of {}", rule.name);
            assert_eq!(found(rule.good), [""; 0], "the good example of {}", rule.name);
        }
    }
}
