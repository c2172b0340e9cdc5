//! Rendering a file's page with its steps, for hover. That has a thread of its own, and is kept until something changes.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant, SystemTime};

use neutral_analysis::{Choices, Explanation, Fault, LiveJob, LivePage, Project, Snapshot, Subject};

use crate::Editor;
use crate::page::Page;
use crate::search;

/// What an open preview has rendered last.
pub(crate) struct Shown {
    pub(crate) file: PathBuf,
    pub(crate) subject: Subject,
    pub(crate) choices: Choices,
    pub(crate) files: Arc<Snapshot>,
}

#[derive(Clone)]
pub enum Progress {
    Rendering,
    /// There is no page, as when the settings are broken.
    Failed,
    Done(Arc<Explanation>),
}

/// An explanation that is being made, or has been.
pub struct Explaining {
    file: PathBuf,
    shown: Option<Arc<Shown>>,
    started: Instant,
    progress: Mutex<Progress>,
    has_ended: Condvar,
    is_outdated: Arc<AtomicBool>,
}

impl Explaining {
    /// With nothing `shown`, the page is the one that a preview of the file would choose.
    pub(crate) fn start(editor: Arc<dyn Editor>, file: &Path, shown: Option<Arc<Shown>>) -> Arc<Explaining> {
        let explaining = Arc::new(Explaining {
            file: file.to_owned(),
            shown,
            started: Instant::now(),
            progress: Mutex::new(Progress::Rendering),
            has_ended: Condvar::new(),
            is_outdated: Arc::default(),
        });
        let own = explaining.clone();
        let work = move || {
            let made = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| own.explain(&*editor)));
            own.end(made.ok().flatten());
        };
        if let Err(cause) = std::thread::Builder::new().name("hover".to_owned()).spawn(work) {
            tracing::error!("cannot render the page for a hover: {cause}");
            explaining.end(None);
        }
        explaining
    }

    /// Waits until the work is `patience` old at the most, so that only the first hover after an edit waits at all.
    pub fn wait(&self, patience: Duration) -> Progress {
        let progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        let left = patience.saturating_sub(self.started.elapsed());
        let waited = self.has_ended.wait_timeout_while(progress, left, |now| matches!(now, Progress::Rendering));
        waited.unwrap_or_else(PoisonError::into_inner).0.clone()
    }

    pub(crate) fn is_for(&self, file: &Path, shown: Option<&Arc<Shown>>) -> bool {
        let has_same_page = self.shown.as_ref().map(Arc::as_ptr) == shown.map(Arc::as_ptr);
        has_same_page && (shown.is_some() || self.file == file)
    }

    pub(crate) fn cancel(&self) {
        self.is_outdated.store(true, Ordering::Relaxed);
    }

    fn end(&self, made: Option<Explanation>) {
        // A render that was cancelled has only some of its steps.
        let whole = made.filter(|_| !self.is_outdated.load(Ordering::Relaxed));
        let progress = whole.map_or(Progress::Failed, |made| Progress::Done(Arc::new(made)));
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
        self.has_ended.notify_all();
    }

    fn explain(&self, editor: &dyn Editor) -> Option<Explanation> {
        if let Some(shown) = &self.shown {
            let page = self.render(editor, &shown.file, &shown.subject, shown.choices.clone(), LiveJob::explaining);
            return Some(Explanation::new(page.ok()?, &shown.subject, &shown.file, true));
        }
        let mut choices = Choices::at(SystemTime::now());
        let mut candidates = ask(editor, &self.file, search::candidates)?;
        let (subject, found) = search::find_subject(&self.file, &mut candidates, |subject| {
            let page = self.render(editor, &self.file, subject, choices.clone(), |job| job)?;
            Ok(Page::new(page, String::new))
        });
        choices.earlier_switches = found.ok()?.stand_ins.switches;
        let page = self.render(editor, &self.file, &subject, choices, LiveJob::explaining);
        Some(Explanation::new(page.ok()?, &subject, &self.file, false))
    }

    fn render(
        &self,
        editor: &dyn Editor,
        file: &Path,
        subject: &Subject,
        choices: Choices,
        adjust: fn(LiveJob) -> LiveJob,
    ) -> Result<LivePage, Vec<Fault>> {
        let is_outdated = self.is_outdated.clone();
        if is_outdated.load(Ordering::Relaxed) {
            return Err(Vec::new());
        }
        let subject = subject.clone();
        let job = ask(editor, file, move |project, file| project.live_job(file, &subject, &choices));
        adjust(job.ok_or_else(Vec::new)??).run(move || is_outdated.load(Ordering::Relaxed))
    }
}

fn ask<T: Send + 'static>(
    editor: &dyn Editor,
    file: &Path,
    question: impl FnOnce(&Project, &Path) -> T + Send + 'static,
) -> Option<T> {
    let (reply, answer) = mpsc::channel();
    let file = file.to_owned();
    editor.with_workspace(Box::new(move |workspace| {
        drop(reply.send(workspace.project(&file).map(|project| question(project, &file))));
    }));
    answer.recv().ok()?
}
