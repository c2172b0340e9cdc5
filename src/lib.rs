//! The command lines of `neutral`, `neutral-lint` and `neutral-lsp`.
//!
//! **Internal.** This library only lets the three programs share code. Applications use `neutral-engine`.

pub mod clean_cache;
pub mod fmt;
pub mod init;
pub mod lint;
pub mod lsp;
mod output;
pub mod preview;
pub mod render;
mod rewrite;
mod selection;
pub mod serve;

use std::process::ExitCode;

use neutral_analysis::LanguageInfo;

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

pub fn finish(outcome: Outcome) -> ExitCode {
    let verdict = outcome.unwrap_or_else(|message| {
        output::error(&message);
        Verdict::Unreadable
    });
    ExitCode::from(verdict as u8)
}

fn parse_language(name: &str) -> Result<&'static LanguageInfo, String> {
    LanguageInfo::named(name)
}

fn working_folder() -> Result<std::path::PathBuf, String> {
    std::env::current_dir().map_err(|cause| format!("cannot find the working folder: {cause}"))
}
