//! The files of a server with a root. A client's schema says where to cache, so that is confined too.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use neutral_engine::{DiskHost, FileStamp, Host};

pub(crate) struct ConfinedHost {
    disk: DiskHost,
    default_cache: PathBuf,
}

impl ConfinedHost {
    pub(crate) fn new(root: &Path) -> io::Result<ConfinedHost> {
        Ok(ConfinedHost {
            disk: DiskHost::new().confined_to(root)?,
            default_cache: std::env::temp_dir().join("neutral-cache"),
        })
    }

    /// An entry that would lie outside the root goes to the default folder, in a part of its own.
    fn place_of(&self, entry: &Path) -> PathBuf {
        let Some(folder) = entry.ancestors().nth(2) else { return self.default_cache.join("entry") };
        let climbs = entry.components().any(|part| part == Component::ParentDir);
        let existing = entry.ancestors().find(|part| part.symlink_metadata().is_ok()).unwrap_or(Path::new("."));
        if !climbs && (folder == self.default_cache || self.disk.canonicalize(existing).is_ok()) {
            return entry.to_owned();
        }
        let mut hasher = DefaultHasher::new();
        folder.hash(&mut hasher);
        self.default_cache
            .join(format!("moved-{:016x}", hasher.finish()))
            .join(entry.strip_prefix(folder).unwrap_or(Path::new("entry")))
    }
}

impl Host for ConfinedHost {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.disk.read(path)
    }

    fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
        self.disk.stamp(path)
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        self.disk.canonicalize(path)
    }

    fn cache_read(&self, entry: &Path) -> Option<(Vec<u8>, SystemTime)> {
        self.disk.cache_read(&self.place_of(entry))
    }

    fn cache_write(&self, entry: &Path, bytes: &[u8]) -> io::Result<()> {
        self.disk.cache_write(&self.place_of(entry), bytes)
    }
}
