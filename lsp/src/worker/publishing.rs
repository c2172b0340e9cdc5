//! Sending diagnostics, and remembering which the client has.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use neutral_analysis::Project;
use tower_lsp_server::ls_types::{Diagnostic, PublishDiagnosticsParams};

use super::State;
use crate::notices::Notice;
use crate::{features, uris};

/// A document that stands apart from its project would get these falsely.
const RULES_THAT_NEED_OTHER_FILES: [&str; 10] = [
    "missing-file",
    "missing-translation",
    "snippet-out-of-scope",
    "undeclared-allow",
    "unknown-block",
    "unknown-component",
    "unknown-layout",
    "unknown-snippet",
    "unused-snippet",
    "unused-suppression",
];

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
        let mut own = project.map(|project| project.diagnostics(path)).unwrap_or_default();
        if uris::is_apart(path) {
            own.retain(|found| !RULES_THAT_NEED_OTHER_FILES.contains(&found.rule.name));
        }
        let problems = self.workspace.projects().iter().flat_map(Project::problems);
        let found = own.iter().chain(problems.filter(|problem| *problem.place.path == *path));
        let diagnostics: Vec<_> = found.map(|found| features::diagnostic(self, found)).collect();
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

    fn send(&mut self, path: &Path, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
        self.publications += 1;
        self.notices.send(Notice::Diagnostics(PublishDiagnosticsParams::new(self.uri(path), diagnostics, version)));
    }

    /// A client asks for tokens and hints again after an edit, but cannot know that new settings change them too.
    pub(super) fn refresh_after_new_settings(&mut self) {
        let revision = self.workspace.settings_revision();
        if std::mem::replace(&mut self.refreshed_settings, revision) == revision || self.documents.is_empty() {
            return;
        }
        if self.abilities.refreshes_tokens {
            self.notices.send(Notice::RefreshTokens);
        }
        if self.abilities.refreshes_hints {
            self.notices.send(Notice::RefreshHints);
        }
    }
}
