//! The previews that the client has opened.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use dashmap::DashMap;
use neutral_preview::{Connection, Explaining, Permissions, Previews, Server};
use serde::Deserialize;
use tower_lsp_server::ls_types::TextDocumentIdentifier;

use crate::notices::{Notice, Notices, Relayed};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct OpenParams {
    pub(crate) text_document: TextDocumentIdentifier,
    #[serde(flatten)]
    pub(crate) permissions: Permissions,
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
        let id = self.last_id.fetch_add(1, Ordering::Relaxed) + 1;
        let notices = self.notices.clone();
        let report = move |message| notices.send(Notice::Preview(Relayed { id, message }));
        self.embedded.insert(id, self.previews.open(file, permissions, report)?);
        Ok(id)
    }

    pub(crate) fn relay(&self, Relayed { id, message }: Relayed) {
        match self.embedded.get(&id) {
            Some(connection) => connection.receive(message),
            None => tracing::debug!("a message for preview {id} is dropped, since that is not open"),
        }
    }

    pub(crate) fn close(&self, id: u64) {
        self.embedded.remove(&id);
    }

    pub(crate) fn explain(&self, file: &Path) -> Arc<Explaining> {
        self.previews.explain(file)
    }

    /// Returns the preview's address.
    pub(crate) fn serve(&self, file: &Path, permissions: Permissions) -> std::io::Result<String> {
        let mut slot = self.server.lock().unwrap_or_else(PoisonError::into_inner);
        let server = slot.take().map_or_else(|| Server::start(self.previews.clone(), 0), Ok)?;
        Ok(slot.insert(server).offer(file, permissions))
    }
}
