//! How Neutral is typed.

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Outline, ProblemKind};

use super::{document, mentions};
use crate::ide::typing::{Body, Construct, Nesting, Structure, Typing};

pub(super) static TYPING: Typing = Typing {
    delimiters: &[("{:*", "*:}"), ("{:", ":}"), ("<!--", "-->")],
    end_tag: None,
    branches: &[],
    structure: Structure::Nested { parse, end_of },
};

fn end_of(opener: &str) -> Option<String> {
    (opener.starts_with("{:") && (opener.ends_with(';') || opener.ends_with(">>"))).then(|| ":}".to_owned())
}

fn parse(text: &str) -> Nesting {
    let outline = Outline::recovering(text);
    let strays = outline.problems().iter().filter(|problem| problem.kind == ProblemKind::StrayClose);
    let comments = outline.comments().map(|comment| Construct::between(text, comment, "{:*", "*:}", Body::Comment));
    let mut constructs: Vec<Construct> = comments.collect();
    for bif in outline.bifs(text) {
        constructs.push(construct(text, bif));
        let parameters = bif.parameters().map(|part| Span::new(part.span().start(), part.trim().span().end()));
        if let Some(parameters) = parameters.filter(|&span| text[span].contains('\n')) {
            constructs.push(Construct::stretch(parameters, Body::Code));
        }
        if let Some(verbatim) = verbatim_part(bif).map(|part| part.trim(text)).filter(|part| !part.is_empty()) {
            constructs.push(Construct::stretch(verbatim, Body::Verbatim));
        }
    }
    Nesting { constructs, strays: strays.map(|stray| stray.span).collect(), has_nested_delimiters: true }
}

fn construct(text: &str, bif: Bif) -> Construct {
    let span = bif.span();
    let splits = bif.kind().is_none_or(|kind| kind.builtin().splits_at_arrow);
    let opener = Span::new(span.start(), bif.arrow().filter(|_| splits).unwrap_or(bif.head_span()).end());
    let body = match bif.kind() {
        _ if holds_json(bif) => Body::Json,
        Some(BifKind::Snippet | BifKind::Param | BifKind::Moveto) => Body::Aside,
        _ if bif.next_sibling().is_some_and(|next| next.kind() == Some(BifKind::Else)) => Body::Aside,
        _ => Body::Page,
    };
    let ends_its_line = || text[opener.end()..].lines().next().is_none_or(|rest| rest.trim().is_empty());
    let (closer, end) = if bif.is_closed() {
        (Some(Span::new(span.end() - ":}".len(), span.end())), span.end())
    } else if bif.has_semicolon() && ends_its_line() {
        // The parser goes by indentation here, which is what is being decided.
        let outer = bif.ancestors().find(|outer| outer.is_closed());
        (None, outer.map_or(text.len(), |outer| outer.content().span().end()))
    } else {
        (None, span.end())
    };
    Construct { opener, branches: Vec::new(), closer, end, body }
}

fn holds_json(bif: Bif) -> bool {
    match bif.kind() {
        Some(BifKind::Data | BifKind::Locale) => bif.has_flag("inline"),
        Some(BifKind::Obj) => bif.arrow().is_none() && mentions::is_inline_object(bif),
        _ => false,
    }
}

/// Text that is looked up, hashed or shown as it is written.
fn verbatim_part(bif: Bif) -> Option<Span> {
    match bif.kind()? {
        BifKind::Trans | BifKind::Hash => Some(bif.content().span()),
        BifKind::Data => None,
        _ => document::unparsed_part(bif),
    }
}
