//! A session's two ways out: to the owner of the workspace, and to its page.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError, mpsc};

use neutral_analysis::{Project, Workspace};
use serde_json::Value;

use crate::Editor;
use crate::explaining::Shown;
use crate::messages::Report;

pub(crate) struct Link {
    pub(crate) editor: Arc<dyn Editor>,
    pub(crate) report: Box<dyn Fn(Value) + Send>,
    pub(crate) shown: Arc<Mutex<Option<Arc<Shown>>>>,
}

impl Link {
    /// Lets hover know which page is in the preview.
    pub(super) fn show(&self, shown: Option<Shown>) {
        *self.shown.lock().unwrap_or_else(PoisonError::into_inner) = shown.map(Arc::new);
    }

    pub(super) fn send(&self, report: &Report) {
        match serde_json::to_value(report) {
            Ok(message) => (self.report)(message),
            Err(cause) => tracing::error!("a message to a preview's page cannot be written: {cause}"),
        }
    }

    /// Waits for an answer from the thread that owns the workspace.
    pub(super) fn ask_workspace<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Workspace) -> T + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = mpsc::channel();
        self.editor.with_workspace(Box::new(move |workspace| drop(reply.send(question(workspace)))));
        let answer = answer.recv().ok();
        if answer.is_none() {
            tracing::error!("a preview got no answer from the analysis");
        }
        answer
    }

    /// Asks about a file's project. The file becomes a template if it is none.
    pub(super) fn ask<T: Send + 'static>(
        &self,
        file: &Path,
        question: impl FnOnce(&Project, &Path) -> T + Send + 'static,
    ) -> Option<T> {
        let file = file.to_owned();
        let answer = self.ask_workspace(move |workspace| {
            if !is_template(workspace, &file) && file.is_file() {
                workspace.adopt(&file);
            }
            Some(question(workspace.project(&file)?, &file))
        });
        answer.flatten()
    }

    /// A file that only this preview made a template must not stay one.
    pub(super) fn release(&self, file: &Path) {
        let file = file.to_owned();
        self.editor.with_workspace(Box::new(move |workspace| workspace.release(&file)));
    }

    pub(super) fn is_template(&self, path: &Path) -> bool {
        let path = path.to_owned();
        self.ask_workspace(move |workspace| is_template(workspace, &path)) == Some(true)
    }
}

fn is_template(workspace: &Workspace, path: &Path) -> bool {
    workspace.project(path).is_some_and(|project| project.has_template(path))
}
