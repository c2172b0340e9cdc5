//! The shape of one file: symbols, folds, selections and links.

use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;
use rowan::SyntaxToken;

use crate::base::spelling;
use crate::model::answers::{Fold, Symbol, SymbolKind};
use crate::model::{File, Frontend, Namespace, Occurrence, Part, Role};

pub(super) fn symbols<L: Frontend>(file: File<L>) -> Vec<Symbol> {
    let definitions = L::occurrences(file).into_iter().filter(|found| found.role == Role::Defines);
    let mut flat: Vec<Symbol> = definitions.filter_map(|definition| symbol(file.text(), &definition)).collect();
    flat.extend(L::landmarks(file));
    flat.retain(|symbol| !symbol.name.trim().is_empty());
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

fn symbol(text: &str, definition: &Occurrence) -> Option<Symbol> {
    let name_span = definition.place.span;
    // The name in a closing tag.
    if !definition.construct.covers(name_span) {
        return None;
    }
    let mut name = text[name_span].split_whitespace().collect::<Vec<_>>().join(" ");
    if definition.space == Namespace::Slot {
        name.insert(0, '#');
    }
    let kind = match definition.space {
        Namespace::List => SymbolKind::List,
        Namespace::Param => SymbolKind::Param,
        _ => SymbolKind::Snippet,
    };
    Some(Symbol { name, kind, span: definition.construct, name_span, children: Vec::new() })
}

pub(super) fn folds<L: Frontend>(file: File<L>) -> Vec<Fold> {
    let mut folds: Vec<Fold> = Vec::new();
    for element in L::tree(file).descendants_with_tokens() {
        let part = L::part(element.kind());
        if !matches!(part, Part::Construct | Part::Tag | Part::Comment) {
            continue;
        }
        let whole = Span::from(element.text_range());
        // The line of the closing tag stays in view, since it often opens an `else`.
        let last = element.as_node().and_then(|node| node.last_child_or_token());
        let closer = last.filter(|last| matches!(L::part(last.kind()), Part::Tag | Part::Closer));
        let end = closer.map_or(whole.end(), |closer| closer.text_range().start().into());
        let span = Span::new(whole.start(), end).trim(file.text());

        let has_several_lines = file.source().line_at(span.start()).end() < span.end();
        let starts_with_the_last = folds.last().is_some_and(|last| last.span.start() == span.start());
        if has_several_lines && !starts_with_the_last {
            folds.push(Fold { span, is_comment: part == Part::Comment });
        }
    }
    folds
}

/// Where two tokens meet, it is the one that starts there.
fn token_at<L: Frontend>(file: File<L>, offset: usize) -> Option<SyntaxToken<L::Syntax>> {
    if offset > file.text().len() {
        return None;
    }
    L::tree_within(file, Span::at(offset, 0)).token_at_offset((offset as u32).into()).right_biased()
}

/// Ever larger spans around the cursor.
pub(super) fn enclosing<L: Frontend>(file: File<L>, offset: usize) -> Vec<Span> {
    let Some(token) = token_at(file, offset) else { return Vec::new() };
    let text = file.text();
    let mut spans: Vec<Span> = Span::from(token.text_range()).words(text).filter(|word| word.touches(offset)).collect();
    spans.extend(L::subject_at(file, offset).map(|subject| subject.span));
    for node in token.parent_ancestors() {
        let span = Span::from(node.text_range());
        spans.extend([span.trim(text), span]);
    }
    spans.retain(|span| span.touches(offset) && !span.is_empty());
    spans.sort_by_key(|span| span.len());
    spans.dedup_by(|larger, smaller| larger == smaller || !larger.covers(*smaller));
    spans
}

/// The language's own constructs that hold the cursor, innermost first.
pub(super) fn constructs_around<L: Frontend>(file: File<L>, offset: usize) -> Vec<Span> {
    let Some(token) = token_at(file, offset) else { return Vec::new() };
    let constructs =
        token.parent_ancestors().filter(|node| matches!(L::part(node.kind()), Part::Construct | Part::Tag));
    constructs.map(|node| node.text_range().into()).collect()
}

pub(super) fn links<L: Frontend>(file: File<L>) -> Vec<(Span, Arc<Path>)> {
    let mut links = Vec::new();
    for found in L::occurrences(file).into_iter().filter(|found| found.space.is_file()) {
        // A name with a hole in its last part stands for several files, even while only one exists.
        if found.name.rsplit('/').next().is_some_and(spelling::is_computed) {
            continue;
        }
        if let [target] = &*L::targets(file, &found.name)
            && !target.is_dir()
        {
            links.push((found.place.span, target.clone()));
        }
    }
    links
}
