//! The thread that owns the documents and their analysis.
//!
//! It works in this order: messages first, so that a burst of edits is analysed once and requests never wait behind
//! diagnostics; then the diagnostics of edited files; then, a slice at a time, the files that those edits affect.
//! A message interrupts a check, which starts again afterwards.

mod documents;
mod publishing;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::time::Duration;

use neutral_analysis::{Project, REGISTRY, Workspace, is_noise};
use neutral_preview::Previews;
use tokio::sync::oneshot;
use tower_lsp_server::ls_types::{Diagnostic, DidChangeTextDocumentParams, TextDocumentItem};

use crate::capabilities::Abilities;
use crate::notices::Notices;
use crate::preview::Link;
use crate::uris::Folder;
use documents::Document;

/// How many affected files are checked before messages are looked at again.
const SLICE: usize = 16;
/// After this many interruptions with no edit in between, a check is finished first, so that requests cannot starve it.
const MOST_INTERRUPTIONS: usize = 8;
const HEAD_START: Duration = Duration::from_millis(1);
const STACK_BYTES: usize = 16 << 20;

pub(crate) enum Message {
    Opened(PathBuf, TextDocumentItem),
    Edited(PathBuf, DidChangeTextDocumentParams),
    Closed(PathBuf),
    ChangedOnDisk(Vec<PathBuf>),
    /// Runs once all earlier messages have been taken in.
    Task(Box<dyn FnOnce(&mut State) + Send>),
}

/// The way to the worker.
#[derive(Clone)]
pub(crate) struct Queue {
    sender: Sender<Message>,
    has_news: Arc<AtomicBool>,
}

impl Queue {
    pub(crate) fn send(&self, message: Message) {
        // The worker outlives all that can send.
        let _ = self.sender.send(message);
        self.has_news.store(true, Ordering::SeqCst);
    }

    pub(crate) fn run(&self, task: impl FnOnce(&mut State) + Send + 'static) {
        self.send(Message::Task(Box::new(task)));
    }
}

pub(crate) struct State {
    pub(crate) workspace: Workspace,
    pub(crate) abilities: Abilities,
    pub(crate) previews: Previews,
    pub(crate) notices: Notices,
    pub(crate) folders: Vec<Folder>,
    /// Each gets the number of publications, once no work is left.
    pub(crate) awaiting_settlement: Vec<oneshot::Sender<u64>>,
    documents: HashMap<PathBuf, Document>,
    /// Changes that the workspace has not seen yet.
    edited: BTreeSet<PathBuf>,
    changed_on_disk: BTreeSet<PathBuf>,
    /// Documents whose newest version has had no diagnostics yet.
    unpublished: BTreeSet<PathBuf>,
    published: HashMap<PathBuf, Vec<Diagnostic>>,
    publications: u64,
    /// The revision of the settings that the client's tokens and hints are from.
    refreshed_settings: u64,
    /// The files whose panic the user has been told of.
    failed: HashSet<PathBuf>,
    is_settled: bool,
    interruptions: usize,
    has_just_published: bool,
    own_queue: Queue,
}

pub(crate) fn spawn(
    abilities: Abilities,
    folders: Vec<Folder>,
    notices: Notices,
) -> std::io::Result<(Queue, Previews)> {
    let (sender, messages) = mpsc::channel();
    let queue = Queue { sender, has_news: Arc::default() };
    let previews = Previews::new(Arc::new(Link { worker: queue.clone(), shows_documents: abilities.shows_documents }));
    let mut workspace = Workspace::new(&REGISTRY, Vec::new(), None).surviving_panics();
    let changes = queue.clone();
    workspace.follow_disk(move |paths| changes.send(Message::ChangedOnDisk(paths)))?;
    let state = State {
        workspace,
        abilities,
        previews: previews.clone(),
        notices,
        folders,
        awaiting_settlement: Vec::new(),
        documents: HashMap::new(),
        edited: BTreeSet::new(),
        changed_on_disk: BTreeSet::new(),
        unpublished: BTreeSet::new(),
        published: HashMap::new(),
        publications: 0,
        refreshed_settings: 0,
        failed: HashSet::new(),
        is_settled: true,
        interruptions: 0,
        has_just_published: false,
        own_queue: queue.clone(),
    };
    let thread = std::thread::Builder::new().name("analysis".to_owned()).stack_size(STACK_BYTES);
    thread.spawn(move || state.run(&messages))?;
    Ok((queue, previews))
}

