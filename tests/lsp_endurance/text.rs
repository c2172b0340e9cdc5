//! The client's own idea of lines and positions, written from the protocol and not from the server.

use std::ops::Range;

use fastrand::Rng;
use serde_json::{Value, json};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Utf8,
    Utf16,
}

/// A line and a character, from 0.
pub(crate) type Position = [usize; 2];

/// Without their endings.
pub(crate) fn lines(text: &str) -> Vec<Range<usize>> {
    let (mut lines, mut start) = (Vec::new(), 0);
    while let Some(end) = text[start..].find(['\r', '\n']).map(|length| start + length) {
        lines.push(start..end);
        start = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
    }
    lines.push(start..text.len());
    lines
}

pub(crate) fn as_json([line, character]: Position) -> Value {
    json!({"line": line, "character": character})
}

impl Unit {
    pub(crate) fn width(self, character: char) -> usize {
        if self == Unit::Utf8 { character.len_utf8() } else { character.len_utf16() }
    }

    /// A position inside a character means its start, and one beyond an end means that end.
    pub(crate) fn offset(self, text: &str, [line, character]: Position) -> usize {
        let Some(line) = lines(text).get(line).cloned() else { return text.len() };
        let mut used = 0;
        let beyond = text[line.clone()].char_indices().find(|&(_, next)| {
            used += self.width(next);
            used > character
        });
        beyond.map_or(line.end, |(at, _)| line.start + at)
    }

    /// Any unit of any line, so also the middle of a character, and now and then a place that does not exist.
    pub(crate) fn any_position(self, text: &str, random: &mut Rng) -> Position {
        const LARGEST: usize = u32::MAX as usize;
        let lines = lines(text);
        let line = random.usize(..lines.len());
        let width: usize = text[lines[line].clone()].chars().map(|character| self.width(character)).sum();
        match random.u8(..40) {
            0 => [lines.len() + random.usize(..3), random.usize(..9)],
            1 => [line, width + random.usize(1..9)],
            2 => [line, LARGEST],
            3 => [LARGEST, LARGEST],
            4..12 => [line, 0],
            _ => [line, random.usize(..=width)],
        }
    }

    /// Mostly short, and sometimes reversed.
    pub(crate) fn any_range(self, text: &str, random: &mut Rng) -> [Position; 2] {
        let start = self.any_position(text, random);
        let near = [start[0], start[1].saturating_add(random.usize(..12)).min(u32::MAX as usize)];
        match random.u8(..12) {
            0 => [start, self.any_position(text, random)],
            1 => [near, start],
            2..7 => [start, near],
            _ => [start, start],
        }
    }
}
