use std::path::Path;

use neutral_syntax::Span;

use super::Lint;
use crate::base::spelling::Suggestion;
use crate::base::{Change, Place, Severity, paths};
use crate::languages::neutral::document::has_fallback;
use crate::languages::neutral::mentions::Mention;
use crate::languages::neutral::{File, files};
use crate::lints::near_files;
use crate::lints::rules::MISSING_FILE;
use crate::model::Namespace;

pub(super) fn check(lint: &mut Lint, mention: Mention, name: &str) {
    let file = lint.file;
    if !mention.kind.is_file() || !file.targets(name).is_empty() {
        return;
    }
    let path = paths::normalize(Path::new(&files::resolve(file.cx.settings, file.path(), name)));
    if !path.starts_with(&file.cx.settings.root) && !name.starts_with("#/") {
        return;
    }
    let is_required = mention.bif.has_flag("require") || mention.kind == Namespace::ScriptFile;
    let misplaced = name_beside(file, name);
    let mut names = near_files::names_near(file.cx, name, &path);
    if !is_required {
        // An optional file is often missing from one folder and there in its twin, such as another language's.
        names.retain(|near| Path::new(near).parent() == Path::new(name).parent());
    }
    let near = match &misplaced {
        Some(name) => Some(Suggestion { name, is_certain: false }),
        None => lint.guess(name, names.iter().map(String::as_str)),
    };
    if !is_required && (near.is_none() || has_fallback(mention.bif)) {
        return;
    }
    let shown = file.cx.shown(&path);
    let (level, outcome) = if is_required {
        (Severity::Error, "this is an error")
    } else {
        (Severity::Info, "this silently does nothing")
    };
    let message = format!("`{shown}` does not exist, so {outcome}");
    let found = lint.report_near(&MISSING_FILE, mention.name.span(), message, near, "create it, or correct the path");
    let content = match mention.kind {
        Namespace::DataFile => "{\n  \"data\": {}\n}\n",
        Namespace::LocaleFile => "{\n  \"trans\": {}\n}\n",
        _ => "",
    };
    let start = Place { path: path.into(), span: Span::default() };
    let change = Change { created: vec![start.path.clone()], ..Change::edit(start, content) };
    found.at_level(level).offer(format!("Create `{shown}`"), change, false);
}

/// The name with `#/` before it, if that is all that it lacks.
fn name_beside(file: File, name: &str) -> Option<String> {
    let rest = if files::is_plain_relative(name) { name } else { name.strip_prefix('#')? };
    let beside = format!("#/{rest}");
    if file.targets(&beside).is_empty() { None } else { Some(beside) }
}

#[cfg(test)]
mod tests {
    use crate::base::name_set::MOST_NEIGHBOURS;
    use crate::lints::rules::MISSING_FILE;
    use crate::testing::{check, check_fix, check_message};

    #[test]
    fn a_required_file_must_exist() {
        check(
            &MISSING_FILE,
            "{:include; {:flg; require :} >> «#/a.ntpl» :}{:data; {:flg; require :} >> «nowhere/a.json» :}",
        );
        check(
            &MISSING_FILE,
            "{:include; {:flg; require :} >> /srv/shared/a.ntpl :}{:include; {:flg; require :} >> {:;dir:}/a.ntpl :}",
        );
        check_fix("{:locale; {:flg; require :} >> #/es.json :}", "//- es.json\n{\n  \"trans\": {}\n}\n");
    }

    #[test]
    fn an_optional_file_is_mentioned_only_when_it_looks_mistyped() {
        check(&MISSING_FILE, "{:include; #/overrides.ntpl :}");
        let found = check(&MISSING_FILE, "//- a.ntpl\n{:include; «#/foter.ntpl» :}\n//- footer.ntpl\n");
        assert_eq!(found[0].severity, crate::base::Severity::Info);
    }

    #[test]
    fn a_slip_is_found_among_thousands_of_files() {
        let others = String::from_iter((0..=MOST_NEIGHBOURS).map(|number| format!("//- g/{number}.ntpl\n")));
        let project = format!("//- a.ntpl\n{{:include; «#/hooter.ntpl» :}}\n//- footer.ntpl\n{others}");
        check_message(&MISSING_FILE, &project, "did you mean `#/footer.ntpl`?");
    }

    #[test]
    fn a_plain_path_starts_at_the_working_folder() {
        let project = "//- site/views/a.ntpl\n{:include; {:flg; require :} >> «b.ntpl» :}\n//- site/views/b.ntpl\n";
        check(&MISSING_FILE, &project.replace(['«', '»'], ""));
        check_message(
            &MISSING_FILE,
            &format!("{project}\n//- neutral.toml\nworking-folder = 'site'"),
            "did you mean `#/b.ntpl`?",
        );
    }
}
