//! How a project found each file and folder that it looked at.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use dashmap::DashMap;
use rustc_hash::FxHashSet;

use crate::base::config::shapes_projects;
use crate::base::context::fingerprint;

/// File times are no finer than this on some disks, so a folder can change again and keep its time.
const COARSEST_TICK: Duration = Duration::from_secs(2);

/// What a path leads to. A file's stamp changes with its content, and a folder's does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stamp {
    Missing,
    DanglingLink,
    File(u64),
    Folder(u64),
}

impl Stamp {
    pub(crate) fn of(path: &Path) -> Stamp {
        match path.metadata() {
            Ok(folder) if folder.is_dir() => Stamp::Folder(fingerprint((inode(&folder), folder.created().ok()))),
            Ok(file) => Stamp::File(fingerprint((inode(&file), file.len(), file.modified().ok(), change_time(&file)))),
            Err(_) if path.is_symlink() => Stamp::DanglingLink,
            Err(_) => Stamp::Missing,
        }
    }
}

#[cfg(unix)]
fn inode(metadata: &Metadata) -> (u64, u64) {
    use std::os::unix::fs::MetadataExt;
    (metadata.dev(), metadata.ino())
}

/// No program can set this time back.
#[cfg(unix)]
fn change_time(metadata: &Metadata) -> (i64, i64) {
    use std::os::unix::fs::MetadataExt;
    (metadata.ctime(), metadata.ctime_nsec())
}

#[cfg(not(unix))]
fn inode(metadata: &Metadata) -> Option<SystemTime> {
    metadata.created().ok()
}

#[cfg(not(unix))]
fn change_time(metadata: &Metadata) -> Option<SystemTime> {
    metadata.modified().ok()
}

struct Listing {
    /// The folder's times when it was listed. `None` if they were too recent to show a further change.
    version: Option<u64>,
    /// The fingerprints of the names in it.
    names: FxHashSet<u64>,
}

impl Listing {
    fn read(folder: &Path) -> (Listing, Vec<PathBuf>) {
        let version = Listing::version_of(folder);
        let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
        let paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        (Listing { version, names: paths.iter().map(|path| name_of(path)).collect() }, paths)
    }

    fn version_of(folder: &Path) -> Option<u64> {
        let metadata = folder.metadata().ok()?;
        let modified: SystemTime = metadata.modified().ok()?;
        let is_recent = modified.elapsed().is_ok_and(|age| age < COARSEST_TICK);
        (!is_recent).then(|| fingerprint((modified, change_time(&metadata))))
    }
}

fn name_of(path: &Path) -> u64 {
    fingerprint(path.file_name())
}

/// A path is noted before it is read, so that no change falls in between.
#[derive(Default)]
pub(crate) struct Seen {
    stamps: DashMap<Arc<Path>, Stamp>,
    /// The folders in which a new file matters.
    listings: DashMap<Arc<Path>, Listing>,
}

impl Seen {
    /// An earlier stamp stays, since what was read then may still be in use.
    pub(crate) fn note(&self, path: &Path) {
        if !self.stamps.contains_key(path) {
            let stamp = Stamp::of(path);
            self.stamps.entry(path.into()).or_insert(stamp);
        }
    }

    pub(crate) fn note_folder(&self, folder: &Path) {
        self.note(folder);
        if !self.listings.contains_key(folder) {
            let (listing, paths) = Listing::read(folder);
            self.listings.insert(folder.into(), listing);
            for path in paths.iter().filter(|path| shapes_projects(path)) {
                self.note(path);
            }
        }
    }

    /// The project is about to read this path again, so its change need not be reported a second time.
    pub(crate) fn catch_up(&self, path: &Path) {
        let stamp = Stamp::of(path);
        if let Some(mut noted) = self.stamps.get_mut(path) {
            *noted = stamp;
        }
        if let Some(mut listing) = path.parent().and_then(|folder| self.listings.get_mut(folder)) {
            if stamp == Stamp::Missing {
                listing.names.remove(&name_of(path));
            } else {
                listing.names.insert(name_of(path));
            }
        }
    }

    /// The paths that have changed or appeared. Each change is given once.
    pub(crate) fn sweep(&self) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        // Copied, so that nothing is locked while the disk is asked.
        let stamps: Vec<_> = self.stamps.iter().map(|entry| (entry.key().clone(), *entry.value())).collect();
        for (path, old) in stamps {
            let new = Stamp::of(&path);
            if new != old {
                if !matches!(new, Stamp::Folder(_)) {
                    self.listings.remove(&path);
                }
                changed.push(path.to_path_buf());
                self.stamps.insert(path, new);
            } else if new == Stamp::Missing && self.would_appear_in_a_listing(&path) {
                // Each file name that is half typed leaves one of these.
                self.stamps.remove(&path);
            }
        }
        let folders: Vec<_> = self.listings.iter().map(|entry| (entry.key().clone(), entry.version)).collect();
        for (folder, version) in folders {
            if version.is_none() || version != Listing::version_of(&folder) {
                let (listing, paths) = Listing::read(&folder);
                let Some(old) = self.listings.insert(folder, listing) else { continue };
                changed.extend(paths.into_iter().filter(|path| !old.names.contains(&name_of(path))));
            }
        }
        changed
    }

    fn would_appear_in_a_listing(&self, path: &Path) -> bool {
        let listing = path.parent().and_then(|folder| self.listings.get(folder));
        listing.is_some_and(|listing| !listing.names.contains(&name_of(path)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_change_is_reported_once_unless_an_event_came_first() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new, announced] = ["old", "new", "announced"].map(|name| folder.path().join(name));
        std::fs::write(&old, "a").unwrap();
        let seen = Seen::default();
        seen.note_folder(folder.path());
        seen.note(&old);
        assert!(seen.sweep().is_empty());

        for path in [&old, &new, &announced] {
            std::fs::write(path, "longer").unwrap();
        }
        seen.note(&old);
        seen.catch_up(&announced);
        assert_eq!(seen.sweep(), [old, new]);
        assert!(seen.sweep().is_empty());
    }

    #[test]
    fn missing_files_are_forgotten_where_a_listing_would_show_them() {
        let folder = tempfile::tempdir().unwrap();
        let missing = folder.path().join("missing");
        let seen = Seen::default();
        seen.note_folder(folder.path());
        seen.note(&missing);
        seen.sweep();
        assert!(!seen.stamps.contains_key(&*missing));
        std::fs::write(&missing, "").unwrap();
        assert_eq!(seen.sweep(), [missing]);
    }
}
