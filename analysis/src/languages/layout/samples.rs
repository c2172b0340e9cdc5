//! Data for layouts that take an expression, and a gallery of a file's layouts.

use neutral_syntax::Span;
use neutral_syntax::code::Form;
use neutral_syntax::layout::{self, Action, Parameter, Statement, Template, each_statement};
use neutral_syntax::parts::Word;
use serde_json::{Map, Value};

use super::facts::first_parameter;
use crate::ide::dialect::samples::{gallery_schema, real_value, within};
use crate::ide::likelihood::nearest_files;
use crate::languages::dialect;
use crate::model::answers::{Exhibit, Gallery};
use crate::model::samples::{Need, Shape, label};
use crate::model::{Binding, File, Key, PassedRead};

/// How many layouts a value is followed through.
const MOST_HANDOVERS: usize = 3;

/// A layout: a definition, or all of a file.
#[derive(Clone, Copy)]
struct Callee<'a> {
    file: File<'a, Template>,
    body: &'a [Statement],
    span: Span,
}

impl<'a> Callee<'a> {
    fn whole(file: File<'a, Template>) -> Callee<'a> {
        Callee { file, body: &file.tree().statements, span: Span::at(0, file.text().len()) }
    }

    fn defined(file: File<'a, Template>, statement: &'a Statement) -> Option<(&'a Word, Callee<'a>)> {
        let Action::Definition(definition) = &statement.action else { return None };
        Some((&definition.name, Callee { file, body: &definition.body, span: statement.span }))
    }

    /// As a call in `file` finds it.
    fn named(file: File<'a, Template>, name: &'a str) -> Option<Callee<'a>> {
        let defined_in = |home: File<'a, Template>| {
            let mut defined = home.tree().statements.iter().filter_map(|statement| Callee::defined(home, statement));
            defined.find(|(own, _)| &*own.text == name).map(|(_, callee)| callee)
        };
        defined_in(file)
            .or_else(|| file.template(&super::file_name(name)).map(Callee::whole))
            .or_else(|| file.definers(name).find_map(|(home, _)| defined_in(home)))
    }

    /// The variable that gets the parameter's value, if that is one expression.
    fn argument(self) -> Option<&'a Word> {
        let parameter = first_parameter(self.body).filter(|parameter| parameter.separator.is_none())?;
        parameter.variables.first().filter(|_| is_expression(parameter)).map(|(name, _)| name)
    }

    /// What it reads of that value.
    fn reads(self, handovers: usize) -> Vec<(Vec<Key>, Need)> {
        let Some(argument) = self.argument() else { return Vec::new() };
        let mut reads = passed_by(self.file, self.body, handovers + 1);
        for read in self.file.facts().reads.iter().filter(|read| self.span.covers(read.span())) {
            reads.push(PassedRead { at: read.span().start(), path: Binding::path_of(&read.keys), need: read.need });
        }
        let of_argument = |read: PassedRead| {
            let path = within(self.file, read.at, read.path, |binding| binding.name.span == argument.span)?;
            (path[0] == argument.text).then(|| (path[1..].to_vec(), read.need))
        };
        reads.into_iter().filter_map(of_argument).collect()
    }
}

fn is_expression(parameter: &Parameter) -> bool {
    parameter.transformations.iter().any(|name| &*name.text == "expr")
}

/// Each call whose parameter is a variable, with the variable's path.
fn calls_with_variables(statements: &[Statement]) -> Vec<(&Word, Vec<Key>)> {
    let mut calls = Vec::new();
    each_statement(statements, &mut |statement| {
        if let Action::Call(name, parameter) = &statement.action
            && parameter.text().starts_with('$')
            && let Some(keys) = layout::parse_transformed("expr", parameter).ok().and_then(|code| code.path())
        {
            calls.push((name, Binding::path_of(&keys)));
        }
    });
    calls
}

fn passed_by<'a>(file: File<'a, Template>, statements: &'a [Statement], handovers: usize) -> Vec<PassedRead> {
    let mut reads = Vec::new();
    if handovers >= MOST_HANDOVERS {
        return reads;
    }
    for (name, variable) in calls_with_variables(statements) {
        for (keys, need) in Callee::named(file, &name.text).map(|callee| callee.reads(handovers)).unwrap_or_default() {
            reads.push(PassedRead { at: name.span.start(), path: [&variable[..], &keys].concat(), need });
        }
    }
    reads
}

pub(super) fn passed_reads(file: File<Template>) -> Vec<PassedRead> {
    passed_by(file, &file.tree().statements, 0)
}

