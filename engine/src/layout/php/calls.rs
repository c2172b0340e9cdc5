//! Calling functions, closures and methods.

use std::sync::Arc;

use neutral_syntax::code::{Code, Form, Function, Variable};
use neutral_syntax::layout;
use neutral_syntax::parts::Word;

use super::functions::missing_function;
use super::statements::Jump;
use super::{Callable, Frame, Slot, Variables, slot};
use crate::error::Outcome;
use crate::layout::render::Page;
use crate::meter;
use crate::php::{Array, Value, numbers};
use crate::run::Interpreter;

/// What PHP makes of an argument for a parameter with a simple type.
fn coerced(parameter: &Variable, value: &Value) -> Outcome<Option<Value>> {
    let takes = parameter.takes.trim_start_matches('?');
    let number = || if let Value::Bool(_) = value { Some(value.clone()) } else { numbers::numeric(value) };
    let converted = match takes {
        _ if value.is_null() && (parameter.takes.starts_with('?') || matches!(parameter.default.form, Form::Null)) => {
            return Ok(None);
        }
        "int" => number().map(|number| number.to_integer().into()),
        "float" => number().map(|number| number.to_float().into()),
        "string" => value.is_scalar().then(|| value.to_text().into()),
        "bool" => value.is_scalar().then(|| value.is_true().into()),
        "array" => value.as_array().map(|_| value.clone()),
        _ => return Ok(None),
    };
    converted.map(Some).ok_or_else(|| {
        format!("`${}` must be of type `{takes}`, not {}", parameter.name.text, value.described()).into()
    })
}

impl<'r> Page<'r> {
    pub(super) fn values(&mut self, arguments: &[Code]) -> Outcome<Vec<Value>> {
        let mut values = Vec::with_capacity(arguments.len());
        for argument in arguments {
            match (&argument.form, &argument.operands[..]) {
                (Form::Spread, [inner]) => {
                    values.extend(
                        self.evaluate(inner)?.as_array().ok_or("only an array can be spread")?.values().cloned(),
                    );
                    meter::work(values.len());
                    meter::reserve(values.len() * size_of::<Value>())?;
                }
                _ => values.push(self.evaluate(argument)?),
            }
        }
        Ok(values)
    }

    pub(super) fn call_with(&mut self, callable: &Callable<'r>, arguments: &[Code]) -> Outcome<Value> {
        let mut slots = Vec::new();
        for argument in arguments {
            if callable.function.parameters.get(slots.len()).is_some_and(|parameter| parameter.is_reference) {
                slots.push(self.slot_of(argument)?);
            } else {
                slots.extend(self.values(std::slice::from_ref(argument))?.into_iter().map(slot));
            }
        }
        self.invoke(callable, slots)
    }

    pub(super) fn invoke(&mut self, callable: &Callable<'r>, arguments: Vec<Slot>) -> Outcome<Value> {
        meter::work(4 + callable.captured.len());
        let by_reference = |name: &str| {
            callable.function.captures.iter().any(|capture| capture.is_reference && *capture.name.text == *name)
        };
        let copy = |name: &str, held: &Slot| {
            (name.into(), Some(if by_reference(name) { held.clone() } else { slot(held.borrow().clone()) }))
        };
        let frame = Frame {
            own: callable.captured.iter().map(|(name, held)| copy(name, held)).collect(),
            is_function: true,
            context: callable.context.clone(),
        };
        let outer = std::mem::replace(&mut self.php.frame, frame);
        let jump = self.take_arguments(callable, arguments).and_then(|()| {
            self.within(callable.unit, |page| page.nested(|page| page.execute(&callable.function.body)))
        });
        self.php.frame = outer;
        Ok(if let Some(Jump::Return(value)) = jump? { value } else { Value::Null })
    }

