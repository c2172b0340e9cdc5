//! The findings that are in doubt because of what the project does not hold: tag libraries, and Django's templates.

use neutral_syntax::broke::{CATALOGUE, Template, library_of};
use neutral_syntax::catalogue::Category;
use neutral_syntax::parts::{ProblemKind, Word};
use neutral_syntax::quoted;

use crate::base::Severity;
use crate::lints::Lint;
use crate::lints::rules::{INVALID_ARGUMENTS, SYNTAX_ERROR, UNKNOWN_NAME, missing_file};
use crate::model::LinkKind;

/// The folders in which Django and its own applications have templates.
const DJANGO_FOLDERS: [&str; 6] = ["admin/", "admin_doc/", "auth/widgets/", "django/forms/", "gis/", "registration/"];
const MOST_LIBRARIES_SHOWN: usize = 4;

pub(super) fn may_come_with_django(template: &str) -> bool {
    DJANGO_FOLDERS.iter().any(|folder| template.starts_with(folder))
}

fn listed(libraries: &[Word]) -> String {
    let mut names = Vec::from_iter(libraries.iter().take(MOST_LIBRARIES_SHOWN).map(|library| quoted(&library.text)));
    if libraries.len() > MOST_LIBRARIES_SHOWN {
        names.push("another library".to_owned());
    }
    names.join(" or ")
}

pub(super) fn check(lint: &mut Lint<Template>) {
    let file = lint.file;
    let template = file.tree();
    let custom = &file.cx.settings.config.custom;
    let is_custom = |category: Category, name: &Word| custom.of(category).iter().any(|own| **own == *name.text);

    for (category, name) in &template.foreign_names {
        let sources = template.loads.unknown_sources(*category, name);
        if sources.is_empty() || is_custom(*category, name) {
            continue;
        }
        let noun = category.noun();
        let message =
            format!("the {noun} {} is not checked, as it may come from {}", quoted(&name.text), listed(sources));
        let builtins = CATALOGUE.of(*category).map(|builtin| builtin.name);
        let known = builtins.chain(custom.of(*category).iter().map(String::as_str));
        let advice = format!("if it does, list it under `custom.{noun}s` in neutral.toml");
        lint.report_word(&UNKNOWN_NAME, name, message, known, &advice).at_level(Severity::Info);
    }

    for misfit in &template.misfits {
        // A name that is not Django's has had its note above.
        if is_custom(misfit.category, &misfit.name) || library_of(misfit.category, &misfit.name.text).is_none() {
            continue;
        }
        let problem = &misfit.problem;
        let rule = if problem.kind == ProblemKind::Arguments { &INVALID_ARGUMENTS } else { &SYNTAX_ERROR };
        let sources = template.loads.unknown_sources(misfit.category, &misfit.name);
        if sources.is_empty() {
            lint.report(rule, problem.span, &problem.message);
        } else {
            let message = format!("unless `{}` comes from {}: {}", misfit.name.text, listed(sources), problem.message);
            lint.report(rule, problem.span, message).at_level(Severity::Info);
        }
    }

    for link in &file.facts().links {
        if link.kind == LinkKind::Likely && file.resolve(&link.name).is_none() {
            let message = format!("the project has no file {}, so it is not checked", quoted(&link.name));
            let advice = "if it is Django's, add its folder to `template-folders`";
            missing_file::report(lint, link, message, advice).at_level(Severity::Info);
        }
    }
}
