//! How LayoutProcessor is typed.

use crate::ide::typing::{Structure, Typing};
use crate::model::cursor::leading_name;

pub(super) static TYPING: Typing = Typing {
    delimiters: &[],
    end_tag: None,
    branches: &["!else", "!elif"],
    structure: Structure::Indented { has_body, takes_branch },
};

/// VS Code's `layout.json` has the same rule.
fn has_body(line: &str) -> bool {
    (line.starts_with(['=', '!']) && line.ends_with(':')) || line.eq_ignore_ascii_case("!php")
}

fn takes_branch(line: &str) -> bool {
    let command = line.strip_prefix('!').map(leading_name).unwrap_or_default();
    ["if", "elseif", "elif"].iter().any(|known| known.eq_ignore_ascii_case(command))
}