    fn take_arguments(&mut self, callable: &Callable<'r>, arguments: Vec<Slot>) -> Outcome<()> {
        let mut arguments = arguments.into_iter();
        for parameter in &callable.function.parameters {
            let held = if parameter.is_variadic {
                slot(arguments.by_ref().map(|argument| argument.borrow().clone()).collect())
            } else if let Some(given) = arguments.next() {
                let converted = coerced(parameter, &given.borrow())?;
                converted.filter(|_| !parameter.is_reference).map_or(given, slot)
            } else if parameter.default.is_nothing() {
                return Err(format!("the argument `${}` is missing", parameter.name.text).into());
            } else {
                slot(self.within(callable.unit, |page| page.nested(|page| page.evaluate(&parameter.default)))?)
            };
            if let (Some(_), Some(this)) = (parameter.modifiers.is_public, &callable.context.this) {
                this.properties.borrow_mut().insert(super::classes::key_of(parameter), held.borrow().clone());
            }
            self.bind(&parameter.name.text, held);
        }
        Ok(())
    }

    pub(super) fn closure(&mut self, function: &Arc<Function>) -> Outcome<Value> {
        let (mut captured, mut names) = (
            Variables::default(),
            Vec::from_iter(function.captures.iter().map(|capture| (&*capture.name.text, capture.is_reference))),
        );
        if function.is_arrow {
            function.body.each(&mut |code| {
                names.extend(if let Form::Variable(name) = &code.form { Some((&**name, false)) } else { None })
            });
        }
        meter::work(names.len());
        for (name, is_reference) in names {
            let held = match self.find_variable(name) {
                Some(held) if is_reference => held,
                Some(held) => slot(held.borrow().clone()),
                None if is_reference => {
                    let new = Slot::default();
                    self.bind(name, new.clone());
                    new
                }
                None if function.is_arrow => continue,
                None => slot(self.warn(format!("there is no variable `${name}`"))?),
            };
            captured.insert(name.into(), held);
        }
        self.php.weight.add(size_of::<Callable>() + captured.len() * 100 + function.body.span.len());
        self.php.closures.push(Callable {
            function: function.clone(),
            unit: self.run.unit,
            captured,
            context: self.php.frame.context.clone(),
        });
        self.object("Closure", Array::default(), Some(self.php.closures.len() - 1))
    }

