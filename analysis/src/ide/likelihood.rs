//! Which completion is most likely wanted: what is in scope, and what is written nearby, often and after the same text.

use std::path::Path;

use neutral_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::answers::{Completion, CompletionKind};
use crate::model::cursor::{Written, is_name_character};
use crate::model::{File, Frontend, Indexed, Namespace, Role};

/// What is read for one keystroke: of the own file on each side of the cursor, and of the start of any other.
const MOST_BYTES_OF_A_FILE: usize = 32 << 10;
const MOST_BYTES: usize = 384 << 10;
const MOST_FILES: usize = 150;

/// How many characters before two names are compared.
const LEAD_IN: usize = 48;
/// This many bytes from the cursor, the advantage of a near name has halved.
const NEAR: f32 = 300.0;

/// The names that are written around the cursor and in the nearest files.
pub(super) struct Surroundings<'a> {
    text_before: &'a str,
    names: Vec<Sighting<'a>>,
}

struct Sighting<'a> {
    written: Written,
    text: &'a str,
    /// From near 0 in a distant file to 4 beside the cursor.
    nearness: f32,
}

impl<'a> Sighting<'a> {
    fn name(&self) -> &'a str {
        &self.text[self.written.span]
    }
}

/// How many folders lie between two files.
pub(crate) fn folders_between(from: &Path, to: &Path) -> usize {
    let (from, to) = (from.as_os_str().as_encoded_bytes(), to.as_os_str().as_encoded_bytes());
    let shared = from.iter().zip(to).take_while(|(left, right)| left == right).count();
    from[shared..].iter().chain(&to[shared..]).filter(|&&byte| std::path::is_separator(byte.into())).count()
}

