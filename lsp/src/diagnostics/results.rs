//! Telling whether a file's diagnostics have changed, without keeping those of a whole workspace a second time.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use tower_lsp_server::ls_types::Diagnostic;

/// The current result of each file that has any diagnostics.
pub(super) type Results = HashMap<PathBuf, ResultId>;

/// A digest of a file's path and diagnostics. It tells the file, however a client spells its URI.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ResultId(u64);

impl ResultId {
    /// Of every file with no diagnostics.
    pub(super) const CLEAN: ResultId = ResultId(0);

    pub(super) fn of(path: &Path, diagnostics: &[Diagnostic]) -> ResultId {
        if diagnostics.is_empty() {
            return ResultId::CLEAN;
        }
        let mut hasher = DefaultHasher::new();
        path.hash(&mut hasher);
        for diagnostic in diagnostics {
            // The other fields follow from the rule.
            (diagnostic.range, &diagnostic.code, &diagnostic.message).hash(&mut hasher);
            // The library shows a level's number only in JSON.
            serde_json::json!(diagnostic.severity).as_u64().hash(&mut hasher);
            for step in diagnostic.related_information.iter().flatten() {
                (step.location.uri.as_str(), step.location.range, &step.message).hash(&mut hasher);
            }
        }
        ResultId(hasher.finish())
    }

    pub(super) fn parse(text: &str) -> Option<ResultId> {
        u64::from_str_radix(text, 16).ok().map(ResultId)
    }

    pub(super) fn text(self) -> String {
        format!("{:x}", self.0)
    }
}
