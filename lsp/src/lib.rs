//! The language server: documents, positions and scheduling. It is the only crate that knows the protocol.
//!
//! **Internal.** This crate serves the other Neutral tools and may change in any release.
//! Applications use `neutral-engine`.

mod capabilities;
mod extensions;
mod features;
mod indexing;
mod input;
mod notices;
mod positions;
mod preview;
mod server;
mod session;
mod stdio;
mod uris;
mod worker;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use server::Server;
use tower_lsp_server::LspService;

/// Handlers only wait for the worker, so many can be open. Were all slots taken, edits would queue behind requests.
const CONCURRENT_HANDLERS: usize = 256;

/// Serves standard input and output until `exit` or the end of input. Returns whether `shutdown` came first.
pub fn serve() -> std::io::Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let was_shut_down = Arc::new(AtomicBool::new(false));
    runtime.block_on(async {
        let service = LspService::build(|client| Server::new(client, was_shut_down.clone()));
        let (service, socket) = extensions::add_to(service).finish();
        let (input, output) = stdio::open();
        let transport = tower_lsp_server::Server::new(input::Screened::new(input), output, socket);
        transport.concurrency_level(CONCURRENT_HANDLERS).serve(service).await;
    });
    // A thread may still be blocked on standard input, which many clients leave open.
    runtime.shutdown_background();
    Ok(was_shut_down.load(Ordering::Relaxed))
}
