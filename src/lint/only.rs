//! `--only`: the rules that a run is about.

use std::path::Path;
use std::sync::Arc;

use neutral_analysis::{Diagnostic, REGISTRY, Rule, Workspace};

use super::is_unreadable;

/// What one name or pattern of `--only` stands for.
#[derive(Clone)]
pub(super) struct Choice {
    written: String,
    rules: Vec<&'static Rule>,
}

impl Choice {
    pub(super) fn parse(written: &str) -> Result<Choice, String> {
        let written = written.trim();
        Ok(Choice { written: written.to_owned(), rules: REGISTRY.find_rules(written)? })
    }
}

/// With no choices, it has all rules.
#[derive(Clone, Copy)]
pub(super) struct Only<'a>(pub(super) &'a [Choice]);

impl Only<'_> {
    pub(super) fn has(self, name: &str) -> bool {
        self.0.is_empty() || self.0.iter().flat_map(|choice| &choice.rules).any(|rule| rule.name == name)
    }

    /// A file that could not be read was not checked by the chosen rules either.
    pub(super) fn filter(self, findings: &mut Vec<Diagnostic>) {
        findings.retain(|finding| self.has(finding.rule.name) || is_unreadable(finding));
    }

    /// The choices that can find nothing, because the settings switch them off in all the files.
    pub(super) fn switched_off(self, workspace: &Workspace, files: &[Arc<Path>]) -> Vec<String> {
        let is_off = |rule: &&Rule| {
            files.iter().all(|path| workspace.project(path).is_some_and(|project| project.is_off(rule, path)))
        };
        let off = self.0.iter().filter(|choice| !files.is_empty() && choice.rules.iter().all(is_off));
        off.map(|choice| choice.written.clone()).collect()
    }
}
