//! Broke: Django's template language, as far as Broke's manual does not say otherwise.

mod ast;
mod blocks;
mod expressions;
mod libraries;
mod library_tags;
mod pieces;
mod tags;
mod unfinished;

use std::sync::LazyLock;

pub use ast::*;
pub use libraries::{Loads, library_of};

use crate::catalogue::Catalogue;

pub static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| Catalogue::read(include_str!("catalogue.toml")));

pub fn parse(text: &str) -> Template {
    blocks::parse(text)
}

/// What `templatetag` prints for each of its words.
pub const SYMBOLS: [(&str, &str); 8] = [
    ("openblock", "{%"),
    ("closeblock", "%}"),
    ("openvariable", "{{"),
    ("closevariable", "}}"),
    ("openbrace", "{"),
    ("closebrace", "}"),
    ("opencomment", "{#"),
    ("closecomment", "#}"),
];
