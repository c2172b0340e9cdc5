//! How Broke is typed.

use neutral_syntax::broke::{CATALOGUE, Template};
use neutral_syntax::catalogue::{Category, Trait};

use crate::ide::dialect::nesting::{keyword, nesting};
use crate::ide::typing::{Body, Structure, Typing};

pub(super) static TYPING: Typing = Typing {
    delimiters: &[("{{", "}}"), ("{%", "%}"), ("{#", "#}"), ("<!--", "-->")],
    end_tag: Some("{% end"),
    branches: &["{% else", "{% elif", "{% empty"],
    structure: Structure::Nested { parse: |text| nesting::<Template>(text, &TYPING, body_of), end_of },
};

/// Whether an application's own tag has a body shows only once it has its end.
fn body_of(tag: &str) -> Option<Body> {
    let builtin = CATALOGUE.find(Category::Tag, keyword(tag))?;
    if !tag.starts_with("{%") || !builtin.is(Trait::Paired) {
        return None;
    }
    let is_trimmed = || tag.trim_end_matches("%}").split_whitespace().any(|word| word == "trimmed");
    Some(match builtin.name {
        "comment" => Body::Comment,
        // Translations are found by this text.
        "blocktrans" | "blocktranslate" if !is_trimmed() => Body::Verbatim,
        _ => Body::Page,
    })
}

fn end_of(tag: &str) -> Option<String> {
    body_of(tag).map(|_| ["{% end", keyword(tag), " %}"].concat())
}
