//! The workspace index, lint rules and editor features, all as plain data with byte offsets.
//!
//! **Internal.** This crate serves the other Neutral tools and may change in any release.
//! Applications use `neutral-engine`.
//!
//! Its layers are `base`, `model`, `flow`, `ide`, `lints`, `languages` and `project`. Each may use only those before it.

mod base;
mod flow;
mod ide;
mod languages;
mod lints;
mod model;
mod project;
#[cfg(test)]
mod testing;

pub use base::paths::{absolute, relative, unique_name, with_stored_case};
pub use base::spelling::in_a_sentence;
pub use base::{
    Change, Diagnostic, Edit, Fix, Place, Related, Rule, Severity, Source, apply_edits, config, safe_edits,
};
pub use languages::{Formatter, LanguageInfo, REGISTRY, Registry};
pub use lints::checks::unchecked::Unchecked;
pub use model::answers::{self as editor, Exhibit};
pub use model::json_files::JsonKind;
pub use model::json_formats::json_schema;
pub use model::leftovers::free_leftovers;
pub use model::request::{Fields, RequestData, Submission};
pub use model::samples::Samples;
pub use model::store::Store;
pub use model::translated::{LackingText, Progress, Translated};
pub use project::render::Wanted;
pub use project::render::{
    Choices, EmptyConstruct, Explanation, Fault, Level, LiveJob, LivePage, Reading, Reason, RenderJob, Snapshot,
    StandIns, Subject, empty_constructs, render_json,
};
pub use project::routes::{Departure, Destination};
pub use project::saving::{create_file, replace_file};
pub use project::starter::PageOnShow;
pub use project::testing::{Comparison, FileCoverage, Hunk, Line, PageResult, Part, TestOptions, TestRun};
pub use project::watching::is_noise;
pub use project::{PageInfo, Project, Workspace, language_of_file, recorder_settings};