/// As many of the other files whose text is wanted as one keystroke may read, each with its distance, the nearest first.
pub(crate) fn nearest_files<'a, L: Indexed>(
    file: File<'a, L>,
    is_wanted: impl Fn(&str) -> bool,
) -> Vec<(usize, File<'a, L>)> {
    let others = file.project().filter(|other| *other != file && is_wanted(other.text()));
    let mut others: Vec<_> = others.map(|other| (folders_between(file.path(), other.path()), other)).collect();
    let order = |(folders, other): &(usize, File<'a, L>)| (*folders, other.path().as_os_str());
    if others.len() > MOST_FILES {
        others.select_nth_unstable_by_key(MOST_FILES, order);
        others.truncate(MOST_FILES);
    }
    others.sort_by_key(order);
    let mut bytes = 0;
    others.retain(|(_, other)| {
        bytes += other.text().len().min(MOST_BYTES_OF_A_FILE);
        bytes <= MOST_BYTES
    });
    others
}

/// For how many characters two texts end alike, whitespace aside.
fn shared_ending(left: &str, right: &str) -> usize {
    fn backwards(text: &str) -> impl Iterator<Item = u8> {
        text.bytes().rev().take(4 * LEAD_IN).filter(|byte| !byte.is_ascii_whitespace())
    }
    backwards(left).zip(backwards(right)).take(LEAD_IN).take_while(|(left, right)| left == right).count()
}

impl<'a> Surroundings<'a> {
    /// `word` is what the completion replaces.
    pub(super) fn of<L: Frontend>(file: File<'a, L>, word: Span) -> Surroundings<'a> {
        let mut names = Vec::new();
        let around = Span::new(word.start().saturating_sub(MOST_BYTES_OF_A_FILE), word.end() + MOST_BYTES_OF_A_FILE);
        for written in L::written_names(file, around).into_iter().filter(|it| !it.span.touches(word.start())) {
            let distance = written.span.start().abs_diff(word.start()) as f32;
            names.push(Sighting { written, text: file.text(), nearness: 1.0 + 3.0 / (1.0 + distance / NEAR) });
        }

        for (folders, other) in nearest_files(file, |_| true) {
            let nearness = 0.6 / (1 + folders) as f32;
            for written in L::written_names(other, Span::new(0, MOST_BYTES_OF_A_FILE)) {
                names.push(Sighting { written, text: other.text(), nearness });
            }
        }
        Surroundings { text_before: &file.text()[..word.start()], names }
    }

    /// Whether a variable's key follows the same keys as the cursor does.
    fn has_same_parent(&self, sighting: &Sighting, is_first_key: bool) -> bool {
        let parent = &sighting.text[sighting.written.parent];
        let before_parent = self.text_before.strip_suffix(parent);
        parent.is_empty() == is_first_key
            && (is_first_key || before_parent.is_some_and(|before| !before.ends_with(is_name_character)))
    }

    /// The keys that templates read at the same path. With no schema, nothing else tells of the application's data.
    pub(super) fn keys_in_use(&self, is_first_key: bool) -> impl Iterator<Item = &'a str> {
        let keys = self.names.iter().filter(|it| it.written.kind == CompletionKind::Variable && !it.written.is_local);
        keys.filter(move |it| self.has_same_parent(it, is_first_key)).map(Sighting::name)
    }

    /// For each name, its best sighting and a little for all the others.
    fn scores(&self, is_first_key: bool) -> FxHashMap<(u8, &'a str), f32> {
        let mut best_and_sum: FxHashMap<_, (f32, f32)> = FxHashMap::default();
        for sighting in &self.names {
            let Written { kind, span, .. } = sighting.written;
            let alike = shared_ending(self.text_before, &sighting.text[..span.start()]) as f32;
            let mut weight = sighting.nearness * (1.0 + alike * alike / 50.0);
            if kind == CompletionKind::Variable && !self.has_same_parent(sighting, is_first_key) {
                weight *= 0.1;
            }
            let (best, sum) = best_and_sum.entry((kind as u8, sighting.name())).or_default();
            *best = best.max(weight);
            *sum += weight;
        }
        best_and_sum.into_iter().map(|(name, (best, sum))| (name, best + sum.sqrt())).collect()
    }
}

/// The kind and the name under which an item is found among the written names.
fn identity(item: &Completion) -> (CompletionKind, &str) {
    match item.kind {
        CompletionKind::File | CompletionKind::Folder => {
            (CompletionKind::File, item.label.trim_end_matches('/').rsplit('/').next().unwrap_or_default())
        }
        kind => (kind, item.filter_text()),
    }
}

/// Items of which nothing is known keep their order.
pub(super) fn sort<L: Frontend>(
    file: File<L>,
    offset: usize,
    surroundings: &Surroundings,
    is_first_key: bool,
    items: &mut [Completion],
) {
    let scores = surroundings.scores(is_first_key);
    let mut scopes: FxHashMap<u8, FxHashSet<String>> = FxHashMap::default();
    for (kind, _) in items.iter().map(identity) {
        scopes.entry(kind as u8).or_insert_with(|| L::in_scope(file, offset, kind));
    }
    let is_in_scope = |(kind, name): (CompletionKind, &str)| {
        scopes[&(kind as u8)].contains(name) && (kind != CompletionKind::Variable || is_first_key)
    };
    let is_unused = |(kind, name): (CompletionKind, &str)| match kind {
        CompletionKind::Snippet => file.index.count(file.cx, Namespace::Snippet, Role::Uses, name) == 0,
        CompletionKind::Translation => file.index.count(file.cx, Namespace::Translation, Role::Uses, name) == 0,
        _ => false,
    };
    let waiting = items.iter().map(identity).filter(|&item| is_in_scope(item) && is_unused(item)).count();
    items.sort_by_cached_key(|item| {
        let (kind, name) = identity(item);
        let mut score = scores.get(&(kind as u8, name)).copied().unwrap_or_default();
        if is_in_scope((kind, name)) {
            let advantage = match kind {
                // A loop's variable and a param that is asked for are in scope for only a few lines.
                CompletionKind::Variable | CompletionKind::Param => 8.0,
                // What is defined and not used yet is waiting for its use. The fewer there are, the likelier each is.
                _ if is_unused((kind, name)) => 1.0 + 16.0 / (waiting as f32).sqrt(),
                _ => 1.0,
            };
            score = 2.0 * (score + advantage);
        }
        std::cmp::Reverse((score * 1000.0) as u64)
    });
}
