//! A selection as a layout of its own. That shares the variables that it names with its caller.

use neutral_syntax::code::{Form, PLACEHOLDER};
use neutral_syntax::layout::{Action, SUPERGLOBALS, Scope, Statement, Template, each_statement};
use neutral_syntax::{ShortText, Span, with_stack};

use super::facts::set_by;
use crate::model::extraction::mark;
use crate::model::{Dialect, Extractable, Extraction, File};

#[derive(Default)]
struct Survey<'a> {
    variables: Vec<ShortText>,
    /// Those of them that PHP sets, which last only if the layout had them before.
    set_by_php: Vec<ShortText>,
    called: Vec<&'a str>,
    refusal: Option<&'static str>,
}

impl<'a> Survey<'a> {
    /// `loops` counts the selected loops around the statements.
    fn statements(&mut self, statements: &'a [Statement], selection: Span, loops: usize) {
        for statement in statements {
            let is_selected = selection.covers(statement.span);
            if is_selected {
                self.statement(statement, loops);
            }
            let is_loop = is_selected && matches!(statement.action, Action::Loop { .. } | Action::While(..));
            for body in statement.bodies() {
                with_stack(|| self.statements(body, selection, loops + usize::from(is_loop)));
            }
        }
    }

    fn statement(&mut self, statement: &'a Statement, loops: usize) {
        match &statement.action {
            Action::Return => self.refusal = Some("`!return` would end only the new layout"),
            Action::Break(levels) if *levels > loops => self.refusal = Some("it leaves the loop around it"),
            Action::Continue if loops == 0 => self.refusal = Some("it leaves the loop around it"),
            Action::Scope(..) | Action::Parameter(_) | Action::Definition(_) => {
                self.refusal = Some("`!scope`, `!param` and definitions depend on the layout that they stand in");
            }
            Action::Command(..) | Action::Prefixed(..) | Action::Invalid(_) => {
                self.refusal = Some("it holds a statement whose variables are not known");
            }
            Action::Call(name, parameter) => {
                self.called.push(&name.text);
                // The layout's `!param` may read the parameter as PHP, with its caller's variables.
                for rest in parameter.text().split('$').skip(1) {
                    let variable = rest
                        .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                        .next()
                        .unwrap_or_default();
                    if variable.starts_with(|first: char| !first.is_ascii_digit()) {
                        self.variables.push(variable.into());
                    }
                }
            }
            Action::Loop { key, item, .. } => {
                self.variables.extend(key.iter().chain([item]).map(|name| name.text.clone()))
            }
            _ => {}
        }
        let own = if let Action::Assignment(name, _) = &statement.action { Some(&name.text) } else { None };
        for code in statement.code() {
            self.set_by_php.extend(set_by(code).into_iter().map(|name| name.text).filter(|name| Some(name) != own));
            code.each(&mut |inner| match &inner.form {
                Form::Variable(name) => self.variables.push(name.clone()),
                Form::Unsupported(_) | Form::Closure(_) | Form::Member(_) => {
                    self.refusal = Some("it holds PHP whose variables are not known");
                }
                Form::Call(name) if matches!(&*name.text, "compact" | "extract" | "get_defined_vars") => {
                    self.refusal = Some("it holds PHP whose variables are not known");
                }
                _ => {}
            });
        }
    }
}

/// Whether a layout of this name takes variables from whoever calls it.
fn asks_its_caller(file: File<Template>, name: &str) -> bool {
    let loaded = Template::file_name(name).and_then(|link| file.template(&link));
    let mut homes = file.project().filter(|home| Some(*home) == loaded || home.definitions(name).next().is_some());
    homes.any(|home| {
        let mut asks = false;
        each_statement(&home.tree().statements, &mut |statement| {
            asks |= matches!(statement.action, Action::Scope(Scope::Caller, _));
        });
        asks
    })
}

impl Extractable for Template {
    const NOUN: &'static str = "a layout";

    fn names(stem: &str) -> (String, String) {
        let name = stem[..1].to_uppercase() + &stem[1..];
        (name.clone(), Template::file_name(&name).unwrap_or_default())
    }

    fn extract(file: File<Template>, selection: Span, name: &str) -> Result<Extraction, String> {
        let (source, text) = (file.source(), &file.text()[selection]);
        let indentation = source.indentation_at(selection.start());
        let starts_a_line = source.line_at(selection.start()).start() + indentation.len() == selection.start();
        let ends_a_line =
            file.text()[selection.end()..source.line_at(selection.end()).end().max(selection.end())].trim().is_empty();
        if !starts_a_line || !ends_a_line {
            return Err("the selection holds only a part of a line".to_owned());
        } else if text.contains(PLACEHOLDER) {
            return Err(format!("`{PLACEHOLDER}` would stand for the new layout's parameter"));
        }
        let mut survey = Survey::default();
        survey.statements(&file.tree().statements, selection, 0);
        if let Some(reason) = survey.refusal {
            return Err(reason.to_owned());
        } else if let Some(set) = survey.set_by_php.first() {
            return Err(format!("its PHP sets `${set}`, which would last longer once it is shared"));
        } else if let Some(called) = survey.called.iter().find(|called| asks_its_caller(file, called)) {
            return Err(format!("`{called}` may take variables from its caller, which would be another one"));
        }
        let mut variables = survey.variables;
        variables.retain(|variable| !SUPERGLOBALS.contains(&&**variable));
        variables.sort();
        variables.dedup();
        let shared = Vec::from_iter(variables.iter().map(|variable| format!("${variable}"))).join(", ");
        let lines = text.split_inclusive('\n').map(|line| line.strip_prefix(indentation).unwrap_or(line));
        Ok(Extraction {
            preamble: if shared.is_empty() { shared } else { format!("!scope caller: {shared}{}", source.newline()) },
            body: lines.collect(),
            call: name.to_owned(),
        })
    }

    fn skeleton(&self, text: &str) -> String {
        skeleton(&self.statements, text)
    }
}

fn skeleton(statements: &[Statement], text: &str) -> String {
    let mut all = String::new();
    for statement in statements {
        let (bodies, written) = (statement.bodies(), &text[statement.span]);
        all += &match &statement.action {
            Action::Scope(Scope::Caller, _) => continue,
            Action::Literal(literal) => mark(literal),
            _ if bodies.is_empty() => mark(&written.lines().map(str::trim).collect::<Vec<_>>().join("\n")),
            _ => mark(written.lines().next().unwrap_or_default().trim()),
        };
        for body in bodies {
            all.extend([with_stack(|| skeleton(body, text)), mark("")]);
        }
    }
    all
}
