//! The loops in force at the cursor. That is more than the rules may assume: a loop that lacks its `:}` counts for all
//! that follows it, however that is indented, and so does any loop that plays the snippet or includes the file.

use neutral_syntax::neutral::{Bif, BifKind, names};
use rustc_hash::FxHashSet;

use super::Caret;
use crate::base::paths;
use crate::base::spelling::HOLE_TEXT;
use crate::languages::neutral::File;
use crate::languages::neutral::mentions::{self, Mention};
use crate::model::{Namespace, Role};

/// How many plays and includes are looked at for one name.
const MOST_CALLERS: usize = 64;
/// How many loops over another loop's variable are followed back to the data.
const MOST_STEPS: usize = 4;
/// How many different arrays one variable is taken to stand for.
const MOST_SOURCES: usize = 4;

pub(super) struct LoopVariable<'a> {
    pub(super) file: File<'a>,
    pub(super) binding: Mention<'a>,
    /// Whether no other known way leads to the cursor.
    pub(super) is_certain: bool,
}

/// A name that starts at the root of the data, with the file whose `local::` data it means.
pub(super) struct Rooted<'a> {
    pub(super) file: File<'a>,
    pub(super) name: String,
}

impl<'a> Caret<'a> {
    fn in_front_of(file: File<'a>, bif: Bif<'a>) -> Caret<'a> {
        Caret { file, bif, offset: bif.span().start() }
    }

    /// The BIFs whose code after `>>` holds the cursor, or may be meant to, the innermost first.
    pub(super) fn bodies_around(self) -> Vec<Bif<'a>> {
        let mut around: Vec<Bif> = std::iter::once(self.bif).chain(self.bif.ancestors()).collect();
        let outline = &self.file.document.outline;
        if !outline.problems().is_empty() {
            let earlier = outline.bifs(self.file.text()).take_while(|bif| bif.span().start() < self.offset);
            for unclosed in earlier.filter(|bif| !bif.is_closed() && bif.span().end() < self.offset) {
                let limit = unclosed.ancestors().find(|outer| outer.is_closed());
                if limit.is_none_or(|limit| limit.span().touches(self.offset)) {
                    around.push(unclosed);
                }
            }
            around.sort_by_key(|bif| std::cmp::Reverse(bif.span().start()));
        }
        around.retain(|bif| bif.arrow().is_some_and(|arrow| arrow.end() <= self.offset));
        around
    }

    /// The BIFs that play the snippet around the cursor or, outside any, include the file.
    fn callers(self, bodies: &[Bif<'a>]) -> Vec<Caret<'a>> {
        let File { cx, index, .. } = self.file;
        let (space, name) = match bodies.iter().find(|bif| bif.kind() == Some(BifKind::Snippet)) {
            Some(&snippet) => (Namespace::Snippet, mentions::spelling(mentions::subject(snippet))),
            None => (Namespace::Template, paths::slashed(self.file.path())),
        };
        let mut spellings = vec![&*name];
        // A name that is computed as a whole could be that of anything.
        let patterns = index.computed_names(cx, space, Role::Uses).patterns_for(&name).into_iter();
        spellings.extend(patterns.filter(|pattern| pattern.rsplit('/').next() != Some(HOLE_TEXT)));
        let uses = spellings.into_iter().flat_map(|spelling| index.find(cx, space, Role::Uses, spelling));
        uses.take(MOST_CALLERS).map(|(document, bif)| Caret::in_front_of(self.file.with(document), bif)).collect()
    }

    /// The nearest first.
    pub(super) fn loop_variables(self) -> Vec<LoopVariable<'a>> {
        let mut found = Vec::new();
        let mut places = vec![(self, true)];
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(&(caret, is_certain)) = places.get(next) {
            next += 1;
            let bodies = caret.bodies_around();
            for &body in bodies.iter().filter(|bif| matches!(bif.kind(), Some(BifKind::Each | BifKind::For))) {
                let bindings = mentions::of(body).filter(|mention| mention.role == Role::Defines);
                found.extend(bindings.map(|binding| LoopVariable { file: caret.file, binding, is_certain }));
            }
            if places.len() < MOST_CALLERS {
                let callers = caret.callers(&bodies);
                let is_only_way = is_certain && callers.len() == 1;
                let unseen = callers.into_iter().filter(|caller| seen.insert(caller.file.place(caller.bif.span())));
                places.extend(unseen.map(|caller| (caller, is_only_way)));
            }
        }
        found
    }

    /// What a name that may start with a loop's variable can mean, with a hole for each loop's key.
    pub(super) fn rooted_names(self, name: &str) -> Vec<Rooted<'a>> {
        self.rooted_within(name, MOST_STEPS)
    }

    fn rooted_within(self, name: &str, steps: usize) -> Vec<Rooted<'a>> {
        let first = names::keys(name).next().unwrap_or_default();
        let mut loops = if first.is_empty() { Vec::new() } else { self.loop_variables() };
        loops.retain(|variable| variable.binding.name.source() == first);
        let mut found = Vec::new();
        match loops.iter().position(|variable| variable.is_certain) {
            Some(innermost) => loops.truncate(innermost + 1),
            None => found.push(Rooted { file: self.file, name: name.to_owned() }),
        }
        if steps == 0 {
            return found;
        }
        for LoopVariable { file, binding, .. } in loops.into_iter().take(MOST_SOURCES) {
            // A loop's key or counter is no part of the data.
            let [Some(array), _, Some(value)] = mentions::each_parts(binding.bif) else { continue };
            if binding.bif.kind() != Some(BifKind::Each) || value.span() != binding.name.span() {
                continue;
            }
            let item = format!("{}->{HOLE_TEXT}{}", mentions::spelling(array), &name[first.len()..]);
            for rooted in Caret::in_front_of(file, binding.bif).rooted_within(&item, steps - 1) {
                if found.len() <= MOST_SOURCES && found.iter().all(|known| known.name != rooted.name) {
                    found.push(rooted);
                }
            }
        }
        found
    }
}
