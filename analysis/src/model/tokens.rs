//! The tokens of a file's lossless tree, in the form that the formatter and completion read.

use neutral_syntax::Span;
use neutral_syntax::parts::{Kind, SyntaxNode};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
    pub(crate) text: &'a str,
}

impl<'a> Token<'a> {
    pub(crate) fn is_operator(self, sign: &str) -> bool {
        self.kind == Kind::Operator && self.text == sign
    }

    /// What follows the quote, if it is a string that has not been closed.
    pub(crate) fn open_string(self) -> Option<&'a str> {
        let quote = self.text.chars().next().filter(|first| self.kind == Kind::String && "\"'".contains(*first))?;
        let inside = &self.text[1..];
        let is_closed = inside.strip_suffix(quote).is_some_and(|before| {
            let backslashes = before.len() - before.trim_end_matches('\\').len();
            backslashes % 2 == 0
        });
        if is_closed { None } else { Some(inside) }
    }
}

/// The tokens in a node, without whitespace. What the parser gave no kind is one token for each word.
pub(crate) fn tokens_of<'a>(node: &SyntaxNode, text: &'a str) -> Vec<Token<'a>> {
    let mut tokens = Vec::new();
    for leaf in node.descendants_with_tokens().filter_map(|element| element.into_token()) {
        let kind = leaf.kind();
        let span = Span::from(leaf.text_range());
        if kind == Kind::Text {
            tokens.extend(span.words(text).map(|span| Token { kind, span, text: &text[span] }));
        } else {
            tokens.push(Token { kind, span, text: &text[span] });
        }
    }
    tokens
}

/// The nodes around the character before `offset`, the innermost first.
pub(crate) fn nodes_before(tree: &SyntaxNode, offset: usize) -> Vec<SyntaxNode> {
    if offset == 0 {
        return Vec::new();
    }
    let leaf = tree.token_at_offset((offset as u32).into()).left_biased();
    leaf.map(|leaf| leaf.parent_ancestors().collect()).unwrap_or_default()
}

/// What has been typed of a node: its tokens up to the cursor.
pub(crate) struct Typed<'a> {
    /// The last is cut off at the cursor.
    pub(crate) tokens: Vec<Token<'a>>,
    pub(crate) offset: usize,
}

impl<'a> Typed<'a> {
    pub(crate) fn of(node: &SyntaxNode, text: &'a str, offset: usize) -> Typed<'a> {
        let mut tokens = tokens_of(node, text);
        tokens.retain(|token| token.span.start() < offset);
        if let Some(last) = tokens.last_mut().filter(|last| last.span.end() > offset) {
            last.span = Span::new(last.span.start(), offset);
            last.text = &text[last.span];
        }
        Typed { tokens, offset }
    }

    /// In the tag that the cursor is in: its opening delimiter, and what has been typed after that.
    pub(crate) fn in_tag(
        tree: &SyntaxNode,
        text: &'a str,
        offset: usize,
        openers: &[&str],
    ) -> Option<(Token<'a>, Typed<'a>)> {
        let nodes = nodes_before(tree, offset);
        let tag = nodes.iter().find(|node| matches!(node.kind(), Kind::Tag | Kind::Unfinished))?;
        let mut typed = Typed::of(tag, text, offset);
        // A tag that lacks its end swallows the next one, so there can be several.
        let index = typed.tokens.iter().rposition(|token| openers.contains(&token.text))?;
        let opener = typed.tokens[index];
        typed.tokens.drain(..=index);
        let is_closed = typed.tokens.last().is_some_and(|last| last.kind == Kind::Delimiter);
        if is_closed { None } else { Some((opener, typed)) }
    }

    /// The token that reaches the cursor.
    pub(crate) fn current(&self) -> Option<Token<'a>> {
        self.tokens.last().copied().filter(|last| last.span.end() == self.offset)
    }

    /// Whether the cursor has not left the first token.
    pub(crate) fn is_at_first_token(&self) -> bool {
        self.tokens.is_empty() || (self.tokens.len() == 1 && self.current().is_some())
    }

    /// Whether whitespace follows the token at this index.
    pub(crate) fn has_gap_after(&self, index: usize) -> bool {
        let next_start = self.tokens.get(index + 1).map_or(self.offset, |next| next.span.start());
        self.tokens[index].span.end() < next_start
    }
}

/// The first token after the delimiter of each tag that ends before `offset`.
pub(crate) fn tag_heads<'a>(tree: &SyntaxNode, text: &'a str, offset: usize) -> Vec<Token<'a>> {
    let mut heads = Vec::new();
    for tag in tree.descendants().filter(|node| node.kind() == Kind::Tag) {
        if Span::from(tag.text_range()).end() > offset {
            break;
        }
        heads.extend(tokens_of(&tag, text).get(1).copied());
    }
    heads
}
