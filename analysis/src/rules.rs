//! What a rule is, and the rules that hold for every language.

use rustc_hash::FxHashSet;

use crate::{LANGUAGES, Severity};

#[derive(Debug)]
pub struct Rule {
    pub name: &'static str,
    /// The usual level. A rule may report lower where it is less sure.
    pub severity: Severity,
    /// One sentence.
    pub summary: &'static str,
    /// Markdown paragraphs.
    pub explanation: &'static str,
    /// A project that the rule reports. A line `//- name` starts a file; with none, the text is `page.ntpl`.
    pub bad: &'static str,
    /// The same project put right, with no finding at all.
    pub good: &'static str,
}

impl PartialEq for Rule {
    fn eq(&self, other: &Rule) -> bool {
        self.name == other.name
    }
}

impl Rule {
    fn markdown(&self) -> String {
        let example = |project: &'static str| {
            let files = example_files(project).into_iter().map(|(name, text)| {
                let block = crate::editor::code_block(name.rsplit('.').next().unwrap_or_default(), text.trim_end());
                if project.starts_with("//- ") { format!("`{name}`\n\n{block}") } else { block }
            });
            files.collect::<Vec<_>>().join("\n\n")
        };
        let (level, bad, good) = (self.severity.name(), example(self.bad), example(self.good));
        format!("{} Level: {level}.\n\n{}\n\nReported:\n\n{bad}\n\nBetter:\n\n{good}\n", self.summary, self.explanation)
    }
}

pub(crate) fn example_files(project: &str) -> Vec<(&str, &str)> {
    match project.strip_prefix("//- ") {
        Some(files) => files.split("\n//- ").map(|file| file.split_once('\n').unwrap_or((file, ""))).collect(),
        None => vec![("page.ntpl", project)],
    }
}

/// Languages may explain a rule of one name each in their own way. This has every such version.
fn all_versions() -> impl Iterator<Item = &'static Rule> {
    let shared = [&INVALID_CONFIG, &UNREADABLE_FILE, &crate::suppression::UNUSED_SUPPRESSION];
    let mut seen = FxHashSet::default();
    let all = LANGUAGES.iter().flat_map(|language| language.rules).copied().chain(shared);
    all.filter(move |&rule| seen.insert(std::ptr::from_ref(rule)))
}

/// The first version of each rule.
pub fn all_rules() -> impl Iterator<Item = &'static Rule> {
    let mut seen = FxHashSet::default();
    all_versions().filter(move |rule| seen.insert(rule.name))
}

/// The names of the languages that have a rule for which `is_it` holds.
fn languages_with(is_it: impl Fn(&Rule) -> bool) -> String {
    let having = LANGUAGES.iter().filter(|language| language.rules.iter().any(|rule| is_it(rule)));
    Some(Vec::from_iter(having.map(|language| language.name())).join(", "))
        .filter(|names| !names.is_empty())
        .unwrap_or("all".to_owned())
}

/// The rule's section of the reference, without a heading.
pub fn explain_rule(name: &str) -> String {
    let section = |version: &Rule| {
        format!("Languages: {}.\n\n{}", languages_with(|rule| std::ptr::eq(rule, version)), version.markdown())
    };
    Vec::from_iter(all_versions().filter(|rule| rule.name == name).map(section)).join("\n")
}

pub fn find_rule(name: &str) -> Option<&'static Rule> {
    all_rules().find(|rule| rule.name == name)
}

pub(crate) static INVALID_CONFIG: Rule = Rule {
    name: "invalid-config",
    severity: Severity::Error,
    summary: "`neutral.toml`, or a schema that it names, cannot be used.",
    explanation: "The command lines stop with exit status 2. The editor shows the mistake in the file and goes on \
                  without the settings.",
    bad: "//- neutral.toml\nexcludes = [\"vendor\"]",
    good: "//- neutral.toml\nexclude = [\"vendor\"]",
};

pub(crate) static UNREADABLE_FILE: Rule = Rule {
    name: "unreadable-file",
    severity: Severity::Error,
    summary: "A template cannot be read as text.",
    explanation: "It is binary, larger than 32 MiB, a broken link, or not open to this user. The other files are \
                  still checked, and `neutral-lint` ends with exit status 2. If the file is no template, exclude it.",
    bad: "//- neutral.toml\n[languages]\n\"views/*\" = \"neutral\"\n//- views/logo.png\n(a binary file)",
    good: "//- neutral.toml\nexclude = [\"*.png\"]\n\n[languages]\n\"views/*\" = \"neutral\"\n//- views/logo.png\n(a binary file)",
};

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
        page.extend(all_rules().map(|rule| {
            format!(
                "| [{0}](#{0}) | {1} | {2} | {3} |\n",
                rule.name,
                rule.severity.name(),
                languages_with(|other| other == rule),
                rule.summary
            )
        }));
        page.extend(all_rules().map(|rule| format!("\n## {}\n\n{}", rule.name, explain_rule(rule.name))));
        page
    }

    #[test]
    fn the_rule_reference_is_current() {
        crate::testing::check_generated("docs/rules.md", &reference());
    }

    #[test]
    fn every_rule_reports_its_bad_example_and_passes_its_good_one() {
        for rule in all_versions() {
            let found = |project| {
                Fixture::new(project).diagnostics().into_iter().map(|found| found.rule.name).collect::<Vec<_>>()
            };
            assert_eq!(found(rule.bad), [rule.name], "the bad example of {}", rule.name);
            assert_eq!(found(rule.good), [""; 0], "the good example of {}", rule.name);
        }
    }
}
