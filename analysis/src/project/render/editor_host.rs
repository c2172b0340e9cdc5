//! The engine's view of the world in an editor: unsaved text, nothing outside the project, and no writing.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use dashmap::{DashMap, DashSet};
use neutral_engine::{DiskHost, FileStamp, Host};
use neutral_syntax::brindille::MODULE_FILE;
use neutral_syntax::encoding;
use rustc_hash::FxHashMap;

use crate::base::context::fingerprint;
use crate::base::seen::Seen;
use crate::base::{Source, paths};

/// A project's files as one render saw them.
pub struct Snapshot {
    root: PathBuf,
    /// With links resolved, and a host that stays inside. `None` for an untitled document outside any folder.
    disk: Option<(PathBuf, DiskHost)>,
    /// Where relative names start.
    folder: PathBuf,
    open: FxHashMap<Arc<Path>, Arc<Source>>,
    /// By the absolute form of the name that was asked for.
    used: DashMap<PathBuf, Arc<Source>>,
    /// The same for names that led to nothing.
    missed: DashSet<PathBuf>,
    /// Where to note what is read, so that a change to it is reported.
    seen: Option<Arc<Seen>>,
}

impl Snapshot {
    pub(crate) fn new(
        root: &Path,
        folder: &Path,
        open: FxHashMap<Arc<Path>, Arc<Source>>,
        seen: Option<Arc<Seen>>,
    ) -> Snapshot {
        let disk = dunce::canonicalize(root).ok().zip(DiskHost::new().confined_to(root).ok());
        Snapshot {
            root: root.to_owned(),
            disk,
            folder: folder.to_owned(),
            open,
            used: DashMap::new(),
            missed: DashSet::new(),
            seen,
        }
    }

    /// One that starts with what this one has read, and goes on by itself.
    pub(super) fn fork(&self) -> Snapshot {
        Snapshot {
            used: self.used.clone(),
            missed: self.missed.clone(),
            ..Snapshot::new(&self.root, &self.folder, self.open.clone(), self.seen.clone())
        }
    }

    pub(super) fn root(&self) -> &Path {
        &self.root
    }

    /// The file behind a name in the render's result.
    pub fn named(&self, name: &Path) -> Option<Arc<Source>> {
        self.used.get(&paths::normalize(&self.folder.join(name))).map(|source| source.clone())
    }

    /// The files that the render read, by path.
    pub fn sources(&self) -> Vec<Arc<Source>> {
        let mut sources: Vec<_> = self.used.iter().map(|source| source.clone()).collect();
        sources.sort_by(|left, right| left.path.cmp(&right.path));
        sources.dedup_by(|next, kept| next.path == kept.path);
        sources
    }

    /// Whether the render read this file.
    pub fn has(&self, path: &Path) -> bool {
        self.used.iter().any(|entry| *entry.path == *path)
    }

    /// Notes a file that the render was made from, though it does not read it.
    pub(super) fn depend_on(&self, path: &Path) {
        self.missed.insert(path.to_owned());
    }

    /// Whether a change to this file or folder can change the render.
    pub fn depends_on(&self, path: &Path) -> bool {
        self.used.iter().any(|entry| entry.key().starts_with(path) || entry.path.starts_with(path))
            || self.missed.iter().any(|name| name.starts_with(path))
    }

    /// The path by which the project knows a file: the open document's, else the one that links lead to.
    fn locate(&self, name: &Path) -> io::Result<PathBuf> {
        let written = paths::normalize(&self.folder.join(name));
        let is_open = written.starts_with(&self.root) && self.open.contains_key(&*written);
        if let Some(seen) = self.seen.as_ref().filter(|_| written.starts_with(&self.root)) {
            seen.note(&written);
        }
        let Some((real_root, disk)) = &self.disk else {
            return if is_open { Ok(written) } else { Err(io::ErrorKind::NotFound.into()) };
        };
        match disk.canonicalize(&self.folder.join(name)) {
            Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => {
                in_module_beside(real_root, &written).ok_or(cause)
            }
            Err(cause) if !is_open || cause.kind() != io::ErrorKind::NotFound => Err(cause),
            Ok(real) if !is_open => Ok(self.root.join(real.strip_prefix(real_root).unwrap_or(&real))),
            _ => Ok(written),
        }
    }

