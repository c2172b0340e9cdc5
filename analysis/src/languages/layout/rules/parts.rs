//! Compares the parameter of each call with what its layout does with it.

use std::cell::LazyCell;

use neutral_syntax::code::PLACEHOLDER;
use neutral_syntax::excerpt::Excerpt;
use neutral_syntax::layout::{self, Action, PARAMETER, Parameter, Statement, Template, each_statement};
use neutral_syntax::parts::Word;
use neutral_syntax::{Span, quoted};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::words;
use crate::languages::layout::file_name;
use crate::lints::Lint;
use crate::lints::rules::{INVALID_ARGUMENTS, parameters};
use crate::model::File;

/// With one of these, PHP can read a variable that it does not name.
const HIDDEN_READS: [&str; 6] = ["get_defined_vars", "eval", "include", "require", "static::", "self::"];

/// A definition, or all of a file.
#[derive(Clone, Copy)]
struct Layout<'a> {
    text: &'a str,
    body: &'a [Statement],
}

/// What a layout does with its parameter.
#[derive(Default)]
struct Wants<'a> {
    /// The `!param` that gets the text as it was passed.
    first: Option<&'a Parameter>,
    ignores_all: bool,
    /// Whether the last variable of `first` is split again.
    splits_again: bool,
    /// The variables of `first` that nothing reads.
    unread: Vec<&'a str>,
    /// The variable that gets the whole parameter, if it is always printed and never tested.
    required: Option<&'a str>,
}

impl<'a> Wants<'a> {
    /// `is_shared` tells the variables that some layout fetches from another.
    fn of(file_text: &'a str, layout: Layout<'a>, is_shared: impl Fn(&str) -> bool) -> Wants<'a> {
        let mut wants = Wants::default();
        let (mut parameters, mut is_understood) = (0, true);
        each_statement(layout.body, &mut |statement| match statement.action {
            Action::Parameter(_) => parameters += 1,
            Action::Invalid(_) | Action::Command(..) | Action::Prefixed(..) => is_understood = false,
            _ => {}
        });
        let reads_whole = layout.text.contains(PLACEHOLDER) || layout.text.contains(PARAMETER);
        let is_open = reads_whole || !is_understood || HIDDEN_READS.iter().any(|sign| layout.text.contains(sign));
        // A layout with no body switches its calls off on purpose.
        wants.ignores_all = parameters == 0 && !is_open && !layout.body.is_empty() && !is_shared(PARAMETER);
        for statement in layout.body {
            if let Action::Parameter(parameter) = &statement.action {
                wants.first = Some(parameter);
            }
            if wants.first.is_some() || file_text[statement.span].contains(PARAMETER) {
                break;
            }
        }
        let Some(first) = wants.first else { return wants };
        wants.splits_again = first.variables.last().is_some_and(|(_, inner)| inner.separator.is_some())
            || ["explode", "split"].iter().any(|sign| layout.text.contains(sign));
        if is_open || parameters > 1 {
            return wants;
        }
        for (name, inner) in &first.variables {
            if inner.variables.is_empty() && words::count(layout.text, &name.text) == 1 && !is_shared(&name.text) {
                wants.unread.push(&name.text);
            }
        }
        if let ([(name, _)], None) = (&first.variables[..], &first.separator) {
            let variable = format!("${}", name.text);
            let outputs = layout.body.iter().filter(|statement| matches!(statement.action, Action::Output(_)));
            let printed: usize = outputs.map(|output| words::count(&file_text[output.span], &variable)).sum();
            if printed > 0 && words::count(layout.text, &variable) == printed + 1 {
                wants.required = Some(&name.text);
            }
        }
        wants
    }
}

