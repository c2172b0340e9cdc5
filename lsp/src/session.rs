//! What `initialize` sets up, and the ways in which a handler gets work done. None lets a panic reach the protocol.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::Uri;

use crate::capabilities::Abilities;
use crate::features::Target;
use crate::notices::Notices;
use crate::preview::Registry;
use crate::uris;
use crate::worker::{self, Message, Queue, State};

pub(crate) struct Session {
    pub(crate) abilities: Abilities,
    worker: Queue,
    previews: Registry,
    /// Where documents that are no files are taken to lie.
    home: PathBuf,
}

pub(crate) fn request_failed(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into().into(), data: None }
}

impl Session {
    pub(crate) fn start(abilities: Abilities, folders: &[Uri], notices: Notices) -> std::io::Result<Session> {
        let nowhere = std::env::temp_dir().join("neutral-untitled");
        let folders: Vec<PathBuf> = folders.iter().map(|uri| uris::to_path(uri, &nowhere)).collect();
        let home = folders.first().cloned().unwrap_or(nowhere);
        let (worker, previews) = worker::spawn(abilities, folders, notices.clone())?;
        Ok(Session { abilities, worker, previews: Registry::new(previews, notices), home })
    }

    pub(crate) fn path(&self, uri: &Uri) -> PathBuf {
        uris::to_path(uri, &self.home)
    }

    /// The messages about files give their URIs as plain strings.
    pub(crate) fn path_of(&self, uri: &str) -> Option<PathBuf> {
        Some(self.path(&uri.parse().ok()?))
    }

    pub(crate) fn send(&self, message: Message) {
        self.worker.send(message);
    }

    pub(crate) fn run(&self, task: impl FnOnce(&mut State) + Send + 'static) {
        self.worker.run(task);
    }

    /// Queues a question for the worker at once. It is skipped if the request is cancelled before its turn.
    pub(crate) fn ask<T, F>(&self, question: F) -> impl Future<Output = Result<T>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&mut State) -> T + Send + 'static,
    {
        let (reply, answer) = oneshot::channel();
        self.run(move |state| {
            if !reply.is_closed() {
                drop(reply.send(question(state)));
            }
        });
        async { answer.await.map_err(|_| Error::internal_error()) }
    }

    /// Asks about one document, open or not. One that cannot be read has no answer.
    pub(crate) async fn ask_about<T: Send + 'static>(
        &self,
        uri: &Uri,
        question: impl FnOnce(&Target) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let path = self.path(uri);
        let answer = self.ask(move |state| {
            if state.workspace.project(&path).is_none() && path.is_file() {
                state.workspace.load(&path);
            }
            let project = state.workspace.project(&path)?;
            question(&Target { state, project, source: project.source(&path)? })
        });
        answer.await
    }

    /// On a thread of its own, so that a slow page holds up neither edits nor other requests.
    pub(crate) async fn render(&self, uri: &Uri, preview: Option<String>) -> Result<Value> {
        let job =
            self.ask_about(uri, move |target| Some(target.project.render_job(&target.source.path, preview.as_deref())));
        let unreadable = || request_failed(format!("{} is not open and cannot be read", uri.as_str()));
        let job = job.await?.ok_or_else(unreadable)?.map_err(request_failed)?;
        let rendered = tokio::task::spawn_blocking(move || job.run_in_editor()).await;
        rendered.map_err(|_| Error::internal_error())?.map_err(request_failed)
    }

    /// Previews are opened and closed here, so that they need not wait for the worker.
    pub(crate) fn with_previews<T>(&self, action: impl FnOnce(&Registry) -> T) -> Result<T> {
        catch_unwind(AssertUnwindSafe(|| action(&self.previews))).map_err(|_| Error::internal_error())
    }
}
