//! A complete file beside its target, which is removed again unless it is given the target's name.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

use tempfile::TempPath;

use super::attributes;

/// Nobody else may read a draft before it has its target's permissions.
const PRIVATE: u32 = 0o600;
/// The umask narrows this.
const ORDINARY: u32 = 0o666;

pub(super) fn to_create(target: &Path, bytes: &[u8]) -> io::Result<TempPath> {
    write(target, ORDINARY, |mut draft, _| draft.write_all(bytes))
}

pub(super) fn to_replace(target: &Path, bytes: &[u8]) -> io::Result<TempPath> {
    write(target, PRIVATE, |mut draft, name| {
        // There, only the system's own copy carries access lists and other streams over.
        if let Some(name) = name
            && cfg!(any(target_os = "macos", windows))
        {
            std::fs::copy(target, name)?;
            draft.set_len(0)?;
        }
        draft.write_all(bytes)?;
        // Last, because writing can clear permission bits.
        attributes::copy(target, draft)
    })
}

/// `fill` gets the draft, and its name if it has one yet.
fn write(target: &Path, mode: u32, fill: impl Fn(&File, Option<&Path>) -> io::Result<()>) -> io::Result<TempPath> {
    let folder = target.parent().unwrap_or(target);
    let mut names = tempfile::Builder::new();
    names.prefix(".neutral-");

    // A file with no name goes with the process, however that ends.
    #[cfg(target_os = "linux")]
    if let Some(draft) = unnamed::create(folder, mode) {
        fill(&draft, None)?;
        draft.sync_all()?;
        if let Ok(named) = names.make_in(folder, |name| unnamed::give_name(&draft, name)) {
            return Ok(named.into_temp_path());
        }
    }

    let draft = names.make_in(folder, |name| create(name, mode)).map_err(|cause| {
        io::Error::new(cause.kind(), format!("no new file can be made in its folder: {}", cause.kind()))
    })?;
    fill(draft.as_file(), Some(draft.path()))?;
    draft.as_file().sync_all()?;
    Ok(draft.into_temp_path())
}

#[cfg_attr(not(unix), expect(unused_variables, reason = "only Unix has modes"))]
fn create(name: &Path, mode: u32) -> io::Result<File> {
    let mut options = OpenOptions::new();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    options.open(name)
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` on a file system that has no such files.
    pub(super) fn create(folder: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).ok().map(File::from)
    }

    pub(super) fn give_name(file: &File, name: &Path) -> std::io::Result<()> {
        let handle = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}
