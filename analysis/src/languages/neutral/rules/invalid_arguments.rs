use neutral_syntax::Span;
use neutral_syntax::neutral::catalogue::{FETCH_EVENTS, REDIRECT_KINDS};
use neutral_syntax::neutral::{Bif, BifKind, Block, Modifier, names};

use super::Lint;
use crate::base::spelling;
use crate::languages::neutral::document::up_to;
use crate::languages::neutral::mentions;
use crate::lints::rules::INVALID_ARGUMENTS;

pub(super) fn check(lint: &mut Lint, bif: Bif, kind: BifKind) {
    use BifKind::*;
    if kind == Cache && bif.has(Modifier::Not) {
        return;
    }
    let needs_arrow = matches!(
        kind,
        Allow
            | Array
            | Bool
            | Cache
            | Contains
            | Declare
            | Defined
            | Each
            | Eval
            | Fetch
            | Filled
            | For
            | Moveto
            | Replace
            | Same
    );
    if needs_arrow && bif.arrow().is_none() {
        return report_form(lint, bif, kind, "has no `>>`");
    }
    match kind {
        Allow | Array | Bool | Declare | Defined | Filled | Moveto if mentions::subject(bif).span().is_empty() => {
            report_form(lint, bif, kind, "has nothing before its `>>`");
        }
        Include | Data | Locale | Obj | Snippet | Param
            if bif.content().without_flags().source().trim_end_matches(">>").is_empty() =>
        {
            report_form(lint, bif, kind, "names nothing");
        }
        Cache | Contains | Fetch | Join | Replace | Same | Sum => check_delimited(lint, bif, kind),
        Each => check_each(lint, bif),
        For => check_range(lint, bif, kind, mentions::subject(bif), 1),
        Rand if !bif.content().trim_trivia().span().is_empty() => check_range(lint, bif, kind, bif.content(), 0),
        Redirect => check_redirect(lint, bif),
        Exit => check_number::<u32>(
            lint,
            Some(mentions::subject(bif)).filter(|status| !status.span().is_empty()),
            "an HTTP status, so the application gets a status that it cannot send",
        ),
        Date => check_date(lint, bif.content()),
        _ => {}
    }
}

fn report_form(lint: &mut Lint, bif: Bif, kind: BifKind, fault: &str) {
    let (builtin, span) =
        (kind.builtin(), bif.parameters().map_or(bif.head_span(), |parameters| up_to(bif, parameters)));
    let message =
        format!("{} {fault}, so it does not work; write `{}`", kind.label(), builtin.signature(builtin.forms[0]));
    lint.report(&INVALID_ARGUMENTS, span, message);
}

fn check_number<T: std::str::FromStr>(lint: &mut Lint, argument: Option<Block>, expected: &str) {
    if let Some((argument, text)) = argument
        .and_then(|argument| Some((argument, argument.literal()?)))
        .filter(|(_, text)| text.parse::<T>().is_err())
    {
        let message = match text.trim().parse::<T>() {
            Ok(_) => format!("with its spaces, `{text}` is not {expected}; remove them"),
            Err(_) => format!(
                "`{}` is not {expected}; write a number, or `{{:;name:}}` for a variable",
                spelling::shown(&text)
            ),
        };
        lint.report(&INVALID_ARGUMENTS, argument.span(), message);
    }
}

fn check_delimited(lint: &mut Lint, bif: Bif, kind: BifKind) {
    let has_flags = bif.flag_bifs().next().is_some();
    let Some(arguments) = bif.arguments() else {
        // `fetch` splits its arguments after running them, so a BIF can supply the delimiters.
        let is_supplied = kind == BifKind::Fetch && bif.parameters().is_some_and(|list| list.bifs().next().is_some());
        if !is_supplied && !has_flags {
            report_form(lint, bif, kind, "does not start its arguments with a delimiter");
        }
        return;
    };
    let argument = |index: usize| arguments.values.get(index).copied();
    let is_closed = arguments.values.last().is_some_and(|last| last.span().is_empty());
    if arguments.values.len() < kind.builtin().required_arguments
        || (!is_closed && arguments.delimiter.is_alphanumeric())
    {
        return report_form(
            lint,
            bif,
            kind,
            &format!("lacks an argument (its delimiter is `{}`, the first character)", arguments.delimiter),
        );
    }
    match kind {
        BifKind::Sum => {
            (0..2).for_each(|index| check_number::<f64>(lint, argument(index), "a number, so `sum` prints nothing"))
        }
        BifKind::Cache => check_number::<u64>(lint, argument(0), "a number of seconds, so the block expires at once"),
        BifKind::Fetch => {
            let known = || FETCH_EVENTS.iter().map(|event| event.name);
            let event = argument(1).and_then(|event| Some((event.span(), event.literal()?)));
            if let Some((span, event)) =
                event.filter(|(_, event)| !event.is_empty() && known().all(|name| name != event))
            {
                let message = format!("`{}` is not an event of `fetch`, so it loads at once", spelling::shown(&event));
                lint.report_near(
                    &INVALID_ARGUMENTS,
                    span,
                    message,
                    spelling::suggest(&event, known()),
                    &format!("use {}", spelling::one_of(known())),
                );
            }
        }
        _ => {}
    }
}

