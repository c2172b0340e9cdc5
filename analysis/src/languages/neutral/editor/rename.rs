//! Renaming, and the reasons to refuse it.

use neutral_syntax::Span;
use neutral_syntax::neutral::catalogue::DEFAULT_LISTS;
use neutral_syntax::neutral::{BifKind, names};

use super::occurrences::{self, Occurrence};
use super::target::{self, Target};
use super::{loops, navigation, ranking};
use crate::base::spelling::{self, HOLE};
use crate::base::{Change, Place};
use crate::languages::neutral::json_files::Json;
use crate::languages::neutral::mentions::{self, Mention, NameKind, Role};
use crate::languages::neutral::{File, variables};

pub(in crate::languages::neutral) fn renamable(file: File, offset: usize) -> Option<Span> {
    let target = target::at(file, offset)
        .filter(|target| !target.mention.kind.is_file() && !spelling::is_computed(&target.name))?;
    (target.mention.kind != NameKind::Variable || loops::group(file, &target).is_some()).then_some(target.span)
}

pub(in crate::languages::neutral) fn rename(file: File, offset: usize, new: &str) -> Result<Change, String> {
    let target = renamable(file, offset).and_then(|_| target::at(file, offset));
    let target = target.ok_or(
        "only snippets, lists, params, loop variables and translation keys that are written out can be renamed",
    )?;
    let (kind, old) = (target.mention.kind, &target.name);
    check_spelling(kind, new)?;
    if new == old {
        return Ok(Change::default());
    } else if kind == NameKind::Variable {
        return rename_loop_variable(file, &target, new);
    }
    let noun = kind.noun();
    let is_in_schema =
        |name: &str| kind == NameKind::List && !file.cx.settings.schema["inherit"]["declare"][name].is_null();
    if let Some(clash) = occurrences::named(file, kind, |name| name == new).first() {
        return Err(format!("the {noun} `{new}` already exists, at {}", shown(file, &clash.place)));
    } else if is_in_schema(new) {
        return Err(format!("the schema already declares the list `{new}`"));
    }
    let is_nested = |name: &str| names::has_separator(name) && names::keys(name).next() == names::keys(old).next();
    if let Some(nested) = occurrences::named(file, kind, is_nested).first() {
        return Err(format!("`{old}` is part of a nested key, at {}", shown(file, &nested.place)));
    } else if kind == NameKind::List && DEFAULT_LISTS.iter().any(|(name, _)| name == old) {
        return Err(format!("`{old}` is also a built-in list, which pages may be using"));
    }
    let found = occurrences::named(file, kind, |name| name == old);
    check_computed_names(file, kind, &found, old, new)?;
    if kind != NameKind::Translation && found.iter().all(|found| found.role == Role::Uses) {
        return Err(format!(
            "no file of the project defines the {noun} `{old}`, so its definition would keep the old name"
        ));
    }
    check_delimiters(file, found.iter().map(|found| &found.place), new)?;
    let quoted = serde_json::Value::from(new).to_string();
    let edits =
        found.into_iter().map(|found| (found.place, if found.is_in_json { &quoted[1..quoted.len() - 1] } else { new }));
    Ok(edits.fold(Change::default(), |change, (place, text)| change.and(place, text)))
}

fn check_spelling(kind: NameKind, name: &str) -> Result<(), String> {
    let forbidden = ["{:", ":}", ">>", "->", "/", "\n", "\r", "\0"].into_iter().find(|part| name.contains(part));
    let has_space = kind != NameKind::Translation && name.contains(char::is_whitespace);
    if let Some(part) = forbidden {
        Err(format!("a name cannot contain `{}`", part.escape_default()))
    } else if name.is_empty() || name.trim() != name || has_space {
        Err("a name cannot be empty, or have spaces there".to_owned())
    } else if name.ends_with(['{', '*', '>', '-'])
        || (kind == NameKind::Variable && (name.contains("..") || name.starts_with(names::LOCAL_PREFIX)))
    {
        Err(format!("`{name}` would be read as part of the syntax around it"))
    } else {
        Ok(())
    }
}

fn shown(file: File, place: &Place) -> String {
    let line = file.cx.read(&place.path).map_or(1, |source| source.position(place.span.start()).line);
    format!("{}:{line}", file.cx.shown(&place.path))
}

/// A name inside delimited arguments must not bring the delimiter with it.
fn check_delimiters<'a>(file: File, places: impl Iterator<Item = &'a Place>, new: &str) -> Result<(), String> {
    for place in places {
        let outer = file.bif_around(place).into_iter().flat_map(|bif| std::iter::once(bif).chain(bif.ancestors()));
        let mut lists = outer.filter(|outer| outer.argument_list().is_some_and(|list| list.span().covers(place.span)));
        if let Some(delimiter) =
            lists.find_map(|outer| Some(outer.arguments()?.delimiter).filter(|&delimiter| new.contains(delimiter)))
        {
            return Err(format!("`{delimiter}` is the delimiter of the arguments at {}", shown(file, place)));
        }
    }
    Ok(())
}

