//! The text of a project's files: what the editor has open, else what is on disk.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use neutral_syntax::encoding::{self, Encoding};
use neutral_syntax::{LineColumn, LineIndex, Span};
use rustc_hash::FxHashMap;

use crate::base::application::Application;
use crate::base::context::{Key, fingerprint};
use crate::base::name_set::NameSet;
use crate::base::recordings::{Reached, Recordings};
use crate::base::seen::Seen;
use crate::base::{Diagnostic, Place, paths, spelling};

#[derive(Debug)]
pub struct Source {
    pub path: Arc<Path>,
    pub text: Arc<str>,
    pub encoding: Encoding,
    /// What a result that has read it depends on.
    pub(crate) key: Key,
    lines: OnceLock<LineIndex>,
    fingerprint: OnceLock<u64>,
}

impl Source {
    pub fn new(path: Arc<Path>, text: Arc<str>, encoding: Encoding) -> Source {
        Source { key: Key::file(&path), path, text, encoding, lines: OnceLock::new(), fingerprint: OnceLock::new() }
    }

    /// Of its path and its text.
    pub(crate) fn fingerprint(&self) -> u64 {
        *self.fingerprint.get_or_init(|| fingerprint((self.key, &self.text)))
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }

    pub fn position(&self, offset: usize) -> LineColumn {
        self.lines().position(&self.text, offset)
    }

    /// The line that holds `offset`, without its line ending.
    pub fn line_at(&self, offset: usize) -> Span {
        self.lines().line(&self.text, self.lines().line_of(offset)).unwrap_or_default()
    }

    pub(crate) fn place(&self, span: Span) -> Place {
        Place { path: self.path.clone(), span }
    }

    /// Whether an edit is sure to change only what it seems to. A file that is read as Windows-1252 may be in any code
    /// page, where other bytes are letters, and where a character can end in a byte that looks like ASCII.
    pub fn can_take(&self, span: Span, text: &str) -> bool {
        if self.encoding != Encoding::Windows1252 {
            return true;
        }
        let bytes = self.text.as_bytes();
        let may_split_a_character =
            span.start() > 0 && !bytes[span.start() - 1].is_ascii() && bytes.get(span.start()) >= Some(&b'@');
        self.text[span].is_ascii() && text.is_ascii() && !may_split_a_character
    }

    /// The line ending that new lines in this file should have.
    pub(crate) fn newline(&self) -> &'static str {
        if self.text.find('\n').is_some_and(|at| self.text[..at].ends_with('\r')) { "\r\n" } else { "\n" }
    }

    /// The whitespace that starts the line that holds `offset`.
    pub(crate) fn indentation_at(&self, offset: usize) -> &str {
        let line = &self.text[self.line_at(offset)];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }
}

/// Each computed name that is typed leaves a pattern behind.
const MOST_PATTERNS: usize = 1024;

pub(crate) struct Sources {
    root: PathBuf,
    real_root: PathBuf,
    pub(crate) open: FxHashMap<Arc<Path>, Arc<Source>>,
    /// Templates and JSON files, as absolute paths with `/`.
    listed: NameSet,
    on_disk: DashMap<Arc<Path>, Arc<Source>>,
    matches: DashMap<String, Arc<[Arc<Path>]>>,
    pub(crate) application: Application,
    /// Read when they are first asked for.
    pub(crate) recordings: OnceLock<Recordings>,
    /// Set by the project, which renders the recorded pages.
    pub(crate) reached: OnceLock<Reached>,
    /// `None` unless the program follows the disk.
    pub(crate) seen: Option<Arc<Seen>>,
}

impl Sources {
    pub(crate) fn new(root: &Path, seen: Option<Arc<Seen>>) -> Sources {
        if let Some(seen) = &seen {
            seen.note(root);
        }
        Sources {
            root: root.to_owned(),
            real_root: dunce::canonicalize(root).unwrap_or_else(|_| root.to_owned()),
            open: FxHashMap::default(),
            listed: NameSet::default(),
            on_disk: DashMap::new(),
            matches: DashMap::new(),
            application: Application::default(),
            recordings: OnceLock::new(),
            reached: OnceLock::new(),
            seen,
        }
    }

    /// Comes before each look at the disk.
    pub(crate) fn note(&self, path: &Path) {
        if let Some(seen) = &self.seen {
            seen.note(path);
        }
    }

    pub(crate) fn catch_up(&self, path: &Path) {
        if let Some(seen) = &self.seen {
            seen.catch_up(path);
        }
    }

