//! What each language brings, and the registry that lists them.

mod brindille;
mod broke;
mod dialect;
mod ebi;
mod language;
mod layout;
mod neutral;
mod registry;

pub use language::{Formatter, LanguageInfo};
pub(crate) use language::{Language, Rendering};
pub use registry::{REGISTRY, Registry};
