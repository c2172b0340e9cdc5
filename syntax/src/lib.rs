//! Parsers, syntax trees and catalogues of built-ins.
//!
//! **Internal.** This crate serves the other Neutral tools and may change in any release.
//! Applications use `neutral-engine`.

pub mod bodies;
pub mod brindille;
pub mod broke;
pub mod catalogue;
pub mod code;
pub mod ebi;
pub mod encoding;
pub mod entities;
pub mod excerpt;
mod filtered;
mod green;
pub mod html;
pub mod json;
pub mod layout;
mod lines;
pub mod neutral;
pub mod parts;
pub mod paths;
mod quoting;
mod searching;
mod span;
mod stack;
#[cfg(test)]
mod testing;

/// Names are nearly always short enough for it to hold them in place.
pub use ecow::EcoString as ShortText;
pub use lines::{LineColumn, LineIndex};
pub use quoting::{quoted, shortened};
pub use searching::{find_byte, find_pair, has_part};
pub use span::Span;
pub use stack::with_stack;

/// The largest file that any tool reads. It also keeps every offset within a `u32`.
pub const MAX_FILE_BYTES: usize = 32 << 20;
