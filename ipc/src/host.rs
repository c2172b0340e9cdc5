//! The server's `Host`. One engine serves all requests, so what belongs to a request is kept by the thread that
//! renders it.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use neutral_engine::{DiskHost, FileStamp, Host};

use crate::confinement::Root;

thread_local! {
    /// Confined to where the root led when the render began.
    static FIRST_ROOT: RefCell<Option<DiskHost>> = const { RefCell::new(None) };
}

#[derive(Clone)]
pub(crate) struct ServerHost {
    disk: DiskHost,
    root: Option<Root>,
}

impl ServerHost {
    pub(crate) fn new(root: Option<Root>) -> ServerHost {
        let disk = root.as_ref().map_or_else(DiskHost::new, |root| root.disk.clone());
        ServerHost { disk, root }
    }

    /// Comes before each render, on its thread.
    pub(crate) fn begin_request(&self) {
        // If the root cannot be found, each file that the render asks for reports that.
        FIRST_ROOT.set(self.root.as_ref().and_then(|root| root.pinned().ok()));
    }

    /// A page of the old release must not lose its includes because the root moves while it is rendered.
    fn in_either_root<T>(&self, access: impl Fn(&DiskHost) -> io::Result<T>) -> io::Result<T> {
        match access(&self.disk) {
            Err(refusal) if refusal.kind() == io::ErrorKind::PermissionDenied => {
                FIRST_ROOT.with_borrow(|root| root.as_ref().map_or(Err(refusal), access))
            }
            outcome => outcome,
        }
    }

    fn place_of<'a>(&self, entry: &'a Path) -> Cow<'a, Path> {
        match &self.root {
            Some(root) => root.place_of(entry).into(),
            None => entry.into(),
        }
    }
}

impl Host for ServerHost {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.in_either_root(|disk| disk.read(path))
    }

    fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
        self.in_either_root(|disk| disk.stamp(path))
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        // Scripts run in the working folder, which may lie above the root and still move with it.
        if let Some(root) = &self.root
            && path == Path::new(".")
        {
            return DiskHost::new().canonicalize(&root.working_folder);
        }
        self.in_either_root(|disk| disk.canonicalize(path))
    }

    fn try_cache_read(&self, entry: &Path) -> io::Result<Option<(Vec<u8>, SystemTime)>> {
        self.disk.try_cache_read(&self.place_of(entry))
    }

    fn cache_write(&self, entry: &Path, bytes: &[u8]) -> io::Result<()> {
        self.disk.cache_write(&self.place_of(entry), bytes)
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn only_the_render_during_which_the_root_moves_may_read_both_releases() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        for release in ["1", "2", "3"] {
            fs::create_dir(at(release)).unwrap();
            fs::write(at(release).join("part"), release).unwrap();
        }
        symlink("1", at("current")).unwrap();
        let host = ServerHost::new(Some(Root::new(&at("current")).unwrap()));
        let readable = || ["1/part", "2/part", "3/part"].map(|name| host.read(&at(name)).is_ok());

        host.begin_request();
        assert_eq!(readable(), [true, false, false]);
        fs::remove_file(at("current")).unwrap();
        symlink("2", at("current")).unwrap();
        assert_eq!(readable(), [true, true, false]);
        host.begin_request();
        assert_eq!(readable(), [false, true, false]);
    }

    #[test]
    fn a_working_folder_outside_the_root_has_a_name_for_scripts_but_stays_unreadable() {
        let folder = tempfile::tempdir().unwrap();
        let host = ServerHost::new(Some(Root::new(folder.path()).unwrap()));
        assert_eq!(host.canonicalize(Path::new(".")).unwrap(), fs::canonicalize(".").unwrap());
        assert_eq!(host.stamp(Path::new(".")).unwrap_err().kind(), io::ErrorKind::PermissionDenied);
    }
}
