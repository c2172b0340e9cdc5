//! Editor features.

pub(super) mod assists;
pub(super) mod completion;
pub(super) mod format;
pub(super) mod gallery;
pub(super) mod hints;
pub(super) mod hover;
mod loops;
pub(super) mod moves;
pub(super) mod navigation;
mod occurrences;
pub(super) mod pages;
mod ranking;
pub(super) mod rename;
pub(super) mod samples;
mod snippets;
pub(super) mod structure;
mod target;
pub(super) mod tokens;
