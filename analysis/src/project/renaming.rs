//! Renaming. It reaches the files that `exclude` lists too, since they still run.

use std::path::Path;

use super::templates::Origin;
use super::{Project, read_settings};
use crate::base::Change;
use crate::base::sources::Sources;
use crate::model::answers::Rename;

impl Project {
    /// An `Err` says why the name cannot be changed at all.
    pub fn plan_rename(&self, path: &Path, offset: usize, name: &str) -> Result<Rename, String> {
        let whole = self.with_excluded_files();
        let whole = whole.as_ref().unwrap_or(self);
        let is_own_name = whole.with_file(path, |file| file.renamable(offset)).flatten().is_some();
        let of_json = if is_own_name { None } else { whole.rename_key(path, offset, name) };
        let planned = of_json.or_else(|| whole.with_file(path, |file| file.rename(offset, name)));
        let mut rename = planned.ok_or("there is no name here that templates use")??;
        let edited = rename.change.edits.iter().map(|edit| &edit.place.path);
        rename.excluded = edited.filter(|edited| self.excludes(edited) && ***edited != *path).cloned().collect();
        rename.excluded.sort();
        rename.excluded.dedup();
        Ok(rename)
    }

    /// A rename that leaves no doubt. An `Err` says why the name cannot be changed safely.
    pub fn rename(&self, path: &Path, offset: usize, name: &str) -> Result<Change, String> {
        let Rename { change, doubts, .. } = self.plan_rename(path, offset, name)?;
        let reasons: Vec<String> = doubts.into_iter().map(|doubt| doubt.reason).collect();
        if reasons.is_empty() { Ok(change) } else { Err(reasons.join("; ")) }
    }

    /// The project as it would be without `exclude`. `None` if nothing is excluded.
    fn with_excluded_files(&self) -> Option<Project> {
        if self.settings.config.excluded.is_empty() {
            return None;
        }
        let mut sources = Sources::new(self.root(), None);
        sources.open.clone_from(&self.sources.open);
        let (mut settings, problems) = read_settings(self.options.registry, self.root(), &sources);
        settings.config.excluded.clear();
        let mut whole = Project::load_with(settings, problems, self.reach, self.options, sources);
        // An open file may be a template only by the editor's word.
        for (path, template) in self.templates.iter().filter(|(_, template)| template.origin != Origin::Named) {
            whole.adopt(path, template.language);
        }
        Some(whole)
    }
}
