//! What a rule is.

use super::Severity;
use super::markdown::code_block;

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
    pub(crate) fn markdown(&self) -> String {
        let example = |project: &'static str| {
            let files = example_files(project).into_iter().map(|(name, text)| {
                let block = code_block(name.rsplit('.').next().unwrap_or_default(), text.trim_end());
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
