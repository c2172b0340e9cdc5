use std::fs::Metadata;
use std::hash::BuildHasher;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rustc_hash::FxBuildHasher;

/// What tells one version of a file from the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileStamp {
    pub(crate) modified: SystemTime,
    len: u64,
    /// Deployments give files a fixed modification time, so a real file's stamp holds more.
    on_disk: Option<OnDisk>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct OnDisk {
    device: u64,
    inode: u64,
    /// When the file last changed in any way. Unlike the modification time, programs cannot set it.
    changed: SystemTime,
    /// A hash of the path with its links resolved, where that is known.
    real_path: Option<u64>,
}

impl OnDisk {
    #[cfg(unix)]
    fn new(metadata: &Metadata, real_path: Option<u64>) -> OnDisk {
        use std::os::unix::fs::MetadataExt;
        let seconds = std::time::Duration::from_secs(metadata.ctime().try_into().unwrap_or_default());
        let nanoseconds = std::time::Duration::from_nanos(metadata.ctime_nsec().try_into().unwrap_or_default());
        let changed = SystemTime::UNIX_EPOCH.checked_add(seconds + nanoseconds).unwrap_or(SystemTime::UNIX_EPOCH);
        OnDisk { device: metadata.dev(), inode: metadata.ino(), changed, real_path }
    }

    /// The standard library tells no more here than when a file was made.
    #[cfg(not(unix))]
    fn new(metadata: &Metadata, real_path: Option<u64>) -> OnDisk {
        OnDisk { device: 0, inode: 0, changed: metadata.created().unwrap_or(SystemTime::UNIX_EPOCH), real_path }
    }
}

/// Releases may share a file through hard links. Only its path then tells which of them a name leads to.
#[cfg(unix)]
fn may_have_other_names(metadata: &Metadata) -> bool {
    metadata.is_file() && std::os::unix::fs::MetadataExt::nlink(metadata) > 1
}

#[cfg(not(unix))]
fn may_have_other_names(_: &Metadata) -> bool {
    true
}

impl FileStamp {
    /// A stamp from a file's modification time and size. For a real file, the stamp of [`DiskHost`] is better: it also
    /// changes when those two stay the same.
    pub fn new(modified: SystemTime, len: u64) -> FileStamp {
        FileStamp { modified, len, on_disk: None }
    }

    pub(crate) fn last_change(&self) -> SystemTime {
        self.on_disk.map_or(self.modified, |on_disk| on_disk.changed.max(self.modified))
    }
}

/// The engine's only way to files, the clock, randomness and the cache.
///
/// For templates, an error of kind [`io::ErrorKind::NotFound`] is a missing file, which is often no mistake.
/// The kinds that describe a file or a refusal are reported: `PermissionDenied`, `InvalidData`, `FileTooLarge`,
/// `Unsupported`, `Other`, and those about paths. Any other, such as `TimedOut` or the system's error for too many open
/// files, fails the whole render with [`ErrorKind::System`](crate::ErrorKind::System).
pub trait Host: Send + Sync {
    /// A file's bytes, in any encoding that the engine reads.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// A file's current stamp. The engine reads the file again when this changes.
    fn stamp(&self, path: &Path) -> io::Result<FileStamp>;

    /// The one name that all paths to a file share, so that `{:!include;` knows what it has seen.
    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(path.to_owned())
    }

    /// The time for `date` and for cache expiry.
    fn now(&self) -> SystemTime {
        SystemTime::now()
    }

    /// Random bits for `rand` and `hash`.
    fn random(&self) -> u64 {
        fastrand::u64(..)
    }

    /// Asked now and then during a render. Once it is true, the render stops as it would at a limit.
    fn is_cancelled(&self) -> bool {
        false
    }

    /// A cache entry and when it was written. By default nothing is cached.
    fn cache_read(&self, _entry: &Path) -> Option<(Vec<u8>, SystemTime)> {
        None
    }

    /// What the engine calls to read the cache. Implement it in place of [`cache_read`](Host::cache_read) if reading
    /// can fail: an error that would fail the render for a template does so here, and any other counts as no entry.
    fn try_cache_read(&self, entry: &Path) -> io::Result<Option<(Vec<u8>, SystemTime)>> {
        Ok(self.cache_read(entry))
    }

    /// Stores a cache entry. Readers must see all of it or none.
    fn cache_write(&self, _entry: &Path, _bytes: &[u8]) -> io::Result<()> {
        Ok(())
    }
}

