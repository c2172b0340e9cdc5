//! The built-in functions that need the running script.

use neutral_syntax::{layout, quoted};

use super::dumps;
use crate::error::{Fault, Outcome};
use crate::layout::layouts::before_parsing;
use crate::layout::render::Page;
use crate::php::dates::{Moment, Zone};
use crate::php::library::{self, Arguments};
use crate::php::{Array, Text, Value, date_parser, json};

pub(super) fn missing_function(name: &str) -> Fault {
    format!("the function {} is not defined, or is not supported", quoted(name)).into()
}

impl Page<'_> {
    pub(super) fn has_function(&self, name: &str) -> bool {
        let name = name.to_ascii_lowercase();
        self.php.functions.contains_key(&name)
            || self.language.functions.contains_key(&name)
            || layout::functions().any(|known| known == name)
    }

    pub(super) fn echo(&mut self, value: &Value) -> Outcome<()> {
        let text = self.text_of(value)?;
        self.php.echoed.append(&text)
    }

    /// The objects that `json_decode` makes, unless it is asked for arrays.
    fn with_objects(&mut self, json: &serde_json::Value) -> Outcome<Value> {
        match json {
            serde_json::Value::Object(fields) => {
                let fields = fields
                    .iter()
                    .map(|(name, field)| Ok((name[..].into(), self.with_objects(field)?)))
                    .collect::<Outcome<_>>()?;
                self.object("stdClass", fields, None)
            }
            serde_json::Value::Array(items) => items.iter().map(|item| self.with_objects(item)).collect(),
            simple => Ok(json::to_value(simple)),
        }
    }

    pub(super) fn call_builtin(&mut self, name: &str, values: &[Value]) -> Outcome<Value> {
        if let Some(function) = self.language.functions.get(name) {
            return json::call(function, values);
        }
        let (given, now) =
            (&Arguments { function: name, values }, || Moment::of(self.run.engine.host.now(), Zone::UTC));
        let moment = |index| {
            Ok::<_, Fault>(
                given
                    .optional_integer(index)?
                    .map_or(Some(now()), |time| Moment::at(time, Zone::UTC))
                    .ok_or("this time is out of range")?,
            )
        };
        let class_name = |value: &Value| value.to_text().lossy().into_owned();
        Ok(match name {
            "time" => now().time.timestamp().into(),
            "date" | "gmdate" => moment(1)?.format(&given.string(0)?).into(),
            "strtotime" => date_parser::parse(&given.string(0)?, moment(1)?)
                .map_or(false.into(), |found| found.time.timestamp().into()),
            "print" => self.echo(given.value(0)?).map(|()| Value::Integer(1))?,
            "printf" => {
                let text = library::call("sprintf", values)?;
                self.echo(&text).map(|()| text.to_text().len().into())?
            }
            "var_dump" => {
                values.iter().try_for_each(|value| dumps::write(name, value, 0, &mut self.php.echoed))?;
                Value::Null
            }
            "print_r" | "var_export" => {
                let mut text = Text::default();
                dumps::write(name, given.value(0)?, 0, &mut text)?;
                if given.flag(1) {
                    text.into()
                } else {
                    self.echo(&text.into()).map(|()| (name == "print_r").then_some(true).into())?
                }
            }
            "json_decode" if !given.flag(1) => {
                let _weight = before_parsing(given.text(0)?.len())?;
                serde_json::from_slice(&given.text(0)?).map_or(Ok(Value::Null), |json| self.with_objects(&json))?
            }
            "define" if self.constant(&given.string(0)?).is_ok() => {
                self.warn(format!("the constant {} is defined already", quoted(&given.string(0)?)))?
            }
            "define" => {
                self.php.weight.add(given.text(0)?.len() + 64);
                self.php.constants.insert(given.string(0)?.into(), given.value(1)?.clone()).is_none().into()
            }
            "defined" => self.constant(&given.string(0)?).is_ok().into(),
            "constant" => self.constant(&given.string(0)?)?,
            "compact" => {
                let mut fields = Array::default();
                for name in (0..values.len()).map(|index| given.string(index)) {
                    let name = name?;
                    fields.insert(
                        &*name,
                        self.find_variable(&name)
                            .ok_or_else(|| format!("there is no variable {}", quoted(&name)))?
                            .borrow()
                            .clone(),
                    );
                }
                fields.into()
            }
            "function_exists" => self.has_function(&given.string(0)?).into(),
            "is_callable" => {
                let value = given.value(0)?;
                (self.callable(value).is_ok_and(|found| found.is_some())
                    || value.as_text().is_some_and(|name| self.has_function(&name.lossy())))
                .into()
            }
            "get_class" if matches!(given.value(0)?, Value::Object(_)) => class_name(given.value(0)?).into(),
            "get_class" => return Err(given.refuse(0, "an object")),
            "method_exists" => self.has_method(&class_name(given.value(0)?), &given.string(1)?).into(),
            "call_user_func" => self.call_value(given.value(0)?, values[1..].to_vec())?,
            "call_user_func_array" => self.call_value(given.value(0)?, given.array(1)?.values().cloned().collect())?,
            "array_map" => self.mapped(given)?,
            "array_filter" => self.filtered(given)?,
            "array_reduce" => {
                let start = values.get(2).cloned().unwrap_or_default();
                given
                    .array(0)?
                    .values()
                    .try_fold(start, |carry, item| self.call_value(given.value(1)?, vec![carry, item.clone()]))?
            }
            _ => match self.call_pattern_function(given)? {
                Some(result) => result,
                None => library::find_and_call(name, values)?.ok_or_else(|| missing_function(name))?,
            },
        })
    }
}
