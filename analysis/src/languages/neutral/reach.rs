//! Which files can be part of the same page as a given one. Unlike the editor's view of that, it records what it reads.

use std::path::Path;
use std::sync::Arc;

use neutral_syntax::neutral::{Bif, BifKind, names};
use rustc_hash::FxHashSet;

use super::editor::pages::may_print;
use super::{File, mentions};
use crate::base::paths;
use crate::base::spelling::{self, HOLE};
use crate::model::{Namespace, Role};

/// With more files than this around one, its pages count as unknown.
const MOST_FILES: usize = 200;

/// An `include`, in its file.
pub(super) type Include<'a> = (File<'a>, Bif<'a>);

/// Files, each once.
#[derive(Default)]
pub(super) struct Files<'a> {
    pub(super) all: Vec<File<'a>>,
    paths: FxHashSet<&'a Path>,
}

impl<'a> Files<'a> {
    fn add(&mut self, file: File<'a>) {
        if self.paths.insert(file.path()) {
            self.all.push(file);
        }
    }

    pub(super) fn has(&self, path: &Path) -> bool {
        self.paths.contains(path)
    }
}

/// A file and all that include it, directly or not.
pub(super) struct Above<'a> {
    pub(super) files: Files<'a>,
    /// Those that nothing includes.
    pub(super) tops: Vec<File<'a>>,
    /// The includes that lead down to the file.
    ways: Vec<Include<'a>>,
}

fn name_of(include: Bif) -> String {
    mentions::first(include).map(mentions::Mention::spelling).unwrap_or_default()
}

/// The variable that an include's name starts with, as it is written.
fn leading_variable<'a>(include: Bif<'a>) -> Option<&'a str> {
    let name = mentions::first(include)?.name;
    name.bifs().next().filter(|first| first.span().start() == name.span().start()).map(Bif::source)
}

impl<'a> File<'a> {
    pub(super) fn is_snippet_file(self) -> bool {
        names::is_snippet_file(&self.cx.shown(self.path()))
    }

    /// The names in the index that can stand for this file, which is of the given kind.
    pub(super) fn names_for(self, kind: Namespace, path: &Path) -> Vec<String> {
        let File { cx, index, .. } = self;
        let mut spellings = vec![paths::slashed(path)];
        if cx.settings.config.working_folder.is_none() {
            // Any folder may be the working one.
            let folders = path.ancestors().skip(1).take_while(|folder| *folder != cx.settings.root);
            let ends = folders.filter_map(|folder| path.strip_prefix(folder).ok());
            spellings.extend(ends.map(|end| paths::slashed(&cx.settings.root.join(end))));
        }
        let computed = index.computed_names(cx, kind, Role::Uses);
        let mut names = Vec::new();
        for (position, spelling) in spellings.into_iter().enumerate() {
            names.extend(computed.patterns_for(&spelling).into_iter().map(str::to_owned));
            // A file that is really there is the one that is meant.
            let is_taken = || position > 0 && cx.exists(Path::new(&spelling));
            if index.spread(cx, kind, Role::Uses, &spelling) > 0 && !is_taken() {
                names.push(spelling);
            }
        }
        names.sort();
        names.dedup();
        names
    }

