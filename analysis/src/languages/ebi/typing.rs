//! How Ebi is typed. Its blocks are elements, so HTML's indentation is nearly all that it needs.

use neutral_syntax::Span;
use neutral_syntax::ebi;
use neutral_syntax::parts::Kind;

use crate::ide::typing::{Body, Construct, Nesting, Structure, Typing};

pub(super) static TYPING: Typing = Typing {
    delimiters: &[("{", "}"), ("<!--", "-->")],
    end_tag: None,
    branches: &[],
    structure: Structure::Nested { parse, end_of },
};

fn parse(text: &str) -> Nesting {
    let tree = ebi::parse(text).parts.tree(text);
    let tags = tree.descendants().filter(|node| node.kind() == Kind::Tag).map(|tag| Span::from(tag.text_range()));
    let expressions = tags.filter(|&tag| text[tag].starts_with('{'));
    let constructs = expressions.map(|span| Construct::between(text, span, "{", "}", Body::Code)).collect();
    Nesting { constructs, ..Nesting::default() }
}

/// Other elements are left to the editor's support for HTML.
fn end_of(start_tag: &str) -> Option<String> {
    let mut words = start_tag.strip_prefix('<')?.trim_end_matches('>').split_whitespace();
    let name = words.next()?;
    let is_block =
        name == "x" || ebi::is_component(&name.to_ascii_lowercase()) || words.any(|word| word.starts_with("x-"));
    is_block.then(|| format!("</{name}>"))
}
