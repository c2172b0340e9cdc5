use neutral_syntax::neutral::{Bif, BifKind, Modifier};

use super::Lint;
use crate::base::{Note, Rule, Severity, spelling};

pub(super) static RULE: Rule = Rule {
    name: "invalid-modifier",
    severity: Severity::Error,
    summary: "The BIF does not accept this modifier.",
    explanation: "The BIF prints nothing, and none of its code runs.",
    notes: &[Note { bad: "{:&trans; Welcome :}", good: "{:trans; Welcome :}", ..Note::on("neutral") }],
};

pub(super) fn check(lint: &mut Lint, bif: Bif, kind: BifKind) {
    for (modifier, span) in bif.modifier_spans().filter(|(modifier, _)| !kind.builtin().accepts(*modifier)) {
        let accepted = Modifier::ALL.into_iter().filter(|&other| kind.builtin().accepts(other));
        let accepted = spelling::listed(accepted.map(|other| other.symbol().to_string()), "and");
        let advice = match modifier {
            Modifier::Filter => {
                "to escape its output, wrap it in `{:code; {:flg; encode_tags_after :} >> … :}`".to_owned()
            }
            _ if accepted.is_empty() => "it accepts none".to_owned(),
            _ => format!("it accepts {accepted}"),
        };
        let symbol = modifier.symbol();
        let message = format!("{} does not accept `{symbol}`, so it prints nothing; {advice}", kind.label());
        // Dropping `!` or `&` would change what the author meant.
        lint.report(&RULE, span, message).fix(
            format!("Remove `{symbol}`"),
            span,
            "",
            matches!(modifier, Modifier::Scope | Modifier::Upline),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{check, check_fix};

    #[test]
    fn each_bif_has_its_own_modifiers() {
        check(&RULE, "{:^«!»code; x :}{:«+»;v:}{:^!&;v:}{:+each; a k v >> :}{:code; {:«^»flg; safe :} >> :}");
        assert!(check_fix("{:^+;v:}", "{:^;v:}"));
        assert!(!check_fix("{:!code; x :}", "{:code; x :}"));
    }
}
