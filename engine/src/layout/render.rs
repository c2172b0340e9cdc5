//! Statements.

use neutral_syntax::code::Code;
use neutral_syntax::layout::{Action, PARAMETER, SUPERGLOBALS, Statement};
use neutral_syntax::parts::{Problem, ProblemKind, Word};
use neutral_syntax::{ShortText, Span, quoted};
use rustc_hash::FxHashMap;

use super::LayoutProcessor;
use super::layouts::{Layout, Scope};
use super::php::{Php, Slot, slot};
use crate::Rendered;
use crate::error::{Fault, Outcome};
use crate::php::{Value, json};
use crate::run::{Ending, Interpreter, Run, Start};

/// What runs after a statement.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Next {
    Statement,
    Break(usize),
    Continue,
    Return,
}

pub(super) struct Page<'r> {
    pub(super) language: &'r LayoutProcessor,
    pub(super) run: Run<'r>,
    /// One for each layout that is running. There is always one.
    pub(super) scopes: Vec<Scope>,
    pub(super) layouts: FxHashMap<ShortText, Layout<'r>>,
    pub(super) php: Php<'r>,
    pub(super) has_stopped: bool,
    /// What replaces all output.
    pub(super) last_words: Option<(String, Span)>,
}

impl<'r> Interpreter<'r> for Page<'r> {
    fn run(&mut self) -> &mut Run<'r> {
        &mut self.run
    }
}

pub(super) fn page<'r>(language: &'r LayoutProcessor, run: Run<'r>, data: &serde_json::Value) -> Rendered {
    let (unit, mut php) = (run.unit, Php::default());
    let mut scope = Scope::new(&unit.path.file_stem().unwrap_or_default().to_string_lossy(), None, "");
    let given = |name: &str| Value::Array(json::to_value(&data[name]).to_array());
    php.globals.extend(SUPERGLOBALS.map(|name| (name.into(), slot(given(name)))));
    if data["_REQUEST"].is_null() {
        php.globals.insert(
            "_REQUEST".into(),
            slot(["_GET", "_POST"].iter().flat_map(|name| Vec::from_iter(given(name).to_array().cloned())).collect()),
        );
    }
    php.constants.extend(language.constants.iter().map(|(name, value)| (name[..].into(), json::to_value(value))));
    let variables = data
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(name, _)| !SUPERGLOBALS.contains(&&name[..]) && *name != PARAMETER);
    scope.variables.extend(variables.map(|(name, value)| (name[..].into(), slot(json::to_value(value)))));
    let mut page = Page {
        language,
        run,
        scopes: vec![scope],
        layouts: FxHashMap::default(),
        php,
        has_stopped: false,
        last_words: None,
    };
    let mut outcome = page.run_file(None).map(drop);
    if let Some((words, span)) = page.last_words.take() {
        page.run.out.split_off(0);
        outcome = outcome.and_then(|()| page.run.write(&words, Span::at(span.start().min(unit.file.text.len()), 0)));
    }
    page.run.finish(outcome)
}

impl From<&Problem> for Fault {
    fn from(problem: &Problem) -> Fault {
        if problem.kind == ProblemKind::TooDeep {
            Fault::limit(&problem.message)
        } else {
            problem.message.clone().into()
        }
    }
}

