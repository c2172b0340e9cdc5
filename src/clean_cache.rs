//! `neutral clean-cache`.

use std::io::ErrorKind;
use std::path::PathBuf;

use crate::{Outcome, Verdict, output};

/// Remove the cache entries that have expired, and nothing else.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neutral clean-cache             # the default folder
  neutral clean-cache var/cache   # the folder that a schema names")]
pub struct Arguments {
    /// The schema's `cache_dir` [default: neutral-cache in the temporary folder]
    #[arg(value_hint = clap::ValueHint::DirPath)]
    folder: Option<PathBuf>,
}

pub(crate) fn run(arguments: Arguments) -> Outcome {
    let folder = arguments.folder.clone().unwrap_or_else(|| std::env::temp_dir().join("neutral-cache"));
    let count = match neutral_engine::clean_cache(&folder) {
        Err(cause) if arguments.folder.is_none() && cause.kind() == ErrorKind::NotFound => 0,
        other => other.map_err(|cause| format!("cannot clean {}: {cause}", folder.display()))?,
    };
    output::print(&format!("Removed {count} expired {}.\n", if count == 1 { "entry" } else { "entries" }))?;
    Ok(Verdict::Fine)
}
