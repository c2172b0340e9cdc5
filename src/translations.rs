//! `neutral translations`.

use std::path::{Path, PathBuf};

use neutral_analysis::{Place, Progress, Project, REGISTRY, Workspace, relative};
use serde_json::{Value, json};

use crate::output::{self, counted, printable};
use crate::selection::{Selection, include_paths};
use crate::{Outcome, Verdict};

/// List the texts that each language lacks.
#[derive(clap::Args)]
#[command(after_help = "An entry with an empty text awaits translation, and is listed too. The status is 1 if any text
is lacking.

Examples:
  neutral translations                   # all languages, in the working folder
  neutral translations views --lang es   # one language, for the templates in one folder
  neutral translations --lang it         # all that a new language would need
  neutral translations --format json     # for a script")]
pub struct Arguments {
    /// Files and folders whose texts count
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Only these languages, as the locales name them [default: all that they have]
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    lang: Vec<String>,
    /// How to print the list
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// One language of one project.
struct Listing<'a> {
    project: &'a Project,
    here: &'a Path,
    progress: Progress,
}

pub(crate) fn run(arguments: Arguments) -> Outcome {
    let here = crate::working_folder()?;
    let mut workspace = Workspace::for_command_line(&REGISTRY, &here, None);
    let wanted = include_paths(&mut workspace, &arguments.paths)?;
    let selection = Selection::new(&workspace, wanted, &here)?.with_named_json(&workspace);
    let is_wanted = |path: &Path| selection.wanted.iter().any(|wanted| path.starts_with(wanted));
    let mut verdict = selection.report_gaps(&workspace, &here);

    let mut listings = Vec::new();
    let mut computed_keys = 0;
    for project in workspace.projects() {
        let owns = |path: &PathBuf| workspace.project(path).is_some_and(|owner| owner.root() == project.root());
        if !is_wanted(project.root()) && !selection.wanted.iter().any(owns) {
            continue;
        }
        let translated = project.translated(&arguments.lang, is_wanted);
        for path in &translated.unreadable {
            let name = relative(path, &here);
            output::error(&format!(
                "cannot read the locale in {name}, so its texts count as lacking; run `neutral lint`"
            ));
            verdict = Verdict::Unreadable;
        }
        computed_keys += translated.computed_keys;
        listings.extend(translated.languages.into_iter().map(|progress| Listing { project, here: &here, progress }));
    }
    match arguments.format {
        Format::Text => output::print(&as_text(&listings, computed_keys))?,
        Format::Json => {
            let languages: Vec<Value> = listings.iter().map(Listing::as_json).collect();
            output::print_json(&format!(
                "{:#}",
                json!({"version": 1, "languages": languages, "computed": computed_keys})
            ))?;
        }
    }
    let lacks_any = listings.iter().any(|listing| !listing.progress.lacking.is_empty());
    Ok(if lacks_any { verdict.max(Verdict::Faults) } else { verdict })
}

fn as_text(listings: &[Listing], computed_keys: usize) -> String {
    let Some(first) = listings.first() else {
        return "No locale has any language; `--lang CODE` lists what a first one needs.\n".to_owned();
    };
    let has_several_projects = listings.iter().any(|listing| listing.project.root() != first.project.root());
    let mut lines = Vec::new();
    for listing in listings {
        let Progress { language, is_source, needed, lacking } = &listing.progress;
        let mut name = language.clone();
        if *is_source {
            name += " (source)";
        }
        if has_several_projects {
            name += &format!(" in {}", relative(listing.project.root(), listing.here));
        }
        lines.push(match lacking.len() {
            0 => format!("{name}: lacks none of {}", counted(*needed, "text")),
            count => format!("{name}: lacks {count} of {}", counted(*needed, "text")),
        });
        for text in lacking {
            let pending =
                text.pending.as_ref().map(|entry| format!("  (awaits translation at {})", listing.shown(entry)));
            lines.push(format!("  {}: {}{}", listing.shown(&text.place), text.key, pending.unwrap_or_default()));
        }
    }
    if computed_keys > 0 {
        let places = counted(computed_keys, "place");
        lines.push(format!("The key is computed in {places}. Those texts are listed only if some language has them."));
    }
    lines.iter().map(|line| printable(line) + "\n").collect()
}

impl Listing<'_> {
    fn line_and_column(&self, place: &Place) -> (usize, usize) {
        let position = self.project.source(&place.path).map(|source| source.position(place.span.start()));
        position.map_or((1, 1), |position| (position.line, position.column))
    }

    fn shown(&self, place: &Place) -> String {
        let (line, column) = self.line_and_column(place);
        format!("{}:{line}:{column}", relative(&place.path, self.here))
    }

    fn as_json(&self) -> Value {
        let place = |place: &Place| {
            let (line, column) = self.line_and_column(place);
            json!({"path": relative(&place.path, self.here), "line": line, "column": column})
        };
        let Progress { language, is_source, needed, lacking } = &self.progress;
        let mut texts = Vec::new();
        for text in lacking {
            texts.push(
                json!({"key": text.key, "place": place(&text.place), "pending": text.pending.as_ref().map(place)}),
            );
        }
        let project = relative(self.project.root(), self.here);
        json!({"language": language, "project": project, "source": is_source, "needed": needed, "lacking": texts})
    }
}
