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
use crate::model::{Namespace, Role};

/// `known_variables` has the rooted names that the data has been seen to hold.
pub(super) fn check(lint: &mut Lint, mention: Mention, name: &str, known_variables: &mut FxHashSet<String>) {
    let (file, cx, bif) = (lint.file, lint.file.cx, mention.bif);
    let is_read =
        matches!(bif.kind(), Some(BifKind::Variable | BifKind::Each | BifKind::Join)) && mention.role == Role::Uses;
    if !cx.settings.has_schema || !is_read || has_fallback(bif) || mention.name.source() != name {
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
    if if is_local {
        !local.is_complete
    } else {
        first == names::CONTEXT || first == names::EVAL_RESULT || may_be_bound()
    } {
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
        let written: Vec<&str> = names::keys(mention.name.source().trim_start_matches(names::LOCAL_PREFIX)).collect();
        let Some(key) = (written.len() + depth)
            .checked_sub(keys.len())
            .map(|index| written[index])
            .filter(|written| written == key)
        else {
            return;
        };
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
