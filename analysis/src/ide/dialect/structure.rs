//! What a dialect adds to the shape of a file: tokens, landmarks and captions.

use neutral_syntax::Span;
use neutral_syntax::parts::Kind;
use rustc_hash::FxHashSet;

use crate::base::spelling;
use crate::model::answers::{Symbol, SymbolKind, Token, TokenKind};
use crate::model::variables::trust;
use crate::model::{Dialect, File, Trust};

pub(super) fn tokens<D: Dialect>(file: File<D>, within: Span) -> Vec<Token> {
    let facts = file.facts();
    let defined = facts.names.iter().filter(|name| name.definition.is_some()).map(|name| name.word.span);
    let bound = facts.bindings.iter().map(|binding| binding.name.span);
    let definitions: FxHashSet<usize> =
        bound.chain(defined).map(Span::end).filter(|&end| end >= within.start()).collect();
    let token = |leaf: neutral_syntax::parts::SyntaxToken| {
        let kind = match leaf.kind() {
            Kind::Comment => TokenKind::Comment,
            Kind::Delimiter | Kind::Operator => TokenKind::Punctuation,
            Kind::Keyword => TokenKind::Builtin,
            Kind::Function => TokenKind::Snippet,
            Kind::Parameter => TokenKind::Param,
            Kind::Variable => TokenKind::Variable,
            Kind::Name => TokenKind::List,
            Kind::String => TokenKind::Text,
            Kind::Constant => TokenKind::Flag,
            _ => return None,
        };
        let (span, name) = (Span::from(leaf.text_range()), leaf.text().trim_start_matches(['$', '.']));
        let is_request = kind == TokenKind::Variable && trust::<D>(file.cx.settings, name) == Trust::RawRequest;
        Some(Token { span, kind, is_definition: definitions.contains(&span.end()), is_deprecated: false, is_request })
    };
    let leaves = file.syntax_within(within).descendants_with_tokens().filter_map(|element| element.into_token());
    leaves.filter(|leaf| within.meets(leaf.text_range().into())).filter_map(token).collect()
}

/// The first assignment of each variable, and the constructs that the language lists.
pub(super) fn landmarks<D: Dialect>(file: File<D>) -> Vec<Symbol> {
    let symbol = |name: &str, kind, name_span, span| Symbol {
        name: name.to_owned(),
        kind,
        span,
        name_span,
        children: Vec::new(),
    };
    let mut symbols = Vec::new();
    let mut seen = FxHashSet::default();
    for binding in &file.facts().bindings {
        let name = &binding.name;
        if binding.scope.is_none() && seen.insert(&name.text) {
            symbols.push(symbol(&name.text, SymbolKind::Variable, name.span, name.span));
        }
    }
    for (title, name_span, span) in &file.facts().landmarks {
        symbols.push(symbol(title, SymbolKind::Section, *name_span, *span));
    }
    symbols
}

pub(super) fn caption<D: Dialect>(file: File<D>, construct: Span, head: Span) -> Option<String> {
    let names_itself =
        file.facts().names.iter().any(|name| name.in_closing_tag.is_some() && head.covers(name.word.span));
    if names_itself || head.end() >= construct.end() {
        return None;
    }
    let words: Vec<&str> = file.text()[head].trim_matches(['{', '}', '%', '<', '>', ':']).split_whitespace().collect();
    Some(spelling::shown(&words.join(" ")))
}