/// Each name that a file defines once, with its layout.
fn definitions(file: File<'_, Template>) -> FxHashMap<&str, Option<Layout<'_>>> {
    let mut all = FxHashMap::default();
    each_statement(&file.tree().statements, &mut |statement| {
        if let Action::Definition(definition) = &statement.action {
            let layout = Layout { text: &file.text()[statement.span], body: &definition.body };
            all.entry(&*definition.name.text).and_modify(|known| *known = None).or_insert(Some(layout));
        }
    });
    all
}

pub(super) fn check<'a>(lint: &mut Lint<'a, Template>) {
    let file = lint.file;
    let shared = LazyCell::new(|| {
        let names = file.relatives().into_iter().flat_map(|other| &other.facts().shared);
        names.map(|name| &**name).collect::<FxHashSet<&str>>()
    });
    let mut by_file = FxHashMap::default();
    let mut find = |name: &'a str| {
        let mut defined_in = |home: File<'a, Template>| {
            let defined = by_file.entry(home.path()).or_insert_with(|| definitions(home));
            Some((home, (*defined.get(name)?)?))
        };
        if file.definitions(name).next().is_some() {
            return defined_in(file);
        }
        let mut definers = file.definers(name);
        match (file.template(&file_name(name)), definers.next(), definers.next()) {
            (Some(home), None, _) => Some((home, Layout { text: home.text(), body: &home.tree().statements })),
            (None, Some((home, _)), None) => defined_in(home),
            _ => None,
        }
    };
    let mut known = FxHashMap::default();
    each_statement(&file.tree().statements, &mut |statement| match &statement.action {
        Action::Call(name, given) => {
            file.cx.give_way();
            let wants = known.entry(&*name.text).or_insert_with(|| {
                let (home, layout) = find(&name.text)?;
                Some(Wants::of(home.text(), layout, |name| shared.contains(name)))
            });
            if let Some(wants) = wants {
                check_call(
                    lint,
                    name,
                    given,
                    Span::new(name.span.end(), statement.span.end().max(name.span.end())),
                    wants,
                );
            }
        }
        Action::Parameter(parameter) => {
            let mut names = Vec::new();
            parameter.each(&mut |part| names.extend(part.variables.iter().map(|(name, _)| (&*name.text, name.span))));
            names.sort_by_key(|&(_, span)| span);
            // `$_` is the usual name for a part that is not wanted.
            parameters::check_repeated(lint, names.into_iter().filter(|(name, _)| *name != "_"));
        }
        _ => {}
    });
}

/// `after_name` is the colon and the parameter.
fn check_call(lint: &mut Lint<Template>, name: &Word, given: &Excerpt, after_name: Span, wants: &Wants) {
    let callee = quoted(&name.text);
    let plain = layout::plain_parameter(given);
    let text = plain.text().trim();
    let span = Span::new((after_name.start() + 1).min(after_name.end()), after_name.end()).trim(lint.file.text());
    if wants.ignores_all && !text.is_empty() {
        return parameters::report_surplus(lint, span, format!("{callee} never reads its parameter"));
    }
    let Some(first) = wants.first else { return };
    let Some((word, separator)) = &first.separator else {
        match (text.is_empty(), &wants.unread[..]) {
            (true, _) => parameters::report_missing(lint, &callee, name.span, Vec::from_iter(wants.required)),
            (false, [unread]) => parameters::report_surplus(lint, span, format!("{callee} never reads `${unread}`")),
            (false, _) => {}
        }
        return;
    };
    if !is_split_as_written(first, text) {
        return;
    }
    let parts: Vec<&str> = text.split(*separator).collect();
    let ((least, most), count) = (first.bounds(), parts.len());
    let between = format!("with a {} between them, and gets {count}", word.text);
    if count < least {
        lint.report(&INVALID_ARGUMENTS, name.span, format!("{callee} needs {least} parts {between}"));
    } else if count > most && !wants.splits_again && looks_like_parts(*separator, &parts[most - 1..]) {
        let message = format!("{callee} takes {most} parts {between}, so the last one holds the rest too");
        parameters::report_surplus(lint, span, message);
    } else {
        let passed = first.variables.iter().zip(&parts).filter(|(_, part)| !part.trim().is_empty());
        let mut passed = passed.map(|((variable, _), _)| &*variable.text);
        if let Some(unread) = passed.find(|variable| *variable != "_" && wants.unread.contains(variable)) {
            parameters::report_surplus(lint, span, format!("{callee} never reads the part that becomes `${unread}`"));
        }
    }
}

/// Whether nothing can add a separator to the text, or take one from it, before it is split.
fn is_split_as_written(parameter: &Parameter, text: &str) -> bool {
    let keeps_separators = |name: &Word| match &*name.text {
        "raw" | "upper" | "lower" | "ucfirst" | "ucwords" => true,
        "string" => !text.contains(['$', '\\']),
        "unhtml" => !text.contains(['$', '&', '<', '>', '"', '\'']),
        _ => false,
    };
    !text.contains(PLACEHOLDER) && parameter.transformations.iter().all(keeps_separators)
}

/// The last part takes the rest so that it may hold prose, an address or a time. Those are no surplus.
fn looks_like_parts(separator: char, last_parts: &[&str]) -> bool {
    match separator {
        '|' | '\t' => true,
        ',' | ';' => {
            let is_prose = |part: &&str| part.starts_with([' ', '\n']) && part.trim().parse::<f64>().is_err();
            let is_code = |part: &&str| part.contains(['(', '[', '&', ':', '<']);
            !last_parts[1..].iter().any(is_prose) && !last_parts.iter().any(is_code)
        }
        _ => false,
    }
}
