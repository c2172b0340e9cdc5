//! `neutral fmt`.

use std::path::{Path, PathBuf};

use neutral_analysis::{LanguageInfo, Workspace, apply_edits, relative};

use crate::output::{self, counted, printable};
use crate::selection::{include_paths, report_unreadable_folders, select_files};
use crate::{Outcome, Verdict};

/// Format templates in place, without changing what they render.
#[derive(clap::Args)]
#[command(after_help = "Only Neutral TS has a formatter; templates of the other languages stay as they are.
A file with syntax errors is left alone, and the run ends with status 1.

Examples:
  neutral fmt                 # format the working folder
  neutral fmt views --check   # list the files that would change")]
pub struct Arguments {
    /// Files and folders
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Change nothing; end with status 1 if a file would change
    #[arg(long)]
    check: bool,
    /// Override the detection of the language
    #[arg(long, value_parser = crate::names::languages())]
    language: Option<&'static LanguageInfo>,
}

pub(crate) fn run(arguments: Arguments) -> Outcome {
    let here = crate::working_folder()?;
    let mut workspace = Workspace::for_command_line(&here, arguments.language);
    let wanted = include_paths(&mut workspace, &arguments.paths)?;
    let files = select_files(&workspace, &wanted, &here)?;
    let (mut verdict, mut changed) = (report_unreadable_folders(&workspace, &wanted, &here), 0);
    for path in &files {
        let name = printable(&relative(path, &here));
        match format_file(&workspace, path, arguments.check) {
            Ok(Some(false)) => {}
            Ok(Some(true)) => {
                changed += 1;
                output::print(&format!("{name}\n"))?;
                verdict = verdict.max(if arguments.check { Verdict::Faults } else { Verdict::Fine });
            }
            Ok(None) => {
                output::note(&format!("{name} has syntax errors and is left alone; `neutral-lint` shows them"));
                verdict = verdict.max(Verdict::Faults);
            }
            Err(message) => {
                output::error(&format!("{name}: {message}"));
                verdict = Verdict::Unreadable;
            }
        }
    }
    output::note(&format!(
        "{} {changed} of {}.",
        if arguments.check { "Would format" } else { "Formatted" },
        counted(files.len(), "file")
    ));
    Ok(verdict)
}

/// Whether the file changes, or `None` if it has syntax errors.
fn format_file(workspace: &Workspace, path: &Path, is_dry_run: bool) -> Result<Option<bool>, String> {
    let project = workspace.project(path).ok_or("it belongs to no project")?;
    let source = project.read(path).map_err(|cause| cause.to_string())?;
    let Some(edits) = project.format(path) else { return Ok(None) };
    if !edits.is_empty() && !is_dry_run {
        source.save(&apply_edits(&source.text, &edits)).map_err(|cause| format!("cannot write it: {cause}"))?;
    }
    Ok(Some(!edits.is_empty()))
}
