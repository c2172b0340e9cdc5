//! `neutral render`.

use std::io::{IsTerminal, stdout};
use std::path::{Path, PathBuf};

use clap::ValueHint::{DirPath, FilePath};
use neutral_analysis::{
    EmptyConstruct, Fields, LanguageInfo, REGISTRY, RenderJob, Wanted, config, empty_constructs, render_json,
};

use crate::{Outcome, Verdict, output};

/// Print a rendered page, and its errors to stderr.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neutral render index.ntpl > index.html                               # with the schemas in neutral.toml
  neutral render index.ntpl --schema site.json --schema request.json   # with these instead
  neutral render index.ntpl --preview home --json                      # with its status and errors
  neutral render index.ntpl --get q=tea --trace                        # with a request, and why parts are empty
  neutral render mail.html --language broke --data order.json          # another language")]
pub struct Arguments {
    /// The template; with --preview it may be left out
    #[arg(required_unless_present = "preview")]
    file: Option<PathBuf>,
    /// A schema to merge; repeat it for several. They replace those in neutral.toml
    #[arg(long, value_name = "FILE", value_hint = FilePath)]
    schema: Vec<PathBuf>,
    /// A plain JSON object of variables, merged last; for Ebi, any JSON value
    #[arg(long, value_name = "FILE", value_hint = FilePath)]
    data: Option<PathBuf>,
    /// Render this preview of neutral.toml, or this recorded page
    #[arg(long, value_name = "NAME", conflicts_with = "schema")]
    preview: Option<String>,
    /// A field of the query; repeat it for several
    #[arg(long, value_name = "NAME=VALUE", value_parser = field)]
    get: Vec<(String, String)>,
    /// A field of a posted form; repeat it for several
    #[arg(long, value_name = "NAME=VALUE", value_parser = field)]
    post: Vec<(String, String)>,
    /// A cookie; repeat it for several
    #[arg(long, value_name = "NAME=VALUE", value_parser = field)]
    cookie: Vec<(String, String)>,
    /// List each construct that printed nothing, with its place and the reason
    #[arg(long)]
    trace: bool,
    /// A Paheko backup for Brindille's queries to read; it is never written to
    #[arg(long, value_name = "FILE", value_hint = FilePath)]
    database: Option<PathBuf>,
    /// Override the detection of the language
    #[arg(long, value_parser = crate::names::languages())]
    language: Option<&'static LanguageInfo>,
    /// Print the page, its status and its errors as JSON
    #[arg(long)]
    json: bool,
    /// Read no template, data or locale file outside this folder
    #[arg(long, value_name = "DIR", value_hint = DirPath)]
    root: Option<PathBuf>,
    /// Let `obj` run Python and PHP scripts, which --root does not confine
    #[arg(long)]
    allow_scripts: bool,
}

fn field(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((name, value)) if !name.is_empty() => Ok((name.to_owned(), value.to_owned())),
        _ => Err("write a name, `=` and the value, as in `page=2`".to_owned()),
    }
}

fn trace_line(found: &EmptyConstruct) -> String {
    let mut line = format!("trace: {}", found.path);
    if let Some(start) = &found.start {
        line += &format!(":{}:{}: {}", start.line, start.column, found.construct);
    }
    line += &format!(" → {}", found.reason);
    if found.times > 1 {
        line += &format!(" ({} times)", found.times);
    }
    line
}

pub(crate) fn run(arguments: Arguments) -> Outcome {
    let here = crate::working_folder()?;
    let wanted = Wanted {
        // Any name in this folder leads to its project, and the preview says which template it is.
        file: arguments.file.as_deref().unwrap_or(Path::new(config::FILE_NAME)),
        language: arguments.language,
        page: arguments.preview.as_deref(),
        brings_data: !arguments.schema.is_empty() || arguments.data.is_some(),
    };
    let fields = Fields { get: arguments.get, post: arguments.post, cookies: arguments.cookie };
    let mut job = RenderJob::for_command_line(&REGISTRY, wanted)?
        .with_database(arguments.database)
        .with_fields(&fields)
        .with_steps(arguments.trace);
    if let Some(name) = job.recorded_name().filter(|_| arguments.preview.is_none()) {
        output::note(&format!("This is the recorded page `{name}`; choose another with --preview."));
    }
    let folder = job.working_folder().unwrap_or(&here).to_owned();
    let (page, schema) = job.run_on_disk(
        &arguments.schema,
        arguments.data.as_deref(),
        arguments.root.as_deref(),
        arguments.allow_scripts,
    )?;
    for note in job.notes() {
        output::warning(&note);
    }
    let trace = empty_constructs(&page, &folder, &here);
    if arguments.json {
        let mut json = render_json(&page, &folder, &here);
        if arguments.trace {
            json["trace"] = serde_json::json!(trace);
        }
        output::print_json(&json.to_string())?;
    } else {
        output::print(&page.output)?;
        // On a terminal, the first line would else follow the end of the page.
        if !trace.is_empty() && !page.output.is_empty() && !page.output.ends_with('\n') && stdout().is_terminal() {
            output::note("");
        }
        trace.iter().for_each(|found| output::note(&trace_line(found)));
    }
    if schema.as_value()["config"]["error"]["show"] != false {
        page.errors.iter().for_each(output::render_error);
    }
    Ok(if page.errors.is_empty() { Verdict::Fine } else { Verdict::Faults })
}
