//! Values, with Python's rules for truth, equality and order.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Deref;
use std::rc::Rc;

use indexmap::IndexMap;
use neutral_syntax::ShortText;
use neutral_syntax::with_stack;
use rustc_hash::FxBuildHasher;
use serde_json::Value as Json;

use crate::causes::Shape;
use crate::error::Outcome;
use crate::meter::{self, Weight};
use crate::php::dates::Moment;
use crate::php::{deeper, html, numbers};

const ESCAPING: html::Escaping = html::Escaping { apostrophe: "&#39;", ..html::SPECIAL };

pub(super) type Fields = IndexMap<ShortText, Value, FxBuildHasher>;

/// Something that clones share, and that counts against the render's memory.
#[derive(Debug)]
pub(super) struct Shared<T>(Rc<(T, Weight)>);

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Shared<T> {
        Shared(self.0.clone())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.0
    }
}

#[derive(Clone, Debug, Default)]
pub(super) enum Value {
    #[default]
    Null,
    Bool(bool),
    Integer(i64),
    Float(f64),
    /// With whether it is safe from escaping.
    Text(Shared<String>, bool),
    List(Shared<Vec<Value>>),
    Map(Shared<Fields>),
    Loop(Rc<Pass>),
    /// A time that a filter has moved into a zone, where it stays.
    Zoned(Rc<Moment>),
}

/// What `forloop` is.
#[derive(Debug)]
pub(super) struct Pass {
    pub(super) index: usize,
    pub(super) count: usize,
    pub(super) outer: Value,
    /// How many loops are running around this one, in any file.
    pub(super) depth: usize,
}

pub(super) fn escape(text: &str) -> String {
    ESCAPING.apply(text)
}

impl Value {
    pub(super) fn text(text: impl Into<String>, is_safe: bool) -> Value {
        let text = text.into();
        let weight = Weight::of(text.len() + 64);
        Value::Text(Shared(Rc::new((text, weight))), is_safe)
    }

    pub(super) fn list(items: impl IntoIterator<Item = Value>) -> Value {
        let items = Vec::from_iter(items);
        let weight = Weight::of(size_of_val(&*items));
        meter::work(items.len() / 4);
        Value::List(Shared(Rc::new((items, weight))))
    }

