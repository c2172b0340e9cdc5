//! PHP 8.2's values and the pure part of its library, for the languages whose reference engines are written in it.

pub(crate) mod arithmetic;
mod array;
pub(crate) mod compare;
pub(crate) mod constants;
pub(crate) mod date_parser;
pub(crate) mod dates;
pub(crate) mod format;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod library;
pub(crate) mod numbers;
pub(crate) mod operators;
pub(crate) mod pattern;
mod text;
pub(crate) mod url;
mod value;

pub(crate) use array::{Array, Key};
pub(crate) use text::Text;
pub(crate) use value::{Object, Value, deeper};
