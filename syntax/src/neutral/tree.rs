//! The lossless syntax tree: an [`Outline`] spelt out token by token. It prints back to its text byte for byte.

use rowan::GreenNode;

use super::{Bif, BifKind, Block, Item, MAX_NESTING, Outline, comments};
use crate::Span;
use crate::green::Writer;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u16)]
pub enum SyntaxKind {
    Text,
    /// Whitespace that the engine trims.
    Whitespace,
    /// `{:`
    Open,
    /// `:}`
    Close,
    Modifier,
    Name,
    Semicolon,
    /// `>>`
    Arrow,
    /// What separates delimited arguments.
    Delimiter,
    Flag,
    CommentOpen,
    CommentText,
    CommentClose,
    /// A `:}` that closes nothing.
    StrayClose,

    Template,
    Bif,
    /// What stands before the `>>`.
    Parameters,
    /// What stands after the `>>`, or all of a BIF's content.
    Code,
    Argument,
    Comment,
}

const KINDS: [SyntaxKind; SyntaxKind::Comment as usize + 1] = {
    use SyntaxKind::*;
    [
        Text,
        Whitespace,
        Open,
        Close,
        Modifier,
        Name,
        Semicolon,
        Arrow,
        Delimiter,
        Flag,
        CommentOpen,
        CommentText,
        CommentClose,
        StrayClose,
        Template,
        Bif,
        Parameters,
        Code,
        Argument,
        Comment,
    ]
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Neutral {}

impl rowan::Language for Neutral {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        KINDS[raw.0 as usize]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Neutral>;
pub type SyntaxToken = rowan::SyntaxToken<Neutral>;

/// Builds the tree of a text from its outline. BIFs and comments that do not touch `detail` are left as text.
pub fn build(text: &str, outline: &Outline, detail: Span) -> GreenNode {
    let mut builder = Builder { text, detail, green: Writer::new(text) };
    builder.node(SyntaxKind::Template, |builder| {
        builder.each_wanted(outline.root(text), |builder, item| match item {
            Item::Text(span) => builder.top_level_text(span),
            other => builder.item(other),
        });
    });
    builder.green.finish()
}

struct Builder<'a> {
    text: &'a str,
    detail: Span,
    green: Writer<'a, Neutral>,
}

impl Builder<'_> {
    /// Each run of the other items becomes one text.
    fn each_wanted(&mut self, block: Block, mut write: impl FnMut(&mut Self, Item)) {
        for item in block.items() {
            if item.span().start() > self.detail.end() {
                break;
            }
            if item.span().meets(self.detail) {
                self.token(SyntaxKind::Text, item.span().start());
                write(self, item);
            }
        }
        self.token(SyntaxKind::Text, block.span().end());
    }

    fn token(&mut self, kind: SyntaxKind, end: usize) {
        self.green.token(kind, end);
    }

    fn node(&mut self, kind: SyntaxKind, children: impl FnOnce(&mut Self)) {
        self.green.open(kind);
        children(self);
        self.green.close();
    }

    fn top_level_text(&mut self, span: Span) {
        for (offset, _) in self.text[span].match_indices(":}") {
            self.token(SyntaxKind::Text, span.start() + offset);
            self.token(SyntaxKind::StrayClose, self.green.offset() + 2);
        }
        self.token(SyntaxKind::Text, span.end());
    }

    fn item(&mut self, item: Item) {
        match item {
            Item::Text(span) => self.token(SyntaxKind::Text, span.end()),
            _ if !item.span().meets(self.detail) => self.token(SyntaxKind::Text, item.span().end()),
            Item::Comment(span) => self.comment(span, 0),
            Item::Bif(bif) => self.node(SyntaxKind::Bif, |builder| builder.bif(bif)),
        }
    }

    fn comment(&mut self, span: Span, depth: usize) {
        self.node(SyntaxKind::Comment, |builder| {
            builder.token(SyntaxKind::CommentOpen, span.start() + 3);
            if !builder.text[span].ends_with("*:}") {
                return builder.token(SyntaxKind::CommentText, span.end());
            }
            // Each level searches its text again, so very deep levels stay plain text.
            if depth < MAX_NESTING / 16 {
                for nested in comments::nested_in(builder.text, span) {
                    builder.token(SyntaxKind::CommentText, nested.start());
                    builder.comment(nested, depth + 1);
                }
            }
            builder.token(SyntaxKind::CommentText, span.end() - 3);
            builder.token(SyntaxKind::CommentClose, span.end());
        });
    }

    fn bif(&mut self, bif: Bif) {
        self.token(SyntaxKind::Open, bif.span().start() + 2);
        for (_, span) in bif.modifier_spans() {
            self.token(SyntaxKind::Modifier, span.end());
        }
        self.token(SyntaxKind::Name, bif.name_span().end());
        self.token(SyntaxKind::Semicolon, bif.head_span().end());
        let splits = bif.kind().is_none_or(|kind| kind.builtin().splits_at_arrow);
        match bif.parameters().filter(|_| splits) {
            Some(parameters) => {
                self.part(SyntaxKind::Parameters, bif, parameters);
                self.token(SyntaxKind::Arrow, self.green.offset() + 2);
                self.part(SyntaxKind::Code, bif, bif.code());
            }
            None => self.part(SyntaxKind::Code, bif, bif.content()),
        }
        self.token(SyntaxKind::Close, bif.span().end());
    }

    fn part(&mut self, kind: SyntaxKind, bif: Bif, block: Block) {
        self.node(kind, |builder| {
            let trimmed = block.trim();
            builder.token(SyntaxKind::Whitespace, trimmed.span().start());
            if bif.argument_list().is_some_and(|list| list.span() == block.span()) {
                builder.arguments(trimmed);
            } else if bif.kind() == Some(BifKind::Flg) && kind == SyntaxKind::Code {
                builder.flags(trimmed);
            } else {
                builder.items(trimmed);
            }
            builder.token(SyntaxKind::Whitespace, block.span().end());
        });
    }

    fn items(&mut self, block: Block) {
        self.each_wanted(block, Self::item);
    }

    fn arguments(&mut self, block: Block) {
        let list = block.trim_trivia();
        let Some(arguments) = list.arguments() else { return self.items(block) };
        self.items(block.slice(Span::new(block.span().start(), list.span().start())));
        for value in arguments.values {
            self.token(SyntaxKind::Delimiter, value.span().start());
            if value.span().start() < list.span().end() {
                self.node(SyntaxKind::Argument, |builder| builder.items(value));
            }
        }
        self.items(block.slice(Span::new(list.span().end(), block.span().end())));
    }

    fn flags(&mut self, block: Block) {
        for item in block.items() {
            let Item::Text(span) = item else {
                self.item(item);
                continue;
            };
            for word in span.words(self.text) {
                self.token(SyntaxKind::Text, word.start());
                self.token(SyntaxKind::Flag, word.end());
            }
            self.token(SyntaxKind::Text, span.end());
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn kinds_are_listed_in_order() {
        assert!(super::KINDS.iter().enumerate().all(|(index, &kind)| kind as usize == index));
    }
}
