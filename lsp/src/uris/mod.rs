//! Documents are known by a normalised path, because one file has many URIs.

mod files;
pub(crate) mod wrapping;

use std::ffi::OsString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use neutral_analysis::with_stored_case;
use tower_lsp_server::ls_types::Uri;

/// Where documents that belong to no project are taken to lie, each in a folder of its own. Nothing is written there.
static APART: LazyLock<PathBuf> = LazyLock::new(|| std::env::temp_dir().join("neutral-apart"));

/// A workspace folder.
#[derive(Clone)]
pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    uri: Uri,
}

impl Folder {
    /// `None` for one that is not on disk.
    pub(crate) fn new(uri: Uri) -> Option<Folder> {
        Some(Folder { path: file_path(uri.as_str())?, uri })
    }

    pub(crate) fn at(path: &Path) -> Option<Folder> {
        Folder::new(wrapping::wrap(&files::from_path(&neutral_analysis::absolute(path))))
    }
}

fn file_path(uri: &str) -> Option<PathBuf> {
    Some(with_stored_case(&files::to_path(&wrapping::unwrap(uri))?))
}

/// An untitled document joins the project at `home`, under a name that no file has. Any other document that is no
/// file, such as an old revision, must not add its definitions to a project.
pub(crate) fn to_path(uri: &str, home: Option<&Path>) -> PathBuf {
    if let Some(path) = file_path(uri) {
        return path;
    }
    let uri = wrapping::unwrap(uri);
    if uri.starts_with("untitled:") {
        let name = format!("<{}>", uri.replace(['/', '\\', ':'], "-"));
        return home.map_or_else(|| std::env::temp_dir().join("neutral-untitled"), Path::to_owned).join(name);
    }
    let mut hasher = DefaultHasher::new();
    uri.hash(&mut hasher);
    // Its name tells its language, and whether it may define snippets.
    let before_query = uri.split(['?', '#']).next().unwrap_or_default();
    let name = before_query.rsplit(['/', '\\', ':']).find(|name| !name.trim_matches('.').is_empty());
    APART.join(format!("{:x}", hasher.finish())).join(name.unwrap_or("document"))
}

/// A file's own name, whatever case the disk has for it.
pub(crate) fn name_as_written(uri: &str) -> Option<OsString> {
    Some(files::to_path(&wrapping::unwrap(uri))?.file_name()?.to_owned())
}

/// Whether a document stands alone, though it may well name other files.
pub(crate) fn is_apart(path: &Path) -> bool {
    path.starts_with(&*APART)
}

/// The URI of a file that is not open, spelled as the client spells its folder.
pub(crate) fn from_path(path: &Path, folders: &[Folder]) -> Uri {
    for folder in folders {
        if let Ok(inside) = path.strip_prefix(&folder.path) {
            return wrapping::wrap(&files::joined(&wrapping::unwrap(folder.uri.as_str()), inside));
        }
    }
    wrapping::wrap(&files::from_path(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_the_documents_that_are_no_files_only_untitled_ones_join_the_project() {
        let path = |uri| to_path(uri, Some(Path::new("/home")));
        assert_eq!(path("untitled:Untitled-1"), Path::new("/home/<untitled-Untitled-1>"));
        let [old, older] = ["git:/home/a.ntpl?ref=1", "fugitive:///home/.git//2/a.ntpl"].map(path);
        assert!(old.parent() != older.parent());
        for path in [old, older, path("zip:/../..")] {
            assert!(is_apart(&path) && !path.ends_with(".."));
        }
    }
}
