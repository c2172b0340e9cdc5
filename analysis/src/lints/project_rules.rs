//! The rules about what a project is made of, whatever its languages.

use crate::base::{Note, Rule, Severity};

pub(crate) static INVALID_CONFIG: Rule = Rule {
    name: "invalid-config",
    severity: Severity::Error,
    summary: "`neutral.toml`, or a schema that it names, cannot be used.",
    explanation: "The command lines stop with exit status 2. The editor shows the mistake in the file and goes on \
                  without the settings.",
    notes: &[Note {
        bad: "//- neutral.toml\nexcludes = [\"vendor\"]",
        good: "//- neutral.toml\nexclude = [\"vendor\"]",
        ..Note::ON_ALL
    }],
};

pub(crate) static UNREADABLE_FILE: Rule = Rule {
    name: "unreadable-file",
    severity: Severity::Error,
    summary: "A template cannot be read as text.",
    explanation: "It is binary, larger than 32 MiB, a broken link, or not open to this user. The other files are \
                  still checked, and `neutral-lint` ends with exit status 2. If the file is no template, exclude it.",
    notes: &[Note {
        bad: "//- neutral.toml\n[languages]\n\"views/*\" = \"neutral\"\n//- views/logo.png\n(a binary file)",
        good: "//- neutral.toml\nexclude = [\"*.png\"]\n\n[languages]\n\"views/*\" = \"neutral\"\n//- views/logo.png\n(a binary file)",
        ..Note::ON_ALL
    }],
};
