//! One open preview: what it shows, and how that follows the source and the user.

mod events;
mod refresh;
mod reports;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, SystemTime};

use neutral_analysis::{Choices, Fault, Project, Snapshot, Subject, Workspace};
use serde_json::Value;

use crate::assets::Assets;
use crate::messages::{Command, Report};
use crate::page::Page;
use crate::{Editor, Permissions};

/// A render that an edit has outdated may still finish within this time. It doubles with each one that is dropped, so
/// that a stream of changes cannot hold a slow page back for ever.
const FIRST_GRACE: Duration = Duration::from_millis(200);

pub(crate) enum Event {
    Command(Command),
    Changed(PathBuf),
    Cursor(PathBuf, usize),
}

impl Event {
    pub(crate) fn can_outdate_a_render(&self) -> bool {
        use Command::{Locale, Request, Show};
        matches!(self, Event::Changed(_) | Event::Command(Show { .. } | Locale { .. } | Request { .. }))
    }
}

/// What the events of one batch have left to do.
#[derive(Default)]
struct Pending {
    render: bool,
    /// The user asked for another page, so it is shown even if it is broken.
    new_visit: bool,
    state: bool,
    outline: bool,
}

/// What was last read from the project's settings.
#[derive(Default)]
struct Settings {
    root: PathBuf,
    previews: Vec<(String, PathBuf)>,
    exist: bool,
}

pub(crate) struct Session {
    editor: Arc<dyn Editor>,
    report: Box<dyn Fn(Value) + Send>,
    permissions: Permissions,
    has_news: Arc<AtomicBool>,
    was_cancelled: Arc<AtomicBool>,
    grace: Duration,
    is_ready: bool,
    pending: Pending,
    settings: Settings,

    file: PathBuf,
    /// The template that the user is in.
    focused: PathBuf,
    cursor: Option<(PathBuf, usize)>,
    subject: Option<Subject>,
    /// Whether the subject is no longer open to a search.
    is_settled: bool,
    /// The configured pages that may load `file`. `None` stands for all.
    candidates: Option<Vec<(String, PathBuf)>>,
    choices: Choices,
    is_pinned: bool,

    shown: Option<Page>,
    version: u64,
    visit: u64,
    /// The faults and files of the newest render, which may not be the one shown.
    faults: Vec<Fault>,
    files: Option<Arc<Snapshot>>,
    is_held: bool,
    /// A render with more faults than this does not replace the page.
    faults_tolerated: usize,
    assets: Assets,
}

impl Session {
    pub(crate) fn new(
        editor: Arc<dyn Editor>,
        file: PathBuf,
        permissions: Permissions,
        has_news: Arc<AtomicBool>,
        report: Box<dyn Fn(Value) + Send>,
    ) -> Session {
        Session {
            editor,
            report,
            permissions,
            has_news,
            was_cancelled: Arc::default(),
            grace: FIRST_GRACE,
            is_ready: false,
            pending: Pending::default(),
            settings: Settings::default(),
            focused: file.clone(),
            file,
            cursor: None,
            subject: None,
            is_settled: false,
            candidates: None,
            choices: Choices {
                locale: None,
                request: None,
                shows_placeholders: true,
                allows_scripts: permissions.allow_scripts,
                moment: SystemTime::now(),
            },
            is_pinned: false,
            shown: None,
            version: 0,
            visit: 0,
            faults: Vec::new(),
            files: None,
            is_held: false,
            faults_tolerated: usize::MAX,
            assets: Assets::default(),
        }
    }

    /// Takes all waiting events before it renders, so that a burst of edits costs one render.
    pub(crate) fn run(mut self, inbox: &Receiver<Event>) {
        loop {
            let is_due = self.is_ready && self.pending.render;
            let first = match inbox.recv_timeout(if is_due { Duration::ZERO } else { Duration::MAX }) {
                Err(mpsc::RecvTimeoutError::Disconnected) => return self.release_file(),
                received => received.ok(),
            };
            let step = AssertUnwindSafe(|| {
                self.has_news.store(false, Ordering::Relaxed);
                first.into_iter().chain(inbox.try_iter()).for_each(|event| self.take(event));
                if self.is_ready {
                    self.catch_up();
                }
            });
            if catch_unwind(step).is_err() {
                self.pending = Pending::default();
                self.send(&Report::Notice {
                    message: "The preview failed on this page. That is our fault.".to_owned(),
                });
            }
        }
    }

    fn send(&self, report: &Report) {
        serde_json::to_value(report).into_iter().for_each(&self.report);
    }

    /// Waits for an answer from the thread that owns the workspace.
    fn ask_workspace<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Workspace) -> T + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = mpsc::channel();
        self.editor.with_workspace(Box::new(move |workspace| drop(reply.send(question(workspace)))));
        answer.recv().ok()
    }

    /// Asks about the file's project.
    fn ask<T: Send + 'static>(&self, question: impl FnOnce(&Project, &Path) -> T + Send + 'static) -> Option<T> {
        let file = self.file.clone();
        let answer = self.ask_workspace(move |workspace| {
            if !is_template(workspace, &file) && file.is_file() {
                workspace.adopt(&file);
            }
            Some(question(workspace.project(&file)?, &file))
        });
        answer.flatten()
    }

    /// A file that only this preview made a template must not stay one.
    fn release_file(&self) {
        let file = self.file.clone();
        self.editor.with_workspace(Box::new(move |workspace| workspace.release(&file)));
    }

    fn catch_up(&mut self) {
        let is_new = self.pending.render && self.refresh();
        if self.pending.render {
            return;
        }
        if std::mem::take(&mut self.pending.state) {
            self.send_state(is_new);
        }
        if std::mem::take(&mut self.pending.outline) {
            self.send_outline();
        }
    }
}

fn is_template(workspace: &Workspace, path: &Path) -> bool {
    workspace.project(path).is_some_and(|project| project.has_template(path))
}
