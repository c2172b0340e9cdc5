//! Values, their truth, and the conversions between their types.

use std::cell::RefCell;
use std::rc::Rc;

use neutral_syntax::with_stack;

use super::{Array, Key, Text, numbers};
use crate::causes::Shape;
use crate::error::{Fault, Outcome};
use crate::meter;

/// How deep functions follow arrays inside arrays. It is PHP's own limit for JSON.
const MAX_DEPTH: usize = 512;

#[derive(Clone, Debug, Default)]
pub(crate) enum Value {
    #[default]
    Null,
    Bool(bool),
    Integer(i64),
    Float(f64),
    Text(Text),
    Array(Rc<Array>),
    Object(Rc<Object>),
}

#[derive(Debug)]
pub(crate) struct Object {
    pub(crate) class: Box<str>,
    pub(crate) properties: RefCell<Array>,
    /// Which of its interpreter's closures it is.
    pub(crate) closure: Option<usize>,
}

impl Object {
    /// The key of a property that is not public.
    pub(crate) fn hidden(name: &str) -> Key {
        Text::from(format!("\0{name}")).into()
    }

    pub(crate) fn visible(&self) -> Array {
        self.properties.borrow().cloned().filter(|(key, _)| key.to_text().first() != Some(&0)).collect()
    }
}

/// Takes a step into an array's entries. Arrays can share them, so a small one may hold more than can be walked.
pub(crate) fn deeper<T>(depth: usize, step: impl FnOnce(usize) -> Outcome<T>) -> Outcome<T> {
    if depth >= MAX_DEPTH {
        return Err(Fault::limit(format!("a value is nested more than the limit of {MAX_DEPTH} deep")));
    }
    meter::step()?;
    with_stack(|| step(depth + 1))
}

impl Value {
    pub(crate) fn is_null(&self) -> bool {
        matches!(self, Value::Null)
    }

    /// As it stands among the values of a [`Cause`](crate::Cause).
    pub(crate) fn in_brief(&self) -> serde_json::Value {
        match self {
            Value::Null => serde_json::Value::Null,
            Value::Bool(flag) => (*flag).into(),
            Value::Integer(integer) => (*integer).into(),
            Value::Float(float) => (*float).into(),
            Value::Text(text) => crate::causes::text(&text.lossy()),
            Value::Array(_) | Value::Object(_) => crate::causes::collection(!self.is_true()),
        }
    }

