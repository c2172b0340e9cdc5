//! Neutral TS, as version 1.4.3 of its reference engine renders it.

mod compile;
mod data;
mod escape;
mod program;
mod render;
mod schema;
mod scope;
mod status;
mod template;

pub(crate) use compile::Compiled;
pub(crate) use render::{refuse_oversized, render};
pub use schema::Schema;
pub use template::Template;
