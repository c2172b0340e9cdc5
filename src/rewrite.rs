//! Replacing a file so that it is always either all old or all new.

use std::io::{self, Write};
use std::path::Path;

use neutral_analysis::Source;
use neutral_syntax::encoding;

/// Keeps the file's permissions, and writes through a symbolic link instead of replacing it.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = std::fs::canonicalize(path).unwrap_or_else(|_| neutral_analysis::absolute(path));
    let permissions = std::fs::metadata(&target).ok().map(|metadata| metadata.permissions());
    if permissions.as_ref().is_some_and(std::fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let create = |path: &Path| std::fs::File::create_new(path);
    let mut file = tempfile::Builder::new().make_in(target.parent().unwrap_or(Path::new(".")), create)?;
    file.write_all(bytes)?;
    permissions.into_iter().try_for_each(|permissions| file.as_file().set_permissions(permissions))?;
    file.as_file().sync_all()?;
    file.persist(&target)?;
    Ok(())
}

/// Writes new text in the encoding that the file had.
pub(crate) fn save(source: &Source, text: &str) -> Result<(), String> {
    let bytes =
        encoding::encode(text, source.encoding).ok_or_else(|| io::Error::other("its encoding lacks a character"));
    let written = bytes.and_then(|bytes| write_atomically(&source.path, &bytes));
    written.map_err(|cause| format!("cannot write {}: {cause}", source.path.display()))
}
