use std::cmp::Reverse;

use neutral_syntax::bodies::HasBodies;
use neutral_syntax::catalogue::Category;
use neutral_syntax::parts::Word;
use neutral_syntax::{Span, quoted};
use rustc_hash::FxHashSet;

use crate::base::{Note, Rule, Severity, spelling};
use crate::lints::Lint;
use crate::model::guards::Guards;
use crate::model::recorded::{self, Gap, Root};
use crate::model::samples::Need;
use crate::model::variables::{PLACEHOLDERS, ROW, rooted, trust, values_at};
use crate::model::{Binding, Dialect, File, Indexed, Key, Read, Trust};

pub(crate) static UNKNOWN_VARIABLE: Rule = Rule {
    name: "unknown-variable",
    severity: Severity::Warning,
    summary: "Nothing gives a variable that a page reads.",
    explanation: "The variables that the application gives are known from the `schemas` in `neutral.toml`. With or \
                  without any, a key that looks like [a slip of a known one](mistakes.md) is a warning, in a test too. \
                  A key that is further from one that recorded pages have is `info`, since other requests may give \
                  more than those did.",
    notes: &[
        Note {
            severity: Some(Severity::Info),
            text: "It prints nothing. A `local::` key is looked for in the data files. Request data, loop \
                   variables, tests such as `defined`, and variables with an `else` are not checked, and neither \
                   are keys below an empty object, except for slips.",
            bad: "//- page.ntpl\n{:;shop->label:}\n\
                  //- neutral.toml\nschemas = [\"schema.json\"]\n\
                  //- schema.json\n{\"data\": {\"shop\": {\"name\": \"Kiosk\"}}}",
            good: "//- page.ntpl\n{:;shop->name:}\n\
                   //- neutral.toml\nschemas = [\"schema.json\"]\n\
                   //- schema.json\n{\"data\": {\"shop\": {\"name\": \"Kiosk\"}}}",
            ..Note::on("neutral")
        },
        Note {
            text: "Variables that are only tested, and files that another includes, are left alone. In a module's \
                   page, a variable inside a query's section must be a column or be set, with or without schemas.",
            bad: "//- page.html\n{{$titel|trim}}\n\
                  //- neutral.toml\nschemas = [\"data.json\"]\n\
                  //- data.json\n{\"data\": {\"title\": \"Rye\"}}",
            good: "//- page.html\n{{$title|trim}}\n\
                   //- neutral.toml\nschemas = [\"data.json\"]\n\
                   //- data.json\n{\"data\": {\"title\": \"Rye\"}}",
            ..Note::on("brindille")
        },
        Note {
            text: "Variables that are only tested, and files that another includes, are left alone.",
            bad: "//- page.html\n{{ titel }}\n\
                  //- neutral.toml\nschemas = [\"data.json\"]\n\
                  //- data.json\n{\"data\": {\"title\": \"Rye\"}}",
            good: "//- page.html\n{{ title }}\n\
                   //- neutral.toml\nschemas = [\"data.json\"]\n\
                   //- data.json\n{\"data\": {\"title\": \"Rye\"}}",
            ..Note::on("broke")
        },
        Note {
            text: "Variables that are only tested, and files that another includes, are left alone. So are the \
                   variables of a component.",
            bad: "//- page.html\n<h1>{titel}</h1>\n\
                  //- neutral.toml\nschemas = [\"data.json\"]\n\
                  //- data.json\n{\"data\": {\"title\": \"Rye\"}}",
            good: "//- page.html\n<h1>{title}</h1>\n\
                   //- neutral.toml\nschemas = [\"data.json\"]\n\
                   //- data.json\n{\"data\": {\"title\": \"Rye\"}}",
            ..Note::on("ebi")
        },
        Note {
            text: "Variables that are only tested, and files that another includes, are left alone. A layout has \
                   only the variables that it sets or fetches, so those are checked without a schema too.",
            bad: "//- page.layout\n\"$titel\n\
                  //- neutral.toml\nschemas = [\"data.json\"]\n\
                  //- data.json\n{\"data\": {\"title\": \"Rye\"}}",
            good: "//- page.layout\n\"$title\n\
                   //- neutral.toml\nschemas = [\"data.json\"]\n\
                   //- data.json\n{\"data\": {\"title\": \"Rye\"}}",
            ..Note::on("layout")
        },
    ],
};

/// Only schemas tell which variables there are, and only for a page: any other file also has its callers'.
pub(crate) fn knows_variables<D: Dialect>(file: File<D>) -> bool {
    file.cx.settings.has_schema && file.is_page()
}

pub(crate) fn check<D: Dialect + HasBodies>(lint: &mut Lint<D>) {
    let file = lint.file;
    let has_schemas = knows_variables(file);
    if !has_schemas && file.cx.pages_reaching(file.path()).is_empty() {
        return;
    }
    let page = if has_schemas { file.descendants() } else { file.all_relatives() };
    let definitions = outermost_definitions(file);
    let guards = Guards::new(file);
    let mut in_data = FxHashSet::default();
    for read in &file.facts().reads {
        file.cx.give_way();
        let span = read.span();
        if is_inside(&definitions, span) || read.need <= Need::Optional {
            continue;
        }
        let Some(path) = rooted(&[(file, span.start())], &page, Binding::path_of(&read.keys)) else { continue };
        if in_data.contains(&path) {
            continue;
        }
        let keys: Vec<&str> = path.iter().map(|key| &**key).collect();
        let is_given = &*path[0] == PLACEHOLDERS || D::PROFILE.catalogue.find(Category::Variable, &path[0]).is_some();
        let is_declared = || has_schemas && !values_at(&file.cx.settings.data, &path).is_empty();
        if is_given || is_declared() || recorded::is_recorded(file.cx, Root::Data, &keys) {
            in_data.insert(path);
            continue;
        }
        if has_schemas {
            check_read(lint, read, &path, &page, &guards);
        } else if !guards.expects_gap(read, 0) {
            check_against_recordings(lint, read, &keys, &page);
        }
    }
}