fn check_each(lint: &mut Lint, bif: Bif) {
    let subject = mentions::subject(bif);
    let parts = mentions::each_parts(bif);
    if parts[2].is_none()
        && subject
            .bifs()
            .all(|computed| computed.kind() == Some(BifKind::Variable) && computed.span() != subject.span())
    {
        return report_form(lint, bif, BifKind::Each, "needs an array and two variable names");
    }
    for name in parts.into_iter().skip(1).flatten().filter(|name| name.source().starts_with(names::LOCAL_PREFIX)) {
        lint.report(
            &INVALID_ARGUMENTS,
            name.span(),
            "a loop's variable cannot start with `local::`, so `each` prints nothing; drop the prefix",
        );
    }
}

fn check_range(lint: &mut Lint, bif: Bif, kind: BifKind, source: Block, names: usize) {
    if source.items().count() > 1 || source.literal().is_none() {
        return;
    }
    let words: Vec<&str> = source.source().split("..").flat_map(str::split_whitespace).collect();
    let Some(&[from, to]) = words.get(names..names + 2) else {
        return report_form(lint, bif, kind, "lacks part of its range");
    };
    for bound in [from, to] {
        let bound = source.slice(Span::of(bound, source.file_text()));
        check_number::<i32>(lint, Some(bound), &format!("a whole number, so {} prints nothing", kind.label()));
    }
    if kind == BifKind::Rand && from.parse::<i32>().is_ok_and(|from| to.parse().is_ok_and(|to: i32| from > to)) {
        let span = source.trim().span();
        lint.report(
            &INVALID_ARGUMENTS,
            span,
            format!("the range runs backwards, so `rand` prints nothing; write `{to}..{from}`"),
        )
        .fix("Turn the range round", span, format!("{to}..{from}"), true);
    }
}

fn check_redirect(lint: &mut Lint, bif: Bif) {
    let subject = mentions::subject(bif);
    let Some(kind) = subject.literal() else { return };
    let known = || REDIRECT_KINDS.iter().map(|kind| kind.name);
    if known().all(|name| name != kind) {
        let message = format!("`{}` is not a kind of redirect, so nothing happens", spelling::shown(&kind));
        let near = spelling::suggest(&kind, known().filter(|name| name.starts_with("js:")));
        lint.report_near(
            &INVALID_ARGUMENTS,
            subject.span(),
            message,
            near,
            &format!("use {}, then `>>` and the address", spelling::one_of(known())),
        );
    } else if !kind.starts_with("js:reload") && (bif.arrow().is_none() || bif.code().trim_trivia().span().is_empty()) {
        report_form(lint, bif, BifKind::Redirect, "has no address");
    }
}

fn check_date(lint: &mut Lint, format: Block) {
    let (span, text) = (format.trim().span(), format.trim().source());
    if format.bifs().next().is_some() {
        lint.report(
            &INVALID_ARGUMENTS,
            span,
            "BIFs do not run in a date format, so their source is printed; write the format out",
        );
    } else if chrono::format::StrftimeItems::new(text).parse().is_err() {
        lint.report(
            &INVALID_ARGUMENTS,
            span,
            format!(
                "`{}` is not a date format, and crashes the production engine; write `%%` for a percent sign",
                spelling::shown(text)
            ),
        );
    }
}

#[cfg(test)]
mod tests {
    use crate::lints::rules::INVALID_ARGUMENTS;
    use crate::testing::{check, check_fix};

    #[test]
    fn finds_missing_parts() {
        check(
            &INVALID_ARGUMENTS,
            "«{:each; tags k» >> x :}«{:filled;» v :}«{:same; /a» >> x :}«{:same; {:;a:}/b/» >> x :}«{:for; n 1» >> :}",
        );
        check(
            &INVALID_ARGUMENTS,
            "«{:include;» :}«{:redirect; 302» >> :}«{:same; city Oslo» >> x :}«{:each; a->{:;b:} v» >> :}",
        );
    }

    #[test]
    fn finds_values_that_cannot_work() {
        check(
            &INVALID_ARGUMENTS,
            "{:for; n «a»..3 >> :}{:sum; /« 1»/«x»/ :}{:rand; «9..1» :}{:date; «50%» :}{:cache; /«1h»/ >> :}{:exit; «gone» :}",
        );
        check(&INVALID_ARGUMENTS, "{:each; a k «local::v» >> :}{:fetch; |/u|«clik»| >> :}{:date; «{:;format:}» :}");
        assert!(check_fix("{:redirect; js:redirect;top >> /a :}", "{:redirect; js:redirect:top >> /a :}"));
    }

    #[test]
    fn accepts_every_documented_form() {
        check(
            &INVALID_ARGUMENTS,
            "{:same; XaXbX >> :}{:join; |a|, |:}{:for; n 1 {:;last:} >> :}{:!cache; x :}{:exit; :}{:rand; :}{:date; %Y :}",
        );
        check(
            &INVALID_ARGUMENTS,
            "{:redirect; js:reload:top :}{:each; {:param; spec :} >> :}{:fetch; \"/u\" >> :}{:same; /{:;a:}// >> :}",
        );
    }
}
