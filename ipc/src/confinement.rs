//! The root of a server. A client's schema says where to cache, so that is confined too.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Component, Path, PathBuf};

use neutral_engine::{DiskHost, Host};

#[derive(Clone)]
pub(crate) struct Root {
    /// It follows the links in the root's path when they move.
    pub(crate) disk: DiskHost,
    path: PathBuf,
    pub(crate) working_folder: PathBuf,
    default_cache: PathBuf,
}

impl Root {
    pub(crate) fn new(path: &Path) -> io::Result<Root> {
        let path = std::path::absolute(path)?;
        let working_folder = working_folder_through(&path);
        let disk = DiskHost::new().with_working_folder(&working_folder).confined_to(&path)?;
        Ok(Root { disk, path, working_folder, default_cache: std::env::temp_dir().join("neutral-cache") })
    }

    /// A host for the folder that the root leads to now, wherever it leads later.
    pub(crate) fn pinned(&self) -> io::Result<DiskHost> {
        self.disk.clone().confined_to(DiskHost::new().canonicalize(&self.path)?)
    }

    /// An entry that would lie outside the root goes to the default folder, in a part of its own.
    pub(crate) fn place_of(&self, entry: &Path) -> PathBuf {
        let Some(folder) = entry.ancestors().nth(2) else { return self.default_cache.join("entry") };
        let climbs = entry.components().any(|part| part == Component::ParentDir);
        if !climbs && (folder == self.default_cache || self.would_hold(entry)) {
            return entry.to_owned();
        }
        let mut hasher = DefaultHasher::new();
        folder.hash(&mut hasher);
        self.default_cache
            .join(format!("moved-{:016x}", hasher.finish()))
            .join(entry.strip_prefix(folder).unwrap_or(Path::new("entry")))
    }

    fn would_hold(&self, entry: &Path) -> bool {
        let entry = self.working_folder.join(entry);
        let existing = entry.ancestors().find(|part| part.symlink_metadata().is_ok());
        self.disk.canonicalize(existing.unwrap_or(Path::new("."))).is_ok()
    }
}

/// The working folder, named through the root's links if it lies behind one. The process itself stays in the release
/// in which it started, and relative paths must not.
fn working_folder_through(root: &Path) -> PathBuf {
    let disk = DiskHost::new();
    let Ok(real_folder) = disk.canonicalize(Path::new(".")) else { return PathBuf::new() };
    for ancestor in root.ancestors() {
        if let Ok(real_ancestor) = disk.canonicalize(ancestor)
            && let Ok(rest) = real_folder.strip_prefix(real_ancestor)
        {
            return ancestor.join(rest);
        }
    }
    real_folder
}