impl Page<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) -> Outcome<Next> {
        self.run.enter_body(statements);
        self.nested(|page| {
            for statement in statements {
                let start = page.run.begin();
                if start.is_some() {
                    page.note_reads(statement);
                }
                let outcome = page.run.step().and_then(|()| page.statement(statement));
                let next = match outcome {
                    _ if page.has_stopped => Next::Return,
                    Ok(next) => next,
                    Err(fault) => page.recover(statement.span, fault)?,
                };
                if let Some(start) = start {
                    page.note_causes(statement, start, next);
                }
                if next != Next::Statement {
                    return Ok(next);
                }
            }
            Ok(Next::Statement)
        })
    }

    #[cold]
    fn note_reads(&mut self, statement: &Statement) {
        for (keys, _) in statement.code().into_iter().flat_map(Code::paths) {
            let name = &*keys[0].text;
            let variables = if SUPERGLOBALS.contains(&name) { &self.php.globals } else { &self.scope().variables };
            let root = variables.get(name).map(|slot| slot.borrow().clone()).unwrap_or_default();
            let value = keys[1..].iter().try_fold(&root, |value, key| value.field(&key.text));
            self.run.note_read(&keys, || value.map(Value::in_brief).unwrap_or_default());
        }
    }

    #[cold]
    fn note_causes(&mut self, statement: &Statement, start: Start, next: Next) {
        if let (Action::Assignment(name, _), Some(causes)) = (&statement.action, &mut self.run.causes) {
            causes.assigned(&name.text, start.reads);
        }
        let ending = match statement.action {
            _ if next == Next::Return => Ending::Stopped,
            Action::If(_) | Action::Loop { .. } | Action::Output(_) => Ending::Printed,
            Action::Call(..) | Action::While(..) => Ending::Relayed,
            _ => Ending::Quiet,
        };
        let source = self.run.unit.file.text.get(statement.span.range()).unwrap_or_default();
        let head = Span::at(statement.span.start(), source.lines().next().map_or(0, str::len));
        self.run.end_steps(start, head, ending);
        self.run.end_causes(start, statement.span, ending);
    }

    fn statement(&mut self, Statement { span, action }: &Statement) -> Outcome<Next> {
        match action {
            Action::Invalid(problem) => return Err(self.run.locate(problem.span, (&**problem).into())),
            Action::Literal(text) => self.run.write(text, *span)?,
            Action::Output(code) => {
                let value = self.value_of(code)?;
                self.run.write(&value.to_text().lossy(), *span)?;
            }
            Action::Assignment(name, code) => {
                self.own_variable(name);
                self.output_of(code)?;
            }
            Action::Php(code) => {
                let output = self.output_of(code)?;
                self.run.write(&output.lossy(), *span)?;
            }
            Action::Definition(definition) => self.define(definition),
            Action::Call(name, parameter) => return self.call_layout(&name.text, name.span, parameter, true),
            Action::If(arms) => {
                for (condition, body) in arms {
                    if condition.as_ref().map_or(Ok(true), |condition| self.meets(condition))? {
                        return self.statements(body);
                    }
                }
            }
            Action::Loop { list, key, item, body } => {
                let items = self.value_of(list)?;
                let items =
                    items.as_array().ok_or_else(|| format!("`!loop` needs an array, not {}", items.described()))?;
                let mut entries = items.cloned();
                return self.repeat(body, |page| {
                    let Some((index, value)) = entries.next() else { return Ok(false) };
                    key.iter().for_each(|key| page.set(key, index.to_value()));
                    page.set(item, value);
                    Ok(true)
                });
            }
            Action::While(condition, body) => return self.repeat(body, |page| page.meets(condition)),
            Action::Break(levels) => return Ok(Next::Break(*levels)),
            Action::Continue => return Ok(Next::Continue),
            Action::Return => return Ok(Next::Return),
            Action::Scope(source, names) => self.share(source, names)?,
            Action::Parameter(parameter) => self.apply_parameter(parameter)?,
            Action::Command(name, text) => {
                let command = self
                    .language
                    .commands
                    .get(&*name.text)
                    .ok_or_else(|| format!("there is no command {}", quoted(&name.text)))?;
                self.run.write(&command(text)?, *span)?;
            }
            Action::Prefixed(prefix, text) => self.run.write(&self.language.prefixes[prefix](text)?, *span)?,
        }
        Ok(Next::Statement)
    }

    fn meets(&mut self, condition: &Code) -> Outcome<bool> {
        let holds = self.value_of(condition)?.is_true();
        Ok(self.run.note_test(condition.span, holds))
    }

    pub(super) fn scope(&mut self) -> &mut Scope {
        let last = self.scopes.len() - 1;
        &mut self.scopes[last]
    }

    fn own_variable(&mut self, name: &Word) -> Slot {
        let variables = &mut self.scope().variables;
        match variables.get(&name.text) {
            Some(known) => known.clone(),
            None => variables.entry(name.text.clone()).or_default().clone(),
        }
    }

    pub(super) fn set(&mut self, name: &Word, value: Value) {
        self.own_variable(name).replace(value);
    }

    fn repeat(&mut self, body: &[Statement], mut goes_on: impl FnMut(&mut Self) -> Outcome<bool>) -> Outcome<Next> {
        while goes_on(self)? {
            self.run.reserve_passes(1)?;
            match self.statements(body)? {
                Next::Statement | Next::Continue => {}
                Next::Break(1) => break,
                Next::Break(levels) => return Ok(Next::Break(levels - 1)),
                Next::Return => return Ok(Next::Return),
            }
        }
        Ok(Next::Statement)
    }
}
