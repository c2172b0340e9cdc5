//! Which diagnostics a file has, and how they reach the client: pushed or pulled, never both.

mod contents;
mod pull;
mod reporter;
mod results;

pub(crate) use contents::convert;
pub(crate) use pull::{DocumentPull, WorkspacePull};
pub(crate) use reporter::Reporter;
