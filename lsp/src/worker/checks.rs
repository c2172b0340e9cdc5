//! What the worker does while no message waits. Each step is short, or can be interrupted.

use std::path::Path;

use super::Worker;
use crate::notices::Notice;

/// How many affected files are checked, or reported, before messages are looked at again.
const SLICE: usize = 16;
/// After this many interruptions with no edit in between, a check is finished first, so that requests cannot starve it.
const MOST_INTERRUPTIONS: usize = 8;

impl Worker {
    pub(super) fn work(&mut self) {
        self.take_in_changes();
        self.refresh_after_new_settings();
        if let Some(path) = self.urgent.pop_first() {
            self.contain(&path, |worker| worker.check_urgent(&path));
            return;
        }
        // Set first, so that a panic is not tried again before the next message.
        self.is_settled = true;
        if self.check_some() || self.report_some() {
            self.is_settled = false;
            return;
        }
        for path in self.reporter.files_in_view(&self.state) {
            self.report_if_changed(&path);
        }
        self.reporter.finish(&self.state);
        for reply in self.awaiting_settlement.drain(..) {
            let _ = reply.send(self.reporter.messages_sent());
        }
    }

    fn check_urgent(&mut self, path: &Path) {
        let may_be_interrupted = self.interruptions < MOST_INTERRUPTIONS;
        let interruption = may_be_interrupted.then_some(self.own_queue.has_news());
        if let Some(project) = self.state.workspace.project_mut(path)
            && !project.refresh_file(path, interruption)
        {
            self.interruptions += 1;
            self.urgent.insert(path.to_owned());
            return;
        }
        self.has_just_reported = true;
        #[cfg(test)]
        super::tests::panic_on_cue_in_file("publish", &self.state, path);
        self.reporter.report_checked(&self.state, path);
    }

    /// Returns whether more are left to check.
    fn check_some(&mut self) -> bool {
        let mut projects = self.state.workspace.projects_mut().iter_mut();
        projects.any(|project| project.refresh_some(SLICE, Some(self.own_queue.has_news())))
    }

    /// Returns whether more may be left to report.
    fn report_some(&mut self) -> bool {
        self.reporter.gather_changes(&mut self.state);
        for _ in 0..SLICE {
            let Some(path) = self.reporter.next_outdated() else { return false };
            // An open one follows at the end in any case.
            if !self.state.is_open(&path) {
                self.report_if_changed(&path);
            }
        }
        true
    }

    fn report_if_changed(&mut self, path: &Path) {
        self.contain(path, |worker| {
            #[cfg(test)]
            super::tests::panic_on_cue_in_file("publish", &worker.state, path);
            worker.reporter.report_if_changed(&worker.state, path);
        });
    }

    /// A client asks for tokens and hints again after an edit, but cannot know that new settings change them too.
    fn refresh_after_new_settings(&mut self) {
        let revision = self.state.workspace.settings_revision();
        if self.refreshed_settings == revision {
            return;
        }
        self.refreshed_settings = revision;
        if self.state.documents.is_empty() {
            return;
        }
        if self.state.abilities.refreshes_tokens {
            self.state.notices.send(Notice::RefreshTokens);
        }
        if self.state.abilities.refreshes_hints {
            self.state.notices.send(Notice::RefreshHints);
        }
    }
}
