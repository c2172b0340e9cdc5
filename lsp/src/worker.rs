//! The thread that owns the analysis.
//!
//! It works in this order: messages first, so that a burst of edits is analysed once and requests never wait behind
//! diagnostics; then the diagnostics of edited files; then, a slice at a time, the files that those edits affect.
//! A message interrupts a check, which starts again afterwards.

use std::collections::{BTreeSet, HashMap};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::time::Duration;

use neutral_analysis::watcher::{self, Watcher};
use neutral_analysis::{LanguageInfo, Place, Project, Source, Workspace};
use neutral_preview::Previews;
use neutral_syntax::MAX_FILE_BYTES;
use ropey::Rope;
use tokio::sync::mpsc::UnboundedSender;
use tower_lsp_server::ls_types::{Diagnostic, Location, PublishDiagnosticsParams, ShowDocumentParams, Uri};

use crate::capabilities::Abilities;
use crate::features;
use crate::preview::{Link, Relayed};

/// How many affected files are checked before messages are looked at again.
const SLICE: usize = 16;
/// After this many interruptions with no edit in between, a check is finished first, so that requests cannot starve it.
const MOST_INTERRUPTIONS: usize = 8;
const HEAD_START: Duration = Duration::from_millis(1);
const STACK_BYTES: usize = 16 << 20;

#[derive(Clone)]
pub(crate) struct Document {
    pub(crate) uri: Uri,
    pub(crate) version: i32,
    pub(crate) text: Rope,
    pub(crate) language: Option<&'static LanguageInfo>,
}

pub(crate) enum Message {
    Edited(PathBuf, Document),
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
}

pub(crate) enum Notice {
    Diagnostics(PublishDiagnosticsParams),
    Warning(String),
    Preview(Relayed),
    Show(ShowDocumentParams),
}

pub(crate) struct State {
    pub(crate) workspace: Workspace,
    pub(crate) abilities: Abilities,
    pub(crate) documents: HashMap<PathBuf, Document>,
    pub(crate) previews: Previews,
    /// Changes that the workspace has not seen yet.
    edited: BTreeSet<PathBuf>,
    changed_on_disk: BTreeSet<PathBuf>,
    /// Documents whose newest version has had no diagnostics yet.
    unpublished: BTreeSet<PathBuf>,
    published: HashMap<PathBuf, Vec<Diagnostic>>,
    is_settled: bool,
    has_news: Arc<AtomicBool>,
    interruptions: usize,
    has_just_published: bool,
    watcher: Option<Watcher>,
    notices: UnboundedSender<Notice>,
}

pub(crate) fn spawn(abilities: Abilities, notices: UnboundedSender<Notice>) -> std::io::Result<(Queue, Previews)> {
    let ((sender, messages), has_news) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
    let queue = Queue { sender, has_news: has_news.clone() };
    let previews = Previews::new(Arc::new(Link { worker: queue.clone(), shows_documents: abilities.shows_documents }));
    let listeners = previews.clone();
    let work = move || {
        let mut state = State {
            workspace: Workspace::default(),
            abilities,
            documents: HashMap::new(),
            previews: listeners,
            edited: BTreeSet::new(),
            changed_on_disk: BTreeSet::new(),
            unpublished: BTreeSet::new(),
            published: HashMap::new(),
            is_settled: true,
            has_news,
            interruptions: 0,
            has_just_published: false,
            watcher: None,
            notices,
        };
        state.run(&messages);
    };
    std::thread::Builder::new().name("analysis".to_owned()).stack_size(STACK_BYTES).spawn(work)?;
    Ok((queue, previews))
}

impl State {
    fn run(&mut self, messages: &Receiver<Message>) {
        loop {
            self.has_news.store(false, Ordering::SeqCst);
            let message = match messages.try_recv() {
                // What was just published should be on its way before background work takes a core again.
                Err(TryRecvError::Empty)
                    if std::mem::take(&mut self.has_just_published) && self.unpublished.is_empty() =>
                {
                    messages.recv_timeout(HEAD_START).ok()
                }
                Err(TryRecvError::Empty) if !self.is_settled => None,
                Err(_) => match messages.recv() {
                    Ok(message) => Some(message),
                    Err(_) => return,
                },
                Ok(message) => Some(message),
            };
            // A panic costs the request or the check at hand. What set it off has left its queue by then.
            let step = AssertUnwindSafe(|| match message {
                Some(message) => self.take(message),
                None => self.work(),
            });
            if catch_unwind(step).is_err() {
                self.is_settled = self.edited.is_empty() && self.unpublished.is_empty();
            }
        }
    }

