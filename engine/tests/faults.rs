//! Renders on a machine that fails: a page is whole, or it is no page.

#![cfg(unix)]

mod support;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use neutral_engine::{Brindille, DiskHost, Engine, ErrorKind, FileStamp, Host, Rendered, Schema};
use rustix::io::Errno;
use serde_json::json;
use support::{USES, Use, other};

const FAULTS: [Errno; 5] = [Errno::MFILE, Errno::NFILE, Errno::NOMEM, Errno::IO, Errno::STALE];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Stamp,
    Read,
    Canonicalize,
    CacheRead,
}

/// Real files, but one step always fails.
struct Failing {
    disk: DiskHost,
    step: Step,
    errno: Errno,
}

impl Failing {
    fn engine(folder: &Path, step: Step, errno: Errno) -> Engine {
        Engine::with_host(Failing { disk: DiskHost::new().with_working_folder(folder), step, errno })
    }

    fn attempt(&self, step: Step) -> io::Result<&DiskHost> {
        if step == self.step { Err(self.errno.into()) } else { Ok(&self.disk) }
    }
}

impl Host for Failing {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.attempt(Step::Read)?.read(path)
    }

    fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
        self.attempt(Step::Stamp)?.stamp(path)
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        self.attempt(Step::Canonicalize)?.canonicalize(path)
    }

    fn try_cache_read(&self, entry: &Path) -> io::Result<Option<(Vec<u8>, SystemTime)>> {
        self.attempt(Step::CacheRead)?.try_cache_read(entry)
    }

    fn cache_write(&self, entry: &Path, bytes: &[u8]) -> io::Result<()> {
        self.disk.cache_write(entry, bytes)
    }
}

#[track_caller]
fn assert_failed(page: &Rendered, source: &str) {
    let last = page.errors.last().map(|error| (error.kind(), error.location().is_some()));
    assert_eq!((&*page.status_code, last), ("500", Some((ErrorKind::System, true))), "{source}: {page:?}");
    assert!(!page.output.contains("before"), "{source}: {page:?}");
}

fn render(engine: &Engine, source: &str) -> Rendered {
    let schema = Schema::from_value(json!({"config": {"cache_dir": "cache", "debug_file": "debug"}})).unwrap();
    engine.render_source("page", source, &schema)
}

#[test]
fn a_fault_in_reading_any_file_fails_the_render() {
    for Use { page, file, content, render } in USES {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(file), content).unwrap();
        let before = if file.ends_with(".layout") { "'before\n" } else { "before" };
        for step in [Step::Stamp, Step::Read, Step::Canonicalize] {
            for errno in FAULTS {
                let engine = Failing::engine(folder.path(), step, errno);
                assert_failed(&render(&engine, &format!("{before}{page}")), page);
            }
        }
    }
}

#[test]
fn a_fault_in_looking_for_a_file_is_not_taken_for_its_absence() {
    let folder = tempfile::tempdir().unwrap();
    let engine = Failing::engine(folder.path(), Step::Stamp, Errno::IO).with_scripts(true);
    for source in ["{:!debug;:}", "{:obj; a.json :}", r#"{:obj; {"file": "a.py"} :}"#] {
        assert_failed(&render(&engine, source), source);
    }
    let source = r#"{{:include file="/other/part"}}"#;
    let page = other::<Brindille>(&engine, source);
    assert_failed(&page, source);
    assert!(page.errors[0].message().contains("module.ini"), "{page:?}");
}

#[test]
fn nothing_catches_a_fault_or_crowds_it_out() {
    let folder = tempfile::tempdir().unwrap();
    let engine = Failing::engine(folder.path(), Step::Stamp, Errno::IO);
    let many_errors = "{:nope;:}".repeat(200) + "{:include; part :}";
    for source in ["{:include; part :}{:else; before :}{:exit; 200 :}", &many_errors] {
        assert_failed(&render(&engine, source), source);
    }
    let source = r#"before<b x-component="outer-part"><inner-part /></b><outer-part />"#;
    assert_failed(&other::<neutral_engine::Ebi>(&engine, source), source);
}

#[test]
fn a_fault_in_reading_the_cache_fails_the_render_and_a_refusal_is_a_miss() {
    let folder = tempfile::tempdir().unwrap();
    let source = "before{:cache; /600/ >> ! :}";
    for errno in FAULTS {
        assert_failed(&render(&Failing::engine(folder.path(), Step::CacheRead, errno), source), source);
    }
    assert_eq!(render(&Failing::engine(folder.path(), Step::CacheRead, Errno::ACCESS), source).output, "before!");
}

#[test]
fn a_block_with_a_file_that_could_not_be_read_is_not_cached() {
    let source = "{:cache; /600/ >> ({:cache; /600/ >> [{:include; part :}] :}) :}";
    for (errno, first) in [(Errno::MFILE, "500 Internal Server Error"), (Errno::ACCESS, "([])")] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("part"), "part").unwrap();
        assert_eq!(render(&Failing::engine(folder.path(), Step::Read, errno), source).output, first);
        let sound = Engine::with_host(DiskHost::new().with_working_folder(folder.path()));
        assert_eq!(render(&sound, source).output, "([part])");
    }
}

#[test]
fn what_is_wrong_with_the_file_itself_costs_only_its_bif() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("folder")).unwrap();
    fs::write(folder.path().join("binary"), b"\x89PNG\0\0\xff").unwrap();
    std::os::unix::fs::symlink("loop", folder.path().join("loop")).unwrap();
    drop(std::os::unix::net::UnixListener::bind(folder.path().join("socket")).unwrap());
    let engine = Engine::with_host(DiskHost::new().with_working_folder(folder.path()));
    let long_name = "x".repeat(5000);
    for (name, errors) in
        [("absent", 0), ("folder", 0), ("binary/a", 0), (&long_name, 0), ("binary", 1), ("loop", 1), ("socket", 1)]
    {
        let page = render(&engine, &format!("a{{:include; {name} :}}b"));
        assert_eq!((&*page.status_code, &*page.output, page.errors.len()), ("200", "ab", errors), "{name}");
    }
}
