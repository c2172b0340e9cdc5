//! Expressions.

use neutral_syntax::code::{Code, Form, Operator, Unary};
use neutral_syntax::parts::Word;
use neutral_syntax::{quoted, with_stack};

use super::unsupported;
use crate::error::Outcome;
use crate::layout::render::Page;
use crate::meter;
use crate::php::{Array, Key, Text, Value, arithmetic, compare, constants, numbers, operators};

impl Page<'_> {
    pub(super) fn evaluate(&mut self, code: &Code) -> Outcome<Value> {
        let outcome = with_stack(|| meter::step().and_then(|()| self.compute(code)));
        self.run.at(code.span, outcome)
    }

    pub(super) fn constant(&self, name: &str) -> Outcome<Value> {
        let found = self.php.constants.get(name).cloned().or_else(|| constants::find(name));
        found.ok_or_else(|| format!("the constant {} is not defined, or is not supported", quoted(name)).into())
    }

    /// The constant of a class that the application has, and no script declares.
    fn host_member(&self, [class, name]: &[Word; 2]) -> Option<Value> {
        let value = self.php.constants.get(&*format!("{}::{}", class.text, name.text))?;
        self.class(&class.text).is_err().then(|| value.clone())
    }

    pub(super) fn text_of(&mut self, value: &Value) -> Outcome<Text> {
        match value {
            Value::Object(object) if let Some(method) = self.method_of(object, "__toString")? => {
                self.invoke(&method, Vec::new())?.text()
            }
            Value::Array(_) if self.php.is_silenced => Ok(value.to_text()),
            _ => value.text(),
        }
    }

    /// A right or left side, made text if the operator joins texts.
    fn side(&mut self, operator: Operator, value: Value) -> Outcome<Value> {
        if operator == Operator::Concatenate { self.text_of(&value).map(Value::from) } else { Ok(value) }
    }

    fn compute(&mut self, code: &Code) -> Outcome<Value> {
        Ok(match (&code.form, &code.operands[..]) {
            (Form::Variable(_) | Form::Index | Form::Property { .. }, _) => self.read(code, false)?,
            (Form::Constant(name), _) => self.constant(name)?,
            (Form::Member(names), _) if &*names[1].text == "class" => {
                (*self.class(&names[0].text)?.syntax.name.text).into()
            }
            (Form::Member(names), _) if let Some(value) = self.host_member(names) => value,
            (Form::Member(names), _) => self.member(names)?.borrow().clone(),
            (Form::Unsupported(message), _) => return Err((**message).into()),
            (Form::Interpolation, pieces) => {
                let mut text = Text::default();
                for piece in pieces {
                    if let Form::Text(literal) = &piece.form {
                        text.append(literal.as_ref())?;
                        continue;
                    }
                    let value = self.evaluate(piece)?;
                    text.append(&self.text_of(&value).map_err(|fault| self.run.locate(piece.span, fault))?)?;
                }
                text.into()
            }
            (Form::Array, items) => self.array(items)?.into(),
            (Form::Call(name), arguments) => self.call_named(name, arguments)?,
            (Form::Invoke, [callee, arguments @ ..]) => self.call_computed(callee, arguments)?,
            (Form::New(class), arguments) => self.instantiate(&class.text, arguments)?,
            (Form::Closure(function), _) => self.closure(function)?,
            (Form::InstanceOf(class), [value]) => {
                let value = self.evaluate(value)?;
                self.is_instance(&value, &class.text).into()
            }
            (Form::Unary(operator), [operand]) => self.unary(*operator, operand)?,
            (Form::Binary(operator), [left, right]) => {
                let left = if *operator == Operator::Coalesce { self.read(left, true)? } else { self.evaluate(left)? };
                if let Some(result) = operators::decided(*operator, &left) {
                    return Ok(result);
                }
                let (left, right) = (self.side(*operator, left)?, self.evaluate(right)?);
                operators::binary(*operator, left, &self.side(*operator, right)?)?
            }
            (Form::Conditional, [condition, result, other]) => match self.evaluate(condition)? {
                condition if !condition.is_true() => self.evaluate(other)?,
                condition if result.is_nothing() => condition,
                _ => self.evaluate(result)?,
            },
            (Form::Assign(operator), [target, value]) => self.assignment(*operator, target, value)?,
            (&Form::Step { by, is_prefix }, [target]) => self.target(target)?.change(|value| {
                let new = match &*value {
                    Value::Null if by < 0 => Value::Null,
                    Value::Bool(_) => value.clone(),
                    Value::Text(_) if numbers::numeric(value).is_none() => {
                        return Err(unsupported("`++` or `--` on letters"));
                    }
                    _ => arithmetic::add(value, &by.into())?,
                };
                let old = std::mem::replace(value, new.clone());
                Ok(if is_prefix { new } else { old })
            })?,
            (Form::Match, [subject, arms @ ..]) => self.matched(subject, arms)?,
            (form, _) => operators::literal(form).ok_or("this cannot stand here")?,
        })
    }

    fn array(&mut self, items: &[Code]) -> Outcome<Array> {
        let mut array = Array::default();
        for item in items {
            match (&item.form, &item.operands[..]) {
                (Form::Pair, [key, value]) => array.insert(Key::of(&self.evaluate(key)?)?, self.evaluate(value)?),
                (Form::Spread, [inner]) => {
                    for (key, value) in self.evaluate(inner)?.as_array().ok_or("only an array can be spread")?.cloned()
                    {
                        meter::step()?;
                        *array.entry(Some(key).filter(|key| key.to_value().as_text().is_some())) = value;
                    }
                }
                (Form::Nothing, _) => return Err("an item is missing between two commas".into()),
                _ => array.push(self.evaluate(item)?),
            }
        }
        Ok(array)
    }

    fn unary(&mut self, operator: Unary, operand: &Code) -> Outcome<Value> {
        let was_silenced = self.php.is_silenced;
        self.php.is_silenced |= operator == Unary::Silence;
        let value = self.evaluate(operand);
        self.php.is_silenced = was_silenced;
        match (operator, value?) {
            (Unary::ToText, value) => self.text_of(&value).map(Value::from),
            (Unary::Clone, Value::Object(object)) => {
                self.object(&object.class, object.properties.borrow().clone(), object.closure)
            }
            (Unary::Clone, other) => Err(format!("{} cannot be cloned", other.described()).into()),
            (Unary::ToObject, value @ Value::Object(_)) => Ok(value),
            (Unary::ToObject, value) => self.object("stdClass", (*value.to_array()).clone(), None),
            (_, value) => operators::unary(operator, value),
        }
    }

    fn assignment(&mut self, operator: Option<Operator>, target: &Code, value: &Code) -> Outcome<Value> {
        if let (Form::Unary(Unary::Reference), [source]) = (&value.form, &value.operands[..]) {
            let Form::Variable(name) = &target.form else {
                return Err(unsupported("a reference in anything but a variable"));
            };
            let slot = self.slot_of(source)?;
            // The layout's variable of this name keeps the value, but is not linked.
            let value = slot.borrow().clone();
            self.slot_of(target)?.replace(value.clone());
            self.bind(name, slot);
            return Ok(value);
        }
        if operator == Some(Operator::Coalesce)
            && let old = self.read(target, true)?
            && !old.is_null()
        {
            return Ok(old);
        }
        let value = self.evaluate(value)?;
        let Some(operator) = operator else { return self.assign(target, value.clone()).map(|()| value) };
        let right = self.side(operator, value)?;
        self.target(target)?.change(|old| {
            let left = if operator == Operator::Concatenate { std::mem::take(old).text()?.into() } else { old.clone() };
            *old = operators::binary(operator, left, &right)?;
            Ok(old.clone())
        })
    }

    fn matched(&mut self, subject: &Code, arms: &[Code]) -> Outcome<Value> {
        let subject = self.evaluate(subject)?;
        for arm in arms {
            for candidate in &arm.operands[0].operands {
                if compare::identical(&subject, &self.evaluate(candidate)?)? {
                    return self.evaluate(&arm.operands[1]);
                }
            }
        }
        let default = arms.iter().find(|arm| arm.operands[0].operands.is_empty()).ok_or("no arm of `match` fits")?;
        self.evaluate(&default.operands[1])
    }
}
