use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Item, Modifier};

use super::Lint;
use crate::base::spelling;
use crate::lints::rules::DISCARDED_TEXT;

pub(super) fn check(lint: &mut Lint, bif: Bif, kind: BifKind) {
    let holds_markup =
        matches!(kind, BifKind::Code | BifKind::Else) || (kind == BifKind::Cache && bif.has(Modifier::Not));
    let holds_name = matches!(kind, BifKind::Include | BifKind::Data | BifKind::Locale | BifKind::Flg | BifKind::Debug);
    let part = if kind == BifKind::Lang {
        Some(bif.content())
    } else {
        bif.parameters().filter(|_| holds_markup || holds_name)
    };
    let Some(lost) = part.map(|part| part.without_flags()).filter(|lost| !lost.span().is_empty()) else { return };
    // A snippet or a condition there may be what sets the flags.
    let may_set_flags = |item| matches!(item, Item::Bif(inner) if inner.source().contains("{:flg;") || (inner.kind() == Some(BifKind::Snippet) && holds_name));
    if lost.items().all(|item| may_set_flags(item) || lost.file_text()[item.span()].trim().is_empty()) {
        return;
    }
    let (text, label) = (spelling::shown(lost.source()), kind.label());
    let message = match kind {
        BifKind::Lang => format!("`{text}` is thrown away, because `lang` takes nothing; write `{{:lang;:}}`"),
        _ if holds_name => format!(
            "`{text}` is thrown away, because {label} reads only what follows `>>`; remove one of the two parts"
        ),
        _ => format!(
            "`{text}` is never printed, because {label} drops what stands before its first `>>`; put another `>>` in front of it"
        ),
    };
    let found = lint.report(&DISCARDED_TEXT, lost.span(), message);
    if holds_markup {
        found.fix("Put `>>` in front, so that the text is printed", Span::at(lost.span().start(), 0), ">> ", false);
    }
}

#[cfg(test)]
mod tests {
    use crate::lints::rules::DISCARDED_TEXT;
    use crate::testing::{check, check_fix};

    #[test]
    fn finds_text_before_the_arrow() {
        check(
            &DISCARDED_TEXT,
            "{:code; «<script>n = 8» >> 1</script> :}{:!cache; «{:;a:}» >> b :}{:include; «a.ntpl» >> b.ntpl :}{:lang; «es» :}",
        );
        check_fix("{:code; Next >> page :}", "{:code; >> Next >> page :}");
    }

    #[test]
    fn flags_and_comments_are_not_text() {
        check(
            &DISCARDED_TEXT,
            "{:code; {:* c *:} {:flg; safe :} >> a >> b :}{:code; {:bool; v >> {:flg; safe :} :} >> a :}{:trans; a >> b :}",
        );
    }
}
