//! How Brindille is typed.

use neutral_syntax::brindille::Template;

use crate::ide::dialect::nesting::{keyword, nesting};
use crate::ide::typing::{Body, Structure, Typing};

pub(super) static TYPING: Typing = Typing {
    delimiters: &[("{{*", "*}}"), ("{{", "}}"), ("<!--", "-->")],
    end_tag: Some("{{/"),
    branches: &["{{else"],
    structure: Structure::Nested { parse: |text| nesting::<Template>(text, &TYPING, body_of), end_of },
};

fn body_of(tag: &str) -> Option<Body> {
    match keyword(tag) {
        _ if !tag.starts_with("{{") => None,
        "#capture" => Some(Body::Aside),
        "if" | "literal" => Some(Body::Page),
        section if section.len() > 1 && section.starts_with('#') => Some(Body::Page),
        _ => None,
    }
}

fn end_of(tag: &str) -> Option<String> {
    body_of(tag).map(|_| ["{{/", keyword(tag).trim_start_matches('#'), "}}"].concat())
}