    /// `None` if they are too many.
    pub(super) fn included_by(self) -> Option<Vec<Include<'a>>> {
        let File { cx, index, .. } = self;
        let mut includes = Vec::new();
        for name in self.names_for(Namespace::Template, self.path()) {
            if index.count(cx, Namespace::Template, Role::Uses, &name) + includes.len() > MOST_FILES {
                return None;
            }
            let found = index.find(cx, Namespace::Template, Role::Uses, &name);
            includes.extend(found.into_iter().map(|(home, include)| (self.with(home), include)));
        }
        includes.retain(|(home, _)| *home != self);
        Some(includes)
    }

    pub(super) fn above(self) -> Option<Above<'a>> {
        let mut above = Above { files: Files::default(), tops: Vec::new(), ways: Vec::new() };
        above.files.add(self);
        let mut next = 0;
        while let Some(&file) = above.files.all.get(next) {
            next += 1;
            let includes = file.included_by().filter(|_| above.files.all.len() <= MOST_FILES)?;
            if includes.is_empty() {
                above.tops.push(file);
            }
            for (home, include) in includes {
                above.files.add(home);
                above.ways.push((home, include));
            }
        }
        Some(above)
    }

    /// Itself and all that it can include. `None` if a name could be any file.
    pub(super) fn below(self) -> Option<Files<'a>> {
        let mut alone = Above { files: Files::default(), tops: Vec::new(), ways: Vec::new() };
        alone.files.add(self);
        alone.with_all_below()
    }

    /// Whether it prints a document of its own, with what it includes.
    pub(super) fn prints_a_page(self) -> bool {
        // Outside a snippet file, a snippet is only set if the application plays the file's text.
        if self.document.root().bifs().any(|bif| bif.kind() == Some(BifKind::Snippet) && bif.arrow().is_some()) {
            return false;
        }
        let prints = |file: &File| !file.is_snippet_file() && may_print(file.document.root());
        prints(&self) || (!self.is_snippet_file() && self.below().is_some_and(|below| below.all.iter().any(prints)))
    }

    /// All the files of all the pages that it is part of. `None` if the application may put it in a page of its own
    /// making, or if a name could be any file.
    pub(super) fn page_mates(self) -> Option<Files<'a>> {
        let above = self.above()?;
        let are_pages = !above.tops.is_empty() && above.tops.iter().all(|top| top.prints_a_page());
        if are_pages { above.with_all_below() } else { None }
    }
}

impl<'a> Above<'a> {
    fn with_all_below(self) -> Option<Files<'a>> {
        let taken: FxHashSet<_> = self.ways.iter().map(|(home, include)| (home.path(), include.id())).collect();
        let variables: FxHashSet<&str> =
            self.ways.iter().filter_map(|(_, include)| leading_variable(*include)).collect();
        let upper = self.files.all.clone();
        let mut files = self.files;
        let mut next = 0;
        while let Some(&file) = files.all.get(next) {
            next += 1;
            // An include on the way down has chosen its file, and loads none of the others that it could.
            for include in file.document.includes().filter(|include| !taken.contains(&(file.path(), include.id()))) {
                let name = name_of(include);
                let found = file.targets(&name);
                let is_anything = name.chars().all(|character| matches!(character, HOLE | '/'));
                let is_elsewhere = found.is_empty() && !name.starts_with(['#', HOLE]);
                if is_anything || is_elsewhere || found.len() > MOST_FILES {
                    return None;
                }
                let mut targets = Vec::from_iter(found.iter());
                // A variable that led to this file's folder once leads there again.
                if spelling::is_computed(&name) && leading_variable(include).is_some_and(|own| variables.contains(own))
                {
                    let leads_here = |target: &&Arc<Path>| {
                        target.parent().is_some_and(|folder| upper.iter().any(|file| file.path().starts_with(folder)))
                    };
                    if targets.iter().any(leads_here) {
                        targets.retain(leads_here);
                    }
                }
                for target in targets {
                    files.add(file.index.file(file.cx, target)?);
                }
            }
            if files.all.len() > MOST_FILES {
                return None;
            }
        }
        Some(files)
    }
}

impl File<'_> {
    /// Whether all that can give this file a `local::` key can be read, whatever other pages load.
    pub(super) fn knows_local_data(self) -> bool {
        let is_hidden = |file: File, mention: mentions::Mention| match mention.kind {
            Namespace::DataFile => {
                let targets = file.targets(&mention.spelling());
                let is_read =
                    |path: &Arc<Path>| file.json_file(path, false).is_some_and(|read| read.json.value.is_ok());
                targets.is_empty() || !targets.iter().all(is_read)
            }
            _ => false,
        };
        let hides_data = |file: &File| {
            file.document.live_bifs().any(|bif| bif.kind() == Some(BifKind::Obj))
                || file.document.mentions().any(|mention| is_hidden(*file, mention))
        };
        self.all_loaded(Namespace::DataFile).is_complete
            || self.page_mates().is_some_and(|mates| !mates.all.iter().any(hides_data))
    }
}
