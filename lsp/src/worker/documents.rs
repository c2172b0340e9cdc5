//! The open documents, and the way from a place in any file to one that the client understands.

use std::path::Path;
use std::sync::Arc;

use neutral_analysis::{LanguageInfo, Place, REGISTRY, Source};
use neutral_syntax::MAX_FILE_BYTES;
use ropey::Rope;
use tower_lsp_server::ls_types::{DidChangeTextDocumentParams, Location, TextDocumentItem, Uri};

use super::State;
use crate::uris;

pub(super) struct Document {
    uri: Uri,
    version: i32,
    text: Rope,
    language: Option<&'static LanguageInfo>,
}

impl State {
    pub(super) fn open(&mut self, path: &Path, item: TextDocumentItem) {
        let TextDocumentItem { uri, language_id, version, text } = item;
        if self.uri(path) != uri {
            self.withdraw(path);
        }
        let (text, language) = (Rope::from_str(&text), REGISTRY.named(&language_id).ok());
        self.documents.insert(path.to_owned(), Document { uri, version, text, language });
        self.note_edit(path);
    }

    pub(super) fn edit(&mut self, path: &Path, edit: &DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get_mut(path) else { return };
        edit.content_changes.iter().for_each(|change| self.abilities.unit.apply(&mut document.text, change));
        #[cfg(test)]
        super::tests::panic_on_cue("edit", &document.text.to_string());
        document.version = edit.text_document.version;
        self.note_edit(path);
    }

    fn note_edit(&mut self, path: &Path) {
        self.edited.insert(path.to_owned());
        self.unpublished.insert(path.to_owned());
        self.interruptions = 0;
        self.previews.changed(path);
    }

    pub(super) fn close(&mut self, path: &Path) {
        self.withdraw(path);
        self.documents.remove(path);
        self.edited.remove(path);
        self.unpublished.remove(path);
        self.failed.remove(path);
        self.workspace.close(path);
        self.workspace.unload_idle_projects();
        self.previews.changed(path);
    }

    /// Gives the workspace a document's newest text.
    pub(super) fn hand_over(&mut self, path: &Path) {
        let Some(Document { text, language, .. }) = self.documents.get(path) else { return };
        let text = if text.len_bytes() > MAX_FILE_BYTES {
            self.notices.warn(format!("{} is over {} MiB, and is not checked.", path.display(), MAX_FILE_BYTES >> 20));
            String::new()
        } else {
            text.to_string()
        };
        #[cfg(test)]
        super::tests::panic_on_cue("hand over", &text);
        self.workspace.set_text(path, text.into(), *language);
    }

    pub(crate) fn is_open_template(&self, path: &Path) -> bool {
        let is_detected = || self.workspace.project(path).is_some_and(|project| project.language_of(path).is_some());
        self.documents.get(path).is_some_and(|document| document.language.is_some() || is_detected())
    }

    /// `None` for a file that is not open.
    pub(crate) fn version(&self, path: &Path) -> Option<i32> {
        self.documents.get(path).map(|document| document.version)
    }

    pub(crate) fn uri(&self, path: &Path) -> Uri {
        match self.documents.get(path) {
            Some(document) => document.uri.clone(),
            None => uris::from_path(path, &self.folders),
        }
    }

    /// A schema may lie outside every project.
    pub(crate) fn source(&self, path: &Path) -> Option<Arc<Source>> {
        self.workspace.project(path).or(self.workspace.projects().first())?.source(path)
    }

    /// A file that does not exist yet has only its start.
    pub(crate) fn location(&self, place: &Place) -> Location {
        let range = self.source(&place.path).map(|source| self.abilities.unit.range(&source, place.span));
        Location::new(self.uri(&place.path), range.unwrap_or_default())
    }
}
