//! Files that have been read, kept with all that was compiled from them.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

use neutral_syntax::{LineIndex, brindille, broke, ebi, encoding, layout};

use crate::recent::Recent;
use crate::{FileStamp, Host, Location, neutral};

/// How much source is kept: of files, and of templates that came as text, which are more often used only once.
const KEPT_FILE_BYTES: usize = 128 << 20;
const KEPT_TEXT_BYTES: usize = 8 << 20;
/// What an entry counts for besides its text.
const ENTRY_BYTES: usize = 512;
/// Clocks of file systems are coarse: a file this new may change again without changing its stamp.
const SETTLING_TIME: Duration = Duration::from_secs(2);
/// A sweep asks the host about every kept file. It is due after this long, or once the files have grown by a quarter
/// and by at least this much.
const SWEEP_INTERVAL: Duration = Duration::from_secs(60);
const SWEEP_LEAST_BYTES: usize = 64 << 10;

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
    stamp: FileStamp,
    /// Whether the same stamp is sure to mean the same text.
    is_settled: bool,
}

pub(crate) struct Files {
    /// A path is slow to hash, since it is taken apart for that.
    by_path: Recent<OsString, Opened>,
    by_text: Recent<Box<str>, Arc<SourceFile>>,
    since_sweep: Mutex<SinceSweep>,
}

#[derive(Default)]
struct SinceSweep {
    /// `None` until a file is kept.
    start: Option<SystemTime>,
    kept_bytes: usize,
    added_bytes: usize,
}

impl SinceSweep {
    fn is_due(&self, host: &dyn Host) -> bool {
        let Some(start) = self.start else { return false };
        let has_grown = self.added_bytes > SWEEP_LEAST_BYTES.max(self.kept_bytes / 4);
        // The clock may have been put back.
        let elapsed = host.now().duration_since(start).unwrap_or_else(|earlier| earlier.duration());
        has_grown || elapsed > SWEEP_INTERVAL
    }
}

impl Default for Files {
    fn default() -> Files {
        Files {
            by_path: Recent::new(KEPT_FILE_BYTES),
            by_text: Recent::new(KEPT_TEXT_BYTES),
            since_sweep: Mutex::default(),
        }
    }
}

fn entry_bytes(path: &Path, file: &SourceFile) -> usize {
    file.text.len() + path.as_os_str().len() + ENTRY_BYTES
}

impl Files {
    pub(crate) fn open(&self, host: &dyn Host, path: &Path) -> io::Result<Opened> {
        let kept = self.by_path.get(path.as_os_str());
        let stamp = match host.stamp(path) {
            Ok(stamp) => stamp,
            Err(cause) => {
                if kept.is_some() {
                    self.by_path.remove(path.as_os_str());
                }
                return Err(cause);
            }
        };
        match kept {
            Some(kept) if kept.is_settled && kept.stamp == stamp => Ok(kept),
            kept => self.read(host, path, stamp, kept.map(|kept| kept.file)),
        }
    }

    fn read(
        &self,
        host: &dyn Host,
        path: &Path,
        stamp: FileStamp,
        previous: Option<Arc<SourceFile>>,
    ) -> io::Result<Opened> {
        let now = host.now();
        let (text, _) = encoding::decode(host.read(path)?)?;
        // In this form, equal paths have equal bytes.
        let canonical = PathBuf::from_iter(host.canonicalize(path)?.components()).into();
        let is_old = now.duration_since(stamp.last_change()).is_ok_and(|age| age > SETTLING_TIME);
        // If a link has moved meanwhile, the text is another file's, and the stamp returns when the link does.
        let is_settled = is_old && host.stamp(path).is_ok_and(|after| after == stamp);
        let file = match previous {
            Some(previous) if previous.text == text => previous,
            _ => {
                let file = SourceFile::new(text);
                let mut since_sweep = self.since_sweep.lock().unwrap_or_else(PoisonError::into_inner);
                since_sweep.start.get_or_insert(now);
                since_sweep.added_bytes += entry_bytes(path, &file);
                Arc::new(file)
            }
        };
        let opened = Opened { file, canonical, stamp, is_settled };
        self.by_path.insert(path.into(), opened.clone(), entry_bytes(path, &opened.file));
        Ok(opened)
    }

    /// Now and then, drops the files that are gone or have changed. Nobody asks for those of an old release again.
    pub(crate) fn sweep_if_due(&self, host: &dyn Host) {
        // Whoever holds the lock is about to finish, and a later render will look again.
        let Ok(mut since_sweep) = self.since_sweep.try_lock() else { return };
        if !since_sweep.is_due(host) {
            return;
        }
        since_sweep.start = Some(host.now());
        since_sweep.added_bytes = 0;
        drop(since_sweep);

        let mut kept_bytes = 0;
        for (path, kept) in self.by_path.entries() {
            let path = Path::new(&path);
            if host.stamp(path).is_ok_and(|stamp| stamp == kept.stamp) {
                kept_bytes += entry_bytes(path, &kept.file);
            } else {
                self.by_path.remove(path.as_os_str());
            }
        }
        self.since_sweep.lock().unwrap_or_else(PoisonError::into_inner).kept_bytes = kept_bytes;
    }

    /// A template that came as text.
    pub(crate) fn intern(&self, text: &str) -> Arc<SourceFile> {
        if let Some(file) = self.by_text.get(text) {
            return file;
        }
        let file = Arc::new(SourceFile::new(text.to_owned()));
        self.by_text.insert(text.into(), file.clone(), text.len() + ENTRY_BYTES);
        file
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::sync::atomic::{AtomicU64, Ordering};

    use super::*;
    use crate::{DiskHost, Engine, Schema};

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

    /// Real files, under a clock that only the test moves.
    struct Seconds(Arc<AtomicU64>);

    impl Host for Seconds {
        fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
            DiskHost::new().read(path)
        }

        fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
            DiskHost::new().stamp(path)
        }

        fn now(&self) -> SystemTime {
            SystemTime::UNIX_EPOCH + Duration::from_secs(self.0.load(Ordering::Relaxed))
        }
    }

    #[test]
    fn a_deleted_file_is_dropped_when_it_is_missed_or_others_come_or_time_passes() {
        let folder = tempfile::tempdir().unwrap();
        let seconds = Arc::new(AtomicU64::new(0));
        let engine = Engine::with_host(Seconds(seconds.clone()));
        let render = |name: &str| engine.render_file(folder.path().join(name), &Schema::new());
        let load = |name: &str, text: &str| {
            fs::write(folder.path().join(name), text).unwrap();
            Arc::downgrade(&engine.open(&folder.path().join(name)).unwrap())
        };
        let load_and_delete = || {
            let compiled = load("deleted", "text");
            fs::remove_file(folder.path().join("deleted")).unwrap();
            render("staying").unwrap();
            assert_eq!(compiled.strong_count(), 1, "not every render should sweep");
            compiled
        };
        let staying = load("staying", "text");

        let deleted = load_and_delete();
        render("deleted").unwrap_err();
        assert_eq!(deleted.strong_count(), 0);

        let deleted = load_and_delete();
        load("large", &"x".repeat(100_000));
        render("staying").unwrap();
        assert_eq!(deleted.strong_count(), 0);

        let deleted = load_and_delete();
        seconds.store(61, Ordering::Relaxed);
        engine.render_source("", "text", &Schema::new());
        assert_eq!(deleted.strong_count(), 0);

        assert_eq!(staying.strong_count(), 1);
    }
}
