//! The thread that owns the documents and their analysis.
//!
//! It works in this order: messages first, so that a burst of edits is analysed once and requests never wait behind
//! diagnostics; then the diagnostics of edited files; then, a slice at a time, the files that those edits affect.
//! A message interrupts a check, which starts again afterwards.

mod checks;
mod documents;
mod queue;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::Duration;

use neutral_analysis::{REGISTRY, Workspace, free_leftovers, is_noise};
use neutral_preview::Previews;
use tokio::sync::oneshot;

use crate::abilities::Abilities;
use crate::diagnostics::Reporter;
use crate::notices::Notices;
use crate::rule_pages::RulePages;
use crate::state::State;
use crate::uris::Folder;
use queue::PreviewLink;
pub(crate) use queue::{Message, Queue};

const HEAD_START: Duration = Duration::from_millis(1);
const STACK_BYTES: usize = 16 << 20;

struct Worker {
    state: State,
    reporter: Reporter,
    previews: Previews,
    own_queue: Queue,
    /// Changes that the workspace has not seen yet.
    edited: BTreeSet<PathBuf>,
    changed_on_disk: BTreeSet<PathBuf>,
    /// The files that were edited or asked about, and have had no diagnostics since.
    urgent: BTreeSet<PathBuf>,
    /// How often a check has been interrupted since the last edit.
    interruptions: usize,
    has_just_reported: bool,
    is_settled: bool,
    awaiting_settlement: Vec<oneshot::Sender<u64>>,
    /// The revision of the settings that the client's tokens and hints are from.
    refreshed_settings: u64,
    /// The files whose panic the user has been told of.
    failed: HashSet<PathBuf>,
}

pub(crate) fn spawn(
    abilities: Abilities,
    folders: Vec<Folder>,
    notices: Notices,
) -> std::io::Result<(Queue, Previews)> {
    let (queue, messages) = Queue::new();
    let link = PreviewLink { worker: queue.clone(), shows_documents: abilities.shows_documents };
    let previews = Previews::new(Arc::new(link));
    let mut workspace = Workspace::new(&REGISTRY, Vec::new(), None).surviving_panics();
    let changes = queue.clone();
    workspace.follow_disk(move |paths| changes.send(Message::ChangedOnDisk(paths)))?;
    let state = State {
        workspace,
        abilities,
        notices,
        folders,
        documents: HashMap::new(),
        rule_pages: RulePages::default(),
        refused_rename: Default::default(),
    };
    let worker = Worker {
        state,
        reporter: Reporter::new(abilities.pulls_diagnostics),
        previews: previews.clone(),
        own_queue: queue.clone(),
        edited: BTreeSet::new(),
        changed_on_disk: BTreeSet::new(),
        urgent: BTreeSet::new(),
        interruptions: 0,
        has_just_reported: false,
        is_settled: true,
        awaiting_settlement: Vec::new(),
        refreshed_settings: 0,
        failed: HashSet::new(),
    };
    let thread = std::thread::Builder::new().name("analysis".to_owned()).stack_size(STACK_BYTES);
    thread.spawn(move || worker.run(&messages))?;
    Ok((queue, previews))
}

impl Worker {
    fn run(mut self, messages: &Receiver<Message>) {
        loop {
            let message = self.next_message(messages);
            // A task that panics drops its reply, and so fails its request. What set it off has left its queue by then.
            let step = AssertUnwindSafe(|| match message {
                Some(message) => self.take(message),
                None => self.work(),
            });
            if catch_unwind(step).is_err() {
                tracing::error!("a request or a step of the analysis failed; the server goes on");
            }
            free_leftovers();
        }
    }

    /// `None` if there is other work to do.
    fn next_message(&mut self, messages: &Receiver<Message>) -> Option<Message> {
        self.own_queue.has_news().store(false, Ordering::SeqCst);
        match messages.try_recv() {
            // What was just reported should be on its way before background work takes a core again.
            Err(TryRecvError::Empty) if std::mem::take(&mut self.has_just_reported) && self.urgent.is_empty() => {
                messages.recv_timeout(HEAD_START).ok()
            }
            Err(_) if self.is_settled => messages.recv().ok(),
            received => received.ok(),
        }
    }

    fn take(&mut self, message: Message) {
        self.is_settled = false;
        match message {
            Message::Opened(path, item) => self.contain(&path, |worker| worker.open(&path, item)),
            Message::Edited(path, edit) => self.contain(&path, |worker| worker.edit(&path, &edit)),
            Message::Closed(path) => self.contain(&path, |worker| worker.close(&path)),
            Message::ChangedOnDisk(paths) => {
                self.changed_on_disk.extend(paths.into_iter().filter(|path| !is_noise(path)));
            }
            Message::PullDocument(path, pull) => {
                self.reporter.add_document_pull(&self.state, &path, pull);
                self.urgent.insert(path);
            }
            Message::PullWorkspace(pull) => self.reporter.add_workspace_pull(&self.state, pull),
            Message::Cursor(path, position) => {
                self.take_in_changes();
                if let Some(source) = self.state.source(&path) {
                    self.previews.cursor_moved(&path, self.state.abilities.unit.offset(&source, position));
                }
            }
            Message::Task(task) => {
                self.take_in_changes();
                task(&mut self.state);
            }
            Message::Settle(reply) => self.awaiting_settlement.push(reply),
            Message::Ending => self.reporter.prepare_to_end(),
        }
    }

    /// Keeps a panic in the work for one file from costing another file, or a request that merely came next.
    fn contain(&mut self, path: &Path, work: impl FnOnce(&mut Worker)) {
        if catch_unwind(AssertUnwindSafe(|| work(self))).is_ok() {
            return;
        }
        tracing::error!("the work on {} failed", path.display());
        self.reporter.drop_document_pulls(path);
        if self.failed.insert(path.to_owned()) {
            let message = "which is our fault. If its diagnostics seem wrong, close it and open it again";
            self.state.notices.warn(format!("The server failed on {}, {message}.", path.display()));
        }
    }
}
