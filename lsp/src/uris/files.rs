//! Between `file:` URIs and paths.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');

#[derive(Clone, Copy, PartialEq)]
enum System {
    Unix,
    Windows,
}

const SYSTEM: System = if cfg!(windows) { System::Windows } else { System::Unix };

/// `None` for a URI of another scheme.
pub(super) fn to_path(uri: &str) -> Option<PathBuf> {
    let path = from_bytes(decode(uri, SYSTEM)?);
    // A `#` or `?` is a part of the name that was not encoded, unless a file is named without it.
    let before_query = uri.split_once(['#', '?']).and_then(|(start, _)| decode(start, SYSTEM)).map(from_bytes);
    let path = before_query.filter(|shorter| shorter.is_file() && !path.exists()).unwrap_or(path);
    Some(neutral_analysis::absolute(&path))
}

pub(super) fn from_path(path: &Path) -> String {
    encode(path.as_os_str().as_encoded_bytes(), SYSTEM)
}

/// The URI of what lies at `inside` in a folder. If the folder's URI is not strictly encoded, neither is the rest.
pub(super) fn joined(folder: &str, inside: &Path) -> String {
    let mut uri = folder.trim_end_matches('/').to_owned();
    for name in inside {
        uri.push('/');
        let Some(name) = name.to_str() else {
            uri.extend(percent_encode(name.as_encoded_bytes(), ENCODED));
            continue;
        };
        for character in name.chars() {
            if is_left_bare(character, folder) {
                uri.push(character);
            } else {
                uri.extend(percent_encode(character.to_string().as_bytes(), ENCODED));
            }
        }
    }
    uri
}

fn is_left_bare(character: char, example: &str) -> bool {
    match character {
        '%' | '#' | '?' | ':' | '\\' => false,
        _ if character.is_ascii() => example.contains(character),
        _ => !example.is_ascii(),
    }
}

fn decode(uri: &str, system: System) -> Option<Vec<u8>> {
    let (scheme, rest) = uri.split_once(':')?;
    if !scheme.eq_ignore_ascii_case("file") {
        return None;
    }
    let rest: Vec<u8> = percent_decode_str(rest).collect();
    let (host, path) = match rest.strip_prefix(b"//") {
        // Some clients put the drive where the host belongs.
        Some(rest) if !has_drive(rest) => rest.split_at(rest.iter().position(|&byte| byte == b'/')?),
        Some(rest) => (&b""[..], rest),
        None => (&b""[..], &rest[..]),
    };
    let mut path = path.to_vec();
    if !path.starts_with(b"/") {
        path.insert(0, b'/');
    }
    let is_on_a_drive = has_drive(&path[1..]);
    // Elsewhere than on Windows, such a path would be one file at the top of the disk, and make that a project.
    if is_on_a_drive || path[1..].starts_with(br"\\") {
        path = path.into_iter().map(|byte| if byte == b'\\' { b'/' } else { byte }).collect();
    }
    // Clients disagree on the case of a drive letter.
    if is_on_a_drive {
        path[1].make_ascii_uppercase();
    }
    let is_local = host.is_empty() || host.eq_ignore_ascii_case(b"localhost");
    Some(match system {
        System::Unix => path,
        System::Windows if !is_local => [b"//", &host.to_ascii_lowercase()[..], &path].concat(),
        System::Windows if is_on_a_drive || path.starts_with(b"///") => path[1..].to_vec(),
        System::Windows => path,
    })
}

fn has_drive(path: &[u8]) -> bool {
    matches!(path, [letter, b':', ..] if letter.is_ascii_alphabetic())
}

fn encode(path: &[u8], system: System) -> String {
    if system == System::Unix {
        return format!("file://{}", percent_encode(path, ENCODED));
    }
    let path: Vec<u8> = path.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect();
    match path.strip_prefix(b"//") {
        Some(on_server) => format!("file://{}", percent_encode(on_server, ENCODED)),
        None => format!("file:///{}", percent_encode(&path, ENCODED)),
    }
}

#[cfg(unix)]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(uri: &str, system: System) -> String {
        String::from_utf8(decode(uri, system).unwrap()).unwrap()
    }

    #[test]
    fn spellings_of_one_file_give_one_path() {
        let path = |uri| to_path(uri).unwrap();
        assert_eq!(path("file:///c%3A/My%20Site/a.ntpl"), path("file:///C:/My Site/x/../%61.ntpl"));
        assert_eq!(path("file:///c%3A%5Csite%5Ca.ntpl"), path("file:///C:/site/a.ntpl"));
        assert_eq!(path("FILE://localhost/C%23/%5Bid%5D/100%25.ntpl"), path("file:/C#/[id]/100%.ntpl"));
        assert_eq!(to_path("fugitive:///site/.git//0/a.ntpl"), None);
    }

    #[test]
    fn windows_has_drives_and_servers() {
        for uri in ["file:///c%3A/Web/a.ntpl", "file://c:/Web/a.ntpl", r"file:///C:\Web\a.ntpl"] {
            assert_eq!(decoded(uri, System::Windows), "C:/Web/a.ntpl");
        }
        for uri in ["file://NAS/Web/a.ntpl", "file:////nas/Web/a.ntpl", "file:///%5C%5Cnas%5CWeb%5Ca.ntpl"] {
            assert_eq!(decoded(uri, System::Windows), "//nas/Web/a.ntpl");
        }
        assert_eq!(decoded("file://wsl%24/Debian/a.ntpl", System::Windows), "//wsl$/Debian/a.ntpl");
        assert_eq!(encode(br"\\nas\Web\a b.ntpl", System::Windows), "file://nas/Web/a%20b.ntpl");
        assert_eq!(encode(br"C:\Web\a.ntpl", System::Windows), "file:///C%3A/Web/a.ntpl");
    }

    #[test]
    fn a_file_is_encoded_as_its_folder_is() {
        let inside = Path::new("[id]/à b#.ntpl");
        assert_eq!(joined("file:///my%20caf%C3%A9/", inside), "file:///my%20caf%C3%A9/%5Bid%5D/%C3%A0%20b%23.ntpl");
        assert_eq!(joined("file:///[my] café", inside), "file:///[my] café/[id]/à b%23.ntpl");
    }
}
