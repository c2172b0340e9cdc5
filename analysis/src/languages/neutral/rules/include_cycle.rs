use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use neutral_syntax::neutral::{Bif, BifKind, Block, Modifier};
use rustc_hash::FxHashMap;

use super::Lint;
use crate::languages::neutral::{File, document};
use crate::lints::rules::INCLUDE_CYCLE;

/// The includes that always run when the block does, and the file that each one runs.
fn certain_includes<'a>(file: File<'a>, block: Block<'a>, found: &mut Vec<(Bif<'a>, File<'a>)>) {
    for bif in block.bifs().filter(|&bif| document::unparsed_part(bif).is_none()) {
        match bif.kind() {
            Some(BifKind::Include) if !bif.has(Modifier::Not) && !bif.has_flag("noparse") && !bif.has_flag("safe") => {
                let targets = bif.code().without_flags().literal().map(|name| file.targets(&name)).unwrap_or_default();
                if let [path] = &*targets {
                    found.extend(file.index.document(file.cx, path).map(|target| (bif, file.with(target))));
                }
            }
            Some(
                BifKind::Code | BifKind::Cache | BifKind::Moveto | BifKind::Replace | BifKind::For | BifKind::Fetch,
            ) => {
                certain_includes(file, bif.code(), found);
            }
            Some(BifKind::Eval) => bif.parameters().into_iter().for_each(|test| certain_includes(file, test, found)),
            _ => {}
        }
    }
}

fn includes_of(file: File<'_>) -> Vec<(Bif<'_>, File<'_>)> {
    let mut found = Vec::new();
    certain_includes(file, file.document.root(), &mut found);
    found
}

pub(super) fn check(lint: &mut Lint) {
    let home = lint.file;
    // For each file that was reached, the include that led to it.
    let mut came_from = FxHashMap::default();
    for (bif, first) in includes_of(home) {
        let mut queue = VecDeque::from([(home, bif, first)]);
        while let Some((from, include, file)) = queue.pop_front().filter(|_| !came_from.contains_key(home.path())) {
            if let Entry::Vacant(entry) = came_from.entry(file.path()) {
                entry.insert((from, include));
                queue.extend(includes_of(file).into_iter().map(|(include, next)| (file, include, next)));
            }
        }
        let Some(&last) = came_from.get(home.path()) else { continue };
        let earlier =
            |(file, _): &(File, Bif)| came_from.get(file.path()).copied().filter(|_| file.path() != home.path());
        let mut way: Vec<_> = std::iter::successors(Some(last), earlier).collect();
        way.reverse();
        let names: Vec<String> =
            way.iter().map(|(file, _)| *file).chain([home]).map(|file| home.cx.shown(file.path())).collect();
        let message = format!(
            "this include never ends ({}), which crashes the production engine; write `{{:!include;` or add a condition",
            names.join(" → ")
        );
        let found = lint.report(&INCLUDE_CYCLE, bif.span(), message);
        for (file, include) in &way[1..] {
            found.relate(file.place(include.span()), "the cycle goes on here");
        }
        came_from.clear();
    }
}

#[cfg(test)]
mod tests {
    use crate::lints::rules::INCLUDE_CYCLE;
    use crate::testing::check;

    #[test]
    fn reports_each_include_of_a_cycle() {
        let found = check(
            &INCLUDE_CYCLE,
            "//- a.ntpl\n«{:include; #/b.ntpl :}»\n//- b.ntpl\n{:code; «{:include; #/a.ntpl :}» :}\n//- c.ntpl\n{:include; #/a.ntpl :}",
        );
        assert!(found[0].message.contains("a.ntpl → b.ntpl → a.ntpl"));
        assert_eq!(found[0].related.len(), 1);
    }

    #[test]
    fn recursion_that_can_end_is_fine() {
        check(
            &INCLUDE_CYCLE,
            "{:!include; #/page.ntpl :}{:array; v >> {:include; #/page.ntpl :} :}{:include; {:flg; safe :} >> #/page.ntpl :}",
        );
    }
}
