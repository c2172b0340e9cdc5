//! Between `{:` and `;`: modifiers and the names of BIFs.

use neutral_syntax::Span;
use neutral_syntax::neutral::catalogue::{BUILTINS, Builtin, form_pieces};
use neutral_syntax::neutral::{Modifier, ast};

use super::Caret;
use crate::base::markdown::code_block;
use crate::model::answers::{Completion, CompletionKind, Piece};

pub(super) fn complete(caret: Caret, node: &ast::Bif) -> Vec<Completion> {
    let Caret { bif, offset, .. } = caret;
    let mut items = Vec::new();
    if offset <= bif.name_span().start() {
        let unused = Modifier::ALL.into_iter().filter(|&modifier| node.modifiers().all(|given| given != modifier));
        items.extend(unused.filter_map(|modifier| {
            let doc = match node.kind() {
                Some(kind) => kind.builtin().modifier_doc(modifier)?,
                None => "",
            };
            let item = Completion::new(modifier.symbol(), CompletionKind::Modifier, Span::at(offset, 0));
            Some(item.detail(modifier.name()).documented(doc))
        }));
    }
    // In front of a name that is already right, only modifiers make sense.
    if offset < bif.name_span().start() || (offset == bif.name_span().start() && node.kind().is_some()) {
        return items;
    }
    let fitting = BUILTINS
        .iter()
        .filter(|builtin| !builtin.is_deprecated && node.modifiers().all(|given| builtin.accepts(given)));
    let bifs = fitting.flat_map(|builtin| builtin.kind.names().iter().map(move |name| item(caret, builtin, name)));
    bifs.chain(items).collect()
}

fn item(caret: Caret, builtin: &Builtin, name: &str) -> Completion {
    let bif = caret.bif;
    let mut item = Completion::new(if name.is_empty() { ";" } else { name }, CompletionKind::Builtin, bif.name_span());
    item.insert = vec![Piece::Text(name.to_owned())];
    if !bif.has_semicolon() {
        item.insert.push(Piece::Text(";".to_owned()));
    }
    if !bif.has_semicolon() && (!bif.is_closed() || bif.content().trim().span().is_empty()) {
        item.insert.extend(form_pieces(builtin.forms[0]).map(|(piece, is_placeholder)| match is_placeholder {
            true => Piece::Placeholder(piece[1..piece.len() - 1].to_owned()),
            false => Piece::Text(piece.to_owned()),
        }));
        if !bif.is_closed() {
            item.insert.push(Piece::Text(":}".to_owned()));
        }
    }
    let documentation = format!("{}\n\n{}", builtin.doc, code_block("ntpl", builtin.example));
    item.detail(builtin.signature(builtin.forms[0])).documented(documentation)
}
