//! Neutral TS.
//!
//! The parser finds an [`Outline`]: where each BIF and comment lies, and how they nest. The engine and the linter
//! read it through [`Block`] and [`Bif`]. [`tree`] spells the same outline out token by token, for the editor.

pub mod ast;
pub mod catalogue;
pub mod comments;
mod delimiters;
pub mod names;
mod outline;
mod recovery;
pub mod tree;
mod view;
pub mod wildcard;

pub use catalogue::{BifKind, Modifier, Modifiers};
pub use outline::{MAX_NESTING, Outline, Problem, ProblemKind};
pub use view::{Arguments, Bif, Block, Item};
