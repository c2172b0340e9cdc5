//! Ebi's own rules, and the checks of those that need no data flow.

use neutral_syntax::code::{Code, Form};
use neutral_syntax::ebi::{AttributeValue, Node, Template, Use, each_node, file_name};
use neutral_syntax::{Span, quoted};

use super::facts::blocks_of;
use crate::base::{Note, Rule, Severity, spelling};
use crate::lints::Lint;
use crate::lints::checks::not_included;
use crate::lints::near_files::names_near_link;
use crate::lints::rules::*;
use crate::model::{Dialect, File, Role};

pub(super) static ALL: &[&Rule] = &[
    &UNESCAPED_REQUEST_DATA,
    &OPEN_REDIRECT,
    &UNESCAPED_DATA,
    &INSECURE_FILE_NAME,
    &DANGEROUS_PHP,
    &SYNTAX_ERROR,
    &MISREAD_SYNTAX,
    &ORPHANED_BRANCH,
    &PARTIAL_INTERPOLATION,
    &UNKNOWN_NAME,
    &UNKNOWN_COMPONENT,
    &UNUSED_BLOCK,
    &INVALID_ARGUMENTS,
    &UNKNOWN_VARIABLE,
    &MISSPELT_DEFINITION,
    &WRONG_SHAPE,
    &UNUSED_PARAMETER,
    &MISSING_PARAMETER,
    &REPEATED_PARAMETER,
    &DOUBLE_ESCAPING,
    &INCOMPLETE_ANALYSIS,
];

pub(super) static UNKNOWN_COMPONENT: Rule = Rule {
    name: "unknown-component",
    severity: Severity::Error,
    summary: "A tag is neither HTML nor a component.",
    explanation: "Ebi prints a comment in its place, and drops all that is inside it. This is also what it does to \
                  custom elements, and to some old and SVG tags. If your application defines the component, list it \
                  under `custom.components` in `neutral.toml`.\n\n\
                  A component that is defined only in a file which the page never loads is a warning. If no template \
                  loads that file, it is `info`, and only if the project holds application code that does not name it.",
    notes: &[Note {
        bad: "//- page.html\n<b x-component=\"price-tag\">{amount}</b>\n<price-tga amount=\"3\" />",
        good: "//- page.html\n<b x-component=\"price-tag\">{amount}</b>\n<price-tag amount=\"3\" />",
        ..Note::on("ebi")
    }],
};

pub(super) static UNUSED_BLOCK: Rule = Rule {
    name: "unused-block",
    severity: Severity::Warning,
    summary: "A component is passed a block that it never shows.",
    explanation: "No `x-children` in the component has this name.",
    notes: &[Note {
        bad: "//- page.html\n<h2 x-component=\"a-card\" x-children=\"title\" />\n<a-card><x x-block=\"titel\">Rye</x></a-card>",
        good: "//- page.html\n<h2 x-component=\"a-card\" x-children=\"title\" />\n<a-card><x x-block=\"title\">Rye</x></a-card>",
        ..Note::on("ebi")
    }],
};

pub(super) fn check(lint: &mut Lint<Template>) {
    let file = lint.file;
    let (template, text) = (file.tree(), file.text());
    for (_, content) in template.parts.comments() {
        if let Some(at) = text[*content].find("?>") {
            let span = Span::at(content.start() + at, 2);
            lint.report(&DANGEROUS_PHP, span, "Ebi copies comments into PHP, where `?>` ends the code; break it up")
                .fix("Change to `? >`", span, "? >", true);
        }
    }
    let custom = &file.cx.settings.config.custom.components;
    not_included::check(lint, &UNKNOWN_COMPONENT, |name| custom.iter().any(|own| own.eq_ignore_ascii_case(name)));
    for body in template.bodies() {
        let has_named_blocks = blocks_of(body).iter().any(|name| !name.text.is_empty());
        each_node(body, &mut |node| {
            lint.file.cx.give_way();
            node.code().into_iter().for_each(|code| code.each(&mut |inner| call(lint, inner, has_named_blocks)));
            match node {
                Node::Print { value, is_raw: false, .. } => escaped_again(lint, value),
                Node::Element(element) => {
                    for attribute in &element.attributes {
                        if let AttributeValue::Computed(value) = &attribute.value {
                            escaped_again(lint, value);
                        }
                    }
                }
                Node::Use(used) => component_use(lint, used),
                _ => {}
            }
        });
    }
}

