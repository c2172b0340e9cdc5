//! The workspace index, lint rules and editor features, all as plain data with byte offsets.
//!
//! **Internal.** This crate serves the other Neutral tools and may change in any release.
//! Applications use `neutral-engine`.

mod brindille;
mod broke;
pub mod config;
#[cfg(test)]
mod config_schema;
mod context;
mod diagnostic;
mod dialect;
mod ebi;
pub mod editor;
mod flow;
mod json;
mod language;
mod layout;
mod name_set;
mod neutral;
mod paths;
mod project;
#[cfg(test)]
mod properties;
mod render;
mod rules;
mod samples;
mod saving;
mod sources;
mod spelling;
mod starter;
mod suppression;
#[cfg(test)]
mod testing;
mod watching;
mod workspace;

pub use diagnostic::{Change, Diagnostic, Edit, Fix, Place, Related, Severity, apply_edits, safe_edits};
pub use language::{Exhibit, LANGUAGES, LanguageInfo};
pub use paths::{absolute, relative, unique_name, with_stored_case};
pub use project::Project;
pub use render::{Choices, Fault, LiveJob, LivePage, RenderJob, RequestData, Snapshot, Subject, render_json};
pub use rules::{Rule, all_rules, explain_rule, find_rule};
pub use samples::Samples;
pub use saving::{create_file, replace_file};
pub use sources::Source;
pub use watching::is_noise;
pub use workspace::{Workspace, language_of_file};
