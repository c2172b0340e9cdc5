//! `neutral preview`.

use std::path::PathBuf;

use neutral_analysis::{LanguageInfo, Workspace, absolute};
use neutral_preview::{Permissions, Server, Standalone};

use crate::{Outcome, output};

/// Show a page in the browser, and keep it up to date as its files are saved.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neutral preview index.ntpl                         # open the page in the browser
  neutral preview cards-snippets.ntpl                # a file of snippets
  neutral preview index.ntpl --port 8080 --no-open   # only print the address")]
pub struct Arguments {
    /// A page, or any template that is part of one
    file: PathBuf,
    /// The port on 127.0.0.1; by default any free one
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address
    #[arg(long)]
    no_open: bool,
    /// Let the page load from other sites without asking first
    #[arg(long)]
    allow_network: bool,
    /// Let `obj` run Python and PHP scripts, on every render
    #[arg(long)]
    allow_scripts: bool,
    /// Override the detection of the language
    #[arg(long, value_parser = crate::names::languages())]
    language: Option<&'static LanguageInfo>,
}

pub(crate) fn run(arguments: Arguments) -> Outcome {
    let file = absolute(&arguments.file);
    neutral_syntax::encoding::read_text(&file)
        .map_err(|cause| format!("cannot read {}: {cause}", arguments.file.display()))?;
    let here = crate::working_folder()?;
    let mut workspace = Workspace::for_command_line(&here, arguments.language);
    // They do not stop the preview, which notices when they are put right.
    let project = workspace.load(&file);
    project.problems().iter().for_each(|problem| output::warning(&project.describe(problem, &here)));
    let disk = Standalone::new(workspace, &file);
    let port = arguments.port.unwrap_or_default();
    let server =
        Server::start(disk.previews.clone(), port).map_err(|cause| format!("cannot listen on port {port}: {cause}"))?;
    let Arguments { allow_network, allow_scripts, .. } = arguments;
    let address = server.offer(&file, Permissions { allow_network, allow_scripts, ..Permissions::default() });
    output::print(&format!("{address}\n"))?;
    if let Err(cause) = &disk.watcher {
        output::warning(&format!("changes on disk will not be noticed: {cause}"));
    }
    output::note("The preview runs until you press Ctrl-C.");
    if !arguments.no_open && open::that_detached(&address).is_err() {
        output::note("No browser could be started; open the address yourself.");
    }
    loop {
        std::thread::park();
    }
}
