//! The client's messages, screened. The transport takes the first one that it cannot read for the end of its input,
//! so it is given only messages that it can.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use serde_json::{Value, json};
use tokio::io::{AsyncRead, ReadBuf};
use tower_lsp_server::jsonrpc::{Error, Id, Request, Response};

use super::framing::{framed, take_body};
use super::leniency;

/// A request that stands in for an unreadable message, and is answered with its parameter as the error.
pub(crate) const REFUSAL: &str = "neutral/internal/refuse";
/// A notification that follows the client's last message. The transport waits for all open requests before it ends.
pub(crate) const END_OF_INPUT: &str = "neutral/internal/endOfInput";

pub(super) struct Screened<R> {
    input: R,
    received: Vec<u8>,
    /// The message that is being passed on.
    screened: io::Cursor<Vec<u8>>,
    has_ended: bool,
}

impl<R> Screened<R> {
    pub(super) fn new(input: R) -> Screened<R> {
        Screened { input, received: Vec::new(), screened: io::Cursor::default(), has_ended: false }
    }
}

impl<R: AsyncRead + Unpin> AsyncRead for Screened<R> {
    fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, out: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        while this.screened.position() == this.screened.get_ref().len() as u64 {
            if let Some(body) = take_body(&mut this.received) {
                this.screened = io::Cursor::new(framed(readable(body).to_string().as_bytes()));
                break;
            }
            if this.has_ended {
                return Poll::Ready(Ok(()));
            }
            let mut chunk = [0; 16 << 10];
            let mut chunk = ReadBuf::new(&mut chunk);
            ready!(Pin::new(&mut this.input).poll_read(cx, &mut chunk))?;
            if chunk.filled().is_empty() {
                this.has_ended = true;
                let last = json!({"jsonrpc": "2.0", "method": END_OF_INPUT});
                this.screened = io::Cursor::new(framed(last.to_string().as_bytes()));
            }
            this.received.extend_from_slice(chunk.filled());
        }
        Pin::new(&mut this.screened).poll_read(cx, out)
    }
}

fn readable(mut body: Vec<u8>) -> Value {
    replace_lone_surrogates(&mut body);
    let mut message = match serde_json::from_str::<Value>(&String::from_utf8_lossy(&body)) {
        Ok(message) => message,
        Err(cause) => {
            tracing::warn!("a message is refused, since it is not JSON: {cause}");
            return refusal(Id::Null, Error::parse_error());
        }
    };
    // The id of a response is one of ours, and means another request to the client.
    let id = message.get("method").and(message.get("id")).and_then(|id| serde::Deserialize::deserialize(id).ok());
    if !is_message(&message) {
        tracing::warn!("a message is refused, since it is not JSON-RPC");
        return refusal(id.unwrap_or(Id::Null), Error::invalid_request());
    }
    // The library would drop these, as if all were notifications.
    if let Some(id) = id
        && message["method"].as_str().is_some_and(|method| method.starts_with("$/"))
    {
        return refusal(id, Error::method_not_found());
    }
    if let Some(fields) = message.as_object_mut() {
        leniency::adjust(fields);
    }
    message
}

fn refusal(id: Id, error: Error) -> Value {
    json!({"jsonrpc": "2.0", "id": id, "method": REFUSAL, "params": error})
}

fn is_message(message: &Value) -> bool {
    use serde::Deserialize;
    message.is_object() && (Request::deserialize(message).is_ok() || Response::deserialize(message).is_ok())
}

/// An editor's text can hold half of a UTF-16 pair, which Rust's cannot. U+FFFD takes as much room in either unit.
fn replace_lone_surrogates(json: &mut [u8]) {
    let unit_at = |json: &[u8], at: usize| {
        let digits = json.get(at..at + 6)?.strip_prefix(br"\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < json.len() {
        at += match json[at] {
            b'\\' => match (unit_at(json, at), unit_at(json, at + 6)) {
                (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => 12,
                (Some(0xD800..0xE000), _) => {
                    json[at..at + 6].copy_from_slice(br"\ufffd");
                    6
                }
                _ => 2,
            },
            _ => 1,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_halves_of_pairs_are_replaced() {
        let mut json = br"\ud83d\ude00 \ud83d\ud83d\uDE00 \\ud83d \ude00\u00e9 \ud83".to_vec();
        replace_lone_surrogates(&mut json);
        assert_eq!(json, br"\ud83d\ude00 \ufffd\ud83d\uDE00 \\ud83d \ufffd\u00e9 \ud83");
    }
}