fn escaped_again(lint: &mut Lint<Template>, value: &Code) {
    if let Form::Call(name) = &value.form
        && &*name.text == "htmlEncode"
    {
        lint.report(
            &DOUBLE_ESCAPING,
            name.span,
            "the braces escape this again, so visitors see `&lt;`; remove `htmlEncode`",
        );
    }
}

fn call(lint: &mut Lint<Template>, code: &Code, has_named_blocks: bool) {
    match (&code.form, &code.operands[..]) {
        (Form::Call(name), [argument]) if &*name.text == "constant" && argument.as_text().is_none() => {
            lint.report(&DANGEROUS_PHP, code.span, "with a computed name this can read any of the application's constants, secrets too; write the name out");
        }
        (Form::Call(name), []) if &*name.text == "hasChildren" && has_named_blocks => {
            lint.report(&MISREAD_SYNTAX, code.span, "in Ebi this is also true if only a named block is passed; give the content a block of its own, and test that");
        }
        (Form::Call(name), _)
            if &*name.text == "urlEncode"
                && !lint.file.cx.settings.config.custom.functions.iter().any(|own| own == "urlEncode") =>
        {
            let message = "Ebi's manual lists this, but Ebi knows it only as `urlencode`";
            lint.report(&MISREAD_SYNTAX, name.span, message).fix("Change to `urlencode`", name.span, "urlencode", true);
        }
        (Form::Invoke, _) => {
            let message =
                "this runs a method of the application's object, which the preview cannot; put its result in the data";
            lint.report(&DANGEROUS_PHP, code.span, message).at_level(Severity::Info);
        }
        _ => {}
    }
}

/// The components that a misspelt one is compared with: those that are defined, and those with a file of their own.
fn components_near(file: File<Template>, typed: &str) -> Vec<String> {
    let defined = file.index.fixed_names(file.cx, Template::PROFILE.space, Role::Defines);
    let mut names = Vec::new();
    // The index has the names of blocks too.
    if let Some(nearest) = spelling::suggest(typed, defined.neighbours(typed))
        && super::component(file, nearest.name).is_some()
    {
        names.push(nearest.name.to_owned());
    }
    for path in names_near_link(file, &file_name(typed)) {
        names.extend(path.strip_suffix(".html").map(|name| name.replace('/', ".")));
    }
    names
}

fn component_use(lint: &mut Lint<Template>, used: &Use) {
    let file = lint.file;
    for name in
        used.attributes.iter().map(|attribute| &attribute.name).filter(|name| file.text()[name.span] != *name.text)
    {
        let message = format!("the component gets this in lower case, as `{}`", name.text);
        lint.report(&MISREAD_SYNTAX, name.span, message).fix("Put it in lower case", name.span, &*name.text, true);
    }
    if !used.repeated.is_empty() {
        let names = used.attributes.iter().map(|attribute| &attribute.name).chain(&used.repeated);
        parameters::check_repeated(lint, names.map(|name| (&*name.text, name.span)));
    }
    if used.computed_name.is_some()
        || file.cx.settings.config.custom.components.iter().any(|own| own.eq_ignore_ascii_case(&used.name.text))
    {
        return;
    }
    let Some((_, nodes)) = super::component(file, &used.name.text) else {
        let message =
            format!("there is no component {}, so a comment is printed in its place", quoted(&used.name.text));
        let near = if lint.may_guess() { components_near(file, &used.name.text) } else { Vec::new() };
        let advice = "define it, or add `x-tag=\"true\"` to print the tag";
        lint.report_word(&UNKNOWN_COMPONENT, &used.name, message, near.iter().map(String::as_str), advice)
            .repeat_fix_at(used.closing_name);
        return;
    };
    if used.blocks.iter().all(|(name, _)| name.text.is_empty()) {
        return;
    }
    let shown = blocks_of(nodes);
    for (name, _) in used
        .blocks
        .iter()
        .filter(|(name, _)| !name.text.is_empty() && shown.iter().all(|known| known.text != name.text))
    {
        let message = format!("{} never shows a block {}", quoted(&used.name.text), quoted(&name.text));
        lint.report_word(
            &UNUSED_BLOCK,
            name,
            message,
            shown.iter().map(|known| &*known.text),
            "add an `x-children` for it there",
        );
    }
}
