//! The previews that the client has opened, and their way back to the server.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use dashmap::DashMap;
use neutral_analysis::{Source, Workspace};
use neutral_preview::{Connection, Editor, Permissions, Previews, Server};
use neutral_syntax::Span;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tower_lsp_server::ls_types::ShowDocumentParams;
use tower_lsp_server::ls_types::notification::Notification;

use crate::notices::{Notice, Notices};
use crate::worker::Queue;

/// Passes between a preview's page and its session, in either direction.
#[derive(Serialize, Deserialize)]
pub(crate) struct Relayed {
    id: u64,
    message: Value,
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
        self.worker.run(|state| task(&mut state.workspace));
    }

    fn can_reveal(&self) -> bool {
        self.shows_documents
    }

    fn reveal(&self, source: Arc<Source>, span: Span) {
        self.worker.run(move |state| {
            let uri = state.uri(&source.path);
            let selection = Some(state.abilities.unit.range(&source, span));
            state.notices.send(Notice::Show(ShowDocumentParams {
                uri,
                external: None,
                take_focus: Some(true),
                selection,
            }));
        });
    }
}

pub(crate) struct Registry {
    previews: Previews,
    notices: Notices,
    last_id: AtomicU64,
    /// Those in the editor's own web views.
    embedded: DashMap<u64, Arc<Connection>>,
    server: Mutex<Option<Server>>,
}

impl Registry {
    pub(crate) fn new(previews: Previews, notices: Notices) -> Registry {
        Registry { previews, notices, last_id: AtomicU64::new(0), embedded: DashMap::new(), server: Mutex::default() }
    }

    /// Returns the preview's id.
    pub(crate) fn open(&self, file: PathBuf, permissions: Permissions) -> std::io::Result<u64> {
        let (id, notices) = (self.last_id.fetch_add(1, Ordering::Relaxed) + 1, self.notices.clone());
        let report = move |message| notices.send(Notice::Preview(Relayed { id, message }));
        self.embedded.insert(id, self.previews.open(file, permissions, report)?);
        Ok(id)
    }

    pub(crate) fn relay(&self, Relayed { id, message }: Relayed) {
        if let Some(connection) = self.embedded.get(&id) {
            connection.receive(message);
        }
    }

    pub(crate) fn close(&self, id: u64) {
        self.embedded.remove(&id);
    }

    /// Returns the preview's address.
    pub(crate) fn serve(&self, file: &Path, permissions: Permissions) -> std::io::Result<String> {
        let mut slot = self.server.lock().unwrap_or_else(PoisonError::into_inner);
        let server = slot.take().map_or_else(|| Server::start(self.previews.clone(), 0), Ok)?;
        Ok(slot.insert(server).offer(file, permissions))
    }
}
