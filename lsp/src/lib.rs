//! The language server: documents, positions and scheduling. It is the only crate that knows the protocol.
//!
//! **Internal.** This crate serves the other Neutral tools and may change in any release.
//! Applications use `neutral-engine`.
//!
//! `layers.rs` lists the modules in an order in which each uses only those before it.

mod abilities;
mod commands;
mod diagnostics;
mod execution;
mod extensions;
mod features;
mod indexing;
#[cfg(test)]
mod layers;
mod notices;
mod offer;
mod parent;
mod positions;
mod preview;
mod rule_pages;
mod server;
mod session;
mod state;
mod typing;
mod uris;
mod wire;
mod worker;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use server::Server;
use tower_lsp_server::LspService;
pub use typing::serve_typing;

/// Handlers only wait for the worker, so many can be open. Were all slots taken, edits would queue behind requests.
const CONCURRENT_HANDLERS: usize = 256;

/// Serves standard input and output until `exit`, the end of input or the end of the editor's process. Returns whether
/// `shutdown` came first.
pub fn serve(editor_process: Option<u32>) -> std::io::Result<bool> {
    #[cfg(target_os = "linux")]
    keep_pages_small();
    if let Some(process_id) = editor_process {
        parent::exit_with(process_id);
    }
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let was_shut_down = Arc::new(AtomicBool::new(false));
    runtime.block_on(async {
        let service = LspService::build(|client| Server::new(client, was_shut_down.clone()));
        let (service, socket) = extensions::add_to(service).finish();
        let (input, output) = wire::open();
        let transport = tower_lsp_server::Server::new(input, output, socket);
        transport.concurrency_level(CONCURRENT_HANDLERS).serve(service).await;
    });
    // A thread may still be blocked on standard input, which many clients leave open.
    runtime.shutdown_background();
    Ok(was_shut_down.load(Ordering::Relaxed))
}

/// The allocator asks for huge pages. Linux then slowly fills up each 2 MiB of which any part is in use, so that a
/// server that runs for days grows with no leak.
#[cfg(target_os = "linux")]
fn keep_pages_small() {
    if let Err(cause) = rustix::thread::disable_transparent_huge_pages(true) {
        tracing::debug!("huge pages stay on: {cause}");
    }
}
