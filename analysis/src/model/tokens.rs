//! The tokens of a file's lossless tree, in the form that the formatter and completion read.

use neutral_syntax::Span;
use neutral_syntax::parts::{Kind, SyntaxNode};

use super::{Dialect, File};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
    pub(crate) text: &'a str,
}

impl Token<'_> {
    pub(crate) fn is_operator(self, sign: &str) -> bool {
        self.kind == Kind::Operator && self.text == sign
    }
}

pub(crate) fn syntax_tree<D: Dialect>(file: File<D>) -> SyntaxNode {
    file.tree().parts().tree(file.text())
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
