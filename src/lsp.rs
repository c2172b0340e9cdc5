//! `neutral-lsp`.

use std::path::PathBuf;

use clap::ValueHint::FilePath;
use neutral_analysis::{REGISTRY, Workspace, absolute, language_of_file};
use tracing::level_filters::LevelFilter;

use crate::{Outcome, Verdict, log, output};

/// Run the language server on standard input and output.
#[derive(clap::Args)]
#[command(after_help = "An editor starts the server and talks to it. `neutral lsp` and `neutral-lsp` are the same.

Examples:
  neutral-lsp --stdio               # the command to give an editor
  neutral-lsp --detect index.ntpl   # print `neutral`")]
pub struct Arguments {
    /// Accepted because editors pass it; there is no other transport
    #[arg(long)]
    stdio: bool,
    /// Print the language of this file, or nothing if it is no template, and stop
    #[arg(long, value_name = "FILE", value_hint = FilePath)]
    detect: Option<PathBuf>,
    /// Answer questions about closing and indenting, one line of JSON each, and speak no LSP
    #[arg(long, conflicts_with = "detect")]
    typing: bool,
    /// Print what this JSON file is to the templates around it, or nothing, and stop
    #[arg(long, value_name = "FILE", value_hint = FilePath, conflicts_with = "detect")]
    detect_json: Option<PathBuf>,
    /// End when this process does
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<u32>,
}

pub(crate) fn run(arguments: Arguments) -> Outcome {
    if let Some(file) = arguments.detect_json {
        let mut workspace = Workspace::for_command_line(&REGISTRY, &crate::working_folder()?, None);
        let kind = workspace.detect_json(&workspace.locate(&file));
        output::print(&kind.map(|kind| format!("{}\n", kind.name())).unwrap_or_default())?;
        return Ok(Verdict::Fine);
    }
    if let Some(file) = arguments.detect {
        output::print(
            &language_of_file(&REGISTRY, &absolute(&file))
                .map(|language| format!("{}\n", language.name()))
                .unwrap_or_default(),
        )?;
        return Ok(Verdict::Fine);
    }
    if arguments.typing {
        neutral_language_server::serve_typing().map_err(|cause| format!("cannot answer the editor: {cause}"))?;
        return Ok(Verdict::Fine);
    }
    log::start(LevelFilter::INFO);
    let was_shut_down = neutral_language_server::serve(arguments.client_process_id)
        .map_err(|cause| format!("cannot start the server: {cause}"))?;
    Ok(if was_shut_down { Verdict::Fine } else { Verdict::Faults })
}
