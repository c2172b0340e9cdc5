//! Which files are certain to have been loaded when some code runs, on every page that runs it.

use std::path::Path;

use neutral_syntax::neutral::{Bif, BifKind, Block};
use rustc_hash::FxHashSet;

use super::{Site, folder, is_definition, is_play};
use crate::base::spelling;
use crate::languages::neutral::{File, mentions};

/// How many files one question looks at. Past that, it goes by what it has seen.
const MOST_FILES: usize = 200;

/// The template that a BIF is certain to include.
pub(super) fn included<'a>(file: File<'a>, bif: Bif) -> Option<File<'a>> {
    if bif.kind() != Some(BifKind::Include) || bif.has_flag("safe") || bif.has_flag("noparse") {
        return None;
    }
    let name = mentions::first(bif)?.spelling();
    if spelling::is_computed(&name) {
        return None;
    }
    let targets = file.targets(&name);
    let [path] = &*targets else { return None };
    file.index.file(file.cx, path)
}

struct Search<'a> {
    /// Those on the way up from the site, which have not run to their ends.
    running: Vec<&'a Path>,
    files_left: usize,
}

#[derive(Default)]
struct Loaded<'a> {
    /// The nearest first.
    files: Vec<File<'a>>,
    entered: FxHashSet<&'a Path>,
}

/// The files that have run to their ends by the time that a site runs, the nearest first.
pub(super) fn loaded_at<'a>(site: Site<'a>) -> Vec<File<'a>> {
    Search { running: Vec::new(), files_left: MOST_FILES }.at(site, false)
}

/// Whether a definition is in force whenever the site runs.
pub(super) fn is_set(site: Site, home: File, definition: Bif) -> bool {
    let is_allowed = match definition.parent() {
        Some(parent) => is_definition(parent) || (home.is_snippet_file() && !parent.ancestors().any(is_definition)),
        None => home.is_snippet_file(),
    };
    if home != site.file {
        return is_allowed && definition.parent().is_none() && loaded_at(site).contains(&home);
    }
    let is_it = |bif: Bif| bif.id() == definition.id();
    let is_earlier = site.outwards().any(|outer| outer.before().bifs().any(is_it));
    is_allowed && (is_earlier || waiting_bifs(site).0.into_iter().any(is_it))
}

/// For a site in a snippet: the BIFs that follow the snippet at the top of its file before any snippet is played, and
/// whether they reach the end of the file.
fn waiting_bifs<'a>(site: Site<'a>) -> (Vec<Bif<'a>>, bool) {
    match site.owners().last() {
        Some(outermost) if is_definition(outermost) && !outermost.has_flag("static") => {
            before_any_play(Site::of(site.file, outermost))
        }
        _ => (Vec::new(), false),
    }
}

fn before_any_play<'a>(site: Site<'a>) -> (Vec<Bif<'a>>, bool) {
    let mut bifs = Vec::new();
    for bif in site.after().bifs() {
        if may_play(site.file, bif, 4) {
            return (bifs, false);
        }
        bifs.push(bif);
    }
    (bifs, true)
}

fn may_play(file: File, bif: Bif, depth: usize) -> bool {
    let any_in = |file: File, block: Block, depth: usize| block.bifs().any(|inner| may_play(file, inner, depth));
    match bif.kind() {
        _ if depth == 0 || is_play(bif) => true,
        _ if is_definition(bif) && !bif.has_flag("static") => any_in(file, mentions::subject(bif), depth - 1),
        Some(BifKind::Include) => {
            included(file, bif).is_none_or(|other| any_in(other, other.document.root(), depth - 1))
        }
        Some(BifKind::Obj) => true,
        _ => any_in(file, bif.content(), depth - 1),
    }
}

impl<'a> Search<'a> {
    /// With `is_waiting`, the site only loads a snippet, which runs no sooner than the next play.
    fn at(&mut self, site: Site<'a>, is_waiting: bool) -> Vec<File<'a>> {
        let path: &Path = site.file.path();
        if self.files_left == 0 || self.running.contains(&path) {
            return Vec::new();
        }
        self.files_left -= 1;
        self.running.push(path);
        let mut loaded = Loaded { files: Vec::new(), entered: self.running.iter().copied().collect() };
        for outer in site.outwards() {
            let earlier: Vec<Bif> = outer.before().bifs().collect();
            earlier.into_iter().rev().for_each(|bif| loaded.add(site.file, bif));
        }
        let (later, still_waits) =
            if is_waiting && site.owner.is_none() { before_any_play(site) } else { waiting_bifs(site) };
        later.into_iter().for_each(|bif| loaded.add(site.file, bif));

        let mut on_all_ways: Option<Vec<File>> = None;
        for (home, include) in site.file.included_by().unwrap_or_default() {
            let on_this_way = self.at(Site::of(home, include), still_waits);
            let common = on_all_ways.get_or_insert_with(|| on_this_way.clone());
            common.retain(|file| on_this_way.contains(file));
            if common.is_empty() {
                break;
            }
        }
        self.running.pop();
        let mut files = loaded.files;
        for file in on_all_ways.unwrap_or_default() {
            if !files.contains(&file) {
                files.push(file);
            }
        }
        files
    }
}

impl<'a> Loaded<'a> {
    fn add(&mut self, file: File<'a>, bif: Bif<'a>) {
        let Some(other) = included(file, bif).filter(|_| self.entered.len() < MOST_FILES) else { return };
        let is_found = !bif.source().contains('#') || folder::check_is_own(Site::of(file, bif)).is_ok();
        if !is_found || !self.entered.insert(other.path()) {
            return;
        }
        self.files.push(other);
        other.document.root().bifs().for_each(|inner| self.add(other, inner));
    }
}
