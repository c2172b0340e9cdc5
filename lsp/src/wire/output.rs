//! The server's messages, with each URI spelled as the client spells it.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::io::AsyncWrite;

use super::framing::{framed, take_body};
use crate::uris::wrapping;

pub(super) struct Respelled<W> {
    output: W,
    /// The start of a message that is not whole yet.
    received: Vec<u8>,
    unsent: Vec<u8>,
    sent: usize,
}

impl<W: AsyncWrite + Unpin> Respelled<W> {
    pub(super) fn new(output: W) -> Respelled<W> {
        Respelled { output, received: Vec::new(), unsent: Vec::new(), sent: 0 }
    }

    fn poll_send(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        while self.sent < self.unsent.len() {
            match ready!(Pin::new(&mut self.output).poll_write(cx, &self.unsent[self.sent..]))? {
                0 => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                count => self.sent += count,
            }
        }
        self.unsent = Vec::new();
        self.sent = 0;
        Poll::Ready(Ok(()))
    }
}

impl<W: AsyncWrite + Unpin> AsyncWrite for Respelled<W> {
    fn poll_write(self: Pin<&mut Self>, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let this = self.get_mut();
        ready!(this.poll_send(cx))?;
        this.received.extend_from_slice(bytes);
        while let Some(body) = take_body(&mut this.received) {
            this.unsent.append(&mut framed(&wrapping::unwrap_in_json(body)));
        }
        Poll::Ready(Ok(bytes.len()))
    }

    fn poll_flush(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        ready!(this.poll_send(cx))?;
        Pin::new(&mut this.output).poll_flush(cx)
    }

    fn poll_shutdown(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        ready!(this.poll_send(cx))?;
        Pin::new(&mut this.output).poll_shutdown(cx)
    }
}
