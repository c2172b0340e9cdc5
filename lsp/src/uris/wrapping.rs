//! Some editors leave `[`, a space or `é` in a URI unencoded, which the protocol's library refuses. Such a URI is wrapped
//! in a valid one as it comes in, and unwrapped as it goes out, so the client gets back just what it sent.

use std::borrow::Cow;
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode, utf8_percent_encode};
use tower_lsp_server::ls_types::Uri;

/// Random, so that no text of a user's is taken for a wrapped URI.
static SCHEME: LazyLock<String> = LazyLock::new(|| format!("wrapped-{:016x}:", RandomState::new().hash_one(())));

/// A valid URI stays as it is.
pub(crate) fn wrap(text: &str) -> Uri {
    text.parse().unwrap_or_else(|_| {
        let wrapped = format!("{}{}", *SCHEME, utf8_percent_encode(text, NON_ALPHANUMERIC));
        wrapped.parse().expect("a scheme and encoded text make a URI")
    })
}

/// The URI as the client spells it.
pub(crate) fn unwrap(uri: &str) -> Cow<'_, str> {
    match uri.strip_prefix(&**SCHEME) {
        Some(encoded) => percent_decode(encoded.as_bytes()).decode_utf8_lossy(),
        None => uri.into(),
    }
}

pub(crate) fn unwrap_in_json(json: Vec<u8>) -> Vec<u8> {
    let mut unwrapped = Vec::new();
    let mut copied = 0;
    for start in memchr::memmem::find_iter(&json, format!("\"{}", *SCHEME).as_bytes()) {
        let Some(length) = memchr::memchr(b'"', &json[start + 1..]) else { break };
        let uri = String::from_utf8_lossy(&json[start + 1..][..length]);
        unwrapped.extend_from_slice(&json[copied..start]);
        unwrapped.extend_from_slice(serde_json::Value::from(unwrap(&uri)).to_string().as_bytes());
        copied = start + length + 2;
    }
    if copied == 0 {
        return json;
    }
    unwrapped.extend_from_slice(&json[copied..]);
    unwrapped
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn any_text_comes_back_as_it_was() {
        for text in ["file:///a/[id] é.ntpl", "file:///a%20b", r#"file://c:\"100%"#, "", "no scheme"] {
            let message = json!({wrap(text).as_str(): [wrap(text), "wrapped-0:%41"]});
            let sent: Value = serde_json::from_slice(&unwrap_in_json(message.to_string().into())).unwrap();
            assert_eq!(sent, json!({text: [text, "wrapped-0:%41"]}));
        }
    }
}
