//! Counts the arguments in calls of the PHP functions that scripts declare.

use neutral_syntax::code::{Code, Form, Function};
use neutral_syntax::layout::{Template, each_statement};
use neutral_syntax::parts::Word;
use neutral_syntax::{ShortText, Span, quoted};
use rustc_hash::FxHashMap;

use crate::lints::Lint;
use crate::lints::rules::{INVALID_ARGUMENTS, parameters};
use crate::model::File;

struct Declared<'a> {
    function: &'a Function,
    takes_any_number: bool,
}

fn each_code<'a>(file: File<'a, Template>, visit: &mut impl FnMut(&'a Code)) {
    each_statement(&file.tree().statements, &mut |statement| {
        for code in statement.code() {
            code.each(visit);
        }
    });
}

pub(super) fn check(lint: &mut Lint<Template>) {
    let file = lint.file;
    if file.facts().functions.iter().all(|name| name.definition.is_some()) {
        return;
    }
    // A name that is declared twice has `None`.
    let mut declared: FxHashMap<ShortText, Option<Declared>> = FxHashMap::default();
    for home in file.relatives().into_iter().filter(|home| !home.facts().functions.is_empty()) {
        each_code(home, &mut |code| {
            let Form::Function(function) = &code.form else { return };
            let takes_any_number = function.parameters.iter().any(|parameter| parameter.is_variadic)
                || home.text()[code.span].contains("func_get_arg");
            let entry = declared.entry(function.name.text.to_ascii_lowercase());
            entry.and_modify(|known| *known = None).or_insert(Some(Declared { function, takes_any_number }));
        });
    }
    each_code(file, &mut |code| {
        if let Form::Call(name) = &code.form
            && let Some(Some(declared)) = declared.get(&name.text.to_ascii_lowercase())
        {
            check_call(lint, name, &code.operands, declared);
        }
    });
}

fn check_call(lint: &mut Lint<Template>, name: &Word, arguments: &[Code], declared: &Declared) {
    if arguments.iter().any(|argument| matches!(argument.form, Form::Spread | Form::Unsupported(_))) {
        return;
    }
    let (callee, wanted) = (quoted(&name.text), &declared.function.parameters);
    let mut not_given = wanted.iter().skip(arguments.len());
    if let Some(missing) = not_given.find(|parameter| parameter.default.is_nothing() && !parameter.is_variadic) {
        let message =
            format!("{callee} needs `${}`, so this call fails; pass it, or give it a default", missing.name.text);
        lint.report(&INVALID_ARGUMENTS, name.span, message);
    } else if let (Some(first), Some(last)) = (arguments.get(wanted.len()), arguments.last())
        && !declared.takes_any_number
    {
        let message = format!("{callee} gets {} arguments, and reads only {}", arguments.len(), wanted.len());
        parameters::report_surplus(lint, Span::new(first.span.start(), last.span.end()), message);
    }
}
