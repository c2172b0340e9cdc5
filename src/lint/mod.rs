//! `neutral-lint`.

mod baseline;
mod fingerprints;
mod fix;
mod json_files;
mod machine;
mod only;
mod sarif;
mod statistics;
mod text;
mod unchecked;
mod weaknesses;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueHint::FilePath;
use neutral_analysis::{Diagnostic, LanguageInfo, Place, REGISTRY, Rule, Severity, Source, Workspace, relative};
use neutral_syntax::LineColumn;

use crate::progress::Progress;
use crate::selection::{Selection, include_paths, include_standard_input};
use crate::{Outcome, Verdict, output};
use baseline::Baseline;
use only::{Choice, Only};

/// How much of the marked code tells one finding from another. Baselines hold that much.
const MAX_CODE_CHARACTERS: usize = 200;

/// Check templates for mistakes and security holes.
#[derive(clap::Args)]
#[command(
    after_help = "Errors and warnings end the run with status 1; info and hints do not, unless --fail-on says so.
`neutral lint` and `neutral-lint` are the same.

Examples:
  neutral-lint                                # check the working folder
  neutral-lint --statistics                   # count the findings by rule
  neutral-lint --only 'html-*,missing-file'   # check for these alone
  neutral-lint views --fix                    # repair what is certain
  neutral-lint views --format github          # annotate a pull request
  neutral-lint mail.html --language broke     # name the language
  neutral-lint --write-baseline known.json    # accept today's findings
  neutral-lint --baseline known.json          # report only new ones
  neutral-lint --unchecked                    # list what was left in doubt
  neutral-lint --explain insecure-file-name   # describe a rule"
)]
pub struct Arguments {
    /// Files and folders; `-` is standard input [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to print the findings
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Override the detection of the language
    #[arg(long, value_parser = crate::names::languages())]
    language: Option<&'static LanguageInfo>,
    /// Report, fix and accept only the findings of these rules; `*` is any text
    #[arg(long, value_name = "RULE,...", value_delimiter = ',', value_parser = Choice::parse)]
    only: Vec<Choice>,
    /// End with status 1 for a finding of this level or a graver one
    #[arg(long, value_name = "LEVEL", value_enum, default_value = "warning")]
    fail_on: Level,
    /// List each hint in the text format, as --only and `--fail-on hint` do
    #[arg(long)]
    hints: bool,
    /// Count the findings by rule instead of listing them, as text or JSON
    #[arg(long, conflicts_with_all = ["write_baseline", "unchecked"])]
    statistics: bool,
    /// Apply the fixes that keep the meaning or repair a certain error
    #[arg(long)]
    fix: bool,
    /// Leave out the findings that this file lists
    #[arg(long, value_name = "FILE", value_hint = FilePath)]
    baseline: Option<PathBuf>,
    /// List the current findings in this baseline instead of printing them
    #[arg(long, value_name = "FILE", value_hint = FilePath, conflicts_with = "baseline")]
    write_baseline: Option<PathBuf>,
    /// End with status 0 even if there are findings
    #[arg(long)]
    exit_zero: bool,
    /// Check standard input as if it were this file
    #[arg(long, value_name = "FILE", value_hint = FilePath, conflicts_with = "fix")]
    stdin_filename: Option<PathBuf>,
    /// List the names that rules could not judge, and why, instead of the findings
    #[arg(long, conflicts_with_all = ["format", "fix", "baseline", "write_baseline", "explain"])]
    unchecked: bool,
    /// Describe a rule, and stop; `--language` leaves the other languages out
    #[arg(long, value_name = "RULE")]
    #[arg(conflicts_with_all = ["paths", "format", "fix", "baseline", "write_baseline", "exit_zero", "stdin_filename"])]
    #[arg(conflicts_with_all = ["only", "fail_on", "hints", "statistics"])]
    #[arg(value_parser = crate::names::rules(), hide_possible_values = true)]
    explain: Option<&'static Rule>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Sarif,
    Github,
    Gitlab,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Level {
    Error,
    Warning,
    #[value(alias = "note")]
    Info,
    Hint,
    Never,
}

impl Level {
    fn includes(self, severity: Severity) -> bool {
        match self {
            Level::Error => severity <= Severity::Error,
            Level::Warning => severity <= Severity::Warning,
            Level::Info => severity <= Severity::Info,
            Level::Hint => true,
            Level::Never => false,
        }
    }
}

/// The findings of a run, and what is needed to show them.
struct Report<'a> {
    workspace: &'a Workspace,
    here: &'a Path,
    findings: Vec<Diagnostic>,
    files: &'a [Arc<Path>],
}

