//! Neutral's own reasons to refuse a rename, and what it adds to one.

use neutral_syntax::neutral::catalogue::DEFAULT_LISTS;
use neutral_syntax::neutral::names;

use super::target::{self, Target};
use super::{computed, kept_texts, loops, occurrences, passed};
use crate::base::{Place, json, spelling};
use crate::ide::rename::{doubt, located};
use crate::languages::neutral::{File, variables};
use crate::model::answers::{Doubt, Rename};
use crate::model::{Definition, Namespace, Subject};

pub(super) fn check(file: File, subject: &Subject, places: &[Place], new: &str) -> Result<(), String> {
    if let Definition::Named(kind, old) = &subject.definition {
        check_against_schemas(file, *kind, old, new)?;
    } else if let Some(target) = target::at(file, subject.offset) {
        check_loop_variable(file, &target, new)?;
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

pub(in crate::languages::neutral) fn check_spelling(kind: Namespace, name: &str) -> Result<(), String> {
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
pub(in crate::languages::neutral) fn check_delimiters<'a>(
    file: File,
    places: impl Iterator<Item = &'a Place>,
    new: &str,
) -> Result<(), String> {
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

pub(super) fn extend(file: File, subject: &Subject, new: &str, rename: &mut Rename) -> Result<(), String> {
    let Definition::Named(kind, ref old) = subject.definition else {
        let old = &file.text()[subject.span];
        let group = target::at(file, subject.offset).and_then(|target| loops::group(file, &target)).unwrap_or_default();
        let computed = group.seen.iter().filter(|seen| seen.is_free && spelling::is_computed(&seen.name));
        rename
            .doubts
            .extend(computed.filter(|it| spelling::can_be(&it.name, old)).map(|it| doubt(file, &it.place, old)));
        return Ok(());
    };
    let shown = spelling::shown(old);
    if !rename.doubts.is_empty() {
        for place in computed::in_data(file, old) {
            let reason = format!("the value `{shown}` at {} may be what a computed name reads", located(file, &place));
            rename.doubts.push(Doubt { place, reason, replacement: Some(json::escaped(new)) });
        }
    }
    for passed in passed::find(file, kind, old).into_iter().filter(|passed| !passed.is_certain) {
        let place = passed.occurrence.place;
        let at = located(file, &place);
        let reason = format!("`{shown}` at {at} may name the {}, but may serve for something else too", kind.noun());
        rename.doubts.push(Doubt { place, reason, replacement: Some(new.to_owned()) });
    }
    if kind == Namespace::Translation {
        kept_texts::add_entries(file, old, new, rename)?;
    }
    Ok(())
}

fn check_loop_variable(file: File, target: &Target, new: &str) -> Result<(), String> {
    let (old, group) = (&target.name, loops::group(file, target).unwrap_or_default());
    let is_in_schema = |name: &str| !variables::step(&[&file.cx.settings.schema["data"]], name).is_empty();
    if let Some(clash) = group.seen.iter().find(|seen| seen.name == new) {
        return Err(format!("the loop's code already has a variable `{new}`, at {}", located(file, &clash.place)));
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
