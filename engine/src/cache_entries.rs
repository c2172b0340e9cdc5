//! Cache entries as they lie on disk: `FOLDER/abc/abc…-LIFETIME`, named by a SHA-256 key and their seconds to live.

use std::fs::{self, DirEntry, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Starts every entry and every key, so that the reference engine can share the folder without mixing entries.
pub(crate) const FORMAT: &str = "neutral-engine cache 1";
/// `cache_prefix` may have several parts, and the folder given may be the one above it.
const DEEPEST_SEARCH: usize = 6;

pub(crate) fn entry_path(folder: &Path, key: &str, lifetime: u64) -> PathBuf {
    folder.join(&key[..3]).join(format!("{key}-{lifetime}"))
}

pub(crate) fn is_fresh(written: SystemTime, lifetime: u64, now: SystemTime) -> bool {
    now.duration_since(written).map_or(true, |age| age.as_secs() <= lifetime)
}

/// Removes the expired cache entries in and below a folder, and returns how many there were.
///
/// A file counts only if its name, its folder and its first bytes are those of an entry that this engine writes. Links
/// are not followed, and folders stay. If some entries cannot be removed, the others still are, and the first error is
/// returned.
pub fn clean_cache(folder: impl AsRef<Path>) -> io::Result<usize> {
    let (mut removed, mut first_error) = (0, None);
    let mut pending = vec![(fs::read_dir(folder)?, 0)];
    while let Some((entries, depth)) = pending.last_mut() {
        let (depth, Some(entry)) = (*depth, entries.find_map(Result::ok)) else {
            pending.pop();
            continue;
        };
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) && depth < DEEPEST_SEARCH {
            pending.extend(fs::read_dir(entry.path()).map(|entries| (entries, depth + 1)));
        } else if is_expired_entry(&entry).unwrap_or_default() {
            match fs::remove_file(entry.path()) {
                Ok(()) => removed += 1,
                Err(cause) if cause.kind() == ErrorKind::NotFound => {}
                Err(cause) => drop(
                    first_error
                        .get_or_insert(io::Error::new(cause.kind(), format!("{}: {cause}", entry.path().display()))),
                ),
            }
        }
    }
    first_error.map_or(Ok(removed), Err)
}

fn is_expired_entry(entry: &DirEntry) -> Option<bool> {
    let path = entry.path();
    let (key, lifetime) = path.file_name()?.to_str()?.split_once('-')?;
    let is_key = key.len() == 64 && key.bytes().all(|byte| byte.is_ascii_hexdigit());
    let lifetime =
        lifetime.parse().ok().filter(|&lifetime| is_key && path.ends_with(entry_path("".as_ref(), key, lifetime)))?;
    let written = entry.metadata().ok().filter(fs::Metadata::is_file)?.modified().ok()?;
    if is_fresh(written, lifetime, SystemTime::now()) {
        return Some(false);
    }
    let mut start = [0; FORMAT.len()];
    File::open(&path).and_then(|mut file| file.read_exact(&mut start)).ok()?;
    Some(start == FORMAT.as_bytes())
}