fn check_against_recordings<'a, D: Dialect>(lint: &mut Lint<'a, D>, read: &Read, keys: &[&str], page: &[File<'a, D>]) {
    let file = lint.file;
    let Some(gap) = recorded::gap(file.cx, file.path(), Root::Data, keys) else { return };
    let Some(key) = (gap.depth + read.keys.len()).checked_sub(keys.len()).and_then(|index| read.keys.get(index)) else {
        return;
    };
    // Whatever includes the file may pass it.
    let binds_it = |other: &File<D>| other.facts().bindings.iter().any(|binding| *binding.name.text == *keys[0]);
    let is_request = trust::<D>(file.cx.settings, &keys.join(".")) == Trust::RawRequest;
    if !is_method(key) && !is_request && !page.iter().any(binds_it) {
        report_near_miss(lint, &key.text, key.span, gap);
    }
}

/// Reports a key that no recorded page has, if they have one that is nearly the same.
pub(crate) fn report_near_miss<L: Indexed>(lint: &mut Lint<L>, key: &str, span: Span, gap: Gap) {
    // Applications have both `error` and `errors`, and both `line1` and `line2`.
    let stem = |name: &str| name.trim_end_matches(|last: char| last == 's' || last.is_ascii_digit()).to_owned();
    if lint.file.cx.application_words().has(key) {
        return;
    }
    let near = lint.guess(key, gap.known.into_iter().filter(|known| stem(known) != stem(key)));
    if near.is_some() {
        let message = format!("no recorded page has {} here", quoted(key));
        lint.report_near(&UNKNOWN_VARIABLE, span, message, near, "").at_level(Severity::Info);
    }
}

fn is_method(key: &Word) -> bool {
    ["items", "keys", "values"].contains(&&*key.text) || spelling::is_computed(&key.text)
}

pub(crate) fn is_inside(definitions: &[Span], span: Span) -> bool {
    let before = &definitions[..definitions.partition_point(|definition| definition.start() <= span.start())];
    before.last().is_some_and(|definition| definition.covers(span))
}

/// The file's components or layouts, in order. They have what their callers give them, not the page's data.
pub(crate) fn outermost_definitions<D: Dialect>(file: File<D>) -> Vec<Span> {
    if !D::PROFILE.has_global_names {
        return Vec::new();
    }
    let mut spans: Vec<Span> = file.facts().names.iter().filter_map(|name| name.definition).collect();
    spans.sort_by_key(|span| (span.start(), Reverse(span.end())));
    spans.dedup_by(|inner, outer| outer.covers(*inner));
    spans
}

fn check_read<'a, D: Dialect>(
    lint: &mut Lint<'a, D>,
    read: &Read,
    path: &[Key],
    page: &[File<'a, D>],
    guards: &Guards,
) {
    let file = lint.file;
    let settings = file.cx.settings;

    // The first key that the schemas lack, if it is written in this read.
    let known = (1..=path.len()).take_while(|&len| !values_at(&settings.data, &path[..len]).is_empty()).count();
    let Some(index) = (known + read.keys.len()).checked_sub(path.len()) else { return };
    let Some(key) = read.keys.get(index) else { return };

    let has_fallback =
        D::PROFILE.sigil == "$" && path.len() > read.keys.len() && settings.data.get(&*read.keys[0].text).is_some();
    let is_request = trust::<D>(settings, &path.join(".")) == Trust::RawRequest;
    if has_fallback || is_method(key) || is_request || guards.expects_gap(read, index) {
        return;
    }
    let parents = values_at(&settings.data, &path[..known]);
    let lists_keys = parents.iter().all(|parent| parent.as_object().is_some_and(|keys| known == 0 || !keys.is_empty()));
    if !lists_keys || (key.span == read.keys[0].span && is_key_of_a_row(file, page, key)) {
        return;
    }
    let objects = parents.iter().filter_map(|parent| parent.as_object());
    let names = objects.flat_map(|keys| keys.keys().map(String::as_str));
    let message = format!("the schemas have no {} here", quoted(&key.text));
    lint.report_word(&UNKNOWN_VARIABLE, key, message, names, "add it to one, if the application gives it");
}

/// Whether a [`ROW`] around a variable has its name as a key, or is not known.
fn is_key_of_a_row<'a, D: Dialect>(file: File<'a, D>, page: &[File<'a, D>], name: &Word) -> bool {
    let around = |offset| file.local(ROW, offset);
    std::iter::successors(around(name.span.start()), |inner| around(inner.construct.start())).any(|binding| {
        let path = rooted(&[(file, binding.construct.start())], page, binding.source.clone());
        let rows = path.map(|path| values_at(&file.cx.settings.data, &path)).unwrap_or_default();
        rows.is_empty() || rows.iter().any(|row| row.get(&*name.text).is_some())
    })
}
