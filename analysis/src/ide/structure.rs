//! The shape of one file, from its lossless tree: tokens, symbols, folds and selections.

use neutral_syntax::Span;
use neutral_syntax::parts::{Kind, SyntaxNode};
use rustc_hash::FxHashSet;

use crate::flow::Trust;
use crate::model::answers::{Fold, Symbol, SymbolKind, Token, TokenKind};
use crate::model::variables::trust;
use crate::model::{Dialect, File};

fn tree<D: Dialect>(file: File<D>) -> SyntaxNode {
    file.tree().parts().tree(file.text())
}

pub(crate) fn tokens<D: Dialect>(file: File<D>) -> Vec<Token> {
    let facts = file.facts();
    let defined = facts.names.iter().filter(|name| name.definition.is_some()).map(|name| name.word.span);
    let definitions: FxHashSet<usize> =
        facts.bindings.iter().map(|binding| binding.name.span).chain(defined).map(Span::end).collect();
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
    tree(file).descendants_with_tokens().filter_map(|element| token(element.into_token()?)).collect()
}

pub(crate) fn symbols<D: Dialect>(file: File<D>) -> Vec<Symbol> {
    let (facts, mut seen) = (file.facts(), FxHashSet::default());
    let symbol = |name: &str, kind, name_span, span| Symbol {
        name: name.to_owned(),
        kind,
        span,
        name_span,
        children: Vec::new(),
    };
    let defined = facts
        .names
        .iter()
        .filter_map(|name| Some(symbol(&name.word.text, SymbolKind::Snippet, name.word.span, name.definition?)));
    let assigned = facts.bindings.iter().filter(|binding| binding.scope.is_none() && seen.insert(&binding.name.text));
    let assigned =
        assigned.map(|binding| symbol(&binding.name.text, SymbolKind::Variable, binding.name.span, binding.name.span));
    let landmarks =
        facts.landmarks.iter().map(|(title, name_span, span)| symbol(title, SymbolKind::Section, *name_span, *span));
    let mut flat =
        Vec::from_iter(defined.chain(assigned).chain(landmarks).filter(|symbol| !symbol.name.trim().is_empty()));
    flat.sort_by_key(|symbol| (symbol.span.start(), std::cmp::Reverse(symbol.span.end())));
    // From the back, each symbol takes in those that it covers.
    let mut roots: Vec<Symbol> = Vec::new();
    for mut symbol in flat.into_iter().rev() {
        while let Some(child) = roots.pop_if(|next| symbol.span.covers(next.span)) {
            symbol.children.push(child);
        }
        roots.push(symbol);
    }
    roots.reverse();
    roots
}

pub(crate) fn folds<D: Dialect>(file: File<D>) -> Vec<Fold> {
    let (text, mut folds) = (file.text(), Vec::new());
    for node in tree(file).descendants().filter(|node| matches!(node.kind(), Kind::Block | Kind::Tag)) {
        // The line of the closing tag stays in view.
        let closer = node.last_child_or_token().filter(|last| matches!(last.kind(), Kind::Tag | Kind::Delimiter));
        let whole = Span::from(node.text_range());
        let end = closer.map_or(whole.end(), |closer| closer.text_range().start().into());
        folds.push(Fold { span: Span::new(whole.start(), end).trim(text), is_comment: false });
    }
    folds.extend(file.tree().parts().comments().iter().map(|&(span, _)| Fold { span, is_comment: true }));
    folds.retain(|fold| file.source().line_at(fold.span.start()).end() < fold.span.end());
    folds.sort_by_key(|fold| fold.span.start());
    folds.dedup_by_key(|fold| fold.span.start());
    folds
}

pub(crate) fn enclosing<D: Dialect>(file: File<D>, offset: usize) -> Vec<Span> {
    let Some(leaf) = tree(file).token_at_offset((offset as u32).into()).right_biased() else { return Vec::new() };
    let word = Span::from(leaf.text_range()).words(file.text()).find(|word| word.touches(offset));
    let mut spans =
        Vec::from_iter(word.into_iter().chain(leaf.parent_ancestors().map(|node| node.text_range().into())));
    spans.dedup();
    spans
}

pub(crate) fn constructs_around<D: Dialect>(file: File<D>, offset: usize) -> Vec<Span> {
    let leaf = (offset <= file.text().len())
        .then(|| tree(file).token_at_offset((offset as u32).into()).right_biased())
        .flatten();
    let nodes = leaf
        .into_iter()
        .flat_map(|leaf| leaf.parent_ancestors())
        .filter(|node| matches!(node.kind(), Kind::Block | Kind::Tag));
    nodes.map(|node| node.text_range().into()).collect()
}
