//! The language server: documents, positions and scheduling. It is the only crate that knows the protocol.
//!
//! **Internal.** This crate serves the other Neutral tools and may change in any release.
//! Applications use `neutral-engine`.

mod capabilities;
mod features;
mod positions;
mod preview;
mod server;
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
        let (service, socket) = LspService::build(|client| Server::new(client, was_shut_down.clone()))
            .custom_method("neutral/render", Server::render)
            .custom_method("neutral/preview/open", Server::open_preview)
            .custom_method("neutral/preview/message", Server::relay_to_preview)
            .custom_method("neutral/preview/cursor", Server::move_cursor)
            .custom_method("neutral/preview/close", Server::close_preview)
            .finish();
        let (input, output) = stdio::open();
        let transport = tower_lsp_server::Server::new(input, output, socket);
        transport.concurrency_level(CONCURRENT_HANDLERS).serve(service).await;
    });
    // A thread may still be blocked on standard input, which many clients leave open.
    runtime.shutdown_background();
    Ok(was_shut_down.load(Ordering::Relaxed))
}