    pub(crate) fn read(&self, name: &Path) -> io::Result<Arc<Source>> {
        if let Some(source) = self.named(name) {
            return Ok(source);
        }
        let found = self.locate(name).and_then(|path| match self.open.get(&*path) {
            Some(source) => Ok(source.clone()),
            None => encoding::read_text(&path)
                .map(|(text, encoding)| Arc::new(Source::new(path.into(), text.into(), encoding))),
        });
        let written = paths::normalize(&self.folder.join(name));
        match &found {
            Ok(source) => drop(self.used.insert(written, source.clone())),
            Err(_) => drop(self.missed.insert(written)),
        }
        found
    }

    /// A file that need not be text, and the path by which the project knows it.
    pub fn bytes(&self, name: &Path) -> io::Result<(PathBuf, Vec<u8>)> {
        let path = self.locate(name)?;
        let unsaved = self.open.get(&*path).map(|source| Ok(source.text.as_bytes().to_vec()));
        let bytes = unsaved.unwrap_or_else(|| encoding::read_bytes(&path))?;
        Ok((path, bytes))
    }
}

/// The real path of a file, if the project is one Paheko module and the file is in another beside it.
fn in_module_beside(real_root: &Path, path: &Path) -> Option<PathBuf> {
    let real = dunce::canonicalize(path).ok()?;
    let modules = real_root.parent()?;
    let inside = real.strip_prefix(modules).ok()?;
    let is_hidden = inside.iter().any(|part| part.as_encoded_bytes().starts_with(b"."));
    let is_module = |folder: &Path| folder.join(MODULE_FILE).is_file();
    let is_beside = is_module(real_root) && is_module(&modules.join(inside.iter().next()?));
    (is_beside && !is_hidden).then_some(real)
}

/// It lasts for one render, so that a cached block never hides an edit.
pub(super) struct EditorHost {
    files: Arc<Snapshot>,
    /// The time, and the seed of random numbers. Renders with the same one differ only where the source does.
    moment: SystemTime,
    numbers_drawn: AtomicU64,
    cache: Mutex<FxHashMap<PathBuf, Vec<u8>>>,
    is_cancelled: Box<dyn Fn() -> bool + Send + Sync>,
}

impl EditorHost {
    pub(super) fn new(
        files: Arc<Snapshot>,
        moment: SystemTime,
        is_cancelled: impl Fn() -> bool + Send + Sync + 'static,
    ) -> EditorHost {
        let is_cancelled = Box::new(is_cancelled);
        EditorHost { files, moment, numbers_drawn: AtomicU64::new(0), cache: Mutex::default(), is_cancelled }
    }
}

impl Host for EditorHost {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(self.files.read(path)?.text.as_bytes().to_vec())
    }

    fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
        let source = self.files.read(path)?;
        let modified = source.path.metadata().and_then(|saved| saved.modified()).unwrap_or(self.moment);
        Ok(FileStamp::new(modified, source.text.len() as u64))
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        self.files.named(path).map_or_else(|| self.files.locate(path), |source| Ok(source.path.to_path_buf()))
    }

    fn now(&self) -> SystemTime {
        self.moment
    }

    fn random(&self) -> u64 {
        fingerprint((self.moment, self.numbers_drawn.fetch_add(1, Ordering::Relaxed)))
    }

    fn is_cancelled(&self) -> bool {
        (self.is_cancelled)()
    }

    fn cache_read(&self, entry: &Path) -> Option<(Vec<u8>, SystemTime)> {
        Some((self.cache.lock().unwrap_or_else(PoisonError::into_inner).get(entry)?.clone(), self.now()))
    }

    fn cache_write(&self, entry: &Path, bytes: &[u8]) -> io::Result<()> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner).insert(entry.to_owned(), bytes.to_vec());
        Ok(())
    }
}
