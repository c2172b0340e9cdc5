//! The rules that languages share, and the comments that silence them.

pub(crate) mod lint;
pub(crate) mod project_rules;
pub(crate) mod rules;
mod sinks;
pub(crate) mod suppression;

pub(crate) use lint::{Checked, Lint};
pub(crate) use sinks::Advice;
