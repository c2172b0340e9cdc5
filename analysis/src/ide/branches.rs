//! The keywords that belong together: `if`, `else` and the end.
//!
//! A branch is a tag inside its construct in some languages, and a construct after it in others.

use neutral_syntax::Span;
use rowan::{Direction, NodeOrToken, SyntaxNode, SyntaxToken};

use crate::model::{File, Frontend, Part};

type Node<L> = SyntaxNode<<L as Frontend>::Syntax>;
type Token<L> = SyntaxToken<<L as Frontend>::Syntax>;

/// All the keywords of the construct whose keyword is at the cursor, in order. Empty anywhere else.
pub(super) fn keywords_with<L: Frontend>(file: File<L>, offset: usize) -> Vec<Span> {
    if offset > file.text().len() {
        return Vec::new();
    }
    let mut touched = L::tree(file).token_at_offset((offset as u32).into());
    let Some(token) = touched.find(|token| matches!(L::part(token.kind()), Part::Keyword | Part::Closer)) else {
        return Vec::new();
    };
    let is_keyword = L::part(token.kind()) == Part::Keyword;
    let span = Span::from(token.text_range());
    // The end of a name is the start of the closer behind it, and the name comes first.
    if !is_keyword && offset == span.start() {
        return Vec::new();
    }
    let Some(construct) = token.parent_ancestors().find(is_construct::<L>) else { return Vec::new() };
    let mut keywords = Vec::new();
    for member in family::<L>(leader::<L>(construct)) {
        keywords.extend(own_keywords::<L>(&member));
    }
    keywords.sort();
    keywords.dedup();
    if keywords.len() > 1 && keywords.contains(&span) { keywords } else { Vec::new() }
}

fn is_construct<L: Frontend>(node: &Node<L>) -> bool {
    L::part(node.kind()) == Part::Construct
}

/// The keyword that says what a construct or a tag is. Of several, as on an element, a branch's wins.
fn head<L: Frontend>(node: &Node<L>) -> Option<Token<L>> {
    let tag = match node.first_child_or_token() {
        Some(NodeOrToken::Node(first)) if L::part(first.kind()) == Part::Tag => first,
        _ => node.clone(),
    };
    let tokens = tag.children_with_tokens().filter_map(NodeOrToken::into_token);
    let keywords: Vec<Token<L>> = tokens.filter(|token| L::part(token.kind()) == Part::Keyword).collect();
    let branch = keywords.iter().find(|keyword| L::is_branch(keyword.text()));
    branch.or(keywords.first()).cloned()
}

fn is_branch<L: Frontend>(node: &Node<L>) -> bool {
    head::<L>(node).is_some_and(|keyword| L::is_branch(keyword.text()))
}

/// The construct beside this one, with only white space and comments between them.
fn neighbour<L: Frontend>(node: &Node<L>, direction: Direction) -> Option<Node<L>> {
    for sibling in node.siblings_with_tokens(direction).skip(1) {
        match sibling {
            _ if L::part(sibling.kind()) == Part::Comment => {}
            NodeOrToken::Token(token) if token.text().trim().is_empty() => {}
            NodeOrToken::Token(_) => return None,
            NodeOrToken::Node(other) => return Some(other).filter(is_construct::<L>),
        }
    }
    None
}

/// The construct that a branch belongs to.
fn leader<L: Frontend>(mut node: Node<L>) -> Node<L> {
    while is_branch::<L>(&node) {
        match neighbour::<L>(&node, Direction::Prev).or_else(|| node.parent().filter(is_construct::<L>)) {
            Some(earlier) => node = earlier,
            None => break,
        }
    }
    node
}

/// A construct, and the constructs that are its branches.
fn family<L: Frontend>(leader: Node<L>) -> Vec<Node<L>> {
    let mut members = vec![leader];
    let mut next = 0;
    while let Some(member) = members.get(next).cloned() {
        members.extend(neighbour::<L>(&member, Direction::Next).filter(is_branch::<L>));
        for child in member.children().filter(is_construct::<L>).filter(is_branch::<L>) {
            if neighbour::<L>(&child, Direction::Prev).is_none() {
                members.push(child);
            }
        }
        next += 1;
    }
    members
}

/// Its head, the tags that divide it, and its end.
fn own_keywords<L: Frontend>(construct: &Node<L>) -> Vec<Span> {
    let Some(first) = head::<L>(construct) else { return Vec::new() };
    let mut keywords = vec![first];
    for tag in construct.children().filter(|child| L::part(child.kind()) == Part::Tag) {
        let is_last = tag.text_range().end() == construct.text_range().end();
        if is_last || is_branch::<L>(&tag) {
            keywords.extend(head::<L>(&tag));
        }
    }
    let last = construct.last_child_or_token().and_then(NodeOrToken::into_token);
    // A construct that starts with its keyword is a statement, and ends in no closer of its own.
    if construct.text_range().start() < keywords[0].text_range().start() {
        keywords.extend(last.filter(|last| L::part(last.kind()) == Part::Closer));
    }
    keywords.iter().map(|keyword| keyword.text_range().into()).collect()
}
