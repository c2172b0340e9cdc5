use neutral_syntax::neutral::{Bif, BifKind};

use super::Lint;
use crate::base::{Note, Rule, Severity};
use crate::languages::neutral::document::has_fallback;

pub(super) static RULE: Rule = Rule {
    name: "missing-fallback",
    severity: Severity::Info,
    summary: "A file name is guarded by `allow`, with nothing for a refused value.",
    explanation: "A refused value leaves a gap in the name, so nothing is loaded and the page silently lacks a part. \
                  Add an `else` after the `allow` or after the BIF that loads the file.",
    notes: &[Note {
        bad: r#"//- snippets.ntpl
{:declare; tabs >> news about :}
{:include; #/{:allow; tabs >> {:;tab:} :}.ntpl :}"#,
        good: r#"//- snippets.ntpl
{:declare; tabs >> news about :}
{:include; #/{:allow; tabs >> {:;tab:} :}{:else; news :}.ntpl :}"#,
        ..Note::on("neutral")
    }],
};

pub(super) fn check(lint: &mut Lint, bif: Bif, kind: BifKind) {
    if !matches!(kind, BifKind::Include | BifKind::Data | BifKind::Locale) || has_fallback(bif) {
        return;
    }
    for guard in bif.code().bifs().filter(|&inner| inner.kind() == Some(BifKind::Allow) && !has_fallback(inner)) {
        let message = format!(
            "when `allow` refuses the value, {} loads nothing; add `{{:else; … :}}` with a default name, or with `{{:exit; 404 :}}`",
            kind.label()
        );
        lint.report(&RULE, guard.span(), message);
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::check;

    #[test]
    fn an_else_in_either_place_is_enough() {
        check(
            &RULE,
            "{:include; a/«{:!allow; traversal >> {:;v:} :}» :}{:include; a/{:!allow; traversal >> {:;v:} :} :}{:else; - :}",
        );
    }
}
