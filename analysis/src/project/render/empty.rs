//! The constructs of a render that printed nothing, for `neutral render --trace`.

use std::io;
use std::path::{Path, PathBuf};

use neutral_engine::{Cause, CauseKind, DiskHost, FileStamp, Host, Rendered};
use neutral_syntax::{encoding, shortened};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use crate::base::{Source, paths};

const LONGEST_CONSTRUCT: usize = 60;

/// A construct that printed nothing, or that ended the page.
#[derive(Debug, Serialize)]
pub struct EmptyConstruct {
    pub path: String,
    /// `None` for text that has no file, such as a schema's snippet.
    pub start: Option<Position>,
    /// How it starts.
    pub construct: String,
    pub reason: String,
    pub times: usize,
}

#[derive(Debug, Serialize)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// Of a render with steps. Paths that start at `folder` are made to start at `base`.
pub fn empty_constructs(page: &Rendered, folder: &Path, base: &Path) -> Vec<EmptyConstruct> {
    let empty = page.causes.iter().filter(|cause| cause.kind == CauseKind::Empty);
    let explained: FxHashSet<(&Path, usize)> = empty.map(|cause| (&*cause.path, cause.source.start)).collect();
    let is_listed = |cause: &&Cause| match cause.kind {
        CauseKind::Empty | CauseKind::Stop => true,
        CauseKind::Missing => !explained.contains(&(&*cause.path, cause.source.start)),
        _ => false,
    };
    // A recording gives its paths in full.
    let inside_base = format!("{}{}", base.display(), std::path::MAIN_SEPARATOR);
    let mut sources = FxHashMap::default();
    let mut found = Vec::new();
    for cause in page.causes.iter().filter(is_listed) {
        let path = paths::normalize(&folder.join(&cause.path));
        let source = sources.entry(&cause.path).or_insert_with(|| read(&path));
        let written = source.as_ref().and_then(|source| Some((source, source.text.get(cause.source.clone())?)));
        let start = written.map(|(source, _)| source.position(cause.source.start));
        let words: Vec<&str> = written.into_iter().flat_map(|(_, text)| text.split_whitespace()).collect();
        found.push(EmptyConstruct {
            path: if source.is_some() { paths::relative(&path, base) } else { cause.path.display().to_string() },
            start: start.map(|start| Position { line: start.line, column: start.column }),
            construct: shortened(&words.join(" "), LONGEST_CONSTRUCT),
            reason: cause.message.replace(&inside_base, ""),
            times: cause.times,
        });
    }
    found
}

/// A pipe cannot be read a second time.
fn read(path: &Path) -> Option<Source> {
    let (text, encoding) = path.is_file().then(|| encoding::read_text(path))?.ok()?;
    Some(Source::new(path.into(), text.into(), encoding))
}

/// The disk without its cache, since a cached block does not run, and so has no steps.
pub(super) struct Uncached(pub(super) DiskHost);

impl Host for Uncached {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.read(path)
    }

    fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
        self.0.stamp(path)
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        self.0.canonicalize(path)
    }
}
