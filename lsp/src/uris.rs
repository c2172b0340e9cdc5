//! Documents are known by a normalised path, because one file has many URIs.

use std::path::{Path, PathBuf};

use tower_lsp_server::ls_types::Uri;

/// A document that is no file, such as an untitled one, gets a name in `home` that no file has.
pub(crate) fn to_path(uri: &Uri, home: &Path) -> PathBuf {
    let file = uri.scheme().as_str().eq_ignore_ascii_case("file").then(|| uri.to_file_path()).flatten();
    let Some(file) = file else { return home.join(format!("<{}>", uri.as_str().replace(['/', '\\', ':'], "-"))) };
    let mut text = file.to_string_lossy().into_owned();
    // Clients disagree on the case of a drive letter.
    let drive = usize::from(text.starts_with('/'));
    if text.as_bytes().get(drive + 1) == Some(&b':') {
        text.get_mut(drive..=drive).into_iter().for_each(str::make_ascii_uppercase);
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
        assert_eq!(path("untitled:Untitled-1"), Path::new("/home/<untitled-Untitled-1>"));
    }
}