fn check_computed_names(file: File, kind: NameKind, found: &[Occurrence], old: &str, new: &str) -> Result<(), String> {
    let mut refusal = Ok(());
    occurrences::each_mention(file, |home, mention, _| {
        let Some(pattern) = (mention.kind == kind && refusal.is_ok())
            .then(|| mention.spelling())
            .filter(|name| spelling::is_computed(name))
        else {
            return;
        };
        let Some(name) = [old, new].into_iter().find(|name| spelling::can_be(&pattern, name)) else { return };
        if pattern.len() > 1 || is_plausible(home, mention, found, old) {
            let (source, at) = (spelling::shown(mention.name.source()), shown(home, &home.place(mention.name.span())));
            refusal = Err(format!("the computed name `{source}` at {at} may refer to `{name}`"));
        }
    });
    refusal
}

/// A name that is all one hole could be anything, and one such name must not block every rename in a large project.
/// So it counts if the project gives it this value or, where its values are unknown, if it stands near a definition
/// or the name occurs as data.
fn is_plausible(file: File, mention: Mention, found: &[Occurrence], name: &str) -> bool {
    let values = known_values(file, mention).unwrap_or(vec![HOLE.into()]);
    if values.iter().all(|value| value.len() > 1 || !spelling::is_computed(value)) {
        return values.iter().any(|value| spelling::can_be(value, name));
    }
    let named = [ranking::loaded_by(file, NameKind::Template), ranking::loaded_by(file, NameKind::LocaleFile)].concat();
    let is_near = |other: &Occurrence| {
        let path = &other.place.path;
        path == file.path()
            || (other.role == Role::Defines && (path.parent() == file.path().parent() || named.contains(path)))
    };
    let quoted = serde_json::Value::from(name).to_string();
    let is_data = |json: &Json| {
        json.entries().iter().any(|entry| entry.path[0] == "data" && json.source.text[entry.value] == quoted)
    };
    values.iter().any(|value| value == name)
        || found.iter().any(is_near)
        || occurrences::all_json(file).iter().any(|json| is_data(json))
}

/// What the project gives to the one variable or param that a name consists of, with holes.
fn known_values(file: File, mention: Mention) -> Option<Vec<String>> {
    let [only] = mention.name.bifs().collect::<Vec<_>>()[..] else { return None };
    let inner = mentions::first(only)?;
    let values: Vec<String> = match only.kind()? {
        BifKind::Param => {
            let definitions = file.index.find(file.cx, NameKind::Param, Role::Defines, &inner.spelling());
            definitions.iter().map(|(_, bif)| mentions::spelling(bif.code().trim_trivia())).collect()
        }
        BifKind::Variable => {
            let whole = Target { mention: inner, span: inner.name.span(), name: inner.spelling() };
            let keys = navigation::rooted_names(file, &whole)
                .into_iter()
                .flat_map(|rooted| occurrences::variable_keys(file, &rooted));
            let value_after = |key: Place| {
                let source = file.cx.read(&key.path)?;
                let is_item = !source.text[..key.span.start()].ends_with('"');
                let rest = if is_item {
                    &source.text[key.span]
                } else {
                    source.text[key.span.end() + 1..].trim_start().strip_prefix(':')?
                };
                serde_json::Deserializer::from_str(rest).into_iter::<String>().next()?.ok()
            };
            keys.map(|key| value_after(key).unwrap_or(HOLE.into())).collect()
        }
        _ => return None,
    };
    Some(values).filter(|values| !values.is_empty())
}

fn rename_loop_variable(file: File, target: &Target, new: &str) -> Result<Change, String> {
    let (old, group) = (&target.name, loops::group(file, target).unwrap_or_default());
    let is_in_schema = |name: &str| !variables::step(&[&file.cx.settings.schema["data"]], name).is_empty();
    if let Some(clash) = group.seen.iter().find(|seen| seen.name == new) {
        return Err(format!("the loop's code already has a variable `{new}`, at {}", shown(file, &clash.place)));
    } else if let Some(computed) = group
        .seen
        .iter()
        .find(|seen| seen.is_free && spelling::is_computed(&seen.name) && spelling::can_be(&seen.name, old))
    {
        return Err(format!("the computed name at {} may refer to `{old}`", shown(file, &computed.place)));
    } else if let Some(shared) = group.reads(old).find(|seen| !seen.is_inside && is_in_schema(old)) {
        return Err(format!(
            "`{old}` at {} may also be the schema's variable of that name",
            shown(file, &shared.place)
        ));
    } else if new == names::CONTEXT || new == names::EVAL_RESULT {
        return Err(format!("`{new}` has a meaning of its own"));
    }
    let mut places: Vec<&Place> = group.bindings.iter().chain(group.reads(old).map(|seen| &seen.place)).collect();
    places.sort();
    places.dedup();
    check_delimiters(file, places.iter().copied(), new)?;
    Ok(places.into_iter().fold(Change::default(), |change, place| change.and(place.clone(), new)))
}

