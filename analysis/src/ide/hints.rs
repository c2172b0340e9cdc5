//! Inlay hints: the names of arguments, and what a distant end closes.

use neutral_syntax::Span;

use crate::model::answers::Hint;
use crate::model::{File, Frontend, Part};

/// An end this many lines below its start gets a hint.
const DISTANT_LINES: usize = 8;

pub(super) fn hints<L: Frontend>(file: File<L>, within: Span) -> Vec<Hint> {
    let lines = file.source().lines();
    let mut hints = L::argument_hints(file, within);
    for node in L::tree_within(file, within).descendants().filter(|node| L::part(node.kind()) == Part::Construct) {
        let construct = Span::from(node.text_range());
        if !within.touches(construct.end())
            || lines.line_of(construct.end()) - lines.line_of(construct.start()) < DISTANT_LINES
        {
            continue;
        }
        let head = match node.first_child_or_token() {
            Some(first) if L::part(first.kind()) == Part::Tag => first.text_range().into(),
            _ => Span::new(construct.start(), file.source().line_at(construct.start()).end().max(construct.start())),
        };
        if let Some(label) = L::caption(file, construct, head) {
            hints.push(Hint { offset: construct.end(), label, is_argument_name: false });
        }
    }
    hints.retain(|hint| within.touches(hint.offset));
    hints.sort_by_key(|hint| hint.offset);
    hints
}
