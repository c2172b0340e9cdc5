//! From the name of a file in a template to the files that it can be.

use std::path::Path;
use std::sync::Arc;

use super::File;
use crate::base::context::Settings;
use crate::base::paths;
use crate::base::spelling::{self, HOLE};

/// What a new file of each kind holds.
pub(super) const EMPTY_DATA: &str = "{\n  \"data\": {}\n}\n";
pub(super) const EMPTY_LOCALE: &str = "{\n  \"trans\": {}\n}\n";

/// The absolute path, with holes, that a name in the file `from` stands for.
pub(super) fn resolve(settings: &Settings, from: &Path, name: &str) -> String {
    let path = match name.strip_prefix('#') {
        Some(rest) => format!("{}{rest}", from.parent().unwrap_or(from).display()).into(),
        None if name.starts_with(HOLE) => name.into(),
        None => settings.working_folder().join(name),
    };
    Some(paths::slashed(&paths::normalize(&path))).filter(|path| !path.is_empty()).unwrap_or(HOLE.into())
}

/// Whether a name starts from the working folder.
pub(super) fn is_plain_relative(name: &str) -> bool {
    !name.starts_with(['#', '/', HOLE]) && Path::new(name).is_relative()
}

impl File<'_> {
    /// The existing files that a name can stand for. A name with nothing fixed in it stands for none.
    pub(super) fn targets(self, name: &str) -> Arc<[Arc<Path>]> {
        self.cx.files_found((self.source().key, name), || self.search(name))
    }

    fn search(self, name: &str) -> Arc<[Arc<Path>]> {
        if name.chars().all(|character| matches!(character, HOLE | '/')) {
            return Arc::default();
        }
        let path = resolve(self.cx.settings, self.path(), name);
        let found = match spelling::is_computed(&path) {
            true => self.cx.files_matching(&path),
            false => Some(paths::normalize(Path::new(&path)).into())
                .filter(|path: &Arc<Path>| self.cx.exists(path))
                .into_iter()
                .collect(),
        };
        if found.is_empty() && is_plain_relative(name) && self.cx.settings.config.working_folder.is_none() {
            // Nothing says where the application runs, so any folder may be the working one.
            return self.cx.files_matching(&format!("{HOLE}/{}", paths::slashed(&paths::normalize(Path::new(name)))));
        }
        found
    }
}
