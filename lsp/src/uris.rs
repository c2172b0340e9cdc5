//! Documents are known by a normalised path, because one file has many URIs.

use std::path::{Path, PathBuf};

use tower_lsp_server::ls_types::Uri;

/// A document that is no file, such as an untitled one, gets a name in `home` that no file has.
pub(crate) fn to_path(uri: &Uri, home: &Path) -> PathBuf {
    let file = uri.scheme().as_str().eq_ignore_ascii_case("file").then(|| uri.to_file_path()).flatten();
    let Some(file) = file else { return home.join(format!("<{}>", uri.as_str().replace(['/', '\\', ':'], "-"))) };
    let mut text = file.to_string_lossy().into_owned();
    let start = usize::from(text.starts_with('/'));
    let has_drive = matches!(text.as_bytes()[start..], [letter, b':', ..] if letter.is_ascii_alphabetic());
    // Clients disagree on the case of a drive letter.
    if has_drive {
        text[start..=start].make_ascii_uppercase();
    }
    // Elsewhere than on Windows, such a path would be one file at the top of the disk, and make that a project.
    if has_drive || text[start..].starts_with(r"\\") {
        text = text.replace('\\', "/");
    }
    neutral_analysis::absolute(Path::new(&text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_file_give_one_path() {
        let path = |uri: &str| to_path(&uri.parse().unwrap(), Path::new("/home"));
        assert_eq!(path("file:///c%3A/My%20Site/a.ntpl"), path("file:///C:/My%20Site/x/../%61.ntpl"));
        assert_eq!(path("file:///c%3A%5Csite%5Ca.ntpl"), path("file:///C:/site/a.ntpl"));
        assert_eq!(path("untitled:Untitled-1"), Path::new("/home/<untitled-Untitled-1>"));
    }
}
