//! What typing needs of a language whose blocks run from one tag to another.

use neutral_syntax::Span;
use neutral_syntax::parts::{Kind, SyntaxNode};

use crate::ide::typing::{Body, Construct, Nesting, Typing};
use crate::model::Dialect;

/// `body_of` says what the block of an opening tag holds, and is `None` for any other tag.
pub(crate) fn nesting<D: Dialect>(text: &str, typing: &Typing, body_of: fn(&str) -> Option<Body>) -> Nesting {
    let template = D::parse(text);
    let mut nesting = Nesting::default();
    for element in template.parts().tree(text).descendants_with_tokens() {
        let span = Span::from(element.text_range());
        match (element.kind(), element.as_node()) {
            (Kind::Block, Some(node)) => nesting.constructs.extend(block::<D>(text, node, typing, body_of)),
            (Kind::Tag | Kind::Unfinished, Some(tag)) => {
                nesting.constructs.push(delimited(text, span.trim(text), typing, Body::Code));
                let block = tag.parent().filter(|parent| parent.kind() == Kind::Block);
                let block = block.map(|block| Span::from(block.text_range()));
                let is_closer = block.is_some_and(|block| block.end() == span.end());
                let is_opener = block.is_some_and(|block| block.start() == span.start());
                if is_end_tag(&text[span], typing) && !is_closer {
                    nesting.strays.push(span);
                } else if let Some(body) = body_of(&text[span]).filter(|_| !is_opener && tag.kind() == Kind::Tag) {
                    // The parser makes no block of some tags until they have their end.
                    let end = block.map_or(text.len(), Span::end);
                    nesting.constructs.push(Construct { opener: span, branches: Vec::new(), closer: None, end, body });
                }
            }
            (Kind::Comment, _) => nesting.constructs.push(comment(text, span, typing)),
            (Kind::String, _) if text[span].contains('\n') => {
                nesting.constructs.push(Construct::stretch(span, Body::Verbatim));
            }
            _ => {}
        }
    }
    nesting
}

/// The first word of a tag, with its sigil.
pub(crate) fn keyword(tag: &str) -> &str {
    let inside = tag.trim_start_matches(['{', '%']).trim_start();
    let rest =
        inside.trim_start_matches(['#', '/']).trim_start_matches(|part: char| part.is_alphanumeric() || part == '_');
    &inside[..inside.len() - rest.len()]
}

fn is_end_tag(tag: &str, typing: &Typing) -> bool {
    let start = typing.end_tag.map(keyword);
    start.is_some_and(|start| keyword(tag).starts_with(start))
}

fn delimited(text: &str, span: Span, typing: &Typing, body: Body) -> Construct {
    match typing.delimiters.iter().find(|(opener, _)| text[span].starts_with(opener)) {
        Some((opener, closer)) => Construct::between(text, span, opener, closer, body),
        None => Construct::stretch(span, body),
    }
}

/// A comment may be a block too, of which the parser marks no tags.
fn comment(text: &str, span: Span, typing: &Typing) -> Construct {
    let mut comment = delimited(text, span, typing, Body::Comment);
    let end_tag =
        text[span].rfind(&text[comment.opener]).filter(|&at| at > 0).map(|at| Span::new(span.start() + at, span.end()));
    if let Some(end_tag) = end_tag.filter(|&tag| is_end_tag(&text[tag], typing))
        && let Some(closer) = comment.closer
        && let Some(len) = text[span.start()..end_tag.start()].find(&text[closer])
    {
        comment.opener = Span::at(span.start(), len + closer.len());
        comment.closer = Some(end_tag);
    }
    comment
}

fn block<D: Dialect>(
    text: &str,
    node: &SyntaxNode,
    typing: &Typing,
    body_of: fn(&str) -> Option<Body>,
) -> Option<Construct> {
    let end = Span::from(node.text_range()).end();
    let mut tags = node.children().filter(|child| child.kind() == Kind::Tag).map(|tag| Span::from(tag.text_range()));
    let opener = tags.next()?;
    let body = body_of(&text[opener]).unwrap_or(Body::Page);
    let mut block = Construct { opener, branches: Vec::new(), closer: None, end, body };
    let name = keyword(&text[opener]).trim_start_matches('#');
    for tag in tags {
        let word = keyword(&text[tag]);
        if D::PROFILE.branches.contains(&word) {
            block.branches.push(tag.start());
        } else if tag.end() == end && is_end_tag(&text[tag], typing) && word.ends_with(name) {
            block.closer = Some(tag);
        }
    }
    Some(block)
}
