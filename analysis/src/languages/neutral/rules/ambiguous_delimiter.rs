use neutral_syntax::neutral::{Bif, BifKind, Block};

use super::Lint;
use crate::base::{Note, Rule, Severity, spelling};

pub(super) static RULE: Rule = Rule {
    name: "ambiguous-delimiter",
    severity: Severity::Warning,
    summary: "A BIF's delimiter also occurs inside one of its arguments.",
    explanation: "Arguments are cut at every occurrence of the delimiter in the source, even inside a nested BIF. \
                  Any character can be the delimiter, so choose one that the arguments lack.",
    notes: &[Note {
        bad: "{:same; /{:;page->path:}/docs/intro/ >> Start here :}",
        good: "{:same; |{:;page->path:}|docs/intro| >> Start here :}",
        ..Note::on("neutral")
    }],
};

pub(super) fn check(lint: &mut Lint, bif: Bif, kind: BifKind) {
    let Some(list) = bif.argument_list().map(Block::trim_trivia) else { return };
    let Some(arguments) = list.arguments() else { return };
    let delimiter = arguments.delimiter;
    let spare = ['|', '~', '#', '@', '%'].into_iter().find(|&spare| !list.source().contains(spare));
    let advice = spare.map_or("choose another delimiter".to_owned(), |spare| format!("use `{spare}` as the delimiter"));
    let is_cut = |inner: &Bif| mentions_outside_comments(*inner, delimiter);
    if let Some(cut) = list.bifs().find(is_cut).filter(|_| kind != BifKind::Fetch) {
        let message = format!("the delimiter `{delimiter}` also cuts this BIF in two, so it does not run; {advice}");
        let found = lint.report(&RULE, cut.span(), message);
        if let Some(spare) = spare {
            let rewritten: String = arguments.values.iter().map(|value| format!("{spare}{}", value.source())).collect();
            found.fix(format!("Use `{spare}` as the delimiter"), list.span(), rewritten, true);
        }
    } else if let Some(extra) = arguments
        .values
        .iter()
        .skip(kind.builtin().arguments.len())
        .find(|value| !value.trim_trivia().span().is_empty())
    {
        let (count, text) = (kind.builtin().arguments.len(), spelling::shown(extra.source()));
        let message = format!(
            "{} reads {count} arguments, so `{text}` is ignored; if `{delimiter}` is part of an argument, {advice}",
            kind.label()
        );
        lint.report(&RULE, extra.span(), message);
    } else if let Some(switch) =
        arguments.values.get(2).filter(|third| matches!(kind, BifKind::Join | BifKind::Cache) && !is_switch(**third))
    {
        let (text, name) = (spelling::shown(switch.source()), kind.builtin().arguments[2].name);
        let message = format!(
            "`{text}` is read as the argument `{name}`, and turns it on; if `{delimiter}` is part of an argument, {advice}"
        );
        lint.report(&RULE, switch.span(), message);
    }
}

/// Whether an argument looks meant as on or off.
fn is_switch(argument: Block) -> bool {
    argument.literal().is_none_or(|text| text.chars().all(char::is_alphanumeric))
}

fn mentions_outside_comments(bif: Bif, delimiter: char) -> bool {
    let own = |bif: Bif| {
        let text = bif.content().file_text();
        text[bif.head_span()].contains(delimiter)
            || delimiter == '}'
            || bif.content().texts().any(|span| text[span].contains(delimiter))
    };
    own(bif) || bif.content().descendants().any(own)
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{check, check_fix};

    #[test]
    fn a_cut_bif_gets_another_delimiter() {
        check(
            &RULE,
            "{:same; /«{:;shop/name:}»/x/ >> y :}{:same; /{:;a {:* / *:}:}/x/ >> y :}{:fetch; /{:;a/b:}/ >> :}",
        );
        check(&RULE, "{:join; /rows/</«li><li>»/ :}{:join; /rows/,/true/ :}");
        assert!(check_fix("{:same; /{:;shop/name:}/é/ >> y :}", "{:same; |{:;shop/name:}|é| >> y :}"));
    }
}
