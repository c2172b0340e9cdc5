//! Parsers, syntax trees and catalogues of built-ins.
//!
//! **Internal.** This crate serves the other Neutral tools and may change in any release.
//! Applications use `neutral-engine`.

pub mod encoding;
pub mod html;
pub mod json;
mod lines;
pub mod neutral;
mod span;

pub use lines::{LineColumn, LineIndex};
pub use span::Span;

/// The largest file that any tool reads. It also keeps every offset within a `u32`.
pub const MAX_FILE_BYTES: usize = 32 << 20;
