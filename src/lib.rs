//! The command lines of `neutral`, `neutral-lint` and `neutral-lsp`.
//!
//! **Internal.** This library only lets the three programs share code. Applications use `neutral-engine`.

mod clean_cache;
mod completions;
mod fmt;
mod init;
mod json_schema;
mod lint;
mod log;
mod lsp;
mod names;
mod output;
mod preview;
pub mod programs;
mod progress;
mod record;
mod render;
mod selection;
mod serve;
mod signals;
mod test;
mod translations;

/// The analysis makes many small allocations on several threads, where the system's allocator is slow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// How a command ended. An `Err` is wrong usage or unreadable input.
pub type Outcome = Result<Verdict, String>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Fine = 0,
    /// Findings, or errors in a template.
    Faults = 1,
    /// Some input could not be read. That has been reported, and the rest was still processed.
    Unreadable = 2,
}

fn working_folder() -> Result<std::path::PathBuf, String> {
    let folder = std::env::current_dir().map_err(|cause| format!("cannot find the working folder: {cause}"))?;
    Ok(neutral_analysis::with_stored_case(&neutral_analysis::absolute(&folder)))
}
