use neutral_syntax::neutral::{Bif, BifKind, Modifier};

use super::Lint;
use crate::base::{Note, Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "useless-else",
    severity: Severity::Info,
    summary: "An `else` follows a BIF that never prints.",
    explanation: "`else` looks at the output of the BIF just before it, so this one always runs, and a `!else` never \
                  does.",
    notes: &[Note {
        bad: "{:;title:}{:moveto; </head >> <meta> :}{:else; Untitled :}",
        good: "{:;title:}{:else; Untitled :}{:moveto; </head >> <meta> :}",
        ..Note::on("neutral")
    }],
};

pub(super) fn check(lint: &mut Lint, bif: Bif, kind: BifKind) {
    let never_prints = match kind {
        BifKind::Declare | BifKind::Moveto | BifKind::Flg | BifKind::Exit => true,
        BifKind::Snippet | BifKind::Param => bif.arrow().is_some(),
        BifKind::Locale => bif.has_flag("inline"),
        _ => false,
    };
    if never_prints && let Some(next) = bif.next_sibling().filter(|next| next.kind() == Some(BifKind::Else)) {
        let has_stopped = kind == BifKind::Exit && !bif.has(Modifier::Not);
        let outcome = if next.has(Modifier::Not) || has_stopped { "never" } else { "always" };
        let message = format!(
            "this `else` {outcome} runs, because the {} before it never prints; put it right after the BIF that it should test",
            kind.label()
        );
        lint.report(&RULE, next.head_span(), message);
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::check;

    #[test]
    fn setting_prints_nothing_but_playing_may() {
        check(
            &RULE,
            "{:code; {:param; a >> 1 :}«{:else;» x :}{:param; a :}{:else; y :} :}{:locale; #/l.json :}{:else; z :}",
        );
    }
}
