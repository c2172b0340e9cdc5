//! What other template languages have and Neutral has not. The engine takes it all for part of a name.

use neutral_syntax::neutral::{Bif, BifKind, Block, Modifier, names};
use neutral_syntax::{Span, quoted};

use crate::base::{Change, spelling, words};
use crate::languages::neutral::mentions;
use crate::languages::neutral::rules::Lint;
use crate::lints::rules::MISREAD_SYNTAX;
use crate::model::{Namespace, Role};

/// Signs, each with what to write instead.
const OPERATORS: [(&[&str], &str); 6] = [
    (&["&&", " and "], "put one test inside the other"),
    (&["||", " or "], "follow the first test with an `else` that holds the second"),
    (&["!=", "<>"], "write `{:!same; /{:;name:}/value/ >> … :}`"),
    (&[" < ", " > ", "<=", ">="], "there is no such comparison, so have the application give a yes or no"),
    (&["==", " = ", " is ", " eq "], "write `{:same; /{:;name:}/value/ >> … :}`"),
    (&["|"], "there are no filters, so use a BIF such as `else` or `replace`, or have the application prepare it"),
];

/// Returns whether it reported the BIF's name.
pub(super) fn check(lint: &mut Lint, bif: Bif) -> bool {
    use BifKind::*;
    let findings = lint.found.len();
    match bif.kind() {
        Some(Array | Bool | Defined | Filled) if bif.arrow().is_some() => check_name(lint, bif, mentions::subject(bif)),
        Some(Variable) => check_name(lint, bif, bif.content().trim_trivia()),
        Some(Each) => check_loop(lint, bif),
        Some(Same | Contains) => check_comparison(lint, bif),
        _ => {}
    }
    lint.found.len() > findings
}

fn check_name(lint: &mut Lint, bif: Bif, name: Block) {
    let (source, span) = (name.source(), name.span());
    let is_ordinary = |byte: u8| byte.is_ascii_alphanumeric() || b"_->:/".contains(&byte);
    if source.bytes().all(is_ordinary) {
        return;
    }
    let text = mentions::spelling(name);
    let is_test = bif.kind() != Some(BifKind::Variable);
    let operator = OPERATORS.iter().find_map(|(signs, advice)| {
        let sign = signs.iter().find(|sign| text.contains(**sign))?;
        // A key that is printed may well be a few words.
        (is_test || !sign.contains(char::is_alphabetic)).then_some((sign.trim(), advice))
    });
    if let Some((sign, advice)) = operator.filter(|_| !is_known_key(lint, source)) {
        let message = format!("there is no `{sign}` here, so all this is read as one variable's name; {advice}");
        lint.report(&MISREAD_SYNTAX, span, message);
    } else if let Some(rest) = source.strip_prefix('!').or(source.strip_prefix("not ")).filter(|_| is_test) {
        report_negation(lint, bif, Span::new(span.start(), span.end() - rest.trim_start().len()));
    } else if let Some(right) = with_arrows(lint, source).filter(|_| name.bifs().next().is_none()) {
        let message = format!("{} is read as it is written, and no variable has that name", quoted(source));
        lint.report_slip(&MISREAD_SYNTAX, span, message, &right);
    }
}

/// Whether the application's data has a name's last key, odd as it looks.
fn is_known_key(lint: &Lint, name: &str) -> bool {
    let settings = lint.file.cx.settings;
    !names::keys(name).fold(&settings.schema["data"], |data, key| &data[key]).is_null()
}

fn report_negation(lint: &mut Lint, bif: Bif, sign: Span) {
    let file = lint.file;
    let negation = bif.modifier_spans().find(|(modifier, _)| *modifier == Modifier::Not);
    let (head, change) = match negation {
        Some((_, span)) => (format!("{{:{};", bif.name()), Change::edit(file.place(span), "")),
        None => {
            let before_name = Span::at(bif.name_span().start(), 0);
            (format!("{{:!{};", bif.name()), Change::edit(file.place(before_name), "!"))
        }
    };
    let shown = file.text()[sign].trim();
    let message = format!("this `{shown}` is read as part of the variable's name; write `{head}` instead");
    lint.report(&MISREAD_SYNTAX, sign, message).offer(
        format!("Change to `{head}`"),
        change.and(file.place(sign), ""),
        false,
    );
}

/// `$a`, `a.b` or `a[0]` as Neutral writes it. Keys may hold such signs, so the first must be known as a variable, and
/// the whole must not.
fn with_arrows(lint: &Lint, name: &str) -> Option<String> {
    let (cx, index) = (lint.file.cx, lint.file.index);
    let odd = names::keys(name).find(|key| key.starts_with('$') || key.contains(['.', '[']))?;
    let first = odd.trim_start_matches('$').split(['.', '[']).next()?;
    let is_variable = odd.starts_with('$')
        || odd.ends_with(']')
        || index.spread(cx, Namespace::Word, Role::Uses, first) > 0
        || index.spread(cx, Namespace::Variable, Role::Defines, first) > 0
        || cx.settings.schema["data"].get(first).is_some()
        || (cx.application_words().given.get(first).is_some() && !cx.application_words().has(odd));
    // The names of a form's fields and of cookies are full of such signs.
    let is_request = name.starts_with(names::CONTEXT) && !odd.starts_with(names::CONTEXT);
    if !is_variable || is_request || is_known_key(lint, name) || cx.application_words().given.get(odd).is_some() {
        return None;
    }
    let keys = name.trim_start_matches('$').split(['.', '[']).map(|key| key.trim_matches([']', '"', '\'']));
    Some(Vec::from_iter(keys).join("->"))
}

/// `item in list` and `list as item` have three words too.
fn check_loop(lint: &mut Lint, bif: Bif) {
    let [Some(first), Some(second), Some(third)] = mentions::each_parts(bif) else { return };
    let (list, item) = match second.source() {
        "in" | "of" => (third, first),
        "as" => (first, third),
        _ => return,
    };
    let span = Span::new(first.span().start(), third.span().end());
    let message = format!("`each` takes a list, a key and a value, so `{}` is read as the key's name", second.source());
    lint.report_slip(&MISREAD_SYNTAX, span, message, &format!("{} key {}", list.source(), item.source()));
}

fn check_comparison(lint: &mut Lint, bif: Bif) {
    let (cx, index) = (lint.file.cx, lint.file.index);
    let Some(arguments) = bif.arguments().filter(|arguments| !arguments.delimiter.is_alphanumeric()) else { return };
    let sides = &arguments.values[..arguments.values.len().min(2)];
    let is_constant = sides.iter().all(|side| side.bifs().next().is_none());
    for side in sides.iter().filter(|side| side.bifs().next().is_none()) {
        let name = side.source().trim();
        let is_name = |key: &str| words::runs(key, b"-:").next().is_some_and(|run| run.len() == key.len());
        let path = name.strip_prefix(names::LOCAL_PREFIX).unwrap_or(name);
        if name.is_empty() || !path.split("->").all(is_name) {
            continue;
        }
        let is_variable = || {
            cx.settings.schema["data"].get(name).is_some()
                || index.spread(cx, Namespace::Word, Role::Uses, name) > 0
                || index.spread(cx, Namespace::Variable, Role::Defines, name) > 0
        };
        if name.contains("->") || path != name || (is_constant && is_variable()) {
            let message = format!("this compares the text `{}`, and not a variable's value", spelling::shown(name));
            lint.report_slip(&MISREAD_SYNTAX, side.span(), message, &format!("{{:;{name}:}}"));
            return;
        }
    }
}
