use neutral_syntax::neutral::{Bif, BifKind};

use super::Lint;
use crate::base::{Note, Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "deprecated-bif",
    severity: Severity::Warning,
    summary: "The BIF is deprecated.",
    explanation: "`count` still counts, but each use is logged as an error and sets `has_error`.",
    notes: &[Note {
        bad: "{:count; row >> 1 :}",
        good: "{:each; rows row item >> {:sum; /{:;row:}/1/ :} :}",
        ..Note::on("neutral")
    }],
};

pub(super) fn check(lint: &mut Lint, bif: Bif, kind: BifKind) {
    if kind.builtin().is_deprecated {
        let message = format!(
            "{} is deprecated, and every use is logged as an error; use the key of `each` or the variable of `for`",
            kind.label()
        );
        lint.report(&RULE, bif.name_span(), message);
    }
}
