//! What a file has besides its content.

use std::fs::File;
use std::io;
use std::path::Path;

#[cfg(unix)]
pub(super) fn hard_links(path: &Path) -> io::Result<u64> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&path.metadata()?))
}

#[cfg(windows)]
pub(super) fn hard_links(path: &Path) -> io::Result<u64> {
    Ok(winapi_util::file::information(File::open(path)?)?.number_of_links())
}

/// Gives `new` the owner, group, extended attributes and permissions of `old`. An error names what cannot be kept.
pub(super) fn copy(old: &Path, new: &File) -> io::Result<()> {
    let metadata = old.metadata()?;
    #[cfg(unix)]
    {
        unix::copy_owner(&metadata, new)?;
        unix::copy_extended_attributes(old, new)?;
    }
    // A disk that has no permissions refuses to set any.
    if new.metadata()?.permissions() != metadata.permissions() {
        new.set_permissions(metadata.permissions()).map_err(|cause| would_lose("its permissions", &cause))?;
    }
    Ok(())
}

fn would_lose(what: &str, cause: &io::Error) -> io::Error {
    io::Error::new(cause.kind(), format!("it would lose {what}: {}", cause.kind()))
}

#[cfg(unix)]
mod unix {
    use std::ffi::{OsStr, OsString};
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::unix::fs::{MetadataExt, fchown};
    use std::path::Path;

    use xattr::FileExt;

    use super::would_lose;

    /// The system works these out from the content.
    const CHECKSUMS: [&str; 2] = ["security.ima", "security.evm"];

    pub(super) fn copy_owner(old: &Metadata, new: &File) -> io::Result<()> {
        let given = new.metadata()?;
        if given.uid() != old.uid() {
            let message = format!("it would lose its owner, user {}; run the command as that user", old.uid());
            fchown(new, Some(old.uid()), None).map_err(|cause| io::Error::new(cause.kind(), message))?;
        }
        if given.gid() != old.gid() {
            let message = format!("it would lose its group, {}; run the command as a member of it", old.gid());
            fchown(new, None, Some(old.gid())).map_err(|cause| io::Error::new(cause.kind(), message))?;
        }
        Ok(())
    }

    /// On Linux, the access control list is one of them.
    pub(super) fn copy_extended_attributes(old: &Path, new: &File) -> io::Result<()> {
        let wanted = names(xattr::list(old))?;
        // A new file inherits its folder's default list, which could let more people in.
        for name in names(new.list_xattr())? {
            if !wanted.contains(&name) {
                new.remove_xattr(&name).map_err(|cause| would_lose("its access rights", &cause))?;
            }
        }
        for name in wanted {
            let what = format!("its attribute `{}`", name.display());
            copy_extended_attribute(&name, old, new).map_err(|cause| would_lose(&what, &cause))?;
        }
        Ok(())
    }

    fn copy_extended_attribute(name: &OsStr, old: &Path, new: &File) -> io::Result<()> {
        let Some(value) = xattr::get(old, name)? else { return Ok(()) };
        // Users may not set a security label, but a new file mostly has the right one.
        if new.get_xattr(name)?.as_ref() == Some(&value) {
            return Ok(());
        }
        new.set_xattr(name, &value)
    }

    fn names(listed: io::Result<xattr::XAttrs>) -> io::Result<Vec<OsString>> {
        match listed {
            Ok(names) => Ok(names.filter(|name| !CHECKSUMS.iter().any(|checksum| name == checksum)).collect()),
            Err(cause) if cause.kind() == io::ErrorKind::Unsupported => Ok(Vec::new()),
            Err(cause) => Err(cause),
        }
    }
}
