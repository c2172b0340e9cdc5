//! `neutral fmt`.

mod diff;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueHint::FilePath;
use neutral_analysis::{Formatter, LanguageInfo, Project, REGISTRY, Source, Workspace, apply_edits, relative};
use neutral_syntax::encoding;

use crate::output::{self, counted, printable};
use crate::selection::{Selection, include_paths, include_standard_input};
use crate::signals::uninterrupted;
use crate::{Outcome, Verdict};

/// Format templates in place, without changing what they render.
#[derive(clap::Args)]
#[command(after_help = "Neutral TS is always formatted. Brindille and Broke are formatted if --language or `format` in
neutral.toml names them. Ebi and LayoutProcessor have no formatter.
A file with syntax errors is left alone, and the run ends with status 1.
What lies between the comments `neutral-fmt: off` and `neutral-fmt: on` stays as it is.

Examples:
  neutral fmt                          # format the working folder
  neutral fmt views --check            # list the files that would change
  neutral fmt views --diff             # show what would change
  neutral fmt views --language broke   # format these files as Broke
  neutral fmt -                        # format standard input to standard output")]
pub struct Arguments {
    /// Files and folders; `-` formats standard input to standard output [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing; end with status 1 if a file would change
    #[arg(long)]
    check: bool,
    /// Like --check, but print the changes as a unified diff
    #[arg(long)]
    diff: bool,
    /// Format standard input as if it were this file
    #[arg(long, value_name = "PATH", value_hint = FilePath)]
    stdin_filename: Option<PathBuf>,
    /// Override the detection of the language, and ask for its formatter
    #[arg(long, value_parser = crate::names::languages())]
    language: Option<&'static LanguageInfo>,
}

impl Arguments {
    fn changes_nothing(&self) -> bool {
        self.check || self.diff
    }
}

pub(crate) fn run(mut arguments: Arguments) -> Outcome {
    let here = crate::working_folder()?;
    let mut workspace = Workspace::for_command_line(&REGISTRY, &here, arguments.language);
    let is_input = |path: &PathBuf| path == Path::new("-");
    if arguments.stdin_filename.is_some() || arguments.paths.iter().any(is_input) {
        if !arguments.paths.iter().all(is_input) {
            return Err("standard input cannot be formatted together with files; run the command for each".to_owned());
        }
        return format_input(&mut workspace, &here, &arguments);
    }
    if arguments.paths.is_empty() {
        arguments.paths.push(".".into());
    }
    let wanted = include_paths(&mut workspace, &arguments.paths)?;
    format_files(&workspace, &Selection::new(&workspace, wanted, &here)?, &here, &arguments)
}

/// What cannot be formatted is printed as it is, since an editor puts the output in the place of its text.
fn format_input(workspace: &mut Workspace, here: &Path, arguments: &Arguments) -> Outcome {
    let input = include_standard_input(workspace, arguments.stdin_filename.as_deref(), arguments.language)?;
    let name = printable(&relative(&input.path, here));
    let selection = Selection::new(workspace, vec![input.path.to_path_buf()], here)?;
    let project = workspace.project(&input.path).ok_or("standard input belongs to no project")?;
    let mut verdict = Verdict::Fine;
    let mut text = input.text.to_string();
    if !selection.files.is_empty() {
        // Whoever pipes a text in asks for its formatter, as an editor does.
        match format(project, &input, |_| true) {
            Formatted::Changed(new) => text = new,
            Formatted::Unchanged | Formatted::NotAskedFor(_) => {}
            Formatted::HasSyntaxErrors => verdict = report_syntax_errors(&name),
            Formatted::NoFormatter(language) => {
                output::note(&format!("note: there is no formatter for {}; {name} is left alone", language.name()));
            }
        }
    } else if !project.excludes(&input.path) {
        verdict = selection.report_gaps(workspace, here);
    }
    if !arguments.changes_nothing() {
        output::print_bytes(&encoding::encode(&text, input.encoding).map_err(|cause| cause.to_string())?)?;
    } else if text != *input.text {
        show_change(&name, &input, &text, arguments)?;
        verdict = Verdict::Faults;
    }
    Ok(verdict)
}

fn format_files(workspace: &Workspace, selection: &Selection, here: &Path, arguments: &Arguments) -> Outcome {
    let mut verdict = selection.report_gaps(workspace, here);
    let mut changed = 0;
    let mut without_formatter: BTreeMap<&str, usize> = BTreeMap::new();
    let mut not_asked_for: BTreeMap<&str, usize> = BTreeMap::new();
    for path in &selection.files {
        let name = printable(&relative(path, here));
        match format_file(workspace, path, arguments) {
            Ok((_, Formatted::Unchanged)) => {}
            Ok((source, Formatted::Changed(text))) => {
                changed += 1;
                show_change(&name, &source, &text, arguments)?;
                if arguments.changes_nothing() {
                    verdict = verdict.max(Verdict::Faults);
                }
            }
            Ok((_, Formatted::HasSyntaxErrors)) => verdict = verdict.max(report_syntax_errors(&name)),
            Ok((_, Formatted::NoFormatter(language))) => *without_formatter.entry(language.name()).or_default() += 1,
            Ok((_, Formatted::NotAskedFor(language))) => *not_asked_for.entry(language.name()).or_default() += 1,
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
    let verb = if arguments.changes_nothing() { "Would format" } else { "Formatted" };
    output::note(&format!("{verb} {changed} of {}.", counted(examined, "file")));
    Ok(verdict)
}

fn show_change(name: &str, old: &Source, new: &str, arguments: &Arguments) -> Result<(), String> {
    if arguments.diff { diff::print(name, old, new) } else { output::print(&format!("{name}\n")) }
}

fn report_syntax_errors(name: &str) -> Verdict {
    output::note(&format!("{name} has syntax errors and is left alone; `neutral-lint` shows them"));
    Verdict::Faults
}

enum Formatted {
    Unchanged,
    Changed(String),
    HasSyntaxErrors,
    NoFormatter(&'static LanguageInfo),
    NotAskedFor(&'static LanguageInfo),
}

fn format(project: &Project, source: &Source, is_asked_for: impl Fn(&'static LanguageInfo) -> bool) -> Formatted {
    if let Some(language) = project.language_of(&source.path) {
        match language.formatter {
            Formatter::None => return Formatted::NoFormatter(language),
            Formatter::OnRequest if !is_asked_for(language) => return Formatted::NotAskedFor(language),
            Formatter::OnRequest | Formatter::Always => {}
        }
    }
    let Some(mut edits) = project.format(&source.path) else { return Formatted::HasSyntaxErrors };
    // The project does not know the encoding of standard input.
    edits.retain(|edit| source.can_take(edit.place.span, &edit.text));
    if edits.is_empty() { Formatted::Unchanged } else { Formatted::Changed(apply_edits(&source.text, &edits)) }
}

/// Returns the file as it was, too.
fn format_file(workspace: &Workspace, path: &Path, arguments: &Arguments) -> Result<(Arc<Source>, Formatted), String> {
    let project = workspace.project(path).ok_or("it belongs to no project")?;
    let source = project.read(path).map_err(|cause| cause.to_string())?;
    let is_asked_for = |language| arguments.language == Some(language) || project.asks_to_format(language);
    let formatted = format(project, &source, is_asked_for);
    if let Formatted::Changed(text) = &formatted
        && !arguments.changes_nothing()
    {
        uninterrupted(|| project.save(&source, text)).map_err(|cause| format!("cannot write it: {cause}"))?;
    }
    Ok((source, formatted))
}
