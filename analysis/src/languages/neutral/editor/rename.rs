//! Neutral's own reasons to refuse a rename.

use neutral_syntax::neutral::catalogue::DEFAULT_LISTS;
use neutral_syntax::neutral::{BifKind, names};

use super::target::Target;
use super::{loops, navigation, occurrences, ranking};
use crate::base::Place;
use crate::base::spelling::{self, HOLE};
use crate::ide::rename::located;
use crate::languages::neutral::json_files::Json;
use crate::languages::neutral::mentions::{self, Mention};
use crate::languages::neutral::{File, variables};
use crate::model::{Namespace, Occurrence, Role};

pub(super) fn check(file: File, target: &Target, places: &[Place], new: &str) -> Result<(), String> {
    match target.mention.kind {
        Namespace::Variable => check_loop_variable(file, target, new)?,
        kind => check_against_schemas(file, kind, &target.name, new)?,
    }
    check_delimiters(file, places.iter(), new)
}

fn check_against_schemas(file: File, kind: Namespace, old: &str, new: &str) -> Result<(), String> {
    if kind == Namespace::List && !file.cx.settings.schema["inherit"]["declare"][new].is_null() {
        return Err(format!("the schema already declares the list `{new}`"));
    }
    if kind == Namespace::List && DEFAULT_LISTS.iter().any(|(name, _)| *name == old) {
        return Err(format!("`{old}` is also a built-in list, which pages may be using"));
    }
    let is_nested = |name: &str| names::has_separator(name) && names::keys(name).next() == names::keys(old).next();
    let nested = occurrences::in_project(file, kind).into_iter().filter(|found| is_nested(&found.name));
    match nested.map(|found| found.place).min() {
        Some(place) => Err(format!("`{old}` is part of a nested key, at {}", located(file, &place))),
        None => Ok(()),
    }
}

pub(super) fn check_spelling(kind: Namespace, name: &str) -> Result<(), String> {
    let forbidden = ["{:", ":}", ">>", "->", "/", "\n", "\r", "\0"].into_iter().find(|part| name.contains(part));
    let has_space = kind != Namespace::Translation && name.contains(char::is_whitespace);
    if let Some(part) = forbidden {
        Err(format!("a name cannot contain `{}`", part.escape_default()))
    } else if name.is_empty() || name.trim() != name || has_space {
        Err("a name cannot be empty, or have spaces there".to_owned())
    } else if name.ends_with(['{', '*', '>', '-'])
        || (kind == Namespace::Variable && (name.contains("..") || name.starts_with(names::LOCAL_PREFIX)))
    {
        Err(format!("`{name}` would be read as part of the syntax around it"))
    } else {
        Ok(())
    }
}

/// A name inside delimited arguments must not bring the delimiter with it.
fn check_delimiters<'a>(file: File, places: impl Iterator<Item = &'a Place>, new: &str) -> Result<(), String> {
    for place in places {
        let outer = file.bif_around(place).into_iter().flat_map(|bif| std::iter::once(bif).chain(bif.ancestors()));
        let mut lists = outer.filter(|outer| outer.argument_list().is_some_and(|list| list.span().covers(place.span)));
        if let Some(delimiter) =
            lists.find_map(|outer| Some(outer.arguments()?.delimiter).filter(|&delimiter| new.contains(delimiter)))
        {
            return Err(format!("`{delimiter}` is the delimiter of the arguments at {}", located(file, place)));
        }
    }
    Ok(())
}

/// A computed name counts if the project gives it this value or, where its values are unknown, if it stands near a
/// definition or the name occurs as data.
pub(super) fn is_plausible(file: File, computed: &Occurrence, usages: &[&Occurrence], name: &str) -> bool {
    let judge = |home: File| {
        let mention = home.document.mentions().find(|mention| mention.name.span() == computed.place.span);
        mention.is_some_and(|mention| may_be(home, mention, usages, name))
    };
    if !computed.is_in_json {
        return file.index.file(file.cx, &computed.place.path).is_some_and(judge);
    }
    file.json_file(&computed.place.path, true).is_some_and(|json| judge(file.with(&json.document)))
}

fn may_be(file: File, mention: Mention, found: &[&Occurrence], name: &str) -> bool {
    let values = known_values(file, mention).unwrap_or(vec![HOLE.into()]);
    if values.iter().all(|value| value.len() > 1 || !spelling::is_computed(value)) {
        return values.iter().any(|value| spelling::can_be(value, name));
    }
    let named =
        [ranking::loaded_by(file, Namespace::Template), ranking::loaded_by(file, Namespace::LocaleFile)].concat();
    let is_near = |other: &&Occurrence| {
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
            let definitions = file.index.find(file.cx, Namespace::Param, Role::Defines, &inner.spelling());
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

fn check_loop_variable(file: File, target: &Target, new: &str) -> Result<(), String> {
    let (old, group) = (&target.name, loops::group(file, target).unwrap_or_default());
    let is_in_schema = |name: &str| !variables::step(&[&file.cx.settings.schema["data"]], name).is_empty();
    if let Some(clash) = group.seen.iter().find(|seen| seen.name == new) {
        return Err(format!("the loop's code already has a variable `{new}`, at {}", located(file, &clash.place)));
    } else if let Some(computed) = group
        .seen
        .iter()
        .find(|seen| seen.is_free && spelling::is_computed(&seen.name) && spelling::can_be(&seen.name, old))
    {
        return Err(format!("the computed name at {} may refer to `{old}`", located(file, &computed.place)));
    } else if let Some(shared) = group.reads(old).find(|seen| !seen.is_inside && is_in_schema(old)) {
        return Err(format!(
            "`{old}` at {} may also be the schema's variable of that name",
            located(file, &shared.place)
        ));
    } else if new == names::CONTEXT || new == names::EVAL_RESULT {
        return Err(format!("`{new}` has a meaning of its own"));
    }
    Ok(())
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
        check_refusal("{:;ti¦tle:}", "name", "only a name");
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