impl State {
    fn run(mut self, messages: &Receiver<Message>) {
        loop {
            let message = self.next_message(messages);
            // A task that panics drops its reply, and so fails its request. What set it off has left its queue by then.
            let step = AssertUnwindSafe(|| match message {
                Some(message) => self.take(message),
                None => self.work(),
            });
            drop(catch_unwind(step));
        }
    }

    /// `None` if there is other work to do.
    fn next_message(&mut self, messages: &Receiver<Message>) -> Option<Message> {
        self.own_queue.has_news.store(false, Ordering::SeqCst);
        match messages.try_recv() {
            // What was just published should be on its way before background work takes a core again.
            Err(TryRecvError::Empty) if std::mem::take(&mut self.has_just_published) && self.unpublished.is_empty() => {
                messages.recv_timeout(HEAD_START).ok()
            }
            Err(_) if self.is_settled => messages.recv().ok(),
            received => received.ok(),
        }
    }

    fn take(&mut self, message: Message) {
        self.is_settled = false;
        match message {
            Message::Opened(path, item) => self.contain(&path, |state| state.open(&path, item)),
            Message::Edited(path, edit) => self.contain(&path, |state| state.edit(&path, &edit)),
            Message::Closed(path) => self.contain(&path, |state| state.close(&path)),
            Message::ChangedOnDisk(paths) => {
                self.changed_on_disk.extend(paths.into_iter().filter(|path| !is_noise(path)))
            }
            Message::Task(task) => {
                self.take_in_changes();
                task(self);
            }
        }
    }

    /// Keeps a panic in the work for one file from costing another file, or a request that merely came next.
    fn contain(&mut self, path: &Path, work: impl FnOnce(&mut State)) {
        if catch_unwind(AssertUnwindSafe(|| work(self))).is_err() && self.failed.insert(path.to_owned()) {
            let message = "which is our fault. If its diagnostics seem wrong, close it and open it again";
            self.notices.warn(format!("The server failed on {}, {message}.", path.display()));
        }
    }

    fn take_in_changes(&mut self) {
        while let Some(path) = self.changed_on_disk.pop_first() {
            self.contain(&path, |state| state.workspace.touch(&path));
            self.previews.changed(&path);
        }
        while let Some(path) = self.edited.pop_first() {
            self.contain(&path, |state| state.hand_over(&path));
        }
    }

    fn work(&mut self) {
        self.take_in_changes();
        self.refresh_after_new_settings();
        if let Some(path) = self.unpublished.pop_first() {
            return self.contain(&path, |state| state.check_edited(&path));
        }
        // Set first, so that a panic is not tried again before the next message.
        self.is_settled = true;
        let mut projects = self.workspace.projects_mut().iter_mut();
        if projects.any(|project| project.refresh_some(SLICE, Some(&self.own_queue.has_news))) {
            self.is_settled = false;
        } else {
            self.publish_all();
            for reply in self.awaiting_settlement.drain(..) {
                let _ = reply.send(self.publications);
            }
        }
    }

    fn check_edited(&mut self, path: &Path) {
        let interruption = Some(&*self.own_queue.has_news).filter(|_| self.interruptions < MOST_INTERRUPTIONS);
        if self.workspace.project_mut(path).is_some_and(|project| !project.refresh_file(path, interruption)) {
            self.interruptions += 1;
            self.unpublished.insert(path.to_owned());
            return;
        }
        self.published.remove(path);
        self.has_just_published = true;
        self.publish(path);
    }

    /// Indexes and checks the workspace's folders, and takes the system's events for them if the client sends none.
    pub(crate) fn index(&mut self) {
        let folders: Vec<PathBuf> = self.folders.iter().map(|folder| folder.path.clone()).collect();
        if !self.abilities.watches_files {
            self.workspace.subscribe(folders.clone());
        }
        self.workspace.set_folders(folders);
        self.workspace.projects_mut().iter_mut().for_each(Project::refresh);
    }
}
