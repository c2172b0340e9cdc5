//! Sending diagnostics, and remembering which the client has.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use neutral_analysis::Project;
use tower_lsp_server::ls_types::{Diagnostic, PublishDiagnosticsParams};

use super::State;
use crate::features;
use crate::notices::Notice;

impl State {
    pub(super) fn publish_all(&mut self) {
        let problems = self.workspace.projects().iter().flat_map(Project::problems);
        let shown: BTreeSet<PathBuf> = problems
            .map(|problem| problem.place.path.to_path_buf())
            .chain(self.documents.keys().chain(self.published.keys()).cloned())
            .collect();
        shown.iter().for_each(|path| self.contain(path, |state| state.publish(path)));
    }

    /// Sends a file's diagnostics unless the client has just these. A closed file only has those of the settings.
    pub(super) fn publish(&mut self, path: &Path) {
        #[cfg(test)]
        self.source(path).into_iter().for_each(|source| super::tests::panic_on_cue("publish", &source.text));
        let version = self.version(path);
        let project = self.workspace.project(path).filter(|_| version.is_some());
        let own = project.map(|project| project.diagnostics(path)).unwrap_or_default();
        let problems = self.workspace.projects().iter().flat_map(Project::problems);
        let found = own.iter().chain(problems.filter(|problem| *problem.place.path == *path));
        let diagnostics: Vec<_> = found.filter_map(|found| features::diagnostic(self, found)).collect();
        if version.is_none() && diagnostics.is_empty() {
            self.withdraw(path);
        } else if self.published.get(path) != Some(&diagnostics) {
            self.send(path, diagnostics.clone(), version);
            self.published.insert(path.to_owned(), diagnostics);
        }
    }

    /// Takes back all that the client has for a file, under the URI that it has now.
    pub(super) fn withdraw(&mut self, path: &Path) {
        if self.published.remove(path).is_some() || self.documents.contains_key(path) {
            self.send(path, Vec::new(), None);
        }
    }

    fn send(&self, path: &Path, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
        if let Some(uri) = self.uri(path) {
            self.notices.send(Notice::Diagnostics(PublishDiagnosticsParams::new(uri, diagnostics, version)));
        }
    }
}
