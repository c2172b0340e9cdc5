//! Neutral TS, as version 1.4.3 of its reference engine renders it.

mod compile;
mod data;
mod document;
mod escape;
mod program;
mod render;
mod schema;
mod scope;
mod template;

pub(crate) use compile::Compiled;
pub(crate) use render::render;
pub use schema::Schema;
pub use template::Template;
