//! Completion items, with only what the client has announced.

use neutral_analysis::editor::{Completion, CompletionKind, Piece};
use tower_lsp_server::ls_types::*;

use super::{Target, markup};
use crate::abilities::CompletionKinds;

/// The protocol's name for each kind.
const KINDS: [(CompletionKind, CompletionItemKind); 10] = [
    (CompletionKind::Builtin, CompletionItemKind::FUNCTION),
    (CompletionKind::Modifier, CompletionItemKind::OPERATOR),
    (CompletionKind::Keyword, CompletionItemKind::KEYWORD),
    (CompletionKind::Variable, CompletionItemKind::VARIABLE),
    (CompletionKind::Snippet, CompletionItemKind::METHOD),
    (CompletionKind::List, CompletionItemKind::ENUM),
    (CompletionKind::Param, CompletionItemKind::PROPERTY),
    (CompletionKind::Translation, CompletionItemKind::VALUE),
    (CompletionKind::File, CompletionItemKind::FILE),
    (CompletionKind::Folder, CompletionItemKind::FOLDER),
];

fn known_kind(kind: CompletionKind, known: CompletionKinds) -> Option<CompletionItemKind> {
    let &(_, theirs) = KINDS.iter().find(|(ours, _)| *ours == kind)?;
    known.has(theirs).then_some(theirs)
}

pub(crate) fn complete(target: &Target, position: Position) -> Option<CompletionResponse> {
    let found = target.project.complete(target.path(), target.offset(position));
    Some(CompletionResponse::Array(
        found.into_iter().enumerate().map(|(rank, found)| item(target, rank, found)).collect(),
    ))
}

fn item(target: &Target, rank: usize, found: Completion) -> CompletionItem {
    let abilities = target.state.abilities;
    let (format, text) = if abilities.snippets && needs_snippet(&found.insert) {
        (InsertTextFormat::SNIPPET, snippet(&found.insert))
    } else {
        (InsertTextFormat::PLAIN_TEXT, plain_text(&found.insert))
    };
    // Neovim does not fall back on the label: it shows every item that has an edit and no filter text.
    let filter_text = found.filter_text().to_owned();
    let documentation = Some(found.documentation).filter(|text| !text.is_empty());
    CompletionItem {
        label: found.label,
        kind: known_kind(found.kind, abilities.completion_kinds),
        detail: Some(found.detail).filter(|text| !text.is_empty()),
        documentation: documentation.map(|text| match markup(text, abilities.markdown_completions) {
            MarkupContent { kind: MarkupKind::PlainText, value } => Documentation::String(value),
            markdown => Documentation::MarkupContent(markdown),
        }),
        sort_text: Some(format!("{rank:05}")),
        filter_text: Some(filter_text),
        insert_text_format: Some(format),
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(target.range(found.span), text))),
        additional_text_edits: found.earlier_edit.map(|(span, text)| vec![TextEdit::new(target.range(span), text)]),
        ..CompletionItem::default()
    }
}

fn needs_snippet(pieces: &[Piece]) -> bool {
    pieces.iter().any(|piece| match piece {
        Piece::Placeholder(_) => true,
        // Neovim cuts plain text off at its first space.
        Piece::Text(text) => text.contains(char::is_whitespace),
    })
}

fn plain_text(pieces: &[Piece]) -> String {
    pieces.iter().map(|(Piece::Text(text) | Piece::Placeholder(text))| text.as_str()).collect()
}

fn snippet(pieces: &[Piece]) -> String {
    let escaped = |text: &str| text.replace('\\', "\\\\").replace('$', "\\$");
    let mut snippet = String::new();
    let mut stop = 0;
    for piece in pieces {
        match piece {
            Piece::Text(text) => snippet += &escaped(text),
            Piece::Placeholder(name) => {
                stop += 1;
                snippet += &if name.is_empty() {
                    format!("${{{stop}}}")
                } else {
                    format!("${{{stop}:{}}}", escaped(name).replace('}', "\\}"))
                };
            }
        }
    }
    snippet
}