/// A place as people and other programs read it.
struct Shown {
    path: String,
    start: LineColumn,
    end: LineColumn,
}

impl Report<'_> {
    fn source(&self, path: &Path) -> Option<Arc<Source>> {
        self.workspace.project(path).or(self.workspace.projects().first())?.source(path)
    }

    /// Without whitespace, so that formatting and line endings do not matter.
    fn marked_code(&self, finding: &Diagnostic) -> String {
        let source = self.source(&finding.place.path);
        let marked = source.as_ref().map_or("", |source| &source.text[finding.place.span]);
        marked.chars().filter(|character| !character.is_whitespace()).take(MAX_CODE_CHARACTERS).collect()
    }

    /// As a code host knows a file: from the root of the repository that the command runs in, or else of its own.
    fn path_in_repository(&self, path: &Path) -> String {
        let is_repository = |folder: &&Path| folder.join(".git").exists();
        let working = self.here.ancestors().find(is_repository).filter(|root| path.starts_with(root));
        relative(path, working.or_else(|| path.ancestors().find(is_repository)).unwrap_or(self.here))
    }

    fn show(&self, place: &Place) -> Shown {
        let source = self.source(&place.path);
        let position =
            |offset| source.as_ref().map_or(LineColumn { line: 1, column: 1 }, |source| source.position(offset));
        Shown {
            path: relative(&place.path, self.here),
            start: position(place.span.start()),
            end: position(place.span.end()),
        }
    }
}

pub(crate) fn run(arguments: Arguments) -> Outcome {
    if let Some(rule) = arguments.explain {
        return explain(rule, arguments.language);
    }
    if arguments.statistics && !matches!(arguments.format, Format::Text | Format::Json) {
        return Err("--statistics is printed as text or JSON; leave it out, or pass `--format json`".to_owned());
    }
    let only = Only(&arguments.only);
    let here = crate::working_folder()?;
    let known = arguments.baseline.as_deref().map(Baseline::read).transpose()?;
    let to_update = arguments.write_baseline.as_deref().map(Baseline::read_for_update).transpose()?;
    let mut workspace = Workspace::for_command_line(&REGISTRY, &here, arguments.language);
    let mut paths = arguments.paths.clone();
    let count = paths.len();
    paths.retain(|path| path != Path::new("-"));
    let mut wanted = Vec::new();
    let reads_input = paths.len() < count || arguments.stdin_filename.is_some();
    // Nothing may be drawn over what someone is typing.
    let progress = (!reads_input || !std::io::stdin().is_terminal()).then(Progress::start);
    if reads_input {
        if arguments.fix {
            return Err("--fix rewrites files, so it cannot be used with standard input".to_owned());
        }
        let input = include_standard_input(&mut workspace, arguments.stdin_filename.as_deref(), arguments.language)?;
        wanted.push(input.path.to_path_buf());
    } else if paths.is_empty() {
        paths.push(".".into());
    }
    let progress = progress.unwrap_or_else(Progress::start);
    wanted.extend(include_paths(&mut workspace, &paths)?);
    let selection = Selection::new(&workspace, wanted, &here)?.with_named_json(&workspace);
    let mut verdict = progress.aside(|| selection.report_gaps(&workspace, &here));
    for problem in workspace.projects().iter().flat_map(|project| project.recording_problems()) {
        progress.aside(|| output::warning(&problem.describe(&here)));
    }
    for choice in only.switched_off(&workspace, &selection.files) {
        progress.aside(|| output::warning(&format!("`{choice}` finds nothing, because neutral.toml switches it off")));
    }
    if arguments.fix && !fix::apply(&mut workspace, &selection.files, only, &here, &progress) {
        verdict = Verdict::Unreadable;
    }
    let mut findings = check(&mut workspace, &selection.files, &progress);
    findings.extend(caused_elsewhere(&workspace, &selection));
    json_files::add_findings(&mut workspace, &selection, &mut findings);
    let of_previews = workspace.projects().iter().flat_map(|project| project.missing_preview_files());
    findings
        .extend(of_previews.filter(|finding| selection.wanted.iter().any(|path| finding.place.path.starts_with(path))));
    only.filter(&mut findings);
    if findings.iter().any(|finding| is_unreadable(finding) && finding.severity.fails_the_run()) {
        verdict = Verdict::Unreadable;
    }
    let mut report = Report { findings, workspace: &workspace, here: &here, files: &selection.files };
    if arguments.unchecked {
        drop(progress);
        output::print(&unchecked::format(&report, only))?;
        return Ok(verdict);
    }
    if let Some(baseline) = to_update {
        drop(progress);
        for finding in report.findings.iter().filter(|finding| is_unreadable(finding)) {
            output::note(text::format_line(&report, finding).trim_end());
        }
        baseline.update(&report, &selection, only)?;
        return Ok(verdict);
    }
    if let Some(known) = known {
        known.remove_from(&mut report);
    }
    let (text, print): (_, fn(&str) -> _) = match arguments.format {
        Format::Text => (for_people(&report, &arguments), output::print_styled),
        Format::Json if arguments.statistics => {
            (statistics::json(&statistics::count(&report.findings)), output::print_json)
        }
        Format::Json => (machine::json(&report), output::print_json),
        Format::Github => (machine::github(&report), output::print),
        Format::Gitlab => (machine::gitlab(&report), output::print_json),
        Format::Sarif => (sarif::format(&report), output::print_json),
    };
    drop(progress);
    print(&text)?;
    if !arguments.exit_zero && report.findings.iter().any(|finding| arguments.fail_on.includes(finding.severity)) {
        verdict = verdict.max(Verdict::Faults);
    }
    // The process is about to end, and freeing a large index piece by piece would only delay that.
    std::mem::forget(workspace);
    Ok(verdict)
}

