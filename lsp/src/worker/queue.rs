//! The way to the worker, for handlers, the watcher and previews.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use neutral_analysis::{Source, Workspace};
use neutral_preview::Editor;
use neutral_syntax::Span;
use tokio::sync::oneshot;
use tower_lsp_server::ls_types::{DidChangeTextDocumentParams, Position, ShowDocumentParams, TextDocumentItem};

use crate::diagnostics::{DocumentPull, WorkspacePull};
use crate::notices::Notice;
use crate::state::State;

pub(crate) enum Message {
    Opened(PathBuf, TextDocumentItem),
    Edited(PathBuf, DidChangeTextDocumentParams),
    Closed(PathBuf),
    ChangedOnDisk(Vec<PathBuf>),
    PullDocument(PathBuf, DocumentPull),
    PullWorkspace(WorkspacePull),
    /// For the previews.
    Cursor(PathBuf, Position),
    /// Runs once all earlier messages have been taken in.
    Task(Box<dyn FnOnce(&mut State) + Send>),
    /// Once no work is left, this gets the number of messages about diagnostics that were sent unasked.
    Settle(oneshot::Sender<u64>),
    /// The client will send no more requests.
    Ending,
}

#[derive(Clone)]
pub(crate) struct Queue {
    sender: Sender<Message>,
    has_news: Arc<AtomicBool>,
}

impl Queue {
    pub(super) fn new() -> (Queue, Receiver<Message>) {
        let (sender, messages) = mpsc::channel();
        (Queue { sender, has_news: Arc::default() }, messages)
    }

    /// Set by each message, to interrupt a check.
    pub(super) fn has_news(&self) -> &AtomicBool {
        &self.has_news
    }

    pub(crate) fn send(&self, message: Message) {
        // The worker outlives all that can send.
        let _ = self.sender.send(message);
        self.has_news.store(true, Ordering::SeqCst);
    }

    pub(crate) fn run(&self, task: impl FnOnce(&mut State) + Send + 'static) {
        self.send(Message::Task(Box::new(task)));
    }
}

/// The language server, as a preview sees it.
pub(super) struct PreviewLink {
    pub(super) worker: Queue,
    pub(super) shows_documents: bool,
}

impl Editor for PreviewLink {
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
            let params = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection };
            state.notices.send(Notice::Show(params));
        });
    }
}
