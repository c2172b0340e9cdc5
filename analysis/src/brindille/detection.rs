//! Telling Brindille from the HTML, Smarty, Mustache and Jinja that share its extensions.

use std::path::Path;

use neutral_syntax::brindille::{CATALOGUE, MODULE_FILE};
use neutral_syntax::catalogue::Category;

use crate::dialect::completion::is_name_character;

/// Tags of Smarty, Jinja and Django, Blade, and Go, which may all hold something that looks like Brindille.
const FOREIGN_TAGS: [&str; 12] = [
    "{if ",
    "{/if}",
    "{foreach ",
    "{include ",
    "{literal}",
    "{% ",
    "{%- ",
    "@extends(",
    "@section(",
    "@endif",
    "{{end}}",
    "{{ end }}",
];

/// The folder of the module that a file belongs to.
pub(super) fn module_of(path: &Path) -> Option<&Path> {
    // Other programs have a file of this name too, but theirs have sections.
    let is_pahekos = |(text, _): (String, _)| !text.lines().any(|line| line.starts_with('['));
    path.ancestors()
        .skip(1)
        .find(|folder| neutral_syntax::encoding::read_text(&folder.join(MODULE_FILE)).is_ok_and(is_pahekos))
}

fn leading_name(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(is_name_character).len()]
}

/// Whether what follows a `{{` can only be Brindille.
fn is_unmistakable(tag: &str) -> bool {
    let tag = tag.trim_start();
    let is_known = |category, text: &str| CATALOGUE.find(category, leading_name(text)).is_some();
    match tag.split_at_checked(1) {
        Some((":", rest)) => is_known(Category::Function, rest),
        Some(("#", rest)) => rest.starts_with("foreach from=") || rest.starts_with("foreach count="),
        Some(("$", rest)) => {
            let after = rest.trim_start_matches(|part| is_name_character(part) || part == '.');
            rest.starts_with("_GET.")
                || rest.starts_with("_POST.")
                || after.strip_prefix('|').is_some_and(|filter| filter.starts_with(char::is_alphabetic))
        }
        _ => tag.starts_with("if $") || tag.starts_with("if !$") || tag.starts_with("* -*- brindille"),
    }
}

pub(super) fn recognises(path: &Path, text: &str) -> bool {
    let has_own_tag = || text.match_indices("{{").any(|(at, _)| is_unmistakable(&text[at + 2..]));
    let has = |tag: &&str| {
        text.match_indices(tag).any(|(at, _)| !text[..at].ends_with('{') && !text[at + tag.len()..].starts_with('}'))
    };
    match module_of(path) {
        Some(_) => has_own_tag() || !FOREIGN_TAGS.iter().any(has),
        None => has_own_tag() && !FOREIGN_TAGS.iter().any(has),
    }
}
