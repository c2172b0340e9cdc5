//! PHP's functions that need nothing but their arguments.

mod arrays;
mod encodings;
mod maths;
mod strings;

use std::rc::Rc;

pub(crate) use arrays::{range, search};
pub(crate) use strings::{replace_pairs, trim};

use super::{Array, Text, Value, numbers};
use crate::error::{Fault, Outcome};
use crate::meter;

/// `None` if there is no such function.
pub(crate) fn find_and_call(name: &str, values: &[Value]) -> Outcome<Option<Value>> {
    let arguments = Arguments { function: name, values };
    for family in [strings::call, arrays::call, maths::call, encodings::call] {
        if let Some(result) = family(&arguments)? {
            return meter::step().map(|()| Some(result));
        }
    }
    Ok(None)
}

pub(crate) fn call(name: &str, values: &[Value]) -> Outcome<Value> {
    find_and_call(name, values)?.ok_or_else(|| format!("the function `{name}` is not supported").into())
}

/// Converts arguments as PHP does outside its strict mode.
pub(crate) struct Arguments<'a> {
    pub(crate) function: &'a str,
    pub(crate) values: &'a [Value],
}

impl Arguments<'_> {
    pub(crate) fn refuse(&self, index: usize, wanted: &str) -> Fault {
        format!("argument {} of `{}` must be {wanted}", index + 1, self.function).into()
    }

    pub(crate) fn value(&self, index: usize) -> Outcome<&Value> {
        self.values.get(index).ok_or_else(|| format!("`{}` lacks argument {}", self.function, index + 1).into())
    }

    /// Whether it is given and not null.
    pub(crate) fn has(&self, index: usize) -> bool {
        self.values.get(index).is_some_and(|value| !value.is_null())
    }

    pub(crate) fn flag(&self, index: usize) -> bool {
        self.values.get(index).is_some_and(Value::is_true)
    }

    /// For functions whose work does not grow with the text.
    fn unread_text(&self, index: usize) -> Outcome<Text> {
        self.value(index)?.text().map_err(|_| self.refuse(index, "text"))
    }

    pub(crate) fn text(&self, index: usize) -> Outcome<Text> {
        let text = self.unread_text(index)?;
        meter::work(text.len() / 64);
        meter::reserve(text.len()).map(|()| text)
    }

    pub(crate) fn string(&self, index: usize) -> Outcome<String> {
        Ok(self.text(index)?.lossy().into_owned())
    }

    pub(crate) fn text_or(&self, index: usize, default: &str) -> Outcome<Text> {
        if self.has(index) { self.text(index) } else { Ok(default.into()) }
    }

    pub(crate) fn number(&self, index: usize) -> Outcome<Value> {
        match self.value(index)? {
            simple @ (Value::Null | Value::Bool(_)) => Ok(simple.to_integer().into()),
            other => numbers::numeric(other).ok_or_else(|| self.refuse(index, "a number")),
        }
    }

    pub(crate) fn float(&self, index: usize) -> Outcome<f64> {
        Ok(self.number(index)?.to_float())
    }

    pub(crate) fn integer(&self, index: usize) -> Outcome<i64> {
        Ok(self.number(index)?.to_integer())
    }

    pub(crate) fn optional_integer(&self, index: usize) -> Outcome<Option<i64>> {
        self.has(index).then(|| self.integer(index)).transpose()
    }

    pub(crate) fn integer_or(&self, index: usize, default: i64) -> Outcome<i64> {
        Ok(self.optional_integer(index)?.unwrap_or(default))
    }

    fn count(&self, index: usize, least: usize) -> Outcome<usize> {
        let count = usize::try_from(self.integer(index)?).ok().filter(|&count| count >= least);
        count.ok_or_else(|| self.refuse(index, &format!("at least {least}")))
    }

    fn unread_array(&self, index: usize) -> Outcome<&Rc<Array>> {
        if let Value::Array(array) = self.value(index)? { Ok(array) } else { Err(self.refuse(index, "an array")) }
    }

    pub(crate) fn array(&self, index: usize) -> Outcome<&Rc<Array>> {
        let array = self.unread_array(index)?;
        meter::work(array.len() / 4);
        meter::reserve(array.len() * size_of::<Value>()).map(|()| array)
    }

    /// The part that an offset and a length select, either of which counts from the end if it is negative.
    pub(crate) fn window(&self, first: usize, len: usize) -> Outcome<std::ops::Range<usize>> {
        let (offset, len) = (self.integer(first)?, len as i64);
        let start = if offset < 0 { (len + offset).max(0) } else { offset.min(len) };
        let end = match self.optional_integer(first + 1)? {
            Some(length) if length < 0 => len + length,
            length => start.saturating_add(length.unwrap_or(len)),
        };
        Ok(start as usize..end.clamp(start, len) as usize)
    }
}

/// PHP's way to say that nothing was found.
fn or_false(found: Option<impl Into<Value>>) -> Value {
    found.map_or(Value::Bool(false), Into::into)
}

/// A list that can be far larger than what it is made from.
fn list_of(items: impl IntoIterator<Item = impl Into<Value>>) -> Outcome<Value> {
    items.into_iter().map(|item| meter::step().map(|()| item.into())).collect()
}
