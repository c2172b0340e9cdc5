//! One engine, while its files are replaced in the ways that deployments replace them.

#![cfg(unix)]

mod support;

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, SystemTime};

use neutral_engine::{DiskHost, Engine, FileStamp, Host, Schema};
use support::{USES, Use};

/// With the fixed time that reproducible builds give their files.
fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
    File::options().write(true).open(path).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
}

fn point(link: &Path, target: &str) {
    symlink(target, link.with_extension("new")).unwrap();
    fs::rename(link.with_extension("new"), link).unwrap();
}

/// Real files an hour from now, when the engine trusts their stamps.
struct Later(DiskHost);

impl Host for Later {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.read(path)
    }

    fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
        self.0.stamp(path)
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        self.0.canonicalize(path)
    }

    fn now(&self) -> SystemTime {
        SystemTime::now() + Duration::from_secs(3600)
    }
}

fn assert_noticed(replace: impl Fn(&Path, &str)) {
    for Use { page, file, content, render } in USES {
        let folder = tempfile::tempdir().unwrap();
        let engine = Engine::with_host(Later(DiskHost::new().with_working_folder(folder.path())));
        write(&folder.path().join(file), &content.replace("WORD", "old"));
        assert_eq!(render(&engine, page).output, "old", "{page}");
        replace(&folder.path().join(file), &content.replace("WORD", "new"));
        assert_eq!(render(&engine, page).output, "new", "{page}");
    }
}

#[test]
fn another_file_of_the_same_size_and_time_is_noticed() {
    assert_noticed(|path, text| {
        write(&path.with_extension("new"), text);
        fs::rename(path.with_extension("new"), path).unwrap();
    });
}

#[test]
fn a_rewrite_that_puts_the_time_back_is_noticed() {
    let changed = |path: &Path| path.metadata().map(|metadata| (metadata.ctime(), metadata.ctime_nsec())).unwrap();
    assert_noticed(|path, text| {
        // The host says that an hour has passed, so the disk's coarse clock must have moved too.
        let before = changed(path);
        while changed(path) == before {
            write(path, text);
        }
    });
}

#[test]
fn a_root_that_is_a_link_is_followed_when_it_moves() {
    let folder = tempfile::tempdir().unwrap();
    let current = folder.path().join("current");
    write(&folder.path().join("1/page"), "one");
    write(&folder.path().join("2/page"), "two");
    point(&current, "1");
    let engine = Engine::with_host(Later(DiskHost::new().confined_to(&current).unwrap()));
    let render = |path: &str| engine.render_file(folder.path().join(path), &Schema::new());
    assert_eq!(render("current/page").unwrap().output, "one");
    assert!(render("2/page").unwrap_err().message().contains("outside"));
    point(&current, "2");
    assert_eq!(render("current/page").unwrap().output, "two");
    assert!(render("1/page").unwrap_err().message().contains("outside"));
}

#[test]
fn a_file_that_two_releases_share_is_still_included_once() {
    let folder = tempfile::tempdir().unwrap();
    write(&folder.path().join("1/part"), "x");
    fs::create_dir(folder.path().join("2")).unwrap();
    fs::hard_link(folder.path().join("1/part"), folder.path().join("2/part")).unwrap();
    let engine = Engine::with_host(Later(DiskHost::new().with_working_folder(folder.path())));
    for release in ["1", "2"] {
        point(&folder.path().join("current"), release);
        let page = format!("{{:include; current/part :}}{{:!include; {release}/part :}}");
        assert_eq!(engine.render_source("", &page, &Schema::new()).output, "x");
    }
}

#[test]
fn a_link_that_moves_during_a_read_and_then_moves_back_leaves_no_wrong_text() {
    /// Moves this link before its first read.
    struct Racing(Later, Mutex<Option<PathBuf>>);
    impl Host for Racing {
        fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
            if let Some(link) = self.1.lock().unwrap().take() {
                point(&link, "2");
            }
            self.0.read(path)
        }
        fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
            self.0.stamp(path)
        }
        fn now(&self) -> SystemTime {
            self.0.now()
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let current = folder.path().join("current");
    write(&folder.path().join("1/page"), "first");
    write(&folder.path().join("2/page"), "second");
    let engine = Engine::with_host(Racing(Later(DiskHost::new()), Mutex::new(Some(current.clone()))));
    for expected in ["second", "first"] {
        point(&current, "1");
        assert_eq!(engine.render_file(current.join("page"), &Schema::new()).unwrap().output, expected);
    }
}

#[test]
fn a_new_file_with_an_old_time_is_not_trusted_until_the_disks_clock_has_moved_on() {
    /// The file changes, while time and so its stamp stand still.
    struct SameTick(SystemTime, Mutex<Vec<&'static str>>);
    impl Host for SameTick {
        fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
            Ok(self.1.lock().unwrap().remove(0).into())
        }
        fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
            DiskHost::new().stamp(path)
        }
        fn now(&self) -> SystemTime {
            self.0
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let engine = Engine::with_host(SameTick(SystemTime::now(), Mutex::new(vec!["old", "new"])));
    write(&folder.path().join("page"), "old");
    for expected in ["old", "new"] {
        assert_eq!(engine.render_file(folder.path().join("page"), &Schema::new()).unwrap().output, expected);
    }
}
