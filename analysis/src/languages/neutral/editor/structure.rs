//! The shape of one file: symbols, folds, selections and links.

use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::neutral::Block;
use neutral_syntax::neutral::ast::{self, AstNode};

use super::target;
use crate::base::spelling;
use crate::languages::neutral::mentions::{self, NameKind, Role};
use crate::languages::neutral::{File, document};
use crate::model::answers::{Fold, Symbol, SymbolKind};

pub(in crate::languages::neutral) fn symbols(file: File) -> Vec<Symbol> {
    symbols_in(file.document.root())
}

fn symbols_in(block: Block) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for bif in block.bifs().filter(|&bif| document::unparsed_part(bif).is_none()) {
        let children = symbols_in(bif.content());
        let definition =
            mentions::first(bif).filter(|mention| mention.role == Role::Defines && !mention.name.span().is_empty());
        let (name, kind) = match definition.map(|mention| (mention.name, mention.kind)) {
            Some((name, NameKind::Snippet)) => (name, SymbolKind::Snippet),
            Some((name, NameKind::List)) => (name, SymbolKind::List),
            Some((name, NameKind::Param)) => (name, SymbolKind::Param),
            _ => {
                symbols.extend(children);
                continue;
            }
        };
        let shown = name.source().split_whitespace().collect::<Vec<_>>().join(" ");
        symbols.push(Symbol { name: shown, kind, span: bif.span(), name_span: name.span(), children });
    }
    symbols
}

pub(in crate::languages::neutral) fn folds(file: File) -> Vec<Fold> {
    let outline = &file.document.outline;
    let bifs = outline.bifs(file.text()).map(|bif| Fold { span: bif.span(), is_comment: false });
    let mut folds: Vec<Fold> = bifs.chain(outline.comments().map(|span| Fold { span, is_comment: true })).collect();
    for fold in &mut folds {
        // The line of the `:}` stays in view, since it often opens an `else`.
        let inside = file.text()[fold.span].trim_end_matches(":}").trim_end_matches('*');
        fold.span = Span::at(fold.span.start(), inside.trim_end().len());
    }
    folds.retain(|fold| file.text()[fold.span].contains(['\n', '\r']));
    folds.sort_by_key(|fold| fold.span.start());
    folds
}

pub(in crate::languages::neutral) fn enclosing(file: File, offset: usize) -> Vec<Span> {
    let (text, tree) = (file.text(), ast::Template::around(file.text(), &file.document.outline, Span::at(offset, 0)));
    let Some(leaf) = tree.syntax().token_at_offset((offset as u32).into()).right_biased() else { return Vec::new() };
    let word = Span::from(leaf.text_range()).words(text).find(|word| word.touches(offset));
    let name = target::at(file, offset).into_iter().flat_map(|target| [target.span, target.mention.name.span()]);
    let nodes =
        leaf.parent_ancestors().map(|node| Span::from(node.text_range())).flat_map(|span| [span.trim(text), span]);
    let mut candidates: Vec<Span> =
        word.into_iter().chain(name).chain(nodes).filter(|span| span.touches(offset) && !span.is_empty()).collect();
    candidates.sort_by_key(|span| span.len());
    candidates.dedup_by(|larger, smaller| larger == smaller || !larger.covers(*smaller));
    candidates
}

pub(in crate::languages::neutral) fn links(file: File) -> Vec<(Span, Arc<Path>)> {
    let names = file.document.mentions().filter(|mention| mention.kind.is_file());
    let links = names.filter_map(|mention| {
        let name = mention.spelling();
        // A name with a hole in its last part stands for several files, even while only one exists.
        let is_one_file = !spelling::is_computed(name.rsplit('/').next()?);
        let [target] = &*file.targets(&name) else { return None };
        (is_one_file && !target.is_dir()).then(|| (mention.name.span(), target.clone()))
    });
    links.collect()
}
