//! The workspace index, lint rules and editor features, all as plain data with byte offsets.
//!
//! **Internal.** This crate serves the other Neutral tools and may change in any release.
//! Applications use `neutral-engine`.

pub mod config;
mod context;
mod diagnostic;
pub mod editor;
mod flow;
mod json;
mod language;
mod neutral;
mod paths;
mod project;
#[cfg(test)]
mod properties;
mod render;
mod rules;
mod sources;
mod spelling;
mod suppression;
#[cfg(test)]
mod testing;
mod workspace;

pub use diagnostic::{Change, Diagnostic, Edit, Fix, Place, Related, Severity, apply_edits, safe_edits};
pub use language::{LANGUAGES, LanguageInfo};
pub use paths::{absolute, relative};
pub use project::Project;
pub use render::{RenderJob, render_json};
pub use rules::{Rule, all_rules, find_rule};
pub use sources::Source;
pub use workspace::Workspace;
