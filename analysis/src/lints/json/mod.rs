//! The checks of JSON files that all languages share.

pub(crate) mod structure;
pub(crate) mod suppression;
