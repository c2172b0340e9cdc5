//! The preview's requests and notifications. `docs/preview.md` describes them.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use neutral_analysis::{Source, Workspace};
use neutral_preview::{Connection, Editor, Permissions, Previews, Server};
use neutral_syntax::Span;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tokio::sync::mpsc::UnboundedSender;
use tower_lsp_server::ls_types::notification::Notification;
use tower_lsp_server::ls_types::{ShowDocumentParams, TextDocumentIdentifier};

use crate::worker::{Message, Notice, Queue};

/// Starts the local server, and answers with the address of a file's preview.
pub(crate) const COMMAND: &str = "neutral.servePreview";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct OpenParams {
    pub(crate) text_document: TextDocumentIdentifier,
    #[serde(flatten)]
    pub(crate) permissions: Permissions,
}

#[derive(Deserialize)]
pub(crate) struct CloseParams {
    pub(crate) id: u64,
}

/// Passes between a preview's page and its session, in either direction.
#[derive(Serialize, Deserialize)]
pub(crate) struct Relayed {
    pub(crate) id: u64,
    pub(crate) message: Value,
}

impl Notification for Relayed {
    type Params = Relayed;
    const METHOD: &'static str = "neutral/preview/message";
}

/// The language server, as a preview sees it.
pub(crate) struct Link {
    pub(crate) worker: Queue,
    pub(crate) shows_documents: bool,
}

impl Editor for Link {
    fn with_workspace(&self, task: Box<dyn FnOnce(&mut Workspace) + Send>) {
        self.worker.send(Message::Task(Box::new(|state| task(&mut state.workspace))));
    }

    fn can_reveal(&self) -> bool {
        self.shows_documents
    }

    fn reveal(&self, source: Arc<Source>, span: Span) {
        self.worker.send(Message::Task(Box::new(move |state| {
            let Some(uri) = state.uri(&source.path) else { return };
            let selection = Some(state.abilities.unit.range(&source, span));
            state.notify(Notice::Show(ShowDocumentParams { uri, external: None, take_focus: Some(true), selection }));
        })));
    }
}

/// The previews that the client has asked for.
pub(crate) struct Registry {
    previews: Previews,
    notices: UnboundedSender<Notice>,
    /// The last id that was given out, and those that are open.
    embedded: Mutex<(u64, HashMap<u64, Arc<Connection>>)>,
    server: Mutex<Option<Server>>,
}

impl Registry {
    pub(crate) fn new(previews: Previews, notices: UnboundedSender<Notice>) -> Registry {
        Registry { previews, notices, embedded: Mutex::default(), server: Mutex::default() }
    }

    pub(crate) fn open(&self, file: PathBuf, permissions: Permissions) -> std::io::Result<Value> {
        let (last_id, open) = &mut *self.embedded.lock().unwrap_or_else(PoisonError::into_inner);
        *last_id += 1;
        let (id, notices) = (*last_id, self.notices.clone());
        let report = move |message| drop(notices.send(Notice::Preview(Relayed { id, message })));
        open.insert(id, self.previews.open(file, permissions, report)?);
        Ok(json!({"id": id, "html": neutral_preview::shell_page()}))
    }

    pub(crate) fn relay(&self, Relayed { id, message }: Relayed) {
        if let Some(connection) = self.embedded.lock().unwrap_or_else(PoisonError::into_inner).1.get(&id) {
            connection.receive(message);
        }
    }

    pub(crate) fn close(&self, id: u64) {
        self.embedded.lock().unwrap_or_else(PoisonError::into_inner).1.remove(&id);
    }

    pub(crate) fn serve(&self, file: PathBuf, permissions: Permissions) -> std::io::Result<String> {
        let mut slot = self.server.lock().unwrap_or_else(PoisonError::into_inner);
        let server = slot.take().map_or_else(|| Server::start(self.previews.clone(), 0), Ok)?;
        Ok(slot.insert(server).offer(&file, permissions))
    }
}
