//! Editor features, written once over [`Frontend`](crate::model::Frontend).

pub(crate) mod application;
mod branches;
pub(crate) mod comments;
mod completion;
pub(crate) mod dialect;
mod features;
mod fitting;
pub(crate) mod format;
mod hints;
pub(crate) mod json;
pub(crate) mod likelihood;
pub(crate) mod moves;
pub(crate) mod navigation;
pub(crate) mod recorded;
pub(crate) mod refactoring;
pub(crate) mod rename;
pub(crate) mod sent;
mod structure;
#[cfg(test)]
mod tests;
pub(crate) mod typing;

pub(crate) use features::Features;
