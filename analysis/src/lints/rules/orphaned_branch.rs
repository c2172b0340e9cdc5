use crate::base::{Note, Rule, Severity};

pub(crate) static ORPHANED_BRANCH: Rule = Rule {
    name: "orphaned-branch",
    severity: Severity::Error,
    summary: "An `x-else` or `x-empty` belongs to nothing, so it is always shown.",
    explanation: "It must be a child of the element with `x-if` or `x-each`, or the very next thing after it. Even a \
                  comment between them breaks the link.",
    notes: &[Note {
        bad: "//- page.html\n<x x-if=\"open\">Come in</x>\n<!-- after six -->\n<x x-else>Closed</x>",
        good: "//- page.html\n<x x-if=\"open\">Come in</x>\n<x x-else>Closed</x>",
        ..Note::on("ebi")
    }],
};
