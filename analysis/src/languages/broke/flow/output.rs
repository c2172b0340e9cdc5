//! What a check of markup is told about the output of tags.

use neutral_syntax::broke::{Expression, Tag, TagKind};
use neutral_syntax::has_part;

use super::Page;
use crate::flow::interpreter::Held;
use crate::flow::{Content, Value};

/// Django's forms and their parts print as HTML with no `safe`.
const FORM_WORDS: [&str; 5] = ["form", "field", "widget", "media", "errors"];

impl Page<'_, '_> {
    /// `output` is what the expression prints, and `held` what it gave.
    pub(super) fn describe_print(&self, output: Value, held: &Held, expression: &Expression) -> Value {
        let mut filters = expression.filters.iter().map(|filter| &*filter.name.text);
        let keys = expression.input.keys();
        let content = match filters.clone().next_back() {
            Some("escape" | "force_escape" | "escapejs") => Content::Text,
            Some("json_script") => Content::Elements,
            _ if held.is_safe() || self.own.is_escaping_off => Content::Markup,
            // A string in a template is not escaped.
            _ if keys.is_empty() => Content::Unescaped,
            _ if keys.iter().any(|key| FORM_WORDS.iter().any(|word| has_part(&key.text, word))) => Content::Elements,
            _ if expression.filters.iter().any(|filter| filter.builtin.is_none()) => Content::Elements,
            _ => Content::Text,
        };
        let is_exact = filters.all(|name| matches!(name, "safe" | "default" | "default_if_none"));
        held.describe(output, content, is_exact)
    }
}

/// A tag of the application's can print anything.
pub(super) fn describe_tag(output: Value, tag: &Tag) -> Value {
    if tag.kind == TagKind::Foreign && &*tag.name.text != "url" { output.holding(Content::Markup) } else { output }
}
