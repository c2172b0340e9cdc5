//! `neutral fmt`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use neutral_analysis::{Formatter, LanguageInfo, REGISTRY, Workspace, apply_edits, relative};

use crate::output::{self, counted, printable};
use crate::selection::{Selection, include_paths};
use crate::signals::uninterrupted;
use crate::{Outcome, Verdict};

/// Format templates in place, without changing what they render.
#[derive(clap::Args)]
#[command(after_help = "Neutral TS is always formatted. Brindille and Broke are formatted if --language or `format` in
neutral.toml names them. Ebi and LayoutProcessor have no formatter.
A file with syntax errors is left alone, and the run ends with status 1.

Examples:
  neutral fmt                          # format the working folder
  neutral fmt views --check            # list the files that would change
  neutral fmt views --language broke   # format these files as Broke")]
pub struct Arguments {
    /// Files and folders
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Change nothing; end with status 1 if a file would change
    #[arg(long)]
    check: bool,
    /// Override the detection of the language, and ask for its formatter
    #[arg(long, value_parser = crate::names::languages())]
    language: Option<&'static LanguageInfo>,
}

pub(crate) fn run(arguments: Arguments) -> Outcome {
    let here = crate::working_folder()?;
    let mut workspace = Workspace::for_command_line(&REGISTRY, &here, arguments.language);
    let wanted = include_paths(&mut workspace, &arguments.paths)?;
    let selection = Selection::new(&workspace, wanted, &here)?;
    let mut verdict = selection.report_gaps(&workspace, &here);
    let mut changed = 0;
    let mut without_formatter: BTreeMap<&str, usize> = BTreeMap::new();
    let mut not_asked_for: BTreeMap<&str, usize> = BTreeMap::new();
    for path in &selection.files {
        let name = printable(&relative(path, &here));
        match format_file(&workspace, path, &arguments) {
            Ok(Formatted::Unchanged) => {}
            Ok(Formatted::Changed) => {
                changed += 1;
                output::print(&format!("{name}\n"))?;
                if arguments.check {
                    verdict = verdict.max(Verdict::Faults);
                }
            }
            Ok(Formatted::HasSyntaxErrors) => {
                output::note(&format!("{name} has syntax errors and is left alone; `neutral-lint` shows them"));
                verdict = verdict.max(Verdict::Faults);
            }
            Ok(Formatted::NoFormatter(language)) => *without_formatter.entry(language.name()).or_default() += 1,
            Ok(Formatted::NotAskedFor(language)) => *not_asked_for.entry(language.name()).or_default() += 1,
            Err(message) => {
                output::error(&format!("{name}: {message}"));
                verdict = Verdict::Unreadable;
            }
        }
    }
    let mut examined = selection.files.len();
    for (language, count) in without_formatter {
        output::note(&format!("note: there is no formatter for {language}; {} left alone", counted(count, "file")));
        examined -= count;
    }
    for (language, count) in not_asked_for {
        output::note(&format!(
            "note: {} left alone; to format {language}, add `format = [\"{language}\"]` at the top of neutral.toml, \
             or name the files and pass `--language {language}`",
            counted(count, "file")
        ));
        examined -= count;
    }
    let verb = if arguments.check { "Would format" } else { "Formatted" };
    output::note(&format!("{verb} {changed} of {}.", counted(examined, "file")));
    Ok(verdict)
}

enum Formatted {
    Unchanged,
    Changed,
    HasSyntaxErrors,
    NoFormatter(&'static LanguageInfo),
    NotAskedFor(&'static LanguageInfo),
}

fn format_file(workspace: &Workspace, path: &Path, arguments: &Arguments) -> Result<Formatted, String> {
    let project = workspace.project(path).ok_or("it belongs to no project")?;
    let source = project.read(path).map_err(|cause| cause.to_string())?;
    if let Some(language) = project.language_of(path) {
        let is_asked_for = arguments.language == Some(language) || project.asks_to_format(language);
        match language.formatter {
            Formatter::None => return Ok(Formatted::NoFormatter(language)),
            Formatter::OnRequest if !is_asked_for => return Ok(Formatted::NotAskedFor(language)),
            Formatter::OnRequest | Formatter::Always => {}
        }
    }
    let Some(edits) = project.format(path) else { return Ok(Formatted::HasSyntaxErrors) };
    if edits.is_empty() {
        return Ok(Formatted::Unchanged);
    }
    if !arguments.check {
        let text = apply_edits(&source.text, &edits);
        uninterrupted(|| project.save(&source, &text)).map_err(|cause| format!("cannot write it: {cause}"))?;
    }
    Ok(Formatted::Changed)
}
