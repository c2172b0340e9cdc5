use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, names};
use rustc_hash::FxHashSet;

use super::Lint;
use crate::base::{Severity, spelling};
use crate::languages::neutral::document::has_fallback;
use crate::languages::neutral::json_files::Collection;
use crate::languages::neutral::mentions::{self, Mention};
use crate::languages::neutral::variables;
use crate::lints::rules::UNKNOWN_VARIABLE;
use crate::lints::rules::unknown_variable::report_near_miss;
use crate::model::{Namespace, Role, recorded};

/// `known_variables` has the rooted names that the data has been seen to hold.
pub(super) fn check(lint: &mut Lint, mention: Mention, name: &str, known_variables: &mut FxHashSet<String>) {
    let (file, cx, bif) = (lint.file, lint.file.cx, mention.bif);
    let is_read =
        matches!(bif.kind(), Some(BifKind::Variable | BifKind::Each | BifKind::Join)) && mention.role == Role::Uses;
    let has_data = || cx.settings.has_schema || !cx.pages_reaching(file.path()).is_empty();
    if !is_read || !has_data() || has_fallback(bif) || mention.name.source() != name {
        return;
    }
    let Some(rooted) = variables::rooted_name(bif, mention.name.span().start(), name) else { return };
    if known_variables.contains(&rooted) {
        return;
    }
    let is_local = rooted.starts_with(names::LOCAL_PREFIX);
    let local = if is_local { file.all_loaded(Namespace::DataFile) } else { Collection::default().into() };
    let (mut values, path) = file.roots(&local, &rooted);
    let first = names::keys(path).next().unwrap_or_default();
    // A snippet or an included file sees the loop variables of whatever runs it.
    let may_be_bound = || rooted == name && file.index.may_mention(cx, Namespace::Variable, Role::Defines, first);
    if !is_local && (first == names::CONTEXT || first == names::EVAL_RESULT || may_be_bound()) {
        return;
    }
    let (root, recorded_keys) = variables::in_recordings(&rooted);
    if recorded::is_recorded(cx, root, &recorded_keys) {
        known_variables.insert(rooted.clone());
        return;
    }
    let is_in_a_file = !file.samples(&local, &rooted).is_empty();
    if is_in_a_file && !path.is_empty() {
        known_variables.insert(rooted.clone());
        return;
    }
    let is_all_known = || local.is_complete || (lint.may_guess() && file.knows_local_data());
    let may_be_hidden = || !is_in_a_file && !is_all_known();
    if !cx.settings.has_schema || (is_local && may_be_hidden()) {
        if !is_in_a_file && !bif.ancestors().any(|outer| tests(outer, name)) {
            check_against_recordings(lint, mention, &rooted);
        }
        return;
    }
    let keys: Vec<&str> = names::keys(path).collect();
    for (depth, key) in keys.iter().enumerate() {
        let found = variables::step(&values, key);
        if !found.is_empty() {
            values = found;
            continue;
        }
        let known: Vec<&str> = values
            .iter()
            .filter_map(|value| value.as_object())
            .flat_map(|entries| entries.keys().map(String::as_str))
            .collect();
        let Some(key) = written_key(mention, &keys, depth) else { return };
        if (known.is_empty() && depth > 0) || bif.ancestors().any(|outer| tests(outer, name)) {
            return;
        }
        let owner = if is_local { "no data file has" } else { "the schemas do not have" };
        let message = format!("{owner} `{}`, so this prints nothing", spelling::shown(name));
        let near = lint.guess(key, known);
        lint.report_near(
            &UNKNOWN_VARIABLE,
            Span::of(key, file.text()),
            message,
            near,
            "add it there, or add an `else` if it is optional",
        )
        .at_level(Severity::Info);
        return;
    }
    known_variables.insert(rooted.clone());
}

/// One of a rooted name's keys as a slice of the file, unless it comes from a loop around the variable.
fn written_key<'a>(mention: Mention<'a>, keys: &[&str], depth: usize) -> Option<&'a str> {
    let written: Vec<&str> = names::keys(mention.name.source().trim_start_matches(names::LOCAL_PREFIX)).collect();
    let key = written[(written.len() + depth).checked_sub(keys.len())?];
    if key == keys[depth] { Some(key) } else { None }
}

fn check_against_recordings(lint: &mut Lint, mention: Mention, rooted: &str) {
    let file = lint.file;
    let (root, keys) = variables::in_recordings(rooted);
    let Some(gap) = recorded::gap(file.cx, file.path(), root, &keys) else { return };
    if let Some(key) = written_key(mention, &keys, gap.depth) {
        report_near_miss(lint, key, Span::of(key, file.text()), gap);
    }
}

/// Whether a BIF tests the variable, or something that it lies in.
fn tests(bif: Bif, name: &str) -> bool {
    matches!(bif.kind(), Some(BifKind::Defined | BifKind::Filled | BifKind::Bool | BifKind::Array))
        && name.starts_with(mentions::subject(bif).source())
}

#[cfg(test)]
mod tests {
    use crate::lints::rules::UNKNOWN_VARIABLE;
    use crate::testing::check;

    const SCHEMA: &str =
        "\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{\"data\": {\"rows\": [{\"name\": 1}], \"open\": {}}}";

    #[test]
    fn follows_keys_and_loops_through_the_schema() {
        let page = "//- a.ntpl\n{:;«rose»:}{:each; rows k row >> {:;k:}{:;row->name:}{:;row->«nmae»:} :}{:;open->any:}{:;CONTEXT->GET->q:}";
        check(
            &UNKNOWN_VARIABLE,
            &format!("{page}{{:filled; extra >> {{:;extra:}} :}}{{:;more:}}{{:else; - :}}{SCHEMA}"),
        );
        check(&UNKNOWN_VARIABLE, &page.replace(['«', '»'], ""));
    }

    #[test]
    fn local_keys_come_from_data_files() {
        check(
            &UNKNOWN_VARIABLE,
            &format!(
                "//- a.ntpl\n{{:data; #/d.json :}}{{:;local::a:}}{{:;local::«b»:}}\n//- d.json\n{{\"data\": {{\"a\": 1}}}}{SCHEMA}"
            ),
        );
        check(&UNKNOWN_VARIABLE, &format!("//- a.ntpl\n{{:data; {{:;open->dir:}}/d.json :}}{{:;local::b:}}{SCHEMA}"));
    }
}
