//! What a rule is.

use super::Severity;
use super::markdown::code_block;

/// There is one for each name, however many languages have it.
#[derive(Debug)]
pub struct Rule {
    pub name: &'static str,
    /// The usual level. A rule may report lower where it is less sure.
    pub severity: Severity,
    /// One sentence, true of every language that has the rule.
    pub summary: &'static str,
    /// Markdown paragraphs, true of every language that has the rule.
    pub explanation: &'static str,
    /// One for each language that has the rule.
    pub(crate) notes: &'static [Note],
}

/// What a rule means in one language.
#[derive(Debug)]
pub(crate) struct Note {
    /// `None` for a rule about the project, whatever its languages.
    pub(crate) language: Option<&'static str>,
    /// The usual level in this language, if that is not the rule's.
    pub(crate) severity: Option<Severity>,
    /// Markdown paragraphs. It is empty if the rule's explanation says all.
    pub(crate) text: &'static str,
    /// A project that the rule reports. A line `//- name` starts a file; with none, the text is `page.ntpl`.
    pub(crate) bad: &'static str,
    /// The same project put right, with no finding at all.
    pub(crate) good: &'static str,
}

impl Note {
    pub(crate) const ON_ALL: Note = Note { language: None, severity: None, text: "", bad: "", good: "" };

    pub(crate) const fn on(language: &'static str) -> Note {
        Note { language: Some(language), ..Note::ON_ALL }
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Rule) -> bool {
        self.name == other.name
    }
}

impl Rule {
    /// Whether it checks the language with this main name.
    pub fn applies_to(&self, language: &str) -> bool {
        self.notes.iter().any(|note| note.language.is_none_or(|own| own == language))
    }

    /// The names of the languages that it checks, as the reference lists them.
    pub fn languages(&self) -> String {
        let names: Vec<&str> = self.notes.iter().map(|note| note.language.unwrap_or("all")).collect();
        names.join(", ")
    }

    /// The general text, and then the note of each language for whose main name `is_wanted` holds.
    pub fn markdown(&self, is_wanted: impl Fn(&str) -> bool) -> String {
        let mut paragraphs = vec![
            format!("{} Level: {}. Languages: {}.", self.summary, self.severity.name(), self.languages()),
            self.explanation.to_owned(),
        ];
        for note in self.notes {
            match note.language {
                Some(language) if !is_wanted(language) => continue,
                Some(language) if self.notes.len() > 1 => paragraphs.push(format!("### In {language}")),
                _ => {}
            }
            if let Some(severity) = note.severity {
                paragraphs.push(format!("Level: {}.", severity.name()));
            }
            if !note.text.is_empty() {
                paragraphs.push(note.text.to_owned());
            }
            paragraphs.push(format!("Reported:\n\n{}", example_markdown(note.bad)));
            paragraphs.push(format!("Better:\n\n{}", example_markdown(note.good)));
        }
        paragraphs.join("\n\n") + "\n"
    }
}

fn example_markdown(project: &str) -> String {
    let files = example_files(project);
    let mut paragraphs = Vec::new();
    for (name, text) in &files {
        if files.len() > 1 || !name.starts_with("page.") {
            paragraphs.push(format!("`{name}`"));
        }
        let extension = name.rsplit('.').next().unwrap_or_default();
        paragraphs.push(code_block(extension, text.trim_end()));
    }
    paragraphs.join("\n\n")
}

pub(crate) fn example_files(project: &str) -> Vec<(&str, &str)> {
    match project.strip_prefix("//- ") {
        Some(files) => files.split("\n//- ").map(|file| file.split_once('\n').unwrap_or((file, ""))).collect(),
        None => vec![("page.ntpl", project)],
    }
}
