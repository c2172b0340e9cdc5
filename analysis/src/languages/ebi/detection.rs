//! Telling Ebi from plain HTML, and from Alpine.js, which has `x-` attributes too.

use neutral_syntax::ebi;

const OWN_ATTRIBUTES: [&str; 11] = [
    "x-each",
    "x-as",
    "x-with",
    "x-empty",
    "x-literal",
    "x-tag",
    "x-include",
    "x-component",
    "x-children",
    "x-block",
    "x-unescape",
];
/// Alpine's attributes, which all can go on with `:` or `.`.
const ALPINE: [&str; 15] = [
    "x-data",
    "x-init",
    "x-show",
    "x-bind",
    "x-on",
    "x-text",
    "x-html",
    "x-model",
    "x-for",
    "x-transition",
    "x-effect",
    "x-ref",
    "x-cloak",
    "x-teleport",
    "x-id",
];
const FOREIGN_MARKS: [&str; 5] = ["{% ", "{{ ", "@click", "alpinejs", "<x-"];

pub(super) fn recognises(text: &str) -> bool {
    let has_script = text.contains("<script type=\"ebi\"");
    if !(has_script || OWN_ATTRIBUTES.iter().any(|name| text.contains(name)) || text.contains("<x x-")) {
        return false;
    }
    // Only the parser can tell an attribute from the same word in a page about Ebi.
    let names = ebi::parse(text).directives;
    let has =
        |list: &[&str]| names.iter().any(|name| list.contains(&name.text.split([':', '.']).next().unwrap_or_default()));
    let is_on_x = names.iter().any(|name| text[..name.span.start()].ends_with("<x "));
    let is_foreign = |mark: &&str| text.match_indices(mark).any(|(at, _)| !text[..at].ends_with('"') || *mark != "{{ ");
    (has_script || is_on_x || has(&OWN_ATTRIBUTES)) && !has(&ALPINE) && !FOREIGN_MARKS.iter().any(is_foreign)
}
