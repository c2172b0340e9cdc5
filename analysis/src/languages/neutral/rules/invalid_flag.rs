use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind};

use super::Lint;
use crate::base::{Note, Rule, Severity, spelling};

pub(super) static RULE: Rule = Rule {
    name: "invalid-flag",
    severity: Severity::Error,
    summary: "A flag is unknown to its BIF, or stands where it has no effect.",
    explanation: "An unknown flag makes the BIF print nothing. Flags are separated by spaces, go before the `>>`, \
                  and all go in one `flg`; otherwise they are silently lost.",
    notes: &[Note {
        bad: "{:code; {:flg; save :} >> <b> :}",
        good: "{:code; {:flg; safe :} >> <b> :}",
        ..Note::on("neutral")
    }],
};

pub(super) fn check(lint: &mut Lint, flags: Bif, kind: BifKind) {
    if kind != BifKind::Flg {
        return;
    }
    let owner = flags.parent().filter(|parent| parent.arrow().is_some_and(|arrow| flags.span().end() <= arrow.start()));
    let mut later = std::iter::successors(flags.next_sibling(), |bif| bif.next_sibling());
    let Some(kind) = owner.and_then(Bif::kind) else {
        return check_stray(lint, flags);
    };
    let (builtin, text) = (kind.builtin(), lint.file.text());
    if builtin.flags.is_empty() {
        let outcome =
            if builtin.splits_at_arrow && kind != BifKind::Count { "it prints nothing" } else { "they have no effect" };
        let message = format!("{} takes no flags, so {outcome}; remove the `flg`", kind.label());
        lint.report(&RULE, flags.span(), message).fix("Remove the `flg`", flags.span(), "", false);
        return;
    } else if later.any(|other| other.kind() == Some(BifKind::Flg)) {
        let message = "only the last `flg` of a BIF counts, so these flags are lost; put all flags in one `flg`";
        lint.report(&RULE, flags.span(), message).at_level(Severity::Warning);
        return;
    }
    let words: Vec<Span> = flags.flag_words().collect();
    let is_excused = builtin.ignores_unknown_flags() && words.iter().any(|&word| builtin.has_flag(&text[word]));
    for &word in words.iter().filter(|&&word| !builtin.has_flag(&text[word])) {
        let known = || builtin.flags.iter().map(|flag| flag.name);
        let outcome = if is_excused { "it is ignored" } else { "it prints nothing" };
        let message = format!("{} has no flag `{}`, so {outcome}", kind.label(), spelling::shown(&text[word]));
        lint.report_near(
            &RULE,
            word,
            message,
            spelling::suggest(&text[word], known()),
            &format!("use {}", spelling::one_of(known())),
        );
    }
    for gap in words.windows(2).map(|pair| Span::new(pair[0].end(), pair[1].start())) {
        if text[gap].trim().is_empty() && text[gap].contains(|c: char| c != ' ') {
            let message =
                format!("only spaces separate flags, so {} prints nothing; write them on one line", kind.label());
            lint.report(&RULE, gap, message).fix("Separate the flags with a space", gap, " ", true);
        }
    }
}

/// Flags pass outwards through nested BIFs and snippets, so only some places are surely useless.
fn check_stray(lint: &mut Lint, flags: Bif) {
    let may_reach_parameters = flags.ancestors().any(|outer| {
        let is_before_arrow = outer.arrow().is_some_and(|arrow| flags.span().end() <= arrow.start());
        is_before_arrow
            || outer.kind().is_none()
            || (outer.kind() == Some(BifKind::Snippet) && outer.arrow().is_some() && outer.id() + 1 == flags.id())
    });
    if may_reach_parameters {
        return;
    }
    let message = "these flags have no effect, because they do not stand before a BIF's `>>`; write `{:flg; … :} >> …`";
    let found = lint.report(&RULE, flags.span(), message).at_level(Severity::Warning);
    let takes_flags = |kind| matches!(kind, BifKind::Code | BifKind::Include | BifKind::Data | BifKind::Locale);
    let leads = |parent: &Bif| {
        parent.arrow().is_none() && parent.content().trim_trivia().span().start() == flags.span().start()
    };
    if flags.parent().filter(leads).and_then(Bif::kind).is_some_and(takes_flags) {
        found.fix("Add `>>` after the flags", Span::at(flags.span().end(), 0), " >>", true);
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{check, check_fix, check_message};

    #[test]
    fn checks_flags_against_their_bif() {
        check_message(&RULE, "{:include; {:flg; safe «required» :} >> #/page.ntpl :}", "did you mean `require`?");
        check(&RULE, "{:bool; «{:flg; safe :}» v >> x :}{:code; {:flg; safe|noparse {:;more:} :} >> x :}");
    }

    #[test]
    fn finds_flags_that_are_silently_lost() {
        check(&RULE, "{:code; «{:flg; safe :}»{:flg; noparse :} >> x :}«{:flg; safe :}»");
        assert!(check_fix("{:code; {:flg; safe :} <b> :}", "{:code; {:flg; safe :} >> <b> :}"));
        assert!(check_fix("{:code; {:flg; safe\n  noparse :} >> x :}", "{:code; {:flg; safe noparse :} >> x :}"));
    }
}
