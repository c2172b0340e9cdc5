//! Semantic tokens: the tree's tokens, with names told apart by what they name.

use std::collections::BTreeMap;

use neutral_syntax::Span;
use neutral_syntax::neutral::ast::AstNode;
use neutral_syntax::neutral::tree::SyntaxKind;
use neutral_syntax::neutral::{Bif, BifKind};

use crate::flow::Trust;
use crate::languages::neutral::{File, document, mentions, variables};
use crate::model::answers::{Token, TokenKind};
use crate::model::{Namespace, Role};

fn token(span: Span, kind: TokenKind) -> Token {
    Token { span, kind, is_definition: false, is_deprecated: false, is_request: false }
}

pub(super) fn tokens(file: File, within: Span) -> Vec<Token> {
    let text = file.text();
    let tree = file.document.tree_within(within);
    let started = file.document.live_bifs().take_while(|bif| bif.span().start() <= within.end());
    let bifs: Vec<Bif> = started.filter(|bif| bif.span().meets(within)).collect();
    let shown: BTreeMap<usize, Span> =
        bifs.iter().copied().filter_map(document::unparsed_part).map(|span| (span.start(), span)).collect();
    let mut tokens = Vec::new();
    for leaf in tree.syntax().descendants_with_tokens().filter_map(|element| element.into_token()) {
        let span = Span::from(leaf.text_range());
        let kind = match leaf.kind() {
            SyntaxKind::CommentOpen | SyntaxKind::CommentText | SyntaxKind::CommentClose => TokenKind::Comment,
            _ if shown.range(..=span.start()).next_back().is_some_and(|(_, part)| part.covers(span)) => continue,
            SyntaxKind::Open
            | SyntaxKind::Close
            | SyntaxKind::Semicolon
            | SyntaxKind::Arrow
            | SyntaxKind::Delimiter => TokenKind::Punctuation,
            SyntaxKind::Modifier => TokenKind::Modifier,
            SyntaxKind::Name => TokenKind::Builtin,
            SyntaxKind::Flag => TokenKind::Flag,
            _ => continue,
        };
        let is_deprecated = kind == TokenKind::Builtin
            && BifKind::from_name(leaf.text()).is_some_and(|kind| kind.builtin().is_deprecated);
        tokens.push(Token { is_deprecated, ..token(span, kind) });
    }
    for mention in bifs.into_iter().flat_map(mentions::of) {
        let kind = match mention.kind {
            Namespace::Variable => TokenKind::Variable,
            Namespace::Param => TokenKind::Param,
            Namespace::Snippet => TokenKind::Snippet,
            Namespace::List => TokenKind::List,
            _ => TokenKind::Text,
        };
        let is_definition = mention.role == Role::Defines;
        let at = if is_definition { usize::MAX } else { mention.name.span().start() };
        let is_request = kind == TokenKind::Variable
            && variables::trust_at(file, mention.bif, at, &mention.spelling()) != Trust::Application;
        tokens.extend(mention.name.texts().map(|span| Token {
            is_definition,
            is_request,
            ..token(span.trim(text), kind)
        }));
        if kind == TokenKind::List && is_definition && mention.bif.arrow().is_some() {
            tokens.extend(
                mention.bif.code().texts().flat_map(|run| run.words(text)).map(|word| token(word, TokenKind::Pattern)),
            );
        }
    }
    tokens.retain(|token| !token.span.is_empty());
    tokens.sort_by_key(|token| token.span);
    tokens.dedup_by(|next, kept| next.span.start() < kept.span.end());
    tokens.retain(|token| token.span.meets(within));
    tokens
}