    /// The shape of what `keys` lead to.
    pub(crate) fn shape_at<'k>(&self, mut keys: impl Iterator<Item = &'k str>) -> Shape {
        let names = |fields: &Array| Shape::object(fields.keys().map(|key| key.to_text().lossy().into_owned()));
        match (self, keys.next()) {
            (Value::Array(array), None) if array.is_list() => Shape::List(array.len()),
            (Value::Array(array), None) => names(array),
            (Value::Object(object), None) => names(&object.visible()),
            (scalar, None) => Shape::plain(scalar.in_brief()),
            (Value::Object(object), Some(key)) => {
                let property = object.properties.borrow().field(key).cloned();
                with_stack(|| property.unwrap_or_default().shape_at(keys))
            }
            (other, Some(key)) => other.field(key).map_or(Shape::Nothing, |item| with_stack(|| item.shape_at(keys))),
        }
    }

    pub(crate) fn is_scalar(&self) -> bool {
        !matches!(self, Value::Null | Value::Array(_) | Value::Object(_))
    }

    pub(crate) fn is_true(&self) -> bool {
        match self {
            Value::Null => false,
            Value::Bool(flag) => *flag,
            Value::Integer(integer) => *integer != 0,
            Value::Float(float) => *float != 0.0,
            Value::Text(text) => !matches!(**text, [] | [b'0']),
            Value::Array(array) => !array.is_empty(),
            Value::Object(_) => true,
        }
    }

    pub(crate) fn as_array(&self) -> Option<&Array> {
        if let Value::Array(array) = self { Some(array) } else { None }
    }

    pub(crate) fn as_text(&self) -> Option<&Text> {
        if let Value::Text(text) = self { Some(text) } else { None }
    }

    /// Makes it an array if it is none, and gives it a copy of its own.
    pub(crate) fn array_mut(&mut self) -> &mut Array {
        if self.as_array().is_none() {
            *self = Array::default().into();
        }
        let Value::Array(array) = self else { unreachable!("it was just made an array") };
        Rc::make_mut(array)
    }

    pub(crate) fn field(&self, name: &str) -> Option<&Value> {
        self.as_array()?.field(name)
    }

    pub(crate) fn to_integer(&self) -> i64 {
        match self {
            Value::Integer(integer) => *integer,
            Value::Float(float) => numbers::wrapped(*float),
            Value::Text(text) => match numbers::leading(text) {
                Some((Value::Float(float), _)) if float.is_finite() => float as i64,
                number => number.map_or(0, |(number, _)| number.to_integer()),
            },
            other => i64::from(other.is_true()),
        }
    }

    pub(crate) fn to_float(&self) -> f64 {
        match self {
            Value::Float(float) => *float,
            Value::Text(text) => numbers::leading(text).map_or(0.0, |(number, _)| number.to_float()),
            other => other.to_integer() as f64,
        }
    }

    /// An array gives `Array`, as in PHP after a warning.
    pub(crate) fn to_text(&self) -> Text {
        match self {
            Value::Null | Value::Bool(false) => Text::default(),
            Value::Bool(true) => "1".into(),
            Value::Integer(integer) => itoa::Buffer::new().format(*integer).into(),
            Value::Float(float) => numbers::printed(*float, Some(numbers::PRECISION), 'E').into(),
            Value::Text(text) => text.clone(),
            Value::Array(_) => "Array".into(),
            Value::Object(object) => (*object.class).into(),
        }
    }

    /// Fails for arrays and objects.
    pub(crate) fn text(&self) -> Outcome<Text> {
        match self {
            Value::Array(_) | Value::Object(_) => Err(format!("{} cannot be used as text", self.described()).into()),
            other => Ok(other.to_text()),
        }
    }

    pub(crate) fn to_array(&self) -> Rc<Array> {
        match self {
            Value::Array(array) => array.clone(),
            Value::Null => Rc::default(),
            Value::Object(object) => Rc::new(object.visible()),
            other => Rc::new(Array::from_iter([other.clone()])),
        }
    }

    /// Its type, for messages.
    pub(crate) fn described(&self) -> &'static str {
        match self {
            Value::Null => "null",
            Value::Bool(_) => "a boolean",
            Value::Integer(_) | Value::Float(_) => "a number",
            Value::Text(_) => "text",
            Value::Array(_) => "an array",
            Value::Object(_) => "an object",
        }
    }
}

macro_rules! conversions {
    ($($source:ty => $make:expr,)*) => {$(
        impl From<$source> for Value {
            fn from(source: $source) -> Value {
                $make(source)
            }
        }
    )*};
}

conversions! {
    bool => Value::Bool,
    i64 => Value::Integer,
    usize => |count| Value::Integer(count as i64),
    f64 => Value::Float,
    Text => Value::Text,
    &str => |text| Value::Text(Text::from(text)),
    String => |text| Value::Text(Text::from(text)),
    &[u8] => |text| Value::Text(Text::from(text)),
    Vec<u8> => |text| Value::Text(Text::from(text)),
    Array => |array| Value::Array(Rc::new(array)),
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Value {
        option.map_or(Value::Null, Into::into)
    }
}

impl<T> FromIterator<T> for Value
where
    Array: FromIterator<T>,
{
    fn from_iter<I: IntoIterator<Item = T>>(entries: I) -> Value {
        Array::from_iter(entries).into()
    }
}
