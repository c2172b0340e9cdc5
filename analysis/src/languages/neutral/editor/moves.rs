//! How a name must change when files move.

use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::neutral::Item;

use crate::base::paths;
use crate::base::spelling::{self, HOLE};
use crate::languages::neutral::mentions::{self, Mention};
use crate::languages::neutral::{File, files};
use crate::model::{Moves, Occurrence, Respelling};

pub(super) fn respell(file: File, name: &Occurrence, moves: Moves) -> Respelling {
    let bif = file.document.outline.bif_at(file.text(), name.construct.start() + 1);
    let Some(mention) = bif.and_then(mentions::first) else { return Respelling::Unchanged };
    if let Some((span, text)) = new_name(file, mention, moves) {
        return Respelling::Replaced(vec![span], text);
    }
    let pattern = files::resolve(file.cx.settings, file.path(), &name.name);
    let is_lost = |target: &Arc<Path>| !spelling::can_be(&pattern, &paths::slashed(&moves.of(target)));
    if name.name.starts_with(HOLE) && file.targets(&name.name).iter().any(is_lost) {
        return Respelling::Doubtful;
    }
    Respelling::Unchanged
}

fn new_name(file: File, mention: Mention, moves: Moves) -> Option<(Span, String)> {
    let (name, home) = (mention.spelling(), moves.of(file.path()));
    let Item::Text(start) = mention.name.items().next()? else { return new_ending(file, mention, moves) };
    // Of a name such as `#/pages/{:;x:}.ntpl`, the folder before the first hole can be kept right.
    let is_whole = start == mention.name.span();
    let fixed = if is_whole { &file.text()[start] } else { &file.text()[start][..file.text()[start].rfind('/')?] };
    let old = paths::normalize(Path::new(&files::resolve(file.cx.settings, file.path(), fixed)));
    let new = moves.of(&old);
    if files::is_plain_relative(&name) && !old.exists() {
        return new_ending(file, mention, moves);
    } else if new == old && (!fixed.starts_with('#') || home.parent() == file.path().parent()) {
        return None;
    }
    let text = match fixed.chars().next() {
        Some('#') => format!("#/{}", paths::relative(&new, home.parent()?)).trim_end_matches('/').to_owned(),
        _ if files::is_plain_relative(&name) => paths::relative(&new, &file.cx.settings.working_folder()),
        _ => paths::slashed(&new),
    };
    Some((Span::at(start.start(), fixed.len()), text))
}

/// For a name whose start is not known, as in `{:;dir:}/views/a.ntpl`, and that fits just one file.
fn new_ending(file: File, mention: Mention, moves: Moves) -> Option<(Span, String)> {
    let ([target], Item::Text(end)) = (&*file.targets(&mention.spelling()), mention.name.items().last()?) else {
        return None;
    };
    let (old, new) = (paths::slashed(target), paths::slashed(&moves.of(target)));
    let ending = &file.text()[end];
    let is_whole_names = ending.starts_with('/') || end == mention.name.span();
    Some((end, new.strip_prefix(old.strip_suffix(ending).filter(|_| is_whole_names)?)?.to_owned()))
}

#[cfg(test)]
mod tests {
    use crate::base::Change;
    use crate::testing::Fixture;

    fn after_move(project: &str, from: &str, to: &str) -> String {
        let fixture = Fixture::new(project);
        let edits = fixture.project().follow_moves(&[(fixture.path(from), fixture.path(to))]).edits;
        fixture.after(&Change { edits, ..Change::default() })
    }

    const PROJECT: &str = "//- a.ntpl\n{:include; #/parts/b.ntpl :}{:include; parts/b.ntpl :}{:include; {:;dir:}/b.ntpl :}{:data; #/parts/{:;x:}.json :}\n\
                           //- parts/b.ntpl\n{:data; #/d.json :}{:include; #/../a.ntpl :}\n//- parts/d.json\n{}";

    #[test]
    fn a_moved_file_is_named_anew_and_names_its_neighbours_anew() {
        let expected = "//- a.ntpl\n{:include; #/parts/x/c.ntpl :}{:include; parts/x/c.ntpl :}{:include; {:;dir:}/x/c.ntpl :}{:data; #/parts/{:;x:}.json :}\n\
                        //- parts/b.ntpl\n{:data; #/../d.json :}{:include; #/../../a.ntpl :}";
        assert_eq!(after_move(PROJECT, "parts/b.ntpl", "parts/x/c.ntpl"), expected);
    }

    #[test]
    fn files_that_move_together_keep_their_names_for_each_other() {
        let expected = "//- a.ntpl\n{:include; #/views/b.ntpl :}{:include; views/b.ntpl :}{:include; {:;dir:}/b.ntpl :}{:data; #/views/{:;x:}.json :}";
        assert_eq!(after_move(PROJECT, "parts", "views"), expected);
    }
}
