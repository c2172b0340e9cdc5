//! What the refactorings of all languages share, and creating a file from its name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use neutral_syntax::Span;

use crate::base::{Change, Place, spelling};
use crate::model::answers::{Assist, AssistKind};
use crate::model::{Definition, File, Frontend};

/// An `Err` says why a refactoring would change a page, in words that follow "not possible:".
pub(crate) type Outcome<T = ()> = Result<T, String>;

/// What new things are called, until the user renames them.
pub(crate) const EXTRACTED: &str = "extracted";
pub(crate) const SYNTAX_ERROR: &str = "a file that it needs has a syntax error";

/// Without the whitespace at its ends. If that is all of it, it is a cursor.
pub(crate) fn trimmed(text: &str, selection: Span) -> Span {
    if text[selection].trim().is_empty() { Span::at(selection.start(), 0) } else { selection.trim(text) }
}

pub(crate) fn new_file(path: PathBuf, text: impl Into<String>) -> Change {
    let path: Arc<Path> = path.into();
    Change { created: vec![path.clone()], ..Change::edit(Place { path, span: Span::default() }, text) }
}

/// The name of a file that is not there, if the cursor is on one.
pub(crate) fn missing_file_at<L: Frontend>(file: File<L>, offset: usize) -> Option<String> {
    let Definition::File(name) = L::subject_at(file, offset)?.definition else { return None };
    (!spelling::is_computed(&name) && L::targets(file, &name).is_empty()).then_some(name)
}

/// `None` for a path that is taken, that names no file, or that lies outside the project.
pub(crate) fn create_file<L: Frontend>(file: File<L>, path: PathBuf, text: &str) -> Option<Assist> {
    let shown = file.cx.shown(&path);
    let is_new = path.starts_with(&file.cx.settings.root) && !file.cx.exists(&path) && !path.is_dir();
    if !is_new || shown.contains(char::is_control) {
        return None;
    }
    Some(Assist { title: format!("Create `{shown}`"), kind: AssistKind::Create, change: Ok(new_file(path, text)) })
}
