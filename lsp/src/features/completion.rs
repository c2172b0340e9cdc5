//! Completion items, with only what the client has announced.

use neutral_analysis::editor::{Completion, CompletionKind, Piece};
use serde_json::{Value, json};
use tower_lsp_server::ls_types::*;

use super::{Target, markup};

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
/// A client that lists no kinds knows those of the protocol's first version, which lacked these.
const LATER_KINDS: [CompletionItemKind; 2] = [CompletionItemKind::OPERATOR, CompletionItemKind::FOLDER];

/// Which of `KINDS` the client knows.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Kinds([bool; KINDS.len()]);

impl Kinds {
    pub(crate) fn of(capabilities: &Value) -> Kinds {
        let listed = capabilities["textDocument"]["completion"]["completionItemKind"]["valueSet"].as_array();
        Kinds(KINDS.map(|(_, kind)| match listed {
            Some(listed) => listed.contains(&json!(kind)),
            None => !LATER_KINDS.contains(&kind),
        }))
    }

    fn name(self, kind: CompletionKind) -> Option<CompletionItemKind> {
        let index = KINDS.iter().position(|(ours, _)| *ours == kind)?;
        self.0[index].then_some(KINDS[index].1)
    }
}

pub(crate) fn complete(target: &Target, position: Position) -> Option<CompletionResponse> {
    let found = target.project.complete(target.path(), target.offset(position));
    Some(CompletionResponse::Array(
        found.into_iter().enumerate().map(|(rank, found)| item(target, rank, found)).collect(),
    ))
}

fn item(target: &Target, rank: usize, found: Completion) -> CompletionItem {
    let abilities = target.state.abilities;
    let is_snippet = abilities.snippets && found.insert.iter().any(|piece| matches!(piece, Piece::Placeholder(_)));
    let mut stops = 1..;
    let pieces = found.insert.into_iter().map(|piece| match piece {
        Piece::Text(text) | Piece::Placeholder(text) if !is_snippet => text,
        Piece::Text(text) => text.replace('\\', "\\\\").replace('$', "\\$"),
        Piece::Placeholder(name) => {
            let name = name.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}");
            format!("${{{}:{name}}}", stops.next().unwrap_or_default())
        }
    });
    let documentation = Some(found.documentation).filter(|text| !text.is_empty());
    CompletionItem {
        kind: abilities.completion_kinds.name(found.kind),
        detail: Some(found.detail).filter(|text| !text.is_empty()),
        documentation: documentation.map(|text| match markup(text, abilities.markdown_completions) {
            MarkupContent { kind: MarkupKind::PlainText, value } => Documentation::String(value),
            markdown => Documentation::MarkupContent(markdown),
        }),
        sort_text: Some(format!("{rank:05}")),
        filter_text: found.filter,
        insert_text_format: Some(if is_snippet { InsertTextFormat::SNIPPET } else { InsertTextFormat::PLAIN_TEXT }),
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(target.range(found.span), pieces.collect()))),
        label: found.label,
        ..CompletionItem::default()
    }
}