    /// The script's own function that a value names or is.
    pub(super) fn callable(&mut self, value: &Value) -> Outcome<Option<Callable<'r>>> {
        Ok(match value {
            Value::Object(object) => object.closure.map(|index| self.php.closures[index].clone()),
            Value::Text(name) if let Some((class, method)) = name.lossy().split_once("::") => {
                self.static_method(class, method)?
            }
            Value::Text(name) => self.php.functions.get(&name.lossy().to_ascii_lowercase()).cloned(),
            Value::Array(pair) if pair.len() == 2 => match &Vec::from_iter(pair.values())[..] {
                [Value::Object(object), Value::Text(name)] => self.method_of(object, &name.lossy())?,
                [Value::Text(class), Value::Text(name)] => self.static_method(&class.lossy(), &name.lossy())?,
                _ => None,
            },
            _ => None,
        })
    }

    pub(super) fn call_value(&mut self, callee: &Value, values: Vec<Value>) -> Outcome<Value> {
        match (self.callable(callee)?, callee) {
            (Some(callable), _) => self.invoke(&callable, values.into_iter().map(slot).collect()),
            (None, Value::Text(name)) => {
                self.nested(|page| page.call_builtin(&name.lossy().to_ascii_lowercase(), &values))
            }
            _ => Err(format!("{} cannot be called", callee.described()).into()),
        }
    }

    pub(super) fn call_named(&mut self, name: &Word, arguments: &[Code]) -> Outcome<Value> {
        let name = name.text.to_ascii_lowercase();
        if let Some(callable) = self.php.functions.get(&*name).cloned() {
            return self.call_with(&callable, arguments);
        }
        match (&*name, arguments) {
            ("isset", [_, ..]) => {
                let missing = arguments
                    .iter()
                    .map(|code| self.read(code, true))
                    .find(|read| read.as_ref().map_or(true, Value::is_null));
                missing.map_or(Ok(true.into()), |read| read.map(|_| false.into()))
            }
            ("empty", [code]) => Ok((!self.read(code, true)?.is_true()).into()),
            ("isset" | "empty", _) => Err(format!("`{name}` cannot take this many arguments").into()),
            ("unset", _) => arguments.iter().try_for_each(|code| self.unset(code)).map(|()| Value::Null),
            ("echo", _) => arguments
                .iter()
                .try_for_each(|code| self.evaluate(code).and_then(|value| self.echo(&value)))
                .map(|()| Value::Null),
            ("preg_match", [given @ .., groups]) if given.len() == 2 => {
                let (given, mut found) = (self.values(given)?, Value::Null);
                let count = super::patterns::first_match(&given, &mut found)?;
                self.assign(groups, found).map(|()| count)
            }
            (_, [array, rest @ ..]) if super::collections::CHANGERS.contains(&&*name) => {
                let (target, rest) = (self.target(array)?, self.values(rest)?);
                let mut array = target.change(|array| Ok(std::mem::take(array)))?;
                let result = self.change_array(&name, &mut array, &rest);
                target.set(array).and(result)
            }
            _ => {
                let arguments = self.supported(&name, arguments);
                match self.values(arguments) {
                    Ok(values) => self.call_builtin(&name, &values),
                    // A variable that the function would have set is not to blame.
                    Err(fault) if !fault.is_fatal() && !self.has_function(&name) => Err(missing_function(&name)),
                    Err(fault) => Err(fault),
                }
            }
        }
    }

    /// Leaves out the arguments that a built-in function has only in PHP, and says so.
    fn supported<'c>(&mut self, name: &str, arguments: &'c [Code]) -> &'c [Code] {
        let count = layout::supported_arguments(name).filter(|_| !self.language.functions.contains_key(name));
        let Some((kept, [first, ..])) = count.and_then(|count| arguments.split_at_checked(count)) else {
            return arguments;
        };
        self.run.skip(first.span, format!("argument {} of `{name}` is not supported, and is ignored", kept.len() + 1));
        kept
    }

    pub(super) fn call_computed(&mut self, callee: &Code, arguments: &[Code]) -> Outcome<Value> {
        let (method, name) = match (&callee.form, &callee.operands[..]) {
            (Form::Property { name, is_optional }, [owner]) => match self.evaluate(owner)? {
                Value::Null if *is_optional => return Ok(Value::Null),
                Value::Object(object) => (self.method_of(&object, &name.text)?, name),
                // Data is JSON, so the application's objects are arrays here.
                Value::Array(_) => {
                    return Err(super::unsupported(&format!("the method `{}` of an array or of data", name.text)));
                }
                other => return Err(format!("{} has no method `{}`", other.described(), name.text).into()),
            },
            (Form::Member(names), _) if let Some(output) = self.call_engine(names, arguments)? => return Ok(output),
            (Form::Member(names), _) if !names[1].text.starts_with('$') => {
                (self.static_method(&names[0].text, &names[1].text)?, &names[1])
            }
            _ => {
                let callee = self.evaluate(callee)?;
                return match self.callable(&callee)? {
                    Some(callable) => self.call_with(&callable, arguments),
                    None => self.values(arguments).and_then(|values| self.call_value(&callee, values)),
                };
            }
        };
        self.call_with(&method.ok_or_else(|| format!("there is no method `{}`", name.text))?, arguments)
    }

    /// Outside a class, `self` and `static` are the engine.
    fn call_engine(&mut self, [class, method]: &[Word; 2], arguments: &[Code]) -> Outcome<Option<Value>> {
        let is_engine = &*class.text == "LayoutProcessor"
            || (self.php.frame.context.classes.is_none() && matches!(&*class.text, "self" | "static"));
        if !is_engine {
            return Ok(None);
        }
        let values = self.values(arguments)?;
        let given = crate::php::library::Arguments { function: &method.text, values: &values };
        let output = match given.function {
            "run_script" => self.run_script(&given.string(0)?, method.span)?,
            "run_layout" => {
                let (name, parameter) = (
                    given.string(0)?,
                    neutral_syntax::excerpt::Excerpt::pinned(&given.text_or(1, "")?.lossy(), method.span.start()),
                );
                self.captured(|page| page.call_layout(&name, method.span, &parameter, false))?
            }
            other => return Err(super::unsupported(&format!("the engine's method `{other}`"))),
        };
        Ok(Some(output.into()))
    }
}
