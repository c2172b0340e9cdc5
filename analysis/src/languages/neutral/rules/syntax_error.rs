use std::cell::LazyCell;

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, MAX_NESTING, ProblemKind};

use super::Lint;
use crate::base::{paths, spelling};
use crate::lints::rules::SYNTAX_ERROR;
use crate::model::{Namespace, Role};

pub(super) fn check(lint: &mut Lint) {
    let file = lint.file;
    let comments = LazyCell::new(|| file.document.outline.comments().collect::<Vec<Span>>());
    for problem in file.document.outline.problems() {
        let span = problem.span;
        match problem.kind {
            ProblemKind::UnclosedBif => report_unclosed(lint, span),
            ProblemKind::UnclosedComment => {
                let index = comments.binary_search_by_key(&span.start(), |comment| comment.start());
                let comment = index.map_or(span, |index| comments[index]);
                let found = lint.report(
                    &SYNTAX_ERROR,
                    span,
                    "this comment is never closed, so nearly all of the file is lost; end it with `*:}`",
                );
                match file.text()[comment].ends_with(":}") {
                    true => found.fix("End the comment with `*:}`", Span::at(comment.end() - 2, 0), "*", true),
                    false => found.fix("End the comment with `*:}`", Span::at(comment.end(), 0), " *:}", false),
                };
            }
            ProblemKind::StrayClose => {
                // A page with no `{:` at all is never parsed.
                let is_included =
                    || file.index.may_mention(file.cx, Namespace::Template, Role::Uses, &paths::slashed(file.path()));
                if file.text().contains("{:") || is_included() {
                    let message = "this `:}` closes nothing, so the page becomes a 500 error; remove it, or write `:&#125;` to show it";
                    lint.report(&SYNTAX_ERROR, span, message).fix("Remove the `:}`", span, "", false);
                }
            }
            ProblemKind::TooDeep => {
                lint.report(&SYNTAX_ERROR, span, format!("BIFs are nested more than {MAX_NESTING} deep, so the page does not render; move some into snippets"));
            }
        }
    }
}

fn report_unclosed(lint: &mut Lint, head: Span) {
    let (source, text) = (&lint.file.document.source, lint.file.text());
    let bif = lint.file.document.outline.bif_at(text, head.start() + 1);
    let message = format!(
        "`{}` is never closed, so it is printed as text or takes another BIF's `:}}`; add its `:}}`",
        spelling::shown(&text[head])
    );
    let found = lint.report(&SYNTAX_ERROR, head, message);
    if let Some(bif) = bif.filter(|bif| bif.has_semicolon()) {
        let span = bif.span().trim(text);
        let close = match bif.kind() {
            _ if text[span].contains('\n') => format!("{}{}:}}", source.newline(), source.indentation_at(span.start())),
            Some(BifKind::Variable) => ":}".to_owned(),
            _ => " :}".to_owned(),
        };
        found.fix("Add the missing `:}`", Span::at(span.end(), 0), close, false);
    }
}

/// Reports a BIF whose name is not followed by `;`.
pub(super) fn check_head(lint: &mut Lint, bif: Bif) {
    let start = bif.name_span().start();
    let rest = &lint.file.text()[start..bif.content().span().end()];
    let spaced = rest.trim_start();
    let name = &spaced[..spaced.find(|c: char| !c.is_alphanumeric()).unwrap_or(spaced.len())];
    let after = spaced[name.len()..].trim_start();
    let is_known = BifKind::from_name(name).is_some();
    let end_of = |part: &str| Span::of(part, lint.file.text()).end();
    let (span, repair, is_certain) =
        if is_known && (after.starts_with(';') || (after.starts_with(':') && !name.is_empty())) {
            (Span::new(start, end_of(&after[..1])), format!("{name};"), true)
        } else if is_known && !name.is_empty() && !after.starts_with(['-', '/', '_']) {
            (Span::new(start, end_of(name)), format!("{name};"), false)
        } else {
            (Span::at(start, 0), ";".to_owned(), false)
        };
    let head = format!("{}{repair}", &lint.file.text()[bif.span().start()..start]);
    let message =
        format!("this BIF prints nothing, because a name must follow `{{:` directly and end in `;`; write `{head}`");
    let reported = Span::new(bif.span().start(), span.end().max(end_of(name)));
    lint.report(&SYNTAX_ERROR, reported, message).fix(format!("Write `{head}`"), span, repair, is_certain);
}

#[cfg(test)]
mod tests {
    use crate::lints::rules::SYNTAX_ERROR;
    use crate::testing::{check, check_fix};

    #[test]
    fn one_missing_close_is_one_error_on_its_bif() {
        check(&SYNTAX_ERROR, "{:each; a k v >>\n  «{:filled;» v >>\n    <li>{:;v:}</li>\n:}\n{:;after:}");
        check_fix("{:code;\r\n  {:bool; é >>\r\n    😀\r\n:}", "{:code;\r\n  {:bool; é >>\r\n    😀\r\n  :}\r\n:}");
        check_fix("<b>{:;é</b>", "<b>{:;é:}</b>");
    }

    #[test]
    fn reports_stray_closes_and_open_comments() {
        check(&SYNTAX_ERROR, "{:;v:}\nx «:}»");
        check(&SYNTAX_ERROR, "a{b:}");
        assert!(check_fix("{:* note :}x", "{:* note *:}x"));
    }

    #[test]
    fn repairs_a_malformed_head() {
        assert!(check_fix("{:;v:}{:else: x :}", "{:;v:}{:else; x :}"));
        assert!(check_fix("{:! filled ; v >> x :}", "{:!filled; v >> x :}"));
        assert!(!check_fix("{:shop->name:}", "{:;shop->name:}"));
        assert!(!check_fix("{:code x :}", "{:code; x :}"));
    }
}