    pub(crate) fn read(&self, path: &Path) -> io::Result<Arc<Source>> {
        if let Some(source) = self.open.get(path).cloned().or_else(|| self.on_disk.get(path).map(|kept| kept.clone())) {
            return Ok(source);
        }
        self.note(path);
        let (text, encoding) = encoding::read_text(path)?;
        let source = Arc::new(Source::new(path.into(), text.into(), encoding));
        Ok(self.on_disk.entry(source.path.clone()).or_insert(source).clone())
    }

    /// A file's text, which is not kept.
    pub(crate) fn peek(&self, path: &Path) -> Option<Arc<str>> {
        if let Some(source) = self.open.get(path) {
            return Some(source.text.clone());
        }
        self.note(path);
        Some(encoding::read_text(path).ok()?.0.into())
    }

    /// Reads a file that a template names, unless it lies outside the project.
    pub(crate) fn read_inside(&self, path: &Path) -> Option<Arc<Source>> {
        let is_known = self.open.contains_key(path) || self.on_disk.contains_key(path);
        if is_known || self.is_inside(path) { self.read(path).ok() } else { None }
    }

    fn is_inside(&self, path: &Path) -> bool {
        if !path.starts_with(&self.root) {
            return false;
        }
        self.note(path);
        dunce::canonicalize(path).is_ok_and(|real| real.starts_with(&self.real_root))
    }

    pub(crate) fn describe(&self, problem: &Diagnostic, folder: &Path) -> String {
        let at = self.read(&problem.place.path).map(|source| source.position(problem.place.span.start()));
        let at = at.map(|at| format!(":{}:{}", at.line, at.column)).unwrap_or_default();
        format!("{}{at}: {}", paths::relative(&problem.place.path, folder), problem.message)
    }

    pub(crate) fn is_listed(&self, path: &Path) -> bool {
        self.listed.get(&paths::slashed(path)).is_some()
    }

    pub(crate) fn exists(&self, path: &Path) -> bool {
        if self.open.contains_key(path) || (self.on_disk.contains_key(path) && self.is_listed(path)) {
            return true;
        }
        self.note(path);
        path.exists()
    }

    /// With `None`, the file is read from disk again when it is next needed.
    pub(crate) fn set_open(&mut self, path: &Path, open: Option<Arc<Source>>) {
        match open {
            Some(source) => drop(self.open.insert(source.path.clone(), source)),
            None => drop(self.open.remove(path)),
        }
        self.on_disk.remove(path);
    }

    /// Returns whether the list changed.
    pub(crate) fn set_listed(&mut self, path: &Path, is_listed: bool) -> bool {
        let name = paths::slashed(path);
        let changed = if is_listed { self.listed.insert(&name, ()) } else { self.listed.remove(&name) };
        if changed && !self.matches.is_empty() {
            self.matches.clear();
        }
        changed
    }

    /// The files in and below a folder that are listed, open or have been read.
    pub(crate) fn known_under(&self, folder: &Path) -> Vec<Arc<Path>> {
        let held = self.on_disk.iter().map(|source| source.path.clone()).chain(self.open.keys().cloned());
        let mut files = self.matching(&format!("{}/{}", paths::slashed(folder), spelling::HOLE)).to_vec();
        let held = held.chain(self.application.files().cloned());
        files.extend(held.filter(|path| path.starts_with(folder)));
        files
    }

    /// The listed files that a misspelt path may mean.
    pub(crate) fn neighbours(&self, path: &Path) -> Arc<[Arc<Path>]> {
        self.listed.neighbours(&paths::slashed(path)).map(|name| paths::normalize(Path::new(name)).into()).collect()
    }

    /// The listed files that a path with holes can name.
    pub(crate) fn matching(&self, pattern: &str) -> Arc<[Arc<Path>]> {
        if let Some(found) = self.matches.get(pattern) {
            return found.clone();
        }
        let names = self.listed.like(pattern).into_iter();
        let found: Arc<[Arc<Path>]> = names.map(|name| paths::normalize(Path::new(name)).into()).collect();
        if self.matches.len() >= MOST_PATTERNS {
            self.matches.clear();
        }
        self.matches.insert(pattern.to_owned(), found.clone());
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_so_many_patterns_are_kept() {
        let sources = Sources::new(Path::new("/site"), None);
        (0..2 * MOST_PATTERNS).for_each(|number| drop(sources.matching(&format!("/site/{number}/{}", spelling::HOLE))));
        assert!(sources.matches.len() <= MOST_PATTERNS);
    }
}
