use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// What tells one version of a file from the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileStamp {
    pub(crate) modified: SystemTime,
    len: u64,
}

impl FileStamp {
    /// A stamp from a file's modification time and size.
    pub fn new(modified: SystemTime, len: u64) -> FileStamp {
        FileStamp { modified, len }
    }
}

/// The engine's only way to files, the clock, randomness and the cache.
///
/// For templates, an error of kind [`io::ErrorKind::NotFound`] is a missing file, which is often no mistake.
/// Any other kind is reported.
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

    /// Stores a cache entry. Readers must see all of it or none.
    fn cache_write(&self, _entry: &Path, _bytes: &[u8]) -> io::Result<()> {
        Ok(())
    }
}

/// The host that an [`Engine`](crate::Engine) has unless it is given another: real files, and a cache on disk.
#[derive(Clone, Debug, Default)]
pub struct DiskHost {
    root: Option<PathBuf>,
    working_folder: PathBuf,
}

impl DiskHost {
    /// A host that reads any file that the process can.
    pub fn new() -> DiskHost {
        DiskHost::default()
    }

    /// Refuses to read files outside `root`, once symbolic links are resolved. Fails if `root` does not exist.
    pub fn confined_to(self, root: impl AsRef<Path>) -> io::Result<DiskHost> {
        Ok(DiskHost { root: Some(dunce::canonicalize(root)?), ..self })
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
        let metadata = std::fs::metadata(self.permitted(path)?)?;
        Ok(FileStamp::new(metadata.modified()?, metadata.len()))
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        let real = dunce::canonicalize(self.working_folder.join(path))?;
        match &self.root {
            Some(root) if !real.starts_with(root) => {
                Err(io::Error::new(io::ErrorKind::PermissionDenied, format!("it lies outside {}", root.display())))
            }
            _ => Ok(real),
        }
    }

    fn cache_read(&self, entry: &Path) -> Option<(Vec<u8>, SystemTime)> {
        let entry = self.working_folder.join(entry);
        // The time is read first, so an entry that is replaced in between looks older, never fresher.
        let written = std::fs::metadata(&entry).and_then(|metadata| metadata.modified()).ok()?;
        Some((std::fs::read(entry).ok()?, written))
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