    fn take(&mut self, message: Message) {
        self.is_settled = false;
        match message {
            Message::Edited(path, document) => {
                self.previews.changed(&path);
                self.documents.insert(path.clone(), document);
                self.unpublished.insert(path.clone());
                self.interruptions = 0;
                self.edited.insert(path);
            }
            Message::Closed(path) => {
                self.edited.remove(&path);
                self.unpublished.remove(&path);
                self.published.remove(&path);
                if let Some(document) = self.documents.remove(&path) {
                    self.notify(Notice::Diagnostics(PublishDiagnosticsParams::new(document.uri, Vec::new(), None)));
                }
                self.workspace.close(&path);
                self.previews.changed(&path);
            }
            Message::ChangedOnDisk(paths) => {
                self.changed_on_disk.extend(paths.into_iter().filter(|path| !watcher::is_noise(path)))
            }
            Message::Task(task) => {
                self.take_in_changes();
                task(self);
            }
        }
    }

    fn take_in_changes(&mut self) {
        while let Some(path) = self.changed_on_disk.pop_first() {
            self.workspace.touch(&path);
            self.previews.changed(&path);
        }
        while let Some(path) = self.edited.pop_first() {
            let Document { text, language, .. } = &self.documents[&path];
            if text.len_bytes() > MAX_FILE_BYTES {
                self.notify(Notice::Warning(format!(
                    "{} is over {} MiB, and is not checked.",
                    path.display(),
                    MAX_FILE_BYTES >> 20
                )));
                self.workspace.set_text(&path, "".into(), *language);
            } else {
                self.workspace.set_text(&path, text.to_string().into(), *language);
            }
        }
    }

    fn work(&mut self) {
        self.take_in_changes();
        if let Some(path) = self.unpublished.pop_first() {
            let interruption = Some(&*self.has_news).filter(|_| self.interruptions < MOST_INTERRUPTIONS);
            if self.workspace.project_mut(&path).is_some_and(|project| !project.refresh_file(&path, interruption)) {
                self.interruptions += 1;
                self.unpublished.insert(path);
                return;
            }
            self.published.remove(&path);
            self.has_just_published = true;
            return self.publish(&path);
        }
        let projects = self.workspace.projects_mut();
        if projects.iter_mut().any(|project| project.refresh_some(SLICE, Some(&self.has_news))) {
            return;
        }
        self.is_settled = true;
        let problems = projects.iter().flat_map(Project::problems).map(|problem| problem.place.path.to_path_buf());
        let shown: BTreeSet<PathBuf> =
            problems.chain(self.documents.keys().chain(self.published.keys()).cloned()).collect();
        shown.iter().for_each(|path| self.publish(path));
    }

    /// Sends a file's diagnostics unless the client has just these. A closed file only has those of the settings.
    fn publish(&mut self, path: &Path) {
        let document = self.documents.get(path);
        let mut found = self
            .workspace
            .project(path)
            .filter(|_| document.is_some())
            .map(|project| project.diagnostics(path))
            .unwrap_or_default();
        found.extend(
            self.workspace
                .projects()
                .iter()
                .flat_map(Project::problems)
                .filter(|problem| *problem.place.path == *path)
                .cloned(),
        );
        let diagnostics: Vec<_> = found.iter().filter_map(|found| features::diagnostic(self, found)).collect();
        if let Some(uri) = self.uri(path).filter(|_| self.published.get(path) != Some(&diagnostics)) {
            let version = document.map(|document| document.version);
            self.notify(Notice::Diagnostics(PublishDiagnosticsParams::new(uri, diagnostics.clone(), version)));
            self.published.insert(path.to_owned(), diagnostics);
        }
    }

    pub(crate) fn warn(&self, message: String) {
        self.notify(Notice::Warning(message));
    }

    pub(crate) fn notify(&self, notice: Notice) {
        // This fails only once the client is gone.
        let _ = self.notices.send(notice);
    }

    /// Indexes and checks the workspace's folders. `own_queue` is where changes on disk go if the client sends none.
    pub(crate) fn index(&mut self, folders: Vec<PathBuf>, own_queue: Queue) {
        if !self.abilities.watches_files {
            let watcher = watcher::watch(&folders, move |paths| own_queue.send(Message::ChangedOnDisk(paths)));
            let warn =
                |cause: &_| self.notify(Notice::Warning(format!("Changes on disk will not be noticed: {cause}")));
            self.watcher = watcher.inspect_err(warn).ok();
        }
        self.workspace.set_folders(folders);
        self.workspace.projects_mut().iter_mut().for_each(Project::refresh);
    }

    pub(crate) fn uri(&self, path: &Path) -> Option<Uri> {
        self.documents.get(path).map(|document| document.uri.clone()).or_else(|| Uri::from_file_path(path))
    }

    pub(crate) fn source(&self, path: &Path) -> Option<Arc<Source>> {
        self.workspace.project(path).or(self.workspace.projects().first())?.source(path)
    }

    /// A file that does not exist yet has only its start.
    pub(crate) fn location(&self, place: &Place) -> Option<Location> {
        let range = self.source(&place.path).map(|source| self.abilities.unit.range(&source, place.span));
        Some(Location::new(self.uri(&place.path)?, range.unwrap_or_default()))
    }
}