/// The host that an [`Engine`](crate::Engine) has unless it is given another: real files, and a cache on disk.
#[derive(Clone, Debug, Default)]
pub struct DiskHost {
    /// Absolute, but with its links as they were given.
    root: Option<PathBuf>,
    working_folder: PathBuf,
}

impl DiskHost {
    /// A host that reads any file that the process can.
    pub fn new() -> DiskHost {
        DiskHost::default()
    }

    /// Refuses to read files outside `root`, once symbolic links are resolved. Fails if `root` does not exist.
    ///
    /// Links in `root` itself are resolved for each file, so the host follows one that moves to another release.
    pub fn confined_to(self, root: impl AsRef<Path>) -> io::Result<DiskHost> {
        dunce::canonicalize(&root)?;
        Ok(DiskHost { root: Some(std::path::absolute(root)?), ..self })
    }

    /// Starts relative paths from `folder`, not from the process's working folder.
    pub fn with_working_folder(self, folder: impl Into<PathBuf>) -> DiskHost {
        DiskHost { working_folder: folder.into(), ..self }
    }

    fn permitted(&self, path: &Path) -> io::Result<PathBuf> {
        match self.root {
            Some(_) => self.canonicalize(path),
            None => Ok(self.working_folder.join(path)),
        }
    }
}

impl Host for DiskHost {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        neutral_syntax::encoding::read_bytes(&self.permitted(path)?)
    }

    fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
        let permitted = self.permitted(path)?;
        let metadata = std::fs::metadata(&permitted)?;
        let real_path = if self.root.is_some() {
            Some(permitted)
        } else if may_have_other_names(&metadata) {
            Some(dunce::canonicalize(permitted)?)
        } else {
            None
        };
        let on_disk = OnDisk::new(&metadata, real_path.map(|path| FxBuildHasher.hash_one(path)));
        Ok(FileStamp { modified: metadata.modified()?, len: metadata.len(), on_disk: Some(on_disk) })
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        let path = self.working_folder.join(path);
        let Some(root) = &self.root else { return dunce::canonicalize(path) };
        let real = dunce::canonicalize(&path)?;
        // A real path can start with the root as it was given only if that holds no link.
        if real.starts_with(root) {
            return Ok(real);
        }
        let real_root = dunce::canonicalize(root)?;
        if real.starts_with(&real_root) {
            return Ok(real);
        }
        // The link may have moved between the two looks.
        let real = dunce::canonicalize(&path)?;
        if real.starts_with(&real_root) {
            return Ok(real);
        }
        Err(io::Error::new(io::ErrorKind::PermissionDenied, format!("it lies outside {}", real_root.display())))
    }

    fn cache_read(&self, entry: &Path) -> Option<(Vec<u8>, SystemTime)> {
        self.try_cache_read(entry).ok().flatten()
    }

    fn try_cache_read(&self, entry: &Path) -> io::Result<Option<(Vec<u8>, SystemTime)>> {
        let entry = self.working_folder.join(entry);
        let read = || -> io::Result<_> {
            // The time is read first, so an entry that is replaced in between looks older, never fresher.
            let written = std::fs::metadata(&entry)?.modified()?;
            Ok(Some((std::fs::read(&entry)?, written)))
        };
        match read() {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            outcome => outcome,
        }
    }

    fn cache_write(&self, entry: &Path, bytes: &[u8]) -> io::Result<()> {
        let entry = self.working_folder.join(entry);
        let folder = entry.parent().unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(bytes)?;
        file.persist(&entry)?;
        Ok(())
    }
}
