//! The checks of PHP and of variables that need no data flow.

use neutral_syntax::catalogue::Category;
use neutral_syntax::code::{Code, Form, PLACEHOLDER};
use neutral_syntax::layout::{self, Action, CATALOGUE, Statement, Template, each_statement};
use neutral_syntax::{ShortText, Span, quoted, with_stack};
use rustc_hash::FxHashSet;

use super::PARAMETER_IN_CODE;
use crate::languages::layout::facts::set_by;
use crate::languages::layout::outputs::Outputs;
use crate::languages::layout::php::{self, Danger};
use crate::lints::Lint;
use crate::lints::rules::{DANGEROUS_PHP, MISREAD_SYNTAX, UNKNOWN_VARIABLE, UNSUPPORTED_PHP};
use crate::model::code::each_read;
use crate::model::cursor::leading_name;
use crate::model::samples::Need;

const STAND_IN_ADVICE: &str = "for a stand-in, list it under `custom.functions` in neutral.toml";

type Names = FxHashSet<ShortText>;

/// What the files of one page have in common.
#[derive(Default)]
struct Known {
    functions: Names,
    /// A layout that shares a variable can create it in another.
    shared: Names,
}

pub(super) fn check(lint: &mut Lint<Template>) {
    let mut known = Known::default();
    for file in lint.file.relatives() {
        each_statement(&file.tree().statements, &mut |statement| match &statement.action {
            Action::Scope(_, names) => known.shared.extend(names.iter().map(|name| name.text.clone())),
            Action::Php(code) => code.each(&mut |inner| {
                known.functions.extend(if let Form::Function(function) = &inner.form {
                    Some(function.name.text.to_ascii_lowercase())
                } else {
                    None
                })
            }),
            _ => {}
        });
    }
    known.functions.extend(
        layout::functions()
            .map(ShortText::from)
            .chain(lint.file.cx.settings.config.custom.functions.iter().map(|name| name.to_ascii_lowercase().into())),
    );
    body(lint, &lint.file.tree().statements, &known, false);
}

/// Visits the statements that run in one scope.
fn each_in_scope<'a>(statements: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
    for statement in statements {
        visit(statement);
        if !matches!(statement.action, Action::Definition(_)) {
            with_stack(|| statement.bodies().into_iter().for_each(|body| each_in_scope(body, visit)));
        }
    }
}

/// The top of a file can have variables from the data too; a definition has only those that it sets.
fn body(lint: &mut Lint<Template>, statements: &[Statement], known: &Known, is_definition: bool) {
    let (mut set, mut private) = (Names::default(), Names::default());
    each_in_scope(statements, &mut |statement| match &statement.action {
        Action::Assignment(name, _) => drop(set.insert(name.text.clone())),
        Action::Loop { key, item, .. } => set.extend(key.iter().chain([item]).map(|name| name.text.clone())),
        Action::Scope(_, names) => set.extend(names.iter().map(|name| name.text.clone())),
        Action::Parameter(parameter) => {
            parameter.each(&mut |part| set.extend(part.variables.iter().map(|(name, _)| name.text.clone())))
        }
        Action::Php(code) => private.extend(set_by(code).into_iter().map(|name| name.text)),
        _ => {}
    });
    let mut is_understood = true;
    each_in_scope(statements, &mut |statement| {
        is_understood &= !matches!(statement.action, Action::Invalid(_) | Action::Command(..))
    });
    each_in_scope(statements, &mut |statement| {
        lint.file.cx.give_way();
        match &statement.action {
            Action::Definition(definition) => with_stack(|| body(lint, &definition.body, known, true)),
            Action::Literal(_) => unresolved(lint, statement.span, &set),
            _ => {}
        }
        for code in statement.code() {
            code.each(&mut |inner| call(lint, inner, &known.functions));
            if !matches!(statement.action, Action::Output(_))
                && let Some(at) = lint.file.text()[code.span].find(PLACEHOLDER)
            {
                let message = "the parameter is pasted into this code, so a quote or an operator in it changes the code; use `$_param`";
                lint.report(&PARAMETER_IN_CODE, Span::at(code.span.start() + at, 2), message);
            }
            let own = Names::from_iter(set_by(code).into_iter().map(|name| name.text));
            let outputs = Outputs::of(code);
            each_read(code, Need::Text, &mut |keys, need| {
                let name = &keys[0].text;
                let need = outputs.need_of(name, need);
                let is_given = name.contains('$')
                    || &**name == "this"
                    || CATALOGUE.find(Category::Variable, name).is_some()
                    || &**name == "GLOBALS";
                if is_given || need <= Need::Optional || !is_understood || set.contains(name) || own.contains(name) {
                    return;
                }
                let is_set_elsewhere = known.shared.contains(name) && !is_definition;
                if private.contains(name) && !is_set_elsewhere && lint.file.cx.settings.data[&**name].is_null() {
                    lint.report(
                        &UNKNOWN_VARIABLE,
                        keys[0].span,
                        format!("`${name}` is created in `!php`, and is gone after it; set it before that block"),
                    );
                } else if is_definition && !known.shared.contains(name) {
                    let message = format!("this layout has no variable `${name}`");
                    lint.report_word(
                        &UNKNOWN_VARIABLE,
                        &keys[0],
                        message,
                        set.iter().map(|name| &**name),
                        "set it, or fetch it with `!scope caller`",
                    );
                }
            });
        }
    });
}

fn unresolved(lint: &mut Lint<Template>, span: Span, set: &Names) {
    let text = &lint.file.text()[span];
    let names = text.split('$').skip(1).map(leading_name);
    // With `'` the author has asked for it.
    if let Some(name) = names.into_iter().find(|name| set.contains(*name)).filter(|_| text.starts_with('<')) {
        let place = Span::at(Span::of(name, lint.file.text()).start() - 1, name.len() + 1);
        let message = format!("`${name}` is printed as it is; start the block with `\"` to fill it in");
        lint.report(&MISREAD_SYNTAX, place, message).fix(
            "Start the block with `\"`",
            Span::at(span.start(), 0),
            "\"",
            false,
        );
    }
}

fn call(lint: &mut Lint<Template>, code: &Code, functions: &Names) {
    let Form::Call(written) = &code.form else { return };
    let name = written.text.to_ascii_lowercase();
    if let Some(callback) = php::callback_position(&name).and_then(|position| code.operands.get(position))
        && let Some(called) = callback.as_text()
        && !called.contains("::")
        && !functions.contains(&*called.to_ascii_lowercase())
    {
        let message = format!("{} cannot run in the preview; {STAND_IN_ADVICE}", quoted(called));
        lint.report(&UNSUPPORTED_PHP, callback.span, message);
    }
    let is_fixed = code.operands.first().is_none_or(|first| first.as_text().is_some());
    let harm = match php::danger(&name) {
        Some(Danger::RunsCode) if !is_fixed && !functions.contains(&*name) => "runs what it is given as code",
        Some(Danger::RunsCommand) => "runs a command on the server",
        Some(Danger::ChangesFile) => "changes files on the server",
        _ if functions.contains(&*name) => return,
        _ => {
            let message = format!("{} cannot run in the preview", quoted(&written.text));
            lint.report_word(
                &UNSUPPORTED_PHP,
                written,
                message,
                functions.iter().map(|known| &**known),
                STAND_IN_ADVICE,
            );
            return;
        }
    };
    lint.report(
        &DANGEROUS_PHP,
        written.span,
        format!("`{name}` {harm}; do that in the application, and give the script the result"),
    );
}
