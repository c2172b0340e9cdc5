//! Writing users' files. Each is always either all old or all new, and keeps everything but its content.

mod attributes;
mod draft;

use std::io;
use std::path::Path;

use neutral_syntax::encoding;

use crate::base::Source;
use crate::project::Project;

/// Replaces a file in one step, through any symbolic link. If something of the file would be lost, it stays as it is.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = dunce::canonicalize(path)?;
    let metadata = std::fs::metadata(&target)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    if attributes::hard_links(&target)? > 1 {
        return Err(io::Error::other("it has other hard links, which would keep the old text"));
    }
    draft::to_replace(&target, bytes)?.persist(&target)?;
    Ok(())
}

/// Fails with [`io::ErrorKind::AlreadyExists`] rather than replace anything.
pub fn create_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = std::path::absolute(path)?;
    draft::to_create(&path, bytes)?.persist_noclobber(&path)?;
    Ok(())
}

impl Project {
    /// Gives new text to the file that `old` was read from, in the encoding that it had.
    pub fn save(&self, old: &Source, text: &str) -> io::Result<()> {
        let target = dunce::canonicalize(&old.path)?;
        if !target.starts_with(dunce::canonicalize(self.root())?) {
            return Err(io::Error::other(format!("it is a link out of the project, to {}", target.display())));
        }
        let bytes = encoding::encode(text, old.encoding).map_err(io::Error::other)?;
        let (on_disk, encoding) = encoding::read_text(&target)?;
        if on_disk == text {
            // It has been written already, under another of its names.
            return Ok(());
        }
        if on_disk != *old.text || encoding != old.encoding {
            return Err(io::Error::other("it has changed since it was read; run the command again"));
        }
        replace_file(&target, &bytes)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Fixture;

    #[test]
    fn text_that_the_encoding_cannot_hold_is_refused_and_the_file_stays() {
        let fixture = Fixture::new("{:* saved as Windows-1252 *:}\ncafé");
        let path = fixture.path("page.ntpl");
        let old = fixture.project().source(&path).unwrap();
        let refusal = fixture.project().save(&old, "café, 4 zł").unwrap_err();
        assert_eq!(refusal.to_string(), "it is saved as Windows-1252, which has no `ł`; save it as UTF-8 first");
        assert!(std::fs::read(path).unwrap().ends_with(b"caf\xE9"));
        assert_eq!(std::fs::read_dir(fixture.path("")).unwrap().count(), 1);
    }

    #[test]
    fn what_someone_saved_meanwhile_is_not_overwritten() {
        let fixture = Fixture::new("old");
        let path = fixture.path("page.ntpl");
        let old = fixture.project().source(&path).unwrap();
        std::fs::write(&path, "theirs").unwrap();
        let refusal = fixture.project().save(&old, "ours").unwrap_err();
        assert!(refusal.to_string().starts_with("it has changed since it was read"));
        assert_eq!(std::fs::read_to_string(path).unwrap(), "theirs");
    }
}
