//! Writing users' files, so that each is always either all old or all new.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::Path;

use neutral_syntax::encoding;
use tempfile::NamedTempFile;

use crate::{Source, paths};

/// Creates or replaces a file. It keeps the owner and permissions, and writes through a symbolic link.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = std::fs::canonicalize(path).unwrap_or_else(|_| paths::absolute(path));
    let old = std::fs::metadata(&target).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    } else if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    draft(&target, bytes, old.as_ref())?.persist(&target)?;
    Ok(())
}

/// Fails with [`io::ErrorKind::AlreadyExists`] rather than replace anything.
pub(crate) fn create_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    draft(path, bytes, None)?.persist_noclobber(path)?;
    Ok(())
}

/// A complete file beside `target`, which is removed again unless it is given that name.
fn draft(target: &Path, bytes: &[u8], old: Option<&Metadata>) -> io::Result<NamedTempFile> {
    // The crate's own files are private to their owner, and a new one of ours should follow the umask.
    let create = |path: &Path| File::create_new(path);
    let mut file = tempfile::Builder::new().make_in(target.parent().unwrap_or(target), create)?;
    if let Some(old) = old {
        // Root in a container must not take over the files of a mounted project. Others may be refused this.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            let _ = fchown(file.as_file(), Some(old.uid()), Some(old.gid()));
        }
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(file)
}

impl Source {
    /// Replaces the file with new text, in the encoding that it had.
    pub fn save(&self, text: &str) -> io::Result<()> {
        replace_file(&self.path, &encoding::encode(text, self.encoding).map_err(io::Error::other)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_the_encoding_cannot_hold_is_refused_and_the_file_stays() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.ntpl");
        std::fs::write(&path, b"caf\xE9").unwrap();
        let (text, encoding) = encoding::read_text(&path).unwrap();
        let refusal = Source::new(path.as_path().into(), text.into(), encoding).save("café, 4 zł").unwrap_err();
        assert_eq!(refusal.to_string(), "it is saved as Windows-1252, which has no `ł`; save it as UTF-8 first");
        assert_eq!(std::fs::read(path).unwrap(), b"caf\xE9");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
