//! Symbols, folds, selections and links.

#![expect(deprecated, reason = "the protocol's symbols still have a `deprecated` field")]

use std::path::Path;
use std::sync::Arc;

use neutral_analysis::Place;
use neutral_analysis::editor::{self, Symbol};
use tower_lsp_server::ls_types::*;

use super::Target;
use crate::state::State;
use crate::uris;

const MAX_WORKSPACE_SYMBOLS: usize = 1000;

fn kind(symbol: &Symbol) -> SymbolKind {
    match symbol.kind {
        editor::SymbolKind::Snippet => SymbolKind::FUNCTION,
        editor::SymbolKind::List => SymbolKind::ENUM,
        editor::SymbolKind::Param => SymbolKind::PROPERTY,
        editor::SymbolKind::Variable => SymbolKind::VARIABLE,
        editor::SymbolKind::Section => SymbolKind::NAMESPACE,
    }
}

fn nested(target: &Target, symbol: &Symbol) -> DocumentSymbol {
    DocumentSymbol {
        name: symbol.name.clone(),
        kind: kind(symbol),
        range: target.range(symbol.span),
        selection_range: target.range(symbol.name_span),
        children: Some(symbol.children.iter().map(|child| nested(target, child)).collect()),
        detail: None,
        tags: None,
        deprecated: None,
    }
}

/// Each symbol with the name of the one that holds it.
fn flatten(symbols: Vec<Symbol>, container: Option<&str>, flat: &mut Vec<(Symbol, Option<String>)>) {
    for mut symbol in symbols {
        let (name, children) = (symbol.name.clone(), std::mem::take(&mut symbol.children));
        flat.push((symbol, container.map(str::to_owned)));
        flatten(children, Some(&name), flat);
    }
}

fn information(
    state: &State,
    path: &Arc<Path>,
    (symbol, container_name): (Symbol, Option<String>),
) -> SymbolInformation {
    let location = state.location(&Place { path: path.clone(), span: symbol.name_span });
    SymbolInformation { kind: kind(&symbol), name: symbol.name, location, container_name, tags: None, deprecated: None }
}

pub(crate) fn symbols(target: &Target) -> Option<DocumentSymbolResponse> {
    let (symbols, mut flat) = (target.project.symbols(target.path()), Vec::new());
    if target.state.abilities.nested_symbols {
        return Some(DocumentSymbolResponse::Nested(symbols.iter().map(|symbol| nested(target, symbol)).collect()));
    }
    flatten(symbols, None, &mut flat);
    Some(DocumentSymbolResponse::Flat(
        flat.into_iter().map(|symbol| information(target.state, &target.source.path, symbol)).collect(),
    ))
}

/// The snippets and lists whose names have the query's characters in order. Those that have it in one piece come first.
pub(crate) fn workspace_symbols(state: &State, query: &str) -> Vec<SymbolInformation> {
    let (query, mut found) = (query.to_lowercase(), Vec::new());
    for project in state.workspace.projects().iter().filter(|project| !uris::is_apart(project.root())) {
        for path in project.templates() {
            let mut flat = Vec::new();
            flatten(project.symbols(path), None, &mut flat);
            for entry in flat
                .into_iter()
                .filter(|(symbol, _)| !matches!(symbol.kind, editor::SymbolKind::Param | editor::SymbolKind::Section))
            {
                let name = entry.0.name.to_lowercase();
                let mut characters = name.chars();
                if query.chars().all(|wanted| characters.any(|character| character == wanted)) {
                    found.push(((!name.contains(&query), name.len(), name), path, entry));
                }
            }
        }
    }
    found.sort_by(|left, right| (&left.0, left.1).cmp(&(&right.0, right.1)));
    found.into_iter().take(MAX_WORKSPACE_SYMBOLS).map(|(_, path, entry)| information(state, path, entry)).collect()
}

pub(crate) fn folds(target: &Target) -> Option<Vec<FoldingRange>> {
    let line = |offset| target.source.lines().line_of(offset) as u32;
    let folds = target.project.folds(target.path()).into_iter().map(|fold| FoldingRange {
        start_line: line(fold.span.start()),
        end_line: line(fold.span.end()),
        kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
        ..FoldingRange::default()
    });
    Some(folds.take(target.state.abilities.most_folds.unwrap_or(usize::MAX)).collect())
}

pub(crate) fn selections(target: &Target, positions: &[Position]) -> Option<Vec<SelectionRange>> {
    // Each level nests the reply's JSON, and clients' parsers have their limits.
    const MOST_LEVELS: usize = 64;
    let selection = |&position: &Position| {
        let spans = target.project.enclosing(target.path(), target.offset(position)).into_iter().take(MOST_LEVELS);
        let innermost =
            spans.rfold(None, |parent, span| Some(Box::new(SelectionRange { range: target.range(span), parent })));
        innermost.map_or(SelectionRange { range: Range::new(position, position), parent: None }, |innermost| *innermost)
    };
    Some(positions.iter().map(selection).collect())
}

pub(crate) fn links(target: &Target) -> Option<Vec<DocumentLink>> {
    let links = target.project.links(target.path()).into_iter();
    Some(
        links
            .map(|(span, path)| DocumentLink {
                range: target.range(span),
                target: Some(target.state.uri(&path)),
                tooltip: None,
                data: None,
            })
            .collect(),
    )
}
