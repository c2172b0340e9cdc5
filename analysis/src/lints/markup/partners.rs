//! The start and end tags that belong together, for the editor.

use neutral_syntax::Span;

use super::spot::Spot;
use super::{Extent, Page};
use crate::flow::{Value, paths};
use crate::ide::Features;
use crate::model::{File, Frontend};

/// The names of the tags in `file` that pair up with the one at `offset`, that one included, in order. `outputs` gives
/// all that the file can print.
pub(crate) fn partners<L: Frontend>(file: File<L>, offset: usize, outputs: fn(File<L>) -> Vec<Value>) -> Vec<Span> {
    let Some(name) = tag_name_at(file.text(), offset) else { return Vec::new() };
    if let Some(pair) = pair_of_construct(file, name) {
        return pair.into();
    }
    let mut pairs = Vec::new();
    for output in outputs(file) {
        pairs.extend(pairs_called(file, &output, &file.text()[name]));
    }
    // Either branch of a condition may open what one tag closes.
    let mut names = vec![name];
    let mut next = 0;
    while let Some(&known) = names.get(next) {
        next += 1;
        for partner in pairs.iter().filter(|pair| pair.contains(&known)).flatten() {
            if !names.contains(partner) {
                names.push(*partner);
            }
        }
    }
    names.sort();
    if names.len() > 1 { names } else { Vec::new() }
}

fn tag_name_at(text: &str, offset: usize) -> Option<Span> {
    let is_in_name = |letter: char| letter.is_ascii_alphanumeric() || letter == '-';
    let (before, after) = text.split_at_checked(offset)?;
    let before = before.trim_end_matches(is_in_name);
    let name = Span::new(before.len(), text.len() - after.trim_start_matches(is_in_name).len());
    (!name.is_empty() && (before.ends_with('<') || before.ends_with("</"))).then_some(name)
}

/// In a language whose constructs are elements, the parser has paired the tags.
fn pair_of_construct<L: Frontend>(file: File<L>, name: Span) -> Option<[Span; 2]> {
    let word = &file.text()[name];
    file.constructs_around(name.start()).into_iter().find_map(|construct| {
        let inside = file.text()[construct].strip_prefix('<')?.strip_prefix(word)?;
        inside.strip_suffix('>')?.strip_suffix(word)?.strip_suffix("</")?;
        let pair =
            [Span::at(construct.start() + 1, word.len()), Span::at(construct.end() - 1 - word.len(), word.len())];
        pair.contains(&name).then_some(pair)
    })
}

/// The pairs of which both names are written in the file, and spelt just so.
fn pairs_called<L: Frontend>(file: File<L>, output: &Value, name: &str) -> Vec<[Span; 2]> {
    let mut page = Page::new(file.cx, Extent::Part);
    paths::read(&mut page, output);
    let span_of = |tag: Spot| {
        let place = Some(tag.name()).filter(|written| written.as_str() == name)?.exact_place(file.cx)?;
        (place.path == *file.path()).then_some(place.span)
    };
    let mut pairs = Vec::new();
    for pair in &page.tree.pairs {
        if let (Some(start), Some(end)) = (span_of(page.tree.elements[pair.element].spot), span_of(pair.end)) {
            pairs.push([start, end]);
        }
    }
    pairs
}
