use crate::base::{Note, Rule, Severity};

pub(crate) static UNSUPPORTED_PHP: Rule = Rule {
    name: "unsupported-php",
    severity: Severity::Info,
    summary: "This is outside the PHP that the preview can run.",
    explanation: "It may well work in production. A statement with syntax that is not supported is not checked either.",
    notes: &[Note {
        bad: "//- page.layout\n$name = gethostname()\n\"$name",
        good: "//- neutral.toml\n[custom]\nfunctions = [\"gethostname\"]\n//- page.layout\n$name = gethostname()\n\"$name",
        ..Note::on("layout")
    }],
};
