//! What an element's neighbours decide: whose `x-else` or `x-empty` it is, and whether its whitespace is trimmed.

use super::html::{Piece, Tag};
use super::text::Edge;

/// A piece, with the `x-else` and `x-empty` elements that belong to it.
pub(super) struct Item {
    pub(super) piece: Piece,
    pub(super) followers: Vec<Tag>,
    pub(super) edges: [Edge; 2],
}

/// Whether it does not keep the whitespace beside it from being trimmed at its parent's edge.
fn is_see_through(piece: &Piece) -> bool {
    match piece {
        Piece::Tag(tag) => {
            &*tag.name.text == "x"
                || tag.has("x-component")
                || tag.has("x-block")
                || (&*tag.name.text == "script" && tag.has("x-as"))
        }
        other => matches!(other, Piece::Comment),
    }
}

/// Whether `tag` is the `x-else` of a condition or the `x-empty` of a loop.
fn follows(leader: &Tag, tag: &Tag) -> bool {
    (tag.has("x-else") && leader.has("x-if")) || (tag.has("x-empty") && leader.has("x-each"))
}

/// Sorts a tag's children. Those that follow the tag itself go to `followers`.
pub(super) fn sort_children(text: &str, parent: &mut Tag, own: &[&str], followers: &mut Vec<Tag>) -> Vec<Item> {
    let mut items = Vec::<Item>::with_capacity(parent.children.len());
    let mut leader = None::<usize>;
    // The first and the last that are not see-through.
    let mut ends = None::<[usize; 2]>;
    for piece in std::mem::take(&mut parent.children) {
        let last = leader.and_then(|index| match &items[index] {
            Item { piece: Piece::Tag(first), followers, .. } => Some((index, followers.last().unwrap_or(first))),
            _ => None,
        });
        let (mut item, mut clear) = (Item { piece, followers: Vec::new(), edges: [Edge::Shrunk; 2] }, true);
        match &mut item.piece {
            Piece::Tag(tag) if let Some((index, _)) = last.filter(|(_, last)| follows(last, tag)) => {
                items[index].followers.push(std::mem::take(tag));
                item.piece = Piece::Comment;
            }
            Piece::Tag(tag)
                if own.iter().any(|name| tag.has(name) && followers.iter().all(|known| !known.has(name))) =>
            {
                followers.push(std::mem::take(tag));
                item.piece = Piece::Comment;
            }
            Piece::Text(span) if text[*span].trim_ascii().is_empty() => clear = false,
            other => (clear, leader) = (is_see_through(other), Some(items.len())),
        }
        if !clear {
            ends = Some([ends.map_or(items.len(), |[first, _]| first), items.len()]);
        }
        items.push(item);
    }
    if let Some([first, last]) = ends {
        items[first].edges[0] = Edge::Trimmed;
        items[last].edges[1] = Edge::Trimmed;
    }
    items
}
