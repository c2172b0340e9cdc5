//! What one `locale` loads.

use std::path::Path;

use neutral_syntax::neutral::{Bif, BifKind, Block};

use super::{InScope, Translations};
use crate::base::paths;
use crate::base::spelling::HOLE;
use crate::languages::neutral::{File, files, mentions};
use crate::model::json_formats::is_language_code;

/// Whether a path that fits none of the project's files may still load one, from outside or by a computed name.
pub(super) fn may_load_unseen(file: File, path: &str) -> bool {
    !paths::normalize(Path::new(path)).starts_with(&file.cx.settings.root)
}

/// Whether `{:lang;:}` is all that is computed in a name.
pub(in crate::languages::neutral) fn is_chosen_by_language(name: Block) -> bool {
    name.bifs().next().is_some() && name.bifs().all(|bif| bif.kind() == Some(BifKind::Lang))
}

/// The language for which a name with one `{:lang;:}` loads this file, if that part looks like a language's code.
pub(in crate::languages::neutral) fn language_in_name(file: File, name: Block, target: &Path) -> Option<String> {
    if !is_chosen_by_language(name) {
        return None;
    }
    let pattern = files::resolve(file.cx.settings, file.path(), &mentions::spelling(name));
    let (before, after) = pattern.split_once(HOLE)?;
    let target = paths::slashed(target);
    let language = target.strip_prefix(before)?.strip_suffix(after)?;
    is_language_code(language).then(|| language.to_owned())
}

impl Translations {
    pub(in crate::languages::neutral) fn loaded_by(&self, file: File, loader: Bif) -> InScope {
        let mut scope = InScope::default();
        match mentions::first(loader) {
            None => scope.loaded.extend(self.inline.get(&(file.path().clone(), loader.id()))),
            Some(mention) => {
                let name = mention.spelling();
                let targets = file.targets(&name);
                scope.loaded.extend(targets.iter().filter_map(|path| self.files.get(path)));
                scope.has_unseen = if targets.is_empty() {
                    may_load_unseen(file, &files::resolve(file.cx.settings, file.path(), &name))
                } else {
                    scope.loaded.len() < targets.len()
                };
            }
        }
        scope.has_unreadable = scope.loaded.iter().any(|&index| self.locales[index].is_unreadable());
        scope
    }

    /// Of the many templates that may load the same files, only one checks them.
    pub(in crate::languages::neutral) fn is_first_loader(&self, file: File, loader: Bif) -> bool {
        let Some(mention) = mentions::first(loader) else { return true };
        let path = files::resolve(file.cx.settings, file.path(), &mention.spelling());
        self.first_loaders.get(&path) == Some(file.path())
    }
}
