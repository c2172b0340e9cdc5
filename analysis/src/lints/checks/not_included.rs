//! A component or a layout that is defined only in files which its page never loads.

use std::cell::OnceCell;

use neutral_syntax::quoted;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Rule, Severity};
use crate::lints::Lint;
use crate::lints::rules::unused_file::is_loaded_from_outside;
use crate::model::{Dialect, File, LinkKind};

/// With more files than this around one, the list of them may have been cut short.
const MOST_FILES: usize = 100;

/// For a language in which a file's definitions hold once it has been loaded. `is_custom` tells the names that the
/// application gives.
pub(crate) fn check<'a, D: Dialect>(lint: &mut Lint<'a, D>, rule: &'static Rule, is_custom: impl Fn(&str) -> bool) {
    let file = lint.file;
    let facts = file.facts();
    // A name that the file does not define is a link to the file of that name.
    let links = facts.links.iter().filter(|link| link.kind == LinkKind::Likely);
    let undefined: FxHashSet<_> = links.map(|link| link.span).collect();
    let page = OnceCell::new();
    let mut homes = FxHashMap::default();
    for name in facts.names.iter().filter(|name| name.space == D::PROFILE.space && undefined.contains(&name.word.span))
    {
        let text = &*name.word.text;
        let find = || if is_custom(text) { None } else { absent_home(file, text, &page) };
        let Some(home) = *homes.entry(text).or_insert_with(find) else { continue };
        let message = format!(
            "the {} {} is defined in `{}`, which this page never loads; load that first, or give the {0} a file of its own",
            D::PROFILE.space.noun(),
            quoted(text),
            file.cx.shown(home.path())
        );
        // Where no template loads that file, the application may.
        let level = if home.includers().next().is_some() { Severity::Warning } else { Severity::Info };
        let found = lint.report(rule, name.word.span, message).at_level(level);
        for definition in home.definitions(text) {
            found.relate(home.place(definition.word.span), "it is defined here");
        }
    }
}

/// The files of all the pages that a file is part of. `None` if they may load others too.
fn whole_page<D: Dialect>(file: File<'_, D>) -> Option<Vec<File<'_, D>>> {
    let files = file.relatives();
    let hides_loads = |part: &File<D>| {
        let facts = part.facts();
        let is_loose_part = !part.is_page() && part.includers().next().is_none();
        is_loose_part
            || facts.computed.iter().any(|(space, _)| *space == D::PROFILE.space)
            || !facts.foreign.is_empty()
            || part.tree().parts().first_stop().is_some()
    };
    (files.len() < MOST_FILES && !files.iter().any(hides_loads)).then_some(files)
}

fn absent_home<'a, D: Dialect>(
    file: File<'a, D>,
    name: &'a str,
    page: &OnceCell<Option<Vec<File<'a, D>>>>,
) -> Option<File<'a, D>> {
    if file.resolve(&D::file_name(name)?).is_some() {
        return None;
    }
    let homes: Vec<File<D>> = file.definers(name).map(|(home, _)| home).collect();
    let first = *homes.first()?;
    let page = page.get_or_init(|| whole_page(file)).as_ref()?;
    let may_be_loaded_by_application = |home: &File<D>| {
        let given = &file.cx.application_words().given;
        let stem = home.path().file_stem().unwrap_or_default().to_string_lossy();
        let is_code_elsewhere = given.iter().next().is_none() && home.includers().next().is_none();
        is_code_elsewhere || is_loaded_from_outside(*home) || given.get(&stem).is_some()
    };
    let is_at_hand = homes.iter().any(|home| page.contains(home) || may_be_loaded_by_application(home));
    (!is_at_hand).then_some(first)
}
