//! Editor features.

pub(crate) mod completion;
mod fitting;
pub(crate) mod hover;
pub(crate) mod navigation;
pub(crate) mod samples;
pub(crate) mod structure;

pub(crate) use fitting::fit;
