//! Answering a client that asks for diagnostics.
//!
//! VS Code repeats its request for the workspace two seconds after each answer, and lists every file that it knows.
//! So a request that would bring nothing new is left open, and later changes go out as its partial results.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use tokio::sync::oneshot;
use tower_lsp_server::ls_types::{
    Diagnostic, DocumentDiagnosticReportKind, FullDocumentDiagnosticReport, ProgressToken,
    UnchangedDocumentDiagnosticReport, Uri, WorkspaceDiagnosticParams, WorkspaceDocumentDiagnosticReport as Report,
    WorkspaceFullDocumentDiagnosticReport, WorkspaceUnchangedDocumentDiagnosticReport,
};

use super::contents;
use super::results::{ResultId, Results};
use crate::notices::{Notice, PartialDiagnostics};
use crate::state::State;
use crate::uris;

/// A request for one file's diagnostics.
pub(crate) struct DocumentPull {
    pub(crate) previous_id: Option<String>,
    pub(crate) reply: oneshot::Sender<DocumentDiagnosticReportKind>,
}

impl DocumentPull {
    pub(super) fn answer(self, id: ResultId, diagnostics: &[Diagnostic]) {
        let result_id = id.text();
        let report = if self.previous_id.as_ref() == Some(&result_id) {
            UnchangedDocumentDiagnosticReport { result_id }.into()
        } else {
            FullDocumentDiagnosticReport { result_id: Some(result_id), items: diagnostics.to_vec() }.into()
        };
        // It may have been cancelled.
        let _ = self.reply.send(report);
    }
}

/// A request for the diagnostics of all files.
pub(crate) struct WorkspacePull {
    pub(crate) params: WorkspaceDiagnosticParams,
    pub(crate) reply: oneshot::Sender<Vec<Report>>,
}

struct OpenRequest {
    token: ProgressToken,
    reply: oneshot::Sender<Vec<Report>>,
}

#[derive(Default)]
pub(super) struct WorkspacePulls {
    /// These wait until all files are checked.
    waiting: Vec<WorkspacePull>,
    open: Option<OpenRequest>,
    /// The first request always gets an answer, since that is how a client learns that there is nothing to report.
    has_answered: bool,
    is_ending: bool,
    /// The files that have changed or been closed since the last report, each with the URI that it had then.
    unreported: BTreeMap<PathBuf, Uri>,
}

impl WorkspacePulls {
    pub(super) fn add(&mut self, pull: WorkspacePull) {
        self.end_open_request();
        self.waiting.push(pull);
    }

    pub(super) fn note_change(&mut self, path: &Path, uri: Uri) {
        self.unreported.insert(path.to_owned(), uri);
    }

    pub(super) fn has_open_request(&self) -> bool {
        self.open.as_ref().is_some_and(|open| !open.reply.is_closed())
    }

    pub(super) fn end_open_request(&mut self) {
        if let Some(open) = self.open.take() {
            let _ = open.reply.send(Vec::new());
        }
    }

    /// The server cannot end while a request is open.
    pub(super) fn prepare_to_end(&mut self) {
        self.is_ending = true;
        self.end_open_request();
    }

    /// Answers the waiting requests. Returns whether there were any.
    pub(super) fn answer(&mut self, state: &State, results: &Results) -> bool {
        self.waiting.retain(|pull| !pull.reply.is_closed());
        let has_any = !self.waiting.is_empty();
        for WorkspacePull { params, reply } in std::mem::take(&mut self.waiting) {
            let reports = self.reports_since(&params, state, results);
            let has_news = reports.iter().any(|report| matches!(report, Report::Full(_)));
            let may_stay_open = self.has_answered && !has_news && !self.is_ending;
            match params.partial_result_params.partial_result_token {
                Some(token) if may_stay_open => {
                    self.end_open_request();
                    self.open = Some(OpenRequest { token, reply });
                }
                _ => drop(reply.send(reports)),
            }
            self.has_answered = true;
        }
        has_any
    }

    /// What has changed, as a partial result of the open request.
    pub(super) fn partial_result(&mut self, state: &State) -> Option<Notice> {
        if !self.has_open_request() || self.unreported.is_empty() {
            return None;
        }
        let token = self.open.as_ref()?.token.clone();
        let changed = std::mem::take(&mut self.unreported);
        let reports = changed.into_iter().map(|(path, uri)| full_report(state, &path, uri)).collect();
        Some(Notice::PartialDiagnostics(PartialDiagnostics::new(token, reports)))
    }

    fn reports_since(&mut self, params: &WorkspaceDiagnosticParams, state: &State, results: &Results) -> Vec<Report> {
        let current: HashSet<ResultId> = results.values().copied().collect();
        let home = state.folders.first().map(|folder| &*folder.path);
        let mut changed = std::mem::take(&mut self.unreported);
        let mut known = HashSet::new();
        for previous in &params.previous_result_ids {
            match ResultId::parse(&previous.value) {
                Some(id) if id == ResultId::CLEAN || current.contains(&id) => {
                    known.insert(id);
                }
                _ => {
                    changed.insert(uris::to_path(previous.uri.as_str(), home), previous.uri.clone());
                }
            }
        }

        let mut reports = Vec::new();
        for (path, id) in results {
            if changed.contains_key(path) {
                continue;
            }
            if known.contains(id) {
                reports.push(unchanged_report(state, path, *id));
            } else {
                changed.insert(path.clone(), state.uri(path));
            }
        }
        reports.extend(changed.into_iter().map(|(path, uri)| full_report(state, &path, uri)));
        reports
    }
}

fn full_report(state: &State, path: &Path, uri: Uri) -> Report {
    let items = contents::of_file(state, path);
    // With no id, a clean file drops out of the list that the client sends back.
    let result_id = if items.is_empty() { None } else { Some(ResultId::of(path, &items).text()) };
    Report::Full(WorkspaceFullDocumentDiagnosticReport {
        uri,
        version: state.version(path).map(i64::from),
        full_document_diagnostic_report: FullDocumentDiagnosticReport { result_id, items },
    })
}

fn unchanged_report(state: &State, path: &Path, id: ResultId) -> Report {
    Report::Unchanged(WorkspaceUnchangedDocumentDiagnosticReport {
        uri: state.uri(path),
        version: state.version(path).map(i64::from),
        unchanged_document_diagnostic_report: UnchangedDocumentDiagnosticReport { result_id: id.text() },
    })
}
