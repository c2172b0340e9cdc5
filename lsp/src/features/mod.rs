//! The analysis's plain data in the protocol's terms.

pub(crate) mod actions;
pub(crate) mod completion;
pub(crate) mod edits;
pub(crate) mod help;
pub(crate) mod hover;
pub(crate) mod navigation;
pub(crate) mod rename;
pub(crate) mod structure;
pub(crate) mod tokens;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use neutral_analysis::{Change, Project, Source};
use neutral_syntax::Span;
use tower_lsp_server::ls_types::*;

use crate::state::State;

/// The document that a request is about.
pub(crate) struct Target<'a> {
    pub(crate) state: &'a State,
    pub(crate) project: &'a Project,
    pub(crate) source: Arc<Source>,
}

impl<'a> Target<'a> {
    pub(crate) fn new(state: &'a State, path: &Path) -> Option<Target<'a>> {
        let project = state.workspace.project(path)?;
        Some(Target { state, project, source: project.source(path)? })
    }

    fn path(&self) -> &Path {
        &self.source.path
    }

    fn offset(&self, position: Position) -> usize {
        self.state.abilities.unit.offset(&self.source, position)
    }

    fn span(&self, range: Range) -> Span {
        self.state.abilities.unit.span(&self.source, range)
    }

    fn range(&self, span: Span) -> Range {
        self.state.abilities.unit.range(&self.source, span)
    }
}

fn markup(markdown: String, is_supported: bool) -> MarkupContent {
    match is_supported {
        true => MarkupContent { kind: MarkupKind::Markdown, value: markdown },
        false => {
            let lines: Vec<&str> = markdown.lines().filter(|line| !line.starts_with("```")).collect();
            MarkupContent { kind: MarkupKind::PlainText, value: lines.join("\n") }
        }
    }
}

/// `None` if the change creates a file and the client cannot.
fn workspace_edit(state: &State, change: &Change) -> Option<WorkspaceEdit> {
    let mut by_file: BTreeMap<&Path, Vec<TextEdit>> = BTreeMap::new();
    for edit in &change.edits {
        by_file
            .entry(&edit.place.path)
            .or_default()
            .push(TextEdit::new(state.location(&edit.place).range, edit.text.clone()));
    }
    if !change.created.is_empty() && !state.abilities.creates_files {
        return None;
    } else if change.created.is_empty() && change.moved.is_empty() && !state.abilities.versioned_edits {
        let changes = by_file.into_iter().map(|(path, edits)| (state.uri(path), edits));
        return Some(WorkspaceEdit::new(changes.collect()));
    }
    let mut operations = Vec::new();
    for path in &change.created {
        let create = CreateFile { uri: state.uri(path), options: None, annotation_id: None };
        operations.push(DocumentChangeOperation::Op(ResourceOp::Create(create)));
    }
    for (path, edits) in by_file {
        let text_document =
            OptionalVersionedTextDocumentIdentifier { uri: state.uri(path), version: state.version(path) };
        let edits = edits.into_iter().map(OneOf::Left).collect();
        operations.push(DocumentChangeOperation::Edit(TextDocumentEdit { text_document, edits }));
    }
    for [from, to] in &change.moved {
        let rename =
            RenameFile { old_uri: state.uri(from), new_uri: state.uri(to), options: None, annotation_id: None };
        operations.push(DocumentChangeOperation::Op(ResourceOp::Rename(rename)));
    }
    Some(WorkspaceEdit { document_changes: Some(DocumentChanges::Operations(operations)), ..WorkspaceEdit::default() })
}
