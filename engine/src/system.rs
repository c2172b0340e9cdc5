//! Telling a failure of the machine from a fact about a file or a script.
//!
//! A page that lacks a part because of the machine is right on no other request, so its render must fail.

use std::io::{self, ErrorKind};

/// Whether an error in reading says nothing about the file. Faults of disks and networks have many kinds, most of them
/// unnamed, so it is the others that are listed.
pub(crate) fn is_fault(cause: &io::Error) -> bool {
    match cause.kind() {
        ErrorKind::NotFound
        | ErrorKind::NotADirectory
        | ErrorKind::IsADirectory
        | ErrorKind::PermissionDenied
        | ErrorKind::InvalidFilename
        | ErrorKind::InvalidInput
        | ErrorKind::InvalidData
        | ErrorKind::FileTooLarge
        | ErrorKind::Unsupported => false,
        // The system never gives this kind. It is a host's own refusal.
        ErrorKind::Other => false,
        _ => !is_loop_of_links(cause),
    }
}

/// Its kind has no stable name yet.
fn is_loop_of_links(cause: &io::Error) -> bool {
    #[cfg(unix)]
    let code = rustix::io::Errno::LOOP.raw_os_error();
    // ERROR_CANT_RESOLVE_FILENAME
    #[cfg(not(unix))]
    let code = 1921;
    cause.raw_os_error() == Some(code)
}

/// Whether a script could not be started for lack of something, or for a fault of the disk. Here the errors that come
/// from a wrong address or program are the many, so it is the faults that are listed.
pub(crate) fn is_exhaustion(cause: &io::Error) -> bool {
    #[cfg(unix)]
    {
        use rustix::io::Errno;
        if let Some(Errno::MFILE | Errno::NFILE | Errno::NOBUFS | Errno::IO) = Errno::from_io_error(cause) {
            return true;
        }
    }
    // `WouldBlock` is what a lack of processes or threads gives.
    matches!(
        cause.kind(),
        ErrorKind::OutOfMemory | ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::WouldBlock
    )
}
