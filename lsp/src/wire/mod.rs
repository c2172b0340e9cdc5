//! What stands between the client and the protocol's library, which is stricter than real editors are.

mod framing;
mod input;
mod leniency;
mod output;
mod stdio;

use tokio::io::{AsyncRead, AsyncWrite};

pub(crate) use input::{END_OF_INPUT, REFUSAL};

pub(crate) fn open() -> (impl AsyncRead + Unpin, impl AsyncWrite) {
    let (input, output) = stdio::open();
    (input::Screened::new(input), output::Respelled::new(output))
}
