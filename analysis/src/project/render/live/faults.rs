//! What is wrong with a page, and why parts of it are missing, with places in the project's files.

use std::path::Path;
use std::sync::Arc;

use neutral_engine::{CauseKind, Error, ErrorKind, Rendered};
use neutral_syntax::Span;
use neutral_syntax::encoding::Encoding;
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::Value;

use super::Snapshot;
use crate::base::Source;
use crate::model::answers::Exhibit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Level {
    /// The sign of source that is broken or half typed.
    Error,
    Warning,
    /// Something that the preview leaves out, such as sending mail.
    Note,
}

/// Something wrong with a page.
#[derive(Clone, Debug)]
pub struct Fault {
    pub message: String,
    pub place: Option<(Arc<Source>, usize)>,
    pub level: Level,
}

/// Why a page has less in it than its source.
#[derive(Clone, Debug)]
pub struct Reason {
    pub kind: CauseKind,
    pub message: String,
    pub source: Arc<Source>,
    pub span: Span,
    /// Where in the page the output is missing.
    pub output: Option<usize>,
    pub values: Vec<Reading>,
    /// How often a step was taken.
    pub times: usize,
}

/// A variable that led to a [`Reason`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Reading {
    pub name: String,
    #[cfg_attr(feature = "typescript", ts(type = "unknown"))]
    pub value: Value,
    /// Whether [`Choices::values`](super::Choices::values) can change it.
    pub is_settable: bool,
}

impl Fault {
    pub fn new(message: String, place: Option<(Arc<Source>, usize)>) -> Fault {
        Fault { message, place, level: Level::Error }
    }

    pub(super) fn of(error: &Error, files: &Snapshot) -> Fault {
        // Text with no file of its own, such as a schema's snippet, is blamed on what called it.
        let mut locations = error.location().into_iter().chain(error.chain().iter().map(|call| &call.location));
        let place = locations.find_map(|at| {
            let source = files.named(&at.path)?;
            let line = source.lines().line(&source.text, at.line - 1)?;
            let before: usize = source.text[line].chars().take(at.column - 1).map(char::len_utf8).sum();
            Some((source, line.start() + before))
        });
        let level = match error.kind() {
            ErrorKind::Skipped => Level::Note,
            ErrorKind::ScriptsOff => Level::Warning,
            _ => Level::Error,
        };
        Fault { message: error.message().to_owned(), place, level }
    }

    fn of_guessed_encoding(source: Arc<Source>) -> Fault {
        let message = "this file is not UTF-8, so it is read as Windows-1252, which may be wrong; save it as UTF-8";
        let first = source.text.bytes().position(|byte| !byte.is_ascii()).unwrap_or_default();
        Fault { message: message.to_owned(), place: Some((source, first)), level: Level::Warning }
    }

    pub fn offset_in(&self) -> Option<(&Path, usize)> {
        self.place.as_ref().map(|(source, offset)| (&*source.path, *offset))
    }
}

/// The error with which a page has stopped itself, as Brindille's `:error` does. A mistake that stops a page leaves its
/// message in the status instead.
pub(super) fn own_refusal(page: &Rendered) -> Option<&Error> {
    let last = page.errors.last().filter(|error| error.kind() == ErrorKind::Template)?;
    let has_stopped = page.causes.last().is_some_and(|cause| cause.kind == CauseKind::Stop);
    // An error that the page went on after has a cause of its own.
    let went_on = page.causes.iter().any(|cause| cause.kind == CauseKind::Missing && cause.message == last.message());
    (has_stopped && !went_on && page.status_code.starts_with(['4', '5']) && page.status_param.is_empty())
        .then_some(last)
}

pub(super) fn of_renders(
    parts: &[(Option<Exhibit>, Rendered)],
    files: &Snapshot,
    syntax_errors: &FxHashMap<Arc<Path>, Arc<[Fault]>>,
) -> Vec<Fault> {
    let sources = files.sources();
    let broken = sources.iter().filter_map(|source| syntax_errors.get(&source.path));
    let mut faults: Vec<Fault> = broken.flat_map(|faults| faults.iter().cloned()).collect();
    for (_, page) in parts {
        let refusal = own_refusal(page);
        for error in page.errors.iter().chain(&page.skipped).filter(|&error| Some(error) != refusal) {
            let fault = Fault::of(error, files);
            if fault.place.is_none() || faults.iter().all(|known| known.offset_in() != fault.offset_in()) {
                faults.push(fault);
            }
        }
    }
    let guessed = sources.into_iter().filter(|source| source.encoding == Encoding::Windows1252);
    faults.extend(guessed.map(Fault::of_guessed_encoding));
    faults
}

pub(super) fn reasons(
    page: &Rendered,
    files: &Snapshot,
    root: &Path,
    is_settable: impl Fn(&str, &Value) -> bool,
) -> Vec<Reason> {
    let mut sources = FxHashMap::default();
    // A recording gives its paths in full.
    let inside_root = format!("{}{}", root.display(), std::path::MAIN_SEPARATOR);
    let mut reasons = Vec::new();
    for cause in &page.causes {
        let Some(source) = sources.entry(&cause.path).or_insert_with(|| files.named(&cause.path)) else { continue };
        if source.text.get(cause.source.clone()).is_none() {
            continue;
        }
        let message = match own_refusal(page).filter(|_| cause.kind == CauseKind::Stop) {
            Some(refusal) => format!("{}: {}", cause.message, refusal.message()),
            None => cause.message.replace(&inside_root, ""),
        };
        let reading = |(name, value): &(String, Value)| Reading {
            name: name.clone(),
            value: value.clone(),
            is_settable: is_settable(name, value),
        };
        reasons.push(Reason {
            kind: cause.kind,
            message,
            source: source.clone(),
            span: Span::new(cause.source.start, cause.source.end),
            output: cause.output,
            values: cause.values.iter().map(reading).collect(),
            times: cause.times,
        });
    }
    reasons
}
