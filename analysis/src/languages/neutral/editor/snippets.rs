//! What a definition says about itself.

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Block};

use crate::base::Place;
use crate::ide::comments;
use crate::languages::neutral::{Document, File, mentions};
use crate::model::{Namespace, Role};

/// The params that a snippet reads and does not set itself, in the order of their first use.
pub(super) fn params(definition: Bif) -> Vec<String> {
    params_in(definition.code())
}

pub(super) fn params_in(code: Block) -> Vec<String> {
    let all = code.descendants().filter(|bif| bif.kind() == Some(BifKind::Param)).filter_map(mentions::first);
    let (mut own, mut wanted): (Vec<(String, Bif)>, Vec<String>) = (Vec::new(), Vec::new());
    for (mention, name) in all
        .filter(|mention| mention.kind == Namespace::Param)
        .filter_map(|mention| Some((mention, mention.name.literal()?)))
    {
        let sets_it = |(set, at): &(String, Bif)| {
            *set == name
                && at.span().end() <= mention.bif.span().start()
                && at.parent().is_some_and(|block| block.span().covers(mention.bif.span()))
        };
        if mention.role == Role::Defines {
            own.push((name.into_owned(), mention.bif));
        } else if !name.is_empty() && !own.iter().any(sets_it) && !wanted.iter().any(|known| *known == name) {
            wanted.push(name.into_owned());
        }
    }
    wanted
}

/// The closed comments of a file, each with the span of its words.
pub(super) fn comments_of(document: &Document) -> Vec<(Span, Span)> {
    let closed =
        document.outline.comments().filter(|&span| span.len() >= 6 && document.source.text[span].ends_with("*:}"));
    closed.map(|span| (span, Span::new(span.start() + 3, span.end() - 3))).collect()
}

/// The comment right above a definition, or else the one that opens its code.
pub(super) fn comment(document: &Document, definition: Bif) -> Option<String> {
    let (text, all) = (&*document.source.text, comments_of(document));
    let inside = all.iter().find(|(comment, _)| comment.start() == definition.code().trim().span().start());
    comments::above(text, &all, definition.span().start()).or_else(|| comments::words_of(text, &[*inside?]))
}

/// The comment of the first of these definitions that has one. An override seldom repeats it.
pub(super) fn first_comment(file: File, definitions: &[Place]) -> Option<String> {
    definitions.iter().find_map(|place| comment(file.index.untracked(&place.path)?, file.bif_around(place)?))
}

pub(super) fn comment_of_file(document: &Document) -> Option<String> {
    let first = document.root().bifs().next().and_then(mentions::first).filter(|name| name.role == Role::Defines);
    let is_definition = |offset| first.is_some_and(|name| name.bif.span().start() == offset);
    comments::at_top(&document.source.text, &comments_of(document), is_definition)
}
