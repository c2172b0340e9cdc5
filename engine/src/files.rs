//! Files that have been read, kept with all that was compiled from them.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};
use std::time::Duration;

use neutral_syntax::{LineIndex, encoding};
use rustc_hash::FxHashMap;

use crate::{FileStamp, Host, Location, neutral};

/// When the kept text passes this size, all is dropped and compiled again on demand.
const MAX_KEPT_BYTES: usize = 128 << 20;
/// Clocks of file systems are coarse: a file this new may change again without changing its stamp.
const SETTLING_TIME: Duration = Duration::from_secs(2);

pub(crate) struct SourceFile {
    pub(crate) text: String,
    pub(crate) neutral: neutral::Compiled,
    lines: OnceLock<LineIndex>,
}

impl SourceFile {
    pub(crate) fn new(text: String) -> SourceFile {
        SourceFile { text, neutral: neutral::Compiled::default(), lines: OnceLock::new() }
    }

    pub(crate) fn locate(&self, path: &str, offset: usize) -> Location {
        let position = self.lines.get_or_init(|| LineIndex::new(&self.text)).position(&self.text, offset);
        Location { path: display_path(path), line: position.line, column: position.column }
    }
}

/// Drops the `./` that `#/` leaves in front of a path.
pub(crate) fn display_path(path: &str) -> PathBuf {
    Path::new(path).components().filter(|part| *part != std::path::Component::CurDir).collect()
}

#[derive(Clone)]
pub(crate) struct Opened {
    pub(crate) file: Arc<SourceFile>,
    pub(crate) canonical: Arc<Path>,
    /// `None` until the file is old enough for its stamp to be trusted.
    stamp: Option<FileStamp>,
}

#[derive(Default)]
struct Kept {
    by_path: FxHashMap<PathBuf, Opened>,
    by_text: FxHashMap<String, Arc<SourceFile>>,
    bytes: usize,
}

#[derive(Default)]
pub(crate) struct Files(RwLock<Kept>);

impl Files {
    pub(crate) fn open(&self, host: &dyn Host, path: &Path) -> io::Result<Opened> {
        let stamp = host.stamp(path)?;
        let kept = self.0.read().unwrap_or_else(PoisonError::into_inner).by_path.get(path).cloned();
        let kept = match kept {
            Some(kept) if kept.stamp == Some(stamp) => return Ok(kept),
            other => other.map(|kept| kept.file),
        };
        let is_settled = host.now().duration_since(stamp.modified).is_ok_and(|age| age > SETTLING_TIME);
        let (text, _) = encoding::decode(host.read(path)?)?;
        let unchanged = kept.filter(|kept| kept.text == text);
        let added = if unchanged.is_some() { 0 } else { text.len() };
        let file = unchanged.unwrap_or_else(|| Arc::new(SourceFile::new(text)));
        let opened = Opened { file, canonical: host.canonicalize(path)?.into(), stamp: is_settled.then_some(stamp) };
        self.keep(added, |kept| drop(kept.by_path.insert(path.to_owned(), opened.clone())));
        Ok(opened)
    }

    /// A template that came as text.
    pub(crate) fn intern(&self, text: &str) -> Arc<SourceFile> {
        if let Some(file) = self.0.read().unwrap_or_else(PoisonError::into_inner).by_text.get(text) {
            return file.clone();
        }
        let file = Arc::new(SourceFile::new(text.to_owned()));
        self.keep(text.len(), |kept| drop(kept.by_text.insert(text.to_owned(), file.clone())));
        file
    }

    fn keep(&self, bytes: usize, insert: impl FnOnce(&mut Kept)) {
        const ENTRY_OVERHEAD: usize = 512;
        let mut kept = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if kept.bytes + (kept.by_path.len() + kept.by_text.len()) * ENTRY_OVERHEAD > MAX_KEPT_BYTES {
            *kept = Kept::default();
        }
        kept.bytes += bytes;
        insert(&mut kept);
    }
}
