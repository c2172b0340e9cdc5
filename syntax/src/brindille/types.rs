//! Which values a filter accepts. The engine asks at run time, and the linter about what is written out.

use crate::catalogue::{Builtin, Type};
use crate::quoted;

#[derive(Clone, Copy)]
pub enum Given<'a> {
    Null,
    Bool,
    Integer,
    Float,
    Text(&'a str),
    Array,
}

fn is_number(text: &str) -> bool {
    let text = text.trim().replace(',', ".");
    text.is_empty() || (text.bytes().any(|byte| byte.is_ascii_digit()) && text.parse::<f64>().is_ok())
}

/// Why a filter refuses this as its argument at `index`, where 0 is its input.
pub fn type_mistake(filter: &Builtin, index: usize, given: Given) -> Option<String> {
    let parameter = filter.parameter_at(index)?;
    let wanted = match (parameter.takes, given) {
        (Type::Any, _) | (Type::Array, Given::Array | Given::Null) => return None,
        (Type::Array, _) => "an array",
        (Type::Number, Given::Text(text)) if !is_number(text) => "a number",
        (Type::Integer, Given::Text(text)) if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) => {
            "an integer, which a negative one is only if it comes from `intval` or `math`"
        }
        (Type::Flag, Given::Text(text)) if !matches!(text, "" | "0" | "1") => "`true` or `false`",
        (Type::Choice(words), Given::Text(text)) if !parameter.takes.choices().any(|word| word == text) => {
            return Some(format!(
                "`{}` does not know {}; use one of {}",
                filter.name,
                quoted(text),
                words.replace('|', ", ")
            ));
        }
        (_, Given::Array) => "a single value",
        _ => return None,
    };
    let found = match given {
        Given::Text(text) => format!("the text {}", quoted(text)),
        Given::Array => "an array".to_owned(),
        Given::Bool => "a boolean".to_owned(),
        Given::Null => "null".to_owned(),
        Given::Integer | Given::Float => "a number".to_owned(),
    };
    Some(format!("`{}` gets {found} as its `{}`, and needs {wanted}", filter.name, parameter.name))
}
