//! Taking in the changes to documents and files.

use std::path::Path;

use neutral_analysis::REGISTRY;
use neutral_syntax::MAX_FILE_BYTES;
use ropey::Rope;
use tower_lsp_server::ls_types::{DidChangeTextDocumentParams, TextDocumentItem};

use super::Worker;
use crate::state::Document;

impl Worker {
    pub(super) fn open(&mut self, path: &Path, item: TextDocumentItem) {
        if self.state.uri(path) != item.uri {
            self.reporter.withdraw(&self.state, path);
        }
        let document = Document {
            uri: item.uri,
            version: item.version,
            text: Rope::from_str(&item.text),
            language: REGISTRY.named(&item.language_id).ok(),
        };
        self.state.documents.insert(path.to_owned(), document);
        self.note_edit(path);
    }

    pub(super) fn edit(&mut self, path: &Path, edit: &DidChangeTextDocumentParams) {
        let Some(document) = self.state.documents.get_mut(path) else {
            tracing::warn!("an edit of {} is dropped, since that is not open", path.display());
            return;
        };
        for change in &edit.content_changes {
            self.state.abilities.unit.apply(&mut document.text, change);
        }
        #[cfg(test)]
        super::tests::panic_on_cue("edit", &document.text.to_string());
        document.version = edit.text_document.version;
        self.note_edit(path);
    }

    fn note_edit(&mut self, path: &Path) {
        self.edited.insert(path.to_owned());
        self.urgent.insert(path.to_owned());
        self.interruptions = 0;
        self.previews.changed(path);
    }

    pub(super) fn close(&mut self, path: &Path) {
        self.reporter.withdraw(&self.state, path);
        self.state.documents.remove(path);
        self.edited.remove(path);
        if !self.reporter.is_asked_about(path) {
            self.urgent.remove(path);
        }
        self.failed.remove(path);
        self.state.workspace.close(path);
        self.state.workspace.unload_idle_projects();
        self.previews.changed(path);
    }

    pub(super) fn take_in_changes(&mut self) {
        while let Some(path) = self.changed_on_disk.pop_first() {
            tracing::debug!("{} has changed on disk", path.display());
            self.contain(&path, |worker| worker.state.workspace.touch(&path));
            self.previews.changed(&path);
        }
        while let Some(path) = self.edited.pop_first() {
            self.contain(&path, |worker| worker.hand_over(&path));
        }
    }

    /// Gives the workspace a document's newest text.
    fn hand_over(&mut self, path: &Path) {
        let Some(document) = self.state.documents.get(path) else { return };
        let text = if document.text.len_bytes() > MAX_FILE_BYTES {
            let mebibytes = MAX_FILE_BYTES >> 20;
            self.state.notices.warn(format!("{} is over {mebibytes} MiB, and is not checked.", path.display()));
            String::new()
        } else {
            document.text.to_string()
        };
        #[cfg(test)]
        super::tests::panic_on_cue("hand over", &text);
        self.state.workspace.set_text(path, text.into(), document.language);
    }
}
