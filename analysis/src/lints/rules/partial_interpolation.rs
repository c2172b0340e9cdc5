use crate::base::{Note, Rule, Severity};

pub(crate) static PARTIAL_INTERPOLATION: Rule = Rule {
    name: "partial-interpolation",
    severity: Severity::Warning,
    summary: "Braces in a part of an attribute's value are printed as they are.",
    explanation: "Ebi computes a value only if all of it is one `{…}`.",
    notes: &[Note {
        bad: "//- page.html\n<p x-each=\"ships\"><a href=\"/ship/{id}\">{name}</a></p>",
        good: "//- page.html\n<p x-each=\"ships\"><a href=\"{'/ship/' ~ id}\">{name}</a></p>",
        ..Note::on("ebi")
    }],
};
