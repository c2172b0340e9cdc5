//! The `html-*` and `a11y-*` rules: what a browser makes of each page that a template can print.
//!
//! A [`Page`] reads the flow graph once. Each open element, attribute and id carries the set of paths on which it is
//! there, so a fault is a set of paths too, and `report` says one of them in words.

mod accessibility;
mod aria;
mod attributes;
mod blame;
mod ids;
mod names;
mod partners;
mod report;
pub(crate) mod rules;
mod spot;
#[cfg(test)]
mod tests;
mod tokenizer;
mod tree;

use std::path::Path;

use neutral_syntax::Span;

use super::Lint;
use crate::base::context::{Context, fingerprint};
use crate::base::paths::slashed;
use crate::flow::paths::{self, Logic, Paths, Reader, Unknown};
use crate::flow::{Text, Value, vocabulary};
use crate::model::{File, Indexed, Namespace, Role};
use attributes::Attribute;
use ids::Ids;
pub(crate) use partners::partners;
use report::Fault;
use tokenizer::Lexer;
use tree::Tree;

/// Templates with these extensions make something other than HTML, even if it has tags.
const OTHER_EXTENSIONS: [&str; 17] = [
    "atom", "css", "csv", "eml", "ics", "js", "json", "md", "rss", "sql", "svg", "toml", "txt", "xml", "xsl", "yaml",
    "yml",
];
/// A file with one of these words in its name is likely to be half of a pair.
const HALVES: [&str; 12] =
    ["begin", "bottom", "close", "end", "foot", "footer", "head", "header", "open", "start", "top", "epilogue"];

/// How much of a page an output is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// All that the browser gets, be that a document or a fragment.
    Whole,
    /// Something unknown may stand before and after it.
    Part,
}

/// How to check what a file prints. `None` if it is checked as part of the files that include it.
pub(crate) fn extent_of<L: Indexed>(file: File<L>) -> Option<Extent> {
    let path = slashed(file.path());
    let is_included = match file.index.count(file.cx, Namespace::Template, Role::Uses, &path) {
        0 => false,
        1 => file.index.includers(file.cx, file.path()) != [file.path()],
        _ => true,
    };
    if is_included {
        return None;
    }
    let name = file.path().file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_half = name.starts_with('_') || name.split(['-', '_', '.']).any(|word| HALVES.contains(&word));
    // A name that is computed as a whole would fit every file.
    let patterns = file.index.computed_names(file.cx, Namespace::Template, Role::Uses).patterns_for(&path);
    let may_be_included = patterns.iter().any(|pattern| pattern.len() > 1);
    Some(if is_half || may_be_included { Extent::Part } else { Extent::Whole })
}

fn makes_html(template: &Path) -> bool {
    let name = template.file_name().unwrap_or_default().to_string_lossy();
    // As in `feed.xml.ntpl`.
    !name.split('.').skip(1).any(|extension| OTHER_EXTENSIONS.iter().any(|other| extension.eq_ignore_ascii_case(other)))
}

pub(crate) fn check<L: Indexed>(lint: &mut Lint<L>, output: &Value, extent: Extent) {
    let file = lint.file;
    if !output.has_tags() || !makes_html(file.path()) {
        return;
    }
    let mut page = Page::new(file.cx, extent);
    let ending = paths::read(&mut page, output);
    if page.is_xml {
        return;
    }
    if !ending.is_complete {
        let message = "this page has too many paths or elements to follow to its end, so its markup is not checked";
        lint.report(&rules::INCOMPLETE, Span::default(), message);
        return;
    }
    let mut finished = Paths::NONE;
    for (paths, lexer) in &ending.states {
        if page.end_of_page(lexer, *paths) {
            finished = page.logic.sets.either(finished, *paths);
        }
    }
    page.close_all(finished);
    page.check_references();
    page.check_document(finished);
    page.check_nonces(file);
    page.report(lint, finished, ending.exited);
}

/// All that is known of the pages that one output can be.
struct Page<'a> {
    cx: &'a Context<'a>,
    extent: Extent,
    logic: Logic<'a>,
    tree: Tree<'a>,
    /// Those of the tags that have not ended yet.
    attributes: Vec<Attribute<'a>>,
    ids: Ids<'a>,
    document: accessibility::Document<'a>,
    faults: Vec<Fault<'a>>,
    is_xml: bool,
}

impl<'a> Page<'a> {
    fn new(cx: &'a Context<'a>, extent: Extent) -> Page<'a> {
        Page {
            cx,
            extent,
            logic: Logic::default(),
            tree: Tree::default(),
            attributes: Vec::new(),
            ids: Ids::default(),
            document: Default::default(),
            faults: Vec::new(),
            is_xml: false,
        }
    }
}

impl<'a> Reader<'a> for Page<'a> {
    type State = Lexer<'a>;

    fn logic(&mut self) -> &mut Logic<'a> {
        &mut self.logic
    }

    fn text(&mut self, lexer: &mut Lexer<'a>, paths: Paths, text: &'a Text) -> bool {
        self.cx.give_way();
        self.read_text(lexer, paths, text)
    }

    fn unknown(&mut self, lexer: &mut Lexer<'a>, paths: Paths, unknown: Unknown) {
        self.read_unknown(lexer, paths, unknown);
    }

    fn ignores_plain_text(&self, lexer: &Lexer<'a>) -> bool {
        lexer.is_in_raw_text() || (lexer.is_between_tags() && !self.tree.minds_text())
    }

    fn progress(&self) -> u64 {
        fingerprint((self.tree.progress(), self.ids.count(), self.attributes.len()))
    }

    fn widen(lexer: &mut Lexer<'a>) {
        lexer.forget_details();
    }

    fn has_given_up(&self) -> bool {
        self.is_xml || self.tree.is_too_deep()
    }
}
