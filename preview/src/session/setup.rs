//! Writing a first `neutral.toml` and schema, in a folder that the user has seen and that leaves the page as it is.

use std::path::{Path, PathBuf};

use neutral_analysis::{PageOnShow, Subject, config, in_a_sentence};
use neutral_syntax::brindille::MODULE_FILE;

use super::Session;
use crate::messages::Report;

/// A folder of one of these names is part of a project, and not its top.
const INNER_FOLDERS: [&str; 8] = ["templates", "views", "pages", "layouts", "partials", "snippets", "tpl", "src"];

/// Of the folders from the page's own upwards, the one that is most likely the top of its project.
fn likely_top(folders: &[PathBuf]) -> usize {
    let is_inner = |folder: &PathBuf| INNER_FOLDERS.iter().any(|name| folder.ends_with(name));
    let module = folders.iter().position(|folder| folder.join(MODULE_FILE).is_file());
    let around_inner = folders.iter().rposition(is_inner).map(|inner| (inner + 1).min(folders.len() - 1));
    module.or(around_inner).unwrap_or(0)
}

impl Session {
    /// Whether the page, with all that it loads, would be the same if this folder were its project.
    fn is_enough(&self, folder: &Path) -> bool {
        let (Some(subject), Some(page)) = (&self.selection.subject, &self.display.page) else { return false };
        let confined = self.render_aside(subject, self.choices.clone(), |job| job.confined_to(folder.to_owned()));
        self.assets.are_all_in(folder) && confined.is_ok_and(|confined| confined.output.html == page.output.html)
    }

    pub(super) fn offer_setup(&mut self) {
        let entry = self.selection.entry();
        let root = &self.selection.settings.root;
        let above = entry.ancestors().skip(1).take_while(|folder| folder.starts_with(root));
        self.setup_folders =
            above.filter(|folder| folder == root || self.is_enough(folder)).map(Path::to_owned).collect();
        self.link.send(&Report::SetupOffer {
            folders: self.setup_folders.iter().map(|folder| folder.display().to_string()).collect(),
            likely: likely_top(&self.setup_folders),
        });
    }

    /// `index` counts in the folders that were offered.
    pub(super) fn set_up(&mut self, index: usize) {
        let Some(folder) = std::mem::take(&mut self.setup_folders).into_iter().nth(index) else { return };
        let entry = self.selection.entry();
        let variables = self.display.page.as_ref().map(|page| page.stand_ins.variables.clone()).unwrap_or_default();
        let on_show = PageOnShow { entry: entry.clone(), variables };
        let root = folder.clone();
        let Some(starter) = self.ask(move |project, _| project.starter_in(&root, &on_show)) else { return };
        let names = match starter.write(&folder) {
            Ok(names) => in_a_sentence(&names, "and"),
            Err(cause) => return self.link.send(&Report::Notice { message: format!("Nothing was written: {cause}.") }),
        };
        let message = format!("Wrote {names} in {}.\n{}", folder.display(), starter.remarks.join("\n"));
        self.link.send(&Report::Notice { message });

        self.link.ask_workspace(move |workspace| workspace.touch(&folder.join(config::FILE_NAME)));
        // Pages were known by their paths from the old root.
        self.history.clear();
        self.turn_to(entry);
        if self.selection.subject != Some(Subject::Gallery) {
            self.selection.search_anew();
        }
        self.selection.candidates = None;
        self.menu = None;
        self.pending.render = true;
    }
}
