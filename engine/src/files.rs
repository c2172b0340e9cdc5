//! Files that have been read, kept with all that was compiled from them.

use std::borrow::Borrow;
use std::hash::Hash;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};
use std::time::Duration;

use neutral_syntax::{LineIndex, brindille, broke, ebi, encoding, layout};
use rustc_hash::FxHashMap;

use crate::{FileStamp, Host, Location, neutral};

/// How much source is kept: of files, and of templates that came as text, which are more often used only once.
const KEPT_FILE_BYTES: usize = 128 << 20;
const KEPT_TEXT_BYTES: usize = 8 << 20;
/// What an entry counts for besides its text.
const ENTRY_BYTES: usize = 512;
/// Clocks of file systems are coarse: a file this new may change again without changing its stamp.
const SETTLING_TIME: Duration = Duration::from_secs(2);

pub(crate) struct SourceFile {
    pub(crate) text: String,
    pub(crate) neutral: neutral::Compiled,
    brindille: OnceLock<Box<brindille::Template>>,
    broke: OnceLock<Box<broke::Template>>,
    ebi: OnceLock<Box<ebi::Template>>,
    layout: OnceLock<Box<layout::Template>>,
    lines: OnceLock<LineIndex>,
}

impl SourceFile {
    pub(crate) fn new(text: String) -> SourceFile {
        SourceFile {
            text,
            neutral: neutral::Compiled::default(),
            brindille: OnceLock::new(),
            broke: OnceLock::new(),
            ebi: OnceLock::new(),
            layout: OnceLock::new(),
            lines: OnceLock::new(),
        }
    }

    pub(crate) fn ebi(&self) -> &ebi::Template {
        self.ebi.get_or_init(|| ebi::parse(&self.text).into())
    }

    pub(crate) fn layout(&self) -> &layout::Template {
        self.layout.get_or_init(|| layout::parse(&self.text).into())
    }

    pub(crate) fn brindille(&self) -> &brindille::Template {
        self.brindille.get_or_init(|| brindille::parse(&self.text).into())
    }

    pub(crate) fn broke(&self) -> &broke::Template {
        self.broke.get_or_init(|| broke::parse(&self.text).into())
    }

    pub(crate) fn locate(&self, path: impl AsRef<Path>, offset: usize) -> Location {
        let position = self.lines.get_or_init(|| LineIndex::new(&self.text)).position(&self.text, offset);
        Location { path: display_path(path), line: position.line, column: position.column }
    }
}

/// Drops the `./` that `#/` leaves in front of a path.
pub(crate) fn display_path(path: impl AsRef<Path>) -> PathBuf {
    path.as_ref().components().filter(|part| *part != std::path::Component::CurDir).collect()
}

#[derive(Clone)]
pub(crate) struct Opened {
    pub(crate) file: Arc<SourceFile>,
    pub(crate) canonical: Arc<Path>,
    /// `None` until the file is old enough for its stamp to be trusted.
    stamp: Option<FileStamp>,
}

/// A table of bounded size. What is used moves to the young half, and when that is full the old half is dropped. So a
/// stream of new templates cannot push out those in regular use.
struct Recent<K, V> {
    young: FxHashMap<K, V>,
    old: FxHashMap<K, V>,
    young_bytes: usize,
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Recent { young: FxHashMap::default(), old: FxHashMap::default(), young_bytes: 0 }
    }
}

impl<K: Eq + Hash, V: Clone> Recent<K, V> {
    /// The value, and whether it is young.
    fn get<Q: Eq + Hash + ?Sized>(table: &RwLock<Self>, key: &Q) -> Option<(V, bool)>
    where
        K: Borrow<Q>,
    {
        let table = table.read().unwrap_or_else(PoisonError::into_inner);
        let young = table.young.get(key).map(|value| (value.clone(), true));
        young.or_else(|| table.old.get(key).map(|value| (value.clone(), false)))
    }

    fn keep(table: &RwLock<Self>, key: K, value: V, bytes: usize, limit: usize) {
        let mut table = table.write().unwrap_or_else(PoisonError::into_inner);
        let young = (table.young_bytes + bytes > limit / 2).then(|| std::mem::take(&mut table.young));
        let dropped = young.map(|young| std::mem::replace(&mut table.old, young));
        table.young_bytes = if dropped.is_some() { bytes } else { table.young_bytes + bytes };
        table.young.insert(key, value);
        // Other renders need not wait while the old half is freed.
        drop(table);
    }
}

#[derive(Default)]
pub(crate) struct Files {
    by_path: RwLock<Recent<PathBuf, Opened>>,
    by_text: RwLock<Recent<Box<str>, Arc<SourceFile>>>,
}

impl Files {
    pub(crate) fn open(&self, host: &dyn Host, path: &Path) -> io::Result<Opened> {
        let stamp = host.stamp(path)?;
        let (opened, is_counted) = match Recent::get(&self.by_path, path) {
            Some((kept, true)) if kept.stamp == Some(stamp) => return Ok(kept),
            Some((kept, false)) if kept.stamp == Some(stamp) => (kept, false),
            kept => {
                let is_settled = host.now().duration_since(stamp.modified).is_ok_and(|age| age > SETTLING_TIME);
                let (text, _) = encoding::decode(host.read(path)?)?;
                let unchanged =
                    kept.filter(|(kept, _)| kept.file.text == text).map(|(kept, is_young)| (kept.file, is_young));
                let (file, is_counted) = unchanged.unwrap_or_else(|| (Arc::new(SourceFile::new(text)), false));
                (
                    Opened { file, canonical: host.canonicalize(path)?.into(), stamp: is_settled.then_some(stamp) },
                    is_counted,
                )
            }
        };
        let bytes = if is_counted { 0 } else { opened.file.text.len() + path.as_os_str().len() + ENTRY_BYTES };
        Recent::keep(&self.by_path, path.to_owned(), opened.clone(), bytes, KEPT_FILE_BYTES);
        Ok(opened)
    }

    /// A template that came as text.
    pub(crate) fn intern(&self, text: &str) -> Arc<SourceFile> {
        let file = match Recent::get(&self.by_text, text) {
            Some((file, true)) => return file,
            Some((file, false)) => file,
            None => Arc::new(SourceFile::new(text.to_owned())),
        };
        Recent::keep(&self.by_text, text.into(), file.clone(), text.len() + ENTRY_BYTES, KEPT_TEXT_BYTES);
        file
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stream_of_new_templates_pushes_out_only_what_is_not_in_use() {
        let files = Files::default();
        let (regular, forgotten) = (files.intern("regular"), Arc::downgrade(&files.intern("once")));
        for number in 0..2 * KEPT_TEXT_BYTES / (64 << 10) {
            files.intern(&format!("{number:8}").repeat(8 << 10));
            assert!(Arc::ptr_eq(&files.intern("regular"), &regular));
        }
        assert!(forgotten.upgrade().is_none());
    }
}
