//! Statements.

use neutral_syntax::code::{Code, Form};
use neutral_syntax::with_stack;

use super::{Callable, Context, Variables, unsupported};
use crate::error::Outcome;
use crate::layout::render::Page;
use crate::php::{Value, compare};

pub(super) enum Jump {
    Break(usize),
    Continue(usize),
    Return(Value),
}

/// How a pass of a loop ended: `Err` if the loop ends, with what goes on outside it.
fn after_pass(jump: Option<Jump>) -> Result<(), Option<Jump>> {
    match jump {
        None | Some(Jump::Continue(1)) => Ok(()),
        Some(Jump::Break(1)) => Err(None),
        Some(Jump::Break(levels)) => Err(Some(Jump::Break(levels - 1))),
        Some(Jump::Continue(levels)) => Err(Some(Jump::Continue(levels - 1))),
        returned => Err(returned),
    }
}

impl Page<'_> {
    pub(super) fn execute(&mut self, code: &Code) -> Outcome<Option<Jump>> {
        let outcome = with_stack(|| self.run.step().and_then(|()| self.perform(code)));
        self.run.at(code.span, outcome)
    }

    fn holds(&mut self, condition: &Code) -> Outcome<bool> {
        Ok(condition.is_nothing() || self.evaluate(condition)?.is_true())
    }

    fn in_turn<'c>(&mut self, statements: impl Iterator<Item = &'c Code>) -> Outcome<Option<Jump>> {
        statements
            .map(|statement| self.execute(statement))
            .find(|outcome| !matches!(outcome, Ok(None)))
            .unwrap_or(Ok(None))
    }

    fn perform(&mut self, code: &Code) -> Outcome<Option<Jump>> {
        match (&code.form, &code.operands[..]) {
            (Form::Block, statements) => {
                // Functions and classes can be used before the place where they stand.
                statements.iter().try_for_each(|statement| {
                    self.declare(statement).map_err(|fault| self.run.locate(statement.span, fault))
                })?;
                return self.in_turn(statements.iter());
            }
            (Form::Function(_) | Form::Class(_), _) => {}
            (Form::If, arms) => {
                for arm in arms.chunks(2) {
                    if self.holds(&arm[0])? {
                        return self.execute(&arm[1]);
                    }
                }
            }
            (&Form::Loop { mut runs_first }, [start, condition, step, body]) => {
                self.execute(start)?;
                while std::mem::take(&mut runs_first) || self.holds(condition)? {
                    self.run.reserve_passes(1)?;
                    if let Err(jump) = after_pass(self.execute(body)?) {
                        return Ok(jump);
                    }
                    self.execute(step)?;
                }
            }
            (&Form::Foreach { is_by_reference }, [list, key, value, body]) => {
                return self.foreach(is_by_reference, [list, key, value, body]);
            }
            (Form::Switch, [subject, cases @ ..]) => {
                let (subject, mut first) =
                    (self.evaluate(subject)?, cases.chunks(2).position(|case| case[0].is_nothing()));
                for (index, case) in cases.chunks(2).enumerate().filter(|(_, case)| !case[0].is_nothing()) {
                    if compare::equal(&subject, &self.evaluate(&case[0])?)? {
                        first = Some(index);
                        break;
                    }
                }
                let bodies = cases.chunks(2).skip(first.unwrap_or(cases.len())).map(|case| &case[1]);
                return Ok(after_pass(self.in_turn(bodies)?).err().flatten());
            }
            (Form::Break(levels), _) => return Ok(Some(Jump::Break(*levels))),
            (Form::Continue(levels), _) => return Ok(Some(Jump::Continue(*levels))),
            (Form::Return, [value]) => return Ok(Some(Jump::Return(self.evaluate(value)?))),
            (Form::Global, variables) => {
                for name in variables.iter().filter_map(Code::path).flatten() {
                    let slot = self.php.globals.entry(name.text.clone()).or_default().clone();
                    self.bind(&name.text, slot);
                }
            }
            _ => drop(self.evaluate(code)?),
        }
        Ok(None)
    }

    fn declare(&mut self, statement: &Code) -> Outcome<()> {
        match &statement.form {
            Form::Class(class) => self.declare_class(class),
            Form::Function(function) if self.has_function(&function.name.text) => {
                Err(format!("there is a function `{}` already", function.name.text).into())
            }
            Form::Function(function) => {
                let callable = Callable {
                    function: function.clone(),
                    unit: self.run.unit,
                    captured: Variables::default(),
                    context: Context::default(),
                };
                self.php.functions.insert(function.name.text.to_ascii_lowercase().into(), callable);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn foreach(&mut self, is_by_reference: bool, [list, key, value, body]: [&Code; 4]) -> Outcome<Option<Jump>> {
        let items = match self.evaluate(list)? {
            items @ Value::Array(_) => items.to_array(),
            Value::Object(object) if !is_by_reference => object.visible().into(),
            Value::Object(_) => return Err(unsupported("`foreach` over an object by reference")),
            other => return self.warn(format!("`foreach` needs an array, not {}", other.described())).map(|_| None),
        };
        self.run.reserve_passes(items.len())?;
        for (index, item) in items.cloned() {
            self.assign(value, item)?;
            if !key.is_nothing() {
                self.assign(key, index.to_value())?;
            }
            let jump = self.execute(body)?;
            if is_by_reference {
                let changed = self.read(value, true)?;
                self.target(list)?.change(|list| {
                    list.array_mut().insert(index, changed);
                    Ok(())
                })?;
            }
            if let Err(jump) = after_pass(jump) {
                return Ok(jump);
            }
        }
        Ok(None)
    }
}
