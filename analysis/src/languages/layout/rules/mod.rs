//! LayoutProcessor's own rules.

mod code;
mod functions;
mod parts;
mod structure;
mod subset;

use neutral_syntax::layout::Template;

use crate::base::{Note, Rule, Severity};
use crate::lints::Lint;
use crate::lints::checks::not_included;
use crate::lints::rules::*;

pub(super) static ALL: &[&Rule] = &[
    &UNESCAPED_REQUEST_DATA,
    &OPEN_REDIRECT,
    &CODE_INJECTION,
    &PARAMETER_IN_CODE,
    &INSECURE_FILE_NAME,
    &DANGEROUS_PHP,
    &SYNTAX_ERROR,
    &MISREAD_SYNTAX,
    &UNKNOWN_NAME,
    &UNKNOWN_LAYOUT,
    &INVALID_ARGUMENTS,
    &MISPLACED_COMMAND,
    &INCLUDE_CYCLE,
    &UNKNOWN_VARIABLE,
    &MISSPELT_DEFINITION,
    &WRONG_SHAPE,
    &UNUSED_PARAMETER,
    &MISSING_PARAMETER,
    &REPEATED_PARAMETER,
    &UNSUPPORTED_PHP,
    &INCOMPLETE_ANALYSIS,
];

pub(super) static CODE_INJECTION: Rule = Rule {
    name: "code-injection",
    severity: Severity::Error,
    summary: "Request data is run as PHP, as a script or as a command.",
    explanation: "It reaches `eval`, `include`, a shell or the name of a function, or `!param` evaluates a text whose \
                  variables are filled in already.",
    notes: &[Note {
        bad: "//- page.layout\n=Greet:\n  !param string string unhtml: $who\n  \"Hello $who\nGreet:$_GET[name]",
        good: "//- page.layout\n=Greet:\n  !param string unhtml: $who\n  \"Hello $who\nGreet:$_GET[name]",
        ..Note::on("layout")
    }],
};

pub(super) static PARAMETER_IN_CODE: Rule = Rule {
    name: "parameter-in-code",
    severity: Severity::Warning,
    summary: "`$$` stands in PHP code.",
    explanation: "The parameter is pasted in before the code is read, so a quote or an operator in it becomes code.",
    notes: &[Note {
        bad: "//- page.layout\n=Shout:\n  $text = strtoupper('$$')\n  \"$text\nShout:rye",
        good: "//- page.layout\n=Shout:\n  $text = strtoupper($_param)\n  \"$text\nShout:rye",
        ..Note::on("layout")
    }],
};

pub(super) static UNKNOWN_LAYOUT: Rule = Rule {
    name: "unknown-layout",
    severity: Severity::Error,
    summary: "A line calls a layout that is not defined.",
    explanation: "Every line without a prefix is a call. That includes plain text, and the later lines of a definition \
                  that starts right after its colon. If your application loads the layout from elsewhere, list it \
                  under `custom.layouts` in `neutral.toml`.\n\n\
                  A layout that is defined only in a file which the page never loads is a warning. If no script loads \
                  that file, it is `info`, and only if the project holds application code that does not name it.",
    notes: &[Note {
        bad: "//- page.layout\n=Note:<p>Closed on\n  Mondays</p>\nNote",
        good: "//- page.layout\n=Note:\n  <p>Closed on\n    Mondays</p>\nNote",
        ..Note::on("layout")
    }],
};

pub(super) static MISPLACED_COMMAND: Rule = Rule {
    name: "misplaced-command",
    severity: Severity::Warning,
    summary: "A command stands where it does not do what it says.",
    explanation: "Outside a loop, `!break` and `!continue` end the whole script. `!scope caller` needs a caller.",
    notes: &[Note {
        bad: "//- page.layout\n!if true:\n  !break\n'End",
        good: "//- page.layout\n!while true:\n  !break\n'End",
        ..Note::on("layout")
    }],
};

pub(super) fn check(lint: &mut Lint<Template>) {
    structure::check(lint);
    let custom = &lint.file.cx.settings.config.custom.layouts;
    not_included::check(lint, &UNKNOWN_LAYOUT, |name| custom.iter().any(|own| own == name));
    parts::check(lint);
    functions::check(lint);
    code::check(lint);
    subset::check(lint);
}