#[cfg(test)]
mod tests {
    use crate::testing::Fixture;

    fn renamed(project: &str, name: &str) -> Result<String, String> {
        let fixture = Fixture::new(project);
        fixture.project().rename(&fixture.cursor.0, fixture.cursor.1, name).map(|change| fixture.after(&change))
    }

    /// Each marked range, and nothing else, becomes `name`.
    #[track_caller]
    fn check(project: &str, name: &str) {
        let expected: String = project
            .split(['«', '»'])
            .enumerate()
            .map(|(index, part)| if index % 2 == 1 { name } else { part })
            .collect();
        assert_eq!(renamed(project, name), Ok(expected));
    }

    #[track_caller]
    fn check_refusal(project: &str, name: &str, reason: &str) {
        let refusal = renamed(project, name).unwrap_err();
        assert!(refusal.contains(reason), "{refusal}");
    }

    #[test]
    fn renames_across_templates_and_json() {
        check(
            "//- a.ntpl\né {:snip; «ca¦rd» :}{:param; card :}\n//- s.json\n{\"inherit\": {\"snippets\": {\"«card»\": \"\", \"x\": \"{:snip; «card» :}\"}}}\n//- snippets.ntpl\n{:snip; {:flg; static :} «card» >> card :}",
            "tile",
        );
        check(
            "//- snippets.ntpl\n{:snip; row >> {:;«v»->x:} :}{:each; a k «v¦» >> {:snip; row :} :}{:each; b k «v» >> {:snip; row :} :}{:for; v 1..2 >> {:;v:} :}",
            "item",
        );
        let words =
            renamed("//- a.ntpl\n{:trans; H¦i :}\n//- es.json\n{\"trans\": {\"es\": {\"Hi\": \"Hi\"}}}", "Say \"hi\"")
                .unwrap();
        assert_eq!(
            words,
            "//- a.ntpl\n{:trans; Say \"hi\" :}\n//- es.json\n{\"trans\": {\"es\": {\"Say \\\"hi\\\"\": \"Hi\"}}}"
        );
    }

    #[test]
    fn refuses_a_clash_or_a_name_that_cannot_work() {
        let snippets = "//- snippets.ntpl\n{:snip; a¦ >> :}\n{:snip; b >> :}{:same; |{:snip; a :}|x| >> :}";
        check_refusal(snippets, "b", "already exists, at snippets.ntpl:2");
        check_refusal(snippets, "x/y", "cannot contain `/`");
        check_refusal(snippets, "x|y", "delimiter");
        check_refusal("{:each; a k v¦ >> {:;title:} :}", "title", "already has a variable");
        check_refusal("{:each; a k v¦ >> :}", "k", "already has a variable");
        check_refusal("{:allow; an¦y >> x :}", "all", "built-in list");
        check_refusal("{:snip; gi¦ven :}", "other", "no file of the project defines");
        check_refusal("{:trans; me¦nu :}{:trans; menu->a :}", "nav", "nested key");
        check_refusal("{:;ti¦tle:}", "name", "only snippets");
    }

    #[test]
    fn refuses_where_a_computed_name_may_refer_to_it() {
        check_refusal(
            "//- snippets.ntpl\n{:snip; tab-a¦ >> :}{:snip; tab-{:;x:} :}",
            "first",
            "`tab-{:;x:}` at snippets.ntpl:1 may refer to `tab-a`",
        );
        check_refusal("{:each; a k v¦ >> {:each; {:param; p :} i j >> :} :}", "item", "computed name");
        let chosen = |value: &str| {
            format!(
                "//- snippets.ntpl\n{{:snip; «a¦» >> :}}{{:snip; {{:;theme->spinner:}} :}}\n//- s.json\n{{\"data\": {{\"theme\": {{{value}}}}}}}"
            )
        };
        check_refusal(&chosen(""), "b", "may refer");
        check_refusal(&chosen("\"spinner\": \"a\""), "b", "may refer");
        let far = "//- shop/snippets.ntpl\n{:snip; a¦ >> :}\n//- menu/nav.ntpl\n{:snip; {:;option:} :}";
        assert!(renamed(far, "b").is_ok());
        check_refusal(&format!("{far}\n//- s.json\n{{\"data\": {{\"options\": [\"a\"]}}}}"), "b", "may refer");
        assert!(renamed(&chosen("\"spinner\": \"dots\""), "b").is_ok());
    }
}
