//! Addresses and names whose start decides what they mean.

use super::{Machine, Reach, Value, run};

/// For the start of an address, the continuations that lead to another site; none once the host is settled.
pub(crate) fn escapes_from(start: &str) -> &'static [&'static str] {
    let (scheme, rest) =
        start.split_once(':').filter(|(scheme, _)| scheme.chars().all(char::is_alphanumeric)).unwrap_or(("", start));
    match rest.strip_prefix("//") {
        _ if start.is_empty() => &["https://evil*", "//evil*"],
        _ if "https:".starts_with(start) => &["*://evil*", "//evil*"],
        Some("") => &["evil*"],
        Some(host) if !host.contains(['/', '?', '#']) => &["@evil*", r"\.evil*"],
        None if rest == "/" || (rest.is_empty() && !scheme.is_empty()) => &[r"\\evil*", "/evil*"],
        _ => &[],
    }
}

/// Visits the request data that comes while `is_open` holds for the text before it, with that text.
pub(crate) fn each_in_open_start(value: &Value, is_open: fn(&str) -> bool, visit: impl FnMut(&str, &Reach)) {
    if value.has_request() {
        run(&mut Start { is_open, visit }, Some(String::new()), value);
    }
}

struct Start<F> {
    is_open: fn(&str) -> bool,
    visit: F,
}

impl<F: FnMut(&str, &Reach)> Machine for Start<F> {
    /// The text so far, while it is open.
    type State = Option<String>;

    fn text(&mut self, state: Option<String>, text: &str) -> Option<String> {
        state.map(|start| start + text.trim()).filter(|start| (self.is_open)(start))
    }

    fn opaque(&mut self, state: Option<String>) -> Option<String> {
        self.text(state, "x")
    }

    fn data(&mut self, state: Option<String>, reach: &Reach) -> Option<String> {
        if let Some(start) = state.as_ref().filter(|_| reach.data.is_request() && !reach.is_numeric()) {
            (self.visit)(start, reach);
        }
        self.opaque(state)
    }
}
