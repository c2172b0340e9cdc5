//! What Brindille, Broke, Ebi and LayoutProcessor have in common. Each lists the [`Facts`] of a file and says what the
//! cursor is in. The index and the editor features work from those alone.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use neutral_syntax::Span;
use neutral_syntax::catalogue::Catalogue;
use neutral_syntax::parts::Parts;
use serde_json::Value;

use super::answers::Gallery;
use super::cursor::Cursor;
use super::samples::Samples;
use super::{Extractable, Facts, File, Namespace, PassedRead, Trust};
use crate::base::context::Settings;
use crate::base::{Edit, Place};

/// What a template sees of the variables of the one that runs it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scoping {
    /// All of them.
    Inherited,
    /// Only what it is passed.
    Passed,
    /// None. A variable lasts for a whole definition, wherever in it it is set.
    Frames,
}

pub(crate) struct Profile {
    pub(crate) catalogue: &'static LazyLock<Catalogue>,
    /// What stands before and after a comment's words.
    pub(crate) comment: [&'static str; 2],
    /// What a variable's name starts with.
    pub(crate) sigil: &'static str,
    /// What a [`Name`](super::Name) names.
    pub(crate) space: Namespace,
    /// Whether such a name means the same in files that have nothing else to do with each other.
    pub(crate) has_global_names: bool,
    pub(crate) scoping: Scoping,
    /// The keywords that start another branch of a construct.
    pub(crate) branches: &'static [&'static str],
    /// Where each part of a preview's request goes in the data.
    pub(crate) request: &'static [(&'static str, &'static str)],
    /// The variables that the visitor chooses.
    pub(crate) untrusted: &'static [&'static str],
    /// How far all other data is trusted.
    pub(crate) trust: Trust,
}

/// A name that only its language can explain, such as a field of a stored document.
pub(crate) struct Described {
    pub(crate) span: Span,
    /// Markdown.
    pub(crate) text: String,
    /// Its definitions.
    pub(crate) places: Vec<Place>,
}

/// Implemented by a language's parsed template.
pub(crate) trait Dialect: Extractable + Send + Sync + 'static {
    const PROFILE: &'static Profile;
    /// As JSON, the value that is most like none at all.
    const BLANK_VALUE: &'static str = "null";

    fn parse(text: &str) -> Self;

    fn parts(&self) -> &Parts;

    fn facts(&self, text: &str) -> Facts;

    /// The paths that a name in `file` can mean, the first that exists being the one.
    fn candidates(settings: &Settings, file: &Path, name: &str) -> Vec<PathBuf>;

    /// Whether a template may store what other pages read back.
    fn may_store_data(_text: &str) -> bool {
        false
    }

    /// The file that a component or a layout of this name is loaded from, in a language that has such files.
    fn file_name(_name: &str) -> Option<String> {
        None
    }

    /// Undoes [`Dialect::file_name`].
    fn name_of_file(_file_name: &str) -> Option<String> {
        None
    }

    /// Its own reasons against a name that is well formed.
    fn check_name(_space: Namespace, _name: &str) -> Result<(), String> {
        Ok(())
    }

    fn cursor(file: File<Self>, offset: usize) -> Option<Cursor>;

    /// Edits in order that cannot change the page. `None` for a file with syntax errors.
    fn format(_file: File<Self>) -> Option<Vec<Edit>> {
        Some(Vec::new())
    }

    fn describe(_file: File<Self>, _offset: usize) -> Option<Described> {
        None
    }

    /// Takes out of a file's stand-ins what its application could never give.
    fn trim_stand_ins(_file: File<Self>, _samples: &mut Samples) {}

    /// Stand-ins for what the application always gives.
    fn predefined() -> Value {
        Value::Null
    }

    /// What the file's callees read of the variables that it passes them, where no binding shows that.
    fn passed_reads(_file: File<Self>) -> Vec<PassedRead> {
        Vec::new()
    }

    fn gallery(_file: File<Self>) -> Gallery {
        Gallery::default()
    }
}