    pub(super) fn map<'k>(entries: impl IntoIterator<Item = (&'k str, Value)>) -> Value {
        let fields: Fields = entries.into_iter().map(|(key, value)| (key.into(), value)).collect();
        let weight = Weight::of(96 * fields.len());
        Value::Map(Shared(Rc::new((fields, weight))))
    }

    pub(super) fn from_json(json: &Json) -> Value {
        match json {
            Json::Null => Value::Null,
            Json::Bool(flag) => Value::Bool(*flag),
            Json::Number(number) => {
                number.as_i64().map_or(Value::Float(number.as_f64().unwrap_or_default()), Value::Integer)
            }
            Json::String(text) => Value::text(text, false),
            Json::Array(items) => with_stack(|| Value::list(items.iter().map(Value::from_json))),
            Json::Object(entries) => {
                with_stack(|| Value::map(entries.iter().map(|(key, value)| (&**key, Value::from_json(value)))))
            }
        }
    }

    pub(super) fn to_json(&self) -> Outcome<Json> {
        fn convert(value: &Value, depth: usize, bytes: &mut usize) -> Outcome<Json> {
            *bytes += 2 * size_of::<Json>() + value.as_str().map_or(0, str::len);
            meter::reserve(*bytes)?;
            let mut inner = |item| deeper(depth, |depth| convert(item, depth, bytes));
            Ok(match value {
                Value::Null | Value::Loop(_) => Json::Null,
                Value::Bool(flag) => (*flag).into(),
                Value::Integer(integer) => (*integer).into(),
                Value::Float(float) => (*float).into(),
                Value::Text(text, _) => text.as_str().into(),
                Value::Zoned(moment) => moment.time.to_rfc3339().into(),
                Value::List(items) => items.iter().map(inner).collect::<Outcome<_>>()?,
                Value::Map(fields) => {
                    fields.iter().map(|(key, item)| Ok((&**key, inner(item)?))).collect::<Outcome<_>>()?
                }
            })
        }
        convert(self, 0, &mut 0)
    }

    /// As it stands among the values of a [`Cause`](crate::Cause).
    pub(super) fn in_brief(&self) -> Json {
        match self {
            Value::Text(text, _) => crate::causes::text(text),
            Value::List(_) | Value::Map(_) | Value::Loop(_) => crate::causes::collection(!self.is_true()),
            scalar => scalar.to_json().unwrap_or_default(),
        }
    }

    pub(super) fn shape(&self) -> Shape {
        match self {
            Value::List(items) => Shape::List(items.len()),
            Value::Map(fields) => Shape::object(fields.keys().map(|key| &**key)),
            Value::Loop(_) => {
                Shape::object(["counter", "counter0", "revcounter", "revcounter0", "first", "last", "parentloop"])
            }
            scalar => Shape::plain(scalar.in_brief()),
        }
    }

    pub(super) fn as_str(&self) -> Option<&str> {
        if let Value::Text(text, _) = self { Some(text) } else { None }
    }

    pub(super) fn is_safe(&self) -> bool {
        matches!(self, Value::Text(_, true))
    }

    pub(super) fn marked_safe(self) -> Value {
        if let Value::Text(text, _) = self { Value::Text(text, true) } else { self }
    }

    pub(super) fn is_true(&self) -> bool {
        match self {
            Value::Null => false,
            Value::Text(text, _) => !text.is_empty(),
            _ => self.as_number().map_or(self.len() != Some(0), |number| number != 0.0),
        }
    }

    pub(super) fn len(&self) -> Option<usize> {
        match self {
            Value::Text(text, _) => {
                meter::work_on_bytes(text.len());
                Some(text.chars().count())
            }
            Value::List(items) => Some(items.len()),
            Value::Map(fields) => Some(fields.len()),
            _ => None,
        }
    }

    /// Booleans count as numbers, and text does not.
    pub(super) fn as_number(&self) -> Option<f64> {
        match self {
            Value::Bool(flag) => Some(f64::from(*flag)),
            Value::Integer(integer) => Some(*integer as f64),
            Value::Float(float) => Some(*float),
            _ => None,
        }
    }

    /// Python's `float()`.
    pub(super) fn to_float(&self) -> Option<f64> {
        self.as_number().or_else(|| self.as_str()?.trim().parse().ok())
    }

    /// Python's `int()`.
    pub(super) fn to_integer(&self) -> Option<i64> {
        match self {
            Value::Integer(integer) => Some(*integer),
            Value::Text(text, _) => text.trim().parse().ok(),
            _ => self.as_number().map(|number| number as i64),
        }
    }

    /// The characters of a text, the items of a list, or the keys of an object.
    pub(super) fn items(&self) -> Outcome<Option<Shared<Vec<Value>>>> {
        let listed = match self {
            Value::Text(text, _) => {
                meter::reserve(text.len().saturating_mul(128))?;
                Value::list(text.chars().map(|character| Value::text(character, false)))
            }
            Value::Map(fields) => Value::list(fields.keys().map(|key| Value::text(&**key, false))),
            other => other.clone(),
        };
        Ok(if let Value::List(items) = listed { Some(items) } else { None })
    }

    /// A key, else a method without arguments, else an index.
    pub(super) fn member(&self, key: &str) -> Option<Value> {
        let plain = |text: &str| Value::text(text, false);
        Some(match (self, key) {
            (Value::Map(fields), _) if let Some(found) = fields.get(key) => found.clone(),
            (Value::Map(fields), "keys") => Value::list(fields.keys().map(|key| plain(key))),
            (Value::Map(fields), "values") => Value::list(fields.values().cloned()),
            (Value::Map(fields), "items") => {
                Value::list(fields.iter().map(|(key, value)| Value::list([plain(key), value.clone()])))
            }
            (Value::List(items), _) => items.get(key.parse::<usize>().ok()?)?.clone(),
            (Value::Text(text, _), "upper") => plain(&text.to_uppercase()),
            (Value::Text(text, _), "lower") => plain(&text.to_lowercase()),
            (Value::Text(text, _), "title") => plain(&super::filters::title(text)),
            (Value::Text(text, _), "strip") => plain(text.trim()),
            (Value::Text(text, _), "split") => {
                Value::list(text.split_whitespace().map(plain).take_while(|_| meter::step().is_ok()))
            }
            (Value::Text(text, _), _) => Value::text(text.chars().nth(key.parse().ok()?)?, false),
            (Value::Loop(pass), _) => {
                let (done, left) = (pass.index as i64, (pass.count - pass.index) as i64);
                match key {
                    "counter" => Value::Integer(done + 1),
                    "counter0" => Value::Integer(done),
                    "revcounter" => Value::Integer(left),
                    "revcounter0" => Value::Integer(left - 1),
                    "first" => Value::Bool(done == 0),
                    "last" => Value::Bool(left == 1),
                    "parentloop" => pass.outer.clone(),
                    _ => return None,
                }
            }
            _ => return None,
        })
    }

    /// `None` if the two cannot be put in order.
    pub(super) fn order(&self, other: &Value) -> Option<Ordering> {
        meter::work(1);
        match (self, other) {
            _ if meter::is_spent() => None,
            (Value::Integer(left), Value::Integer(right)) => Some(left.cmp(right)),
            (Value::Zoned(left), Value::Zoned(right)) => Some(left.time.cmp(&right.time)),
            (Value::Text(left, _), Value::Text(right, _)) => {
                meter::work_on_bytes(left.len().min(right.len()));
                Some(left.cmp(right))
            }
            (Value::List(left), Value::List(right)) => with_stack(|| {
                let unequal = left.iter().zip(right.iter()).find(|(left, right)| left != right);
                unequal.map_or(Some(left.len().cmp(&right.len())), |(left, right)| left.order(right))
            }),
            _ => self.as_number()?.partial_cmp(&other.as_number()?),
        }
    }

    /// Python's `str()`, except that booleans are `true` and `false`, and null is nothing.
    pub(super) fn printed(&self) -> Outcome<Shared<String>> {
        let text = match self {
            Value::Text(text, _) => return Ok(text.clone()),
            Value::Null | Value::Loop(_) => String::new(),
            Value::Bool(flag) => flag.to_string(),
            other => other.literal(false)?,
        };
        Value::text(text, false).printed()
    }

    /// What a `{{ }}` writes.
    pub(super) fn rendered(&self, escapes: bool) -> Outcome<Cow<'_, str>> {
        Ok(match self {
            Value::Text(text, is_safe) if escapes && !is_safe => ESCAPING.applied(text),
            Value::Text(text, _) => text.as_str().into(),
            Value::Integer(integer) => itoa::Buffer::new().format(*integer).to_owned().into(),
            Value::Float(float) if self.printed()?.contains('e') => float.to_string().into(),
            _ if escapes => escape(&self.printed()?).into(),
            _ => self.printed()?.to_string().into(),
        })
    }

    /// Python's `repr()`.
    pub(super) fn literal(&self, sorts_keys: bool) -> Outcome<String> {
        let mut out = String::new();
        self.write_literal(sorts_keys, 0, &mut out).map(|()| out)
    }

    fn write_literal(&self, sorts_keys: bool, depth: usize, out: &mut String) -> Outcome<()> {
        meter::reserve(out.len())?;
        let mut write = |text: &str| {
            out.push_str(text);
            Ok(())
        };
        let (brackets, mut entries): (_, Vec<(Option<&str>, &Value)>) = match self {
            Value::List(items) => (['[', ']'], items.iter().map(|item| (None, item)).collect()),
            Value::Map(fields) => (['{', '}'], fields.iter().map(|(key, item)| (Some(&**key), item)).collect()),
            Value::Null | Value::Loop(_) => return write("None"),
            Value::Bool(flag) => return write(if *flag { "True" } else { "False" }),
            Value::Integer(integer) => return write(&integer.to_string()),
            Value::Float(float) => return write(&float_literal(*float)),
            Value::Text(text, _) => return write(&text_literal(text)),
            Value::Zoned(moment) => return write(&moment.time.to_rfc3339()),
        };
        if sorts_keys {
            entries.sort_by_key(|(key, _)| *key);
        }
        out.push(brackets[0]);
        for (index, (key, item)) in entries.into_iter().enumerate() {
            out.extend((index > 0).then_some(", "));
            out.extend(key.map(|key| text_literal(key) + ": "));
            deeper(depth, |depth| item.write_literal(sorts_keys, depth, out))?;
        }
        out.push(brackets[1]);
        Ok(())
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Null, Value::Null) => true,
            (Value::Map(left), Value::Map(right)) => {
                left.len() == right.len()
                    && with_stack(|| left.iter().all(|(key, value)| right.get(key) == Some(value)))
            }
            (Value::List(left), Value::List(right)) => with_stack(|| **left == **right),
            _ => self.order(other) == Some(Ordering::Equal),
        }
    }
}

fn float_literal(float: f64) -> String {
    if float == 0.0 || (1e-4..1e16).contains(&float.abs()) {
        format!("{float:?}")
    } else {
        with_long_exponent(&numbers::printed(float, None, 'e').to_lowercase().replace(".0e", "e"))
    }
}

/// Python writes at least two digits of an exponent.
pub(super) fn with_long_exponent(number: &str) -> String {
    match number.rfind(['e', 'E']).filter(|at| number.len() - at == 3) {
        Some(at) => format!("{}0{}", &number[..at + 2], &number[at + 2..]),
        None => number.to_owned(),
    }
}

fn text_literal(text: &str) -> String {
    meter::work(text.len() / 32);
    let escaped = text.replace('\\', r"\\").replace('\n', r"\n").replace('\r', r"\r").replace('\t', r"\t");
    if text.contains('\'') && !text.contains('"') {
        format!("\"{escaped}\"")
    } else {
        format!("'{}'", escaped.replace('\'', r"\'"))
    }
}
