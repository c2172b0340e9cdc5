//! What `initialize` sets up, and the ways in which a handler gets work done. None lets a panic reach the protocol.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use dashmap::DashMap;
use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::{
    DocumentDiagnosticParams, DocumentDiagnosticReportKind, Hover, Position, TextDocumentItem, Uri,
    WorkspaceDiagnosticParams, WorkspaceDocumentDiagnosticReport,
};

use crate::abilities::Abilities;
use crate::diagnostics::{DocumentPull, WorkspacePull};
use crate::features::Target;
use crate::features::hover::Question;
use crate::notices::Notices;
use crate::preview::Registry;
use crate::state::State;
use crate::uris::{self, Folder, wrapping};
use crate::worker::{self, Message, Queue};

pub(crate) struct Session {
    pub(crate) abilities: Abilities,
    worker: Queue,
    previews: Registry,
    /// Where untitled documents are taken to lie.
    home: Option<PathBuf>,
    /// The paths of the open documents. A path can depend on the disk, and must not change while its document is open.
    opened: DashMap<Uri, PathBuf>,
}

pub(crate) fn request_failed(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into().into(), data: None }
}

fn our_fault(work: &str) -> Error {
    tracing::error!("{work} failed");
    Error::internal_error()
}

impl Session {
    pub(crate) fn start(abilities: Abilities, folders: Vec<Folder>, notices: Notices) -> std::io::Result<Session> {
        let home = folders.first().map(|folder| folder.path.clone());
        let (worker, previews) = worker::spawn(abilities, folders, notices.clone())?;
        Ok(Session { abilities, worker, previews: Registry::new(previews, notices), home, opened: DashMap::new() })
    }

    pub(crate) fn path(&self, uri: &Uri) -> PathBuf {
        self.opened.get(uri).map_or_else(|| self.path_on_disk(uri.as_str()), |path| path.clone())
    }

    pub(crate) fn path_on_disk(&self, uri: &str) -> PathBuf {
        uris::to_path(uri, self.home.as_deref())
    }

    pub(crate) fn open(&self, item: TextDocumentItem) {
        let path = self.path(&item.uri);
        self.opened.insert(item.uri.clone(), path.clone());
        self.send(Message::Opened(path, item));
    }

    pub(crate) fn close(&self, uri: &Uri) {
        let path = self.path(uri);
        self.opened.retain(|_, opened| *opened != path);
        self.send(Message::Closed(path));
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
            // An excluded template is no part of its project, but may still be read with the editor's help.
            let project = state.workspace.project(&path)?;
            let is_guest = project.excludes(&path) && !project.has_template(&path) && state.is_open_template(&path);
            if is_guest {
                state.workspace.adopt(&path);
            }
            let target = Target::new(state, &path);
            if target.is_none() {
                tracing::debug!("a request about {} has no answer, since that cannot be read", path.display());
            }
            let answer = target.and_then(|target| question(&target));
            if is_guest {
                state.workspace.release(&path);
            }
            answer
        });
        answer.await
    }

    /// Queues a message that carries its own way back, and waits for the answer.
    /// The message is sent at once, whenever the answer is awaited.
    fn send_and_wait<T, F>(&self, message: F) -> impl Future<Output = Result<T>> + use<T, F>
    where
        F: FnOnce(oneshot::Sender<T>) -> Message,
    {
        let (reply, answer) = oneshot::channel();
        self.send(message(reply));
        async { answer.await.map_err(|_| Error::internal_error()) }
    }

    pub(crate) async fn pull_document(&self, params: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportKind> {
        let path = self.path(&params.text_document.uri);
        let previous_id = params.previous_result_id;
        self.send_and_wait(|reply| Message::PullDocument(path, DocumentPull { previous_id, reply })).await
    }

    pub(crate) async fn pull_workspace(
        &self,
        params: WorkspaceDiagnosticParams,
    ) -> Result<Vec<WorkspaceDocumentDiagnosticReport>> {
        self.send_and_wait(|reply| Message::PullWorkspace(WorkspacePull { params, reply })).await
    }

    pub(crate) fn settle(&self) -> impl Future<Output = Result<u64>> + use<> {
        self.send_and_wait(Message::Settle)
    }

    /// On a thread of its own, so that a slow page holds up neither edits nor other requests.
    pub(crate) async fn render(&self, uri: &Uri, preview: Option<String>) -> Result<Value> {
        let job =
            self.ask_about(uri, move |target| Some(target.project.page_job(&target.source.path, preview.as_deref())));
        let unreadable =
            || request_failed(format!("{} is not open and cannot be read", wrapping::unwrap(uri.as_str())));
        let job = job.await?.ok_or_else(unreadable)?.map_err(request_failed)?;
        let rendered = tokio::task::spawn_blocking(move || job.run_in_editor()).await;
        rendered.map_err(|_| our_fault("a render"))?.map_err(request_failed)
    }

    /// The page is rendered on a thread of its own, and is left out if it is slow.
    pub(crate) async fn hover(&self, uri: &Uri, position: Position) -> Result<Option<Hover>> {
        let Some(question) = self.ask_about(uri, move |target| Question::new(target, position)).await? else {
            return Ok(None);
        };
        let page = question.is_about_a_page().then(|| self.previews.explain(&question.source.path));
        tokio::task::spawn_blocking(move || question.answer(page.as_deref())).await.map_err(|_| our_fault("a hover"))
    }

    /// Previews are opened and closed here, so that they need not wait for the worker.
    pub(crate) fn with_previews<T>(&self, action: impl FnOnce(&Registry) -> T) -> Result<T> {
        catch_unwind(AssertUnwindSafe(|| action(&self.previews))).map_err(|_| our_fault("a message to a preview"))
    }
}
