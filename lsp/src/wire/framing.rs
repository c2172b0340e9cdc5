//! The headers around each message.

const LENGTH_HEADER: &str = "content-length:";

/// Takes the first message out of `received`. `None` until a whole one is there. Headers that give no length are dropped.
pub(super) fn take_body(received: &mut Vec<u8>) -> Option<Vec<u8>> {
    loop {
        let start = memchr::memmem::find(received, b"\r\n\r\n")? + 4;
        let headers = String::from_utf8_lossy(&received[..start]).to_ascii_lowercase();
        let length = headers.rsplit_once(LENGTH_HEADER).and_then(|(_, rest)| rest.lines().next()?.trim().parse().ok());
        let end = start.saturating_add(length.unwrap_or(0));
        let body = received.get(start..end)?.to_vec();
        received.drain(..end);
        if !body.is_empty() {
            return Some(body);
        }
        tracing::warn!("headers that announce no content are dropped");
    }
}

pub(super) fn framed(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_are_found_behind_any_headers() {
        let mut received =
            b"noise\r\n\r\n}Content-Length: 1\r\nA: b\r\nC: d\r\n\r\nxcontent-length:2\r\n\r\ny".to_vec();
        assert_eq!((take_body(&mut received), take_body(&mut received)), (Some(b"x".to_vec()), None));
        received.push(b'z');
        assert_eq!(take_body(&mut received), Some(b"yz".to_vec()));
    }
}
