use neutral_syntax::catalogue::Category;
use neutral_syntax::parts::Word;
use neutral_syntax::quoted;

use crate::base::{Note, Rule, Severity};
use crate::lints::Lint;
use crate::model::Dialect;

pub(crate) static UNKNOWN_NAME: Rule = Rule {
    name: "unknown-name",
    severity: Severity::Error,
    summary: "The language has no filter, tag, function, section, command or attribute of this name.",
    explanation: "If your application adds it, list it under [`custom`](configuration.md) in `neutral.toml`.",
    notes: &[
        Note {
            bad: "//- page.html\n{{$title|touper}}",
            good: "//- page.html\n{{$title|toupper}}",
            ..Note::on("brindille")
        },
        Note {
            text: "A name that may come from a library which the project does not hold is reported as `info`.",
            bad: "//- page.html\n{{ title|uper }}",
            good: "//- page.html\n{{ title|upper }}",
            ..Note::on("broke")
        },
        Note {
            bad: "//- page.html\n<p>{ucas(title)}</p>",
            good: "//- page.html\n<p>{ucase(title)}</p>",
            ..Note::on("ebi")
        },
        Note {
            bad: "//- page.layout\n!iff true:\n  'Open",
            good: "//- page.layout\n!if true:\n  'Open",
            ..Note::on("layout")
        },
    ],
};

/// `name` is not built in.
pub(crate) fn check<D: Dialect>(lint: &mut Lint<D>, category: Category, name: &Word) {
    let custom = lint.file.cx.settings.config.custom.of(category);
    if custom.iter().any(|known| *known == *name.text) {
        return;
    }
    let noun = category.noun();
    let builtins = D::PROFILE.catalogue.of(category).map(|builtin| builtin.name);
    let known = builtins.chain(custom.iter().map(String::as_str));
    let advice = match category {
        Category::Attribute => "it is copied to the page as it is".to_owned(),
        _ => format!("if your application adds it, list it under `custom.{noun}s` in neutral.toml"),
    };
    let message = format!("there is no {noun} {}", quoted(&name.text));
    lint.report_word(&UNKNOWN_NAME, name, message, known, &advice);
}
