//! `neutral-lsp`.

use crate::{Outcome, Verdict};

/// Run the language server on standard input and output.
#[derive(clap::Args)]
pub struct Arguments {
    /// Accepted because editors pass it; there is no other transport
    #[arg(long)]
    stdio: bool,
    /// Accepted because editors pass it
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<u32>,
}

pub fn run(_: Arguments) -> Outcome {
    let was_shut_down =
        neutral_language_server::serve().map_err(|cause| format!("cannot start the server: {cause}"))?;
    Ok(if was_shut_down { Verdict::Fine } else { Verdict::Faults })
}
