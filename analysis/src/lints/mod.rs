//! The rules that languages share, and the comments that silence them.

pub(crate) mod checks;
pub(crate) mod json;
mod lint;
pub(crate) mod markup;
pub(crate) mod near_files;
pub(crate) mod page;
pub(crate) mod project_rules;
pub(crate) mod rules;
mod sinks;
pub(crate) mod suppression;

pub(crate) use checks::Checked;
pub(crate) use lint::Lint;
pub(crate) use page::Advice;
pub(crate) use sinks::Advised;
