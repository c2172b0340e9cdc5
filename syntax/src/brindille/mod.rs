//! Brindille, as Paheko 1.3 reads it.

mod arguments;
mod ast;
mod blocks;
mod conditions;
pub mod icons;
pub mod module;
mod pieces;
pub mod sql;
mod types;
mod unfinished;
mod whitespace;

use std::sync::LazyLock;

pub use ast::*;
pub use types::{Given, type_mistake};

use crate::byte_table;
use crate::catalogue::Catalogue;

pub static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| Catalogue::read(include_str!("catalogue.toml")));

/// The file that makes a folder one of Paheko's modules.
pub const MODULE_FILE: &str = "module.ini";

pub fn parse(text: &str) -> Template {
    blocks::parse(text)
}

/// Whether a variable can be given this name.
pub fn is_variable_name(name: &str) -> bool {
    spells_variable(name.as_bytes())
}

#[inline]
pub fn spells_variable(name: &[u8]) -> bool {
    name.first().is_some_and(|first| !first.is_ascii_digit()) && name.iter().all(|&byte| is_name_byte(byte))
}

#[inline]
fn is_name_byte(byte: u8) -> bool {
    const IS_NAME_BYTE: [bool; 256] = byte_table!(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    IS_NAME_BYTE[usize::from(byte)]
}

/// The keys of what `:assign var=` names, such as `a.b` or `a[b]`. An empty key appends.
pub fn assigned_keys(name: &str) -> Result<Vec<&str>, String> {
    let shown = crate::quoted(name);
    let keys: Vec<&str> = match (name.contains('['), name.contains('.')) {
        (true, true) => return Err(format!("the name {shown} has both dots and brackets; use one or the other")),
        (true, _) => name.split('[').map(|key| key.trim_matches([']', '"', '\''])).collect(),
        _ => name.split('.').collect(),
    };
    match is_variable_name(keys[0]) {
        true => Ok(keys),
        false => Err(format!("{shown} cannot name a variable; use letters, digits and `_`, with no digit first")),
    }
}