fn for_people(report: &Report, arguments: &Arguments) -> String {
    let lists_hints = arguments.hints || !arguments.only.is_empty() || arguments.fail_on == Level::Hint;
    let body = if arguments.statistics {
        statistics::table(&statistics::count(&report.findings))
    } else {
        text::findings(report, lists_hints)
    };
    body + &text::summary(report, unchecked::exists(report, Only(&arguments.only)))
}

fn explain(rule: &Rule, language: Option<&LanguageInfo>) -> Outcome {
    let wanted = language.map(LanguageInfo::name);
    if let Some(name) = wanted
        && !rule.applies_to(name)
    {
        return Err(format!("`{}` is no rule of {name}; it checks {}", rule.name, rule.languages()));
    }
    let text = rule.markdown(|name| wanted.is_none_or(|wanted| wanted == name));
    output::print(&format!("# {}\n\n{text}", rule.name))?;
    Ok(Verdict::Fine)
}

/// Such a finding stands for a check that was not made, so no baseline accepts it.
fn is_unreadable(finding: &Diagnostic) -> bool {
    finding.rule.name == "unreadable-file"
}

fn check(workspace: &mut Workspace, files: &[Arc<Path>], progress: &Progress) -> Vec<Diagnostic> {
    let projects = workspace.projects_mut().iter_mut();
    let projects: Vec<_> =
        projects.filter(|project| files.iter().any(|file| file.starts_with(project.root()))).collect();
    progress.begin_counting("Checking", projects.iter().map(|project| project.stale_files()).sum(), "files");
    projects.into_iter().for_each(|project| project.refresh_counting(&|| progress.count_one()));
    progress.begin("Gathering the findings");
    files.iter().filter_map(|path| Some(workspace.project(path)?.diagnostics(path))).flatten().collect()
}

/// Harm that the checked files do in files that were not asked for.
fn caused_elsewhere(workspace: &Workspace, selection: &Selection) -> Vec<Diagnostic> {
    let is_unchecked = |path: &Path| !selection.has(path);
    let caused = selection
        .files
        .iter()
        .filter_map(|path| Some(workspace.project(path)?.diagnostics_caused_by(path, is_unchecked)));
    let mut caused: Vec<Diagnostic> = caused.flatten().collect();
    caused.sort_by(|left, right| (&left.place, left.rule.name).cmp(&(&right.place, right.rule.name)));
    caused.dedup_by(|next, kept| next.place == kept.place && next.rule == kept.rule);
    caused
}