/// The variables that calls pass for the parameter of this name: each caller, the place of its call, and the path.
pub(super) fn passed_for<'a>(
    file: File<'a, Template>,
    offset: usize,
    name: &str,
) -> Vec<(File<'a, Template>, Span, Vec<Key>)> {
    let Some(binding) = file.local(name, offset) else { return Vec::new() };
    let is_receiver = |callee: &Callee| callee.argument().is_some_and(|argument| argument.span == binding.name.span);
    let mut defined = file.tree().statements.iter().filter_map(|statement| Callee::defined(file, statement));
    let layout = match defined.find(|(_, callee)| is_receiver(callee)) {
        Some((layout, _)) => layout.text.to_string(),
        None if is_receiver(&Callee::whole(file)) => dialect::name_in_folders(file),
        None => return Vec::new(),
    };
    let others = nearest_files(file, |text| text.contains(&layout)).into_iter().map(|(_, other)| other);
    let mut passed = Vec::new();
    for caller in std::iter::once(file).chain(others) {
        for (called, path) in calls_with_variables(&caller.tree().statements) {
            if *called.text == layout {
                passed.push((caller, called.span, path));
            }
        }
    }
    passed
}

/// Text that this `!param` accepts.
fn sample_text(parameter: &Parameter, name: &str) -> String {
    let mut parts = parameter.variables.iter().map(|(name, inner)| sample_text(inner, &name.text));
    match parameter.separator {
        _ if is_expression(parameter) => "1".to_owned(),
        Some((_, separator)) => {
            let count = parameter.bounds().0.clamp(1, 20).max(parameter.variables.len());
            let parts: Vec<String> = parts.chain(std::iter::repeat(label(name))).take(count).collect();
            parts.join(&separator.to_string().replace('\n', "\n "))
        }
        None => parts.next().unwrap_or(label(name)),
    }
}

/// What the file's first call passes in the project's data, else a stand-in.
fn sample_value(name: &str, callee: Callee, argument: &Word) -> Value {
    let calls = calls_with_variables(&callee.file.tree().statements);
    let mut own_calls = calls.into_iter().filter(|(called, _)| &*called.text == name);
    own_calls.find_map(|(called, path)| real_value(callee.file, called.span.start(), path)).unwrap_or_else(|| {
        let mut shape = Shape::default();
        shape.add([&*argument.text].into_iter(), Need::Text);
        for (keys, need) in callee.reads(0) {
            shape.add([&argument.text].into_iter().chain(&keys).map(|key| &**key), need);
        }
        shape.to_data(".")[&*argument.text].take()
    })
}

/// The file with comments in place of the statements that print, so that all else keeps its place.
fn without_output(file: File<Template>) -> String {
    let mut text = file.text().to_owned();
    for statement in &file.tree().statements {
        let is_kept = match &statement.action {
            Action::Definition(_) | Action::Assignment(..) | Action::Scope(..) => true,
            Action::Php(code) => code.inner().any(|inner| matches!(inner.form, Form::Function(_) | Form::Class(_))),
            // It may load a file of definitions.
            Action::Call(name, _) => file.template(&super::file_name(&name.text)).is_some_and(only_defines),
            _ => false,
        };
        if !is_kept {
            let comment = |byte| if matches!(byte, b'\r' | b'\n') { char::from(byte) } else { '#' };
            text.replace_range(
                statement.span.range(),
                &String::from_iter(file.text()[statement.span].bytes().map(comment)),
            );
        }
    }
    text
}

fn only_defines(file: File<Template>) -> bool {
    let defines = |statement: &Statement| matches!(statement.action, Action::Definition(_));
    let is_silent = |statement: &Statement| {
        defines(statement) || matches!(statement.action, Action::Assignment(..) | Action::Php(_))
    };
    file.tree().statements.iter().any(defines) && file.tree().statements.iter().all(is_silent)
}

pub(super) fn gallery(file: File<Template>) -> Gallery {
    let mut layouts: Vec<(Word, Callee)> = Vec::new();
    if first_parameter(&file.tree().statements).is_some() {
        let name = Word { text: dialect::name_in_folders(file).into(), span: Span::default() };
        layouts.push((name, Callee::whole(file)));
    }
    let defined = file.tree().statements.iter().filter_map(|statement| Callee::defined(file, statement));
    layouts.extend(defined.map(|(name, callee)| (name.clone(), callee)));

    let definitions = without_output(file);
    let mut exhibits = Vec::new();
    let mut arguments = Map::new();
    for (Word { text: name, span }, callee) in layouts {
        let parameter = match (callee.argument(), first_parameter(callee.body)) {
            (Some(argument), _) => {
                let variable = format!("__gallery{}", arguments.len());
                arguments.insert(variable.clone(), sample_value(&name, callee, argument));
                format!("${variable}")
            }
            (None, Some(parameter)) => sample_text(parameter, "parameter"),
            (None, None) => label("parameter"),
        };
        let before = if span.is_empty() { "" } else { &definitions };
        let template = format!("{before}\n{name}:{parameter}");
        exhibits.push(Exhibit { name: name.into(), place: file.place(span), note: None, template });
    }
    Gallery { title: "Layouts", exhibits, schema: gallery_schema(file), arguments, repeats_file: true }
}
