use std::path::Path;

use neutral_syntax::Span;
use neutral_syntax::neutral::names::is_snippet_file;

use super::Lint;
use crate::base::spelling::Suggestion;
use crate::base::{Change, Place, Severity, paths};
use crate::languages::neutral::document::has_fallback;
use crate::languages::neutral::editor::pages::may_print;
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
    if !is_required && path.parent().is_some_and(|folder| file.cx.exists(folder)) {
        // An optional file is often missing from one folder and there in its twin, such as another language's.
        names.retain(|near| Path::new(near).parent() == Path::new(name).parent());
    }
    let near = match &misplaced {
        Some(name) => Some(Suggestion { name, is_certain: false }),
        None => lint.guess(name, names.iter().map(String::as_str)),
    };
    let is_unloaded =
        |near: &Suggestion| file.targets(near.name).iter().all(|other| file.names_for(mention.kind, other).is_empty());
    let is_stranded = near.as_ref().is_some_and(is_unloaded);
    let would_print = mention.kind == Namespace::Template && !is_snippet_file(name) && mention.bif.parent().is_none();
    let is_blank =
        would_print && !is_required && !has_fallback(mention.bif) && lint.may_guess() && leaves_page_blank(file);
    if !is_required && !is_blank && (near.is_none() || (has_fallback(mention.bif) && !is_stranded)) {
        return;
    }
    let shown = file.cx.shown(&path);
    let (level, outcome) = if is_required {
        (Severity::Error, "this is an error")
    } else if is_blank {
        (Severity::Warning, "the page is blank")
    } else {
        (if is_stranded { Severity::Warning } else { Severity::Info }, "this silently does nothing")
    };
    let message = format!("`{shown}` does not exist, so {outcome}");
    let found = lint.report_near(&MISSING_FILE, mention.name.span(), message, near, "create it, or correct the path");
    let content = match mention.kind {
        Namespace::DataFile => files::EMPTY_DATA,
        Namespace::LocaleFile => files::EMPTY_LOCALE,
        _ => "",
    };
    let start = Place { path: path.into(), span: Span::default() };
    let change = Change { created: vec![start.path.clone()], ..Change::edit(start, content) };
    found.at_level(level).offer(format!("Create `{shown}`"), change, false);
}

/// Whether the file is meant to be a page, and neither it nor any include that exists prints anything.
fn leaves_page_blank(file: File) -> bool {
    let (cx, settings) = (file.cx, file.cx.settings);
    let prints = |part: &File| may_print(part.document.root());
    if file.is_snippet_file() || prints(&file) || !file.names_for(Namespace::Template, file.path()).is_empty() {
        return false;
    }
    let name = file.path().file_name().unwrap_or_default().to_string_lossy();
    let previewed = settings.config.previews.values().map(|preview| &*preview.template);
    let recorded = cx.recordings().pages.iter().filter_map(|recorded| recorded.page.heading.template.as_deref());
    let is_entry = previewed.chain(recorded.map(Path::new)).any(|entry| *settings.resolve(entry) == **file.path());
    // The application may load a file only for what it defines.
    let is_page = is_entry || name.starts_with("index.") || !cx.application_words().has(&name);
    is_page && file.below().is_some_and(|below| !below.all.iter().any(prints))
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
        check(&MISSING_FILE, "Text{:include; #/overrides.ntpl :}");
        let project = "//- a.ntpl\nText{:include; «#/foter.ntpl» :}\n//- footer.ntpl\n";
        assert_eq!(check(&MISSING_FILE, project)[0].severity.name(), "warning");
        let found = check(&MISSING_FILE, &format!("{project}\n//- b.ntpl\n{{:include; #/footer.ntpl :}}"));
        assert_eq!(found[0].severity.name(), "info");
    }

    #[test]
    fn an_optional_file_is_missed_if_the_page_is_blank_without_it() {
        let others = "\n//- snippets.ntpl\n{:snip; a >> b :}";
        check_message(
            &MISSING_FILE,
            &format!("//- a.ntpl\n{{:include; #/snippets.ntpl :}}{{:include; «#/theme.ntpl» :}}{others}"),
            "blank",
        );
        check(&MISSING_FILE, "//- start.ntpl\n{:include; #/own.ntpl :}\n//- app.py\nload('start.ntpl')");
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
