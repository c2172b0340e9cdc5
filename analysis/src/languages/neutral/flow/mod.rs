//! Follows data through Neutral templates by running them on [`Value`]s instead of text.
//!
//! Each file is run as if it were a page, with the engine's scope rules, and then each of its snippets that this did
//! not play. A snippet or an included file is run once for each distinct set of things that it reads from its
//! caller's scope: see [`calls`].

mod bifs;
mod calls;
mod names;
mod scope;

use std::borrow::Cow;

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Block, Item, Modifier};
use smallvec::{SmallVec, smallvec};

use super::File;
use super::mentions::{self, NameKind, Role};
use super::rules::{self, Lint};
use crate::base::{Diagnostic, paths};
use crate::flow::Value;
pub(super) use calls::Summaries;
use scope::{Scope, Slot};

/// How many BIFs may be visited for one file before calls and second passes of loops are no longer followed.
const FUEL: usize = 2_000_000;

/// What a name can be, with holes. Nearly every name is written out.
type Spellings<'a> = SmallVec<[Cow<'a, str>; 1]>;

struct Flow {
    scope: Scope,
    calls: calls::Calls,
    fuel: usize,
    /// How many of the loops around are in their second pass.
    repeats: usize,
    /// The BIFs with which the page itself played a name while no such snippet was in scope.
    missed: Vec<u32>,
    is_in_page: bool,
}

pub(super) fn check(file: File) -> Vec<Diagnostic> {
    let mut flow = Flow {
        scope: Scope::default(),
        calls: calls::Calls::new(file),
        fuel: FUEL,
        repeats: 0,
        missed: Vec::new(),
        is_in_page: true,
    };
    // An included file is also checked from each file that includes it, where the real scope is known.
    if file.index.count(file.cx, NameKind::Template, Role::Uses, &paths::slashed(file.path())) == 0 {
        flow.scope.set(Slot::guessing(), Value::opaque());
    }
    let page = flow.block(file, file.document.root(), true);
    flow.is_in_page = false;
    flow.lint(file, |lint| rules::unescaped_request_data::check(lint, &page));
    for bif in file.document.live_bifs().filter(|bif| bif.kind() == Some(BifKind::Snippet) && bif.arrow().is_some()) {
        if !flow.scope.has_played(file, bif) {
            let output = flow.block(file, bif.code(), false);
            flow.lint(file, |lint| rules::unescaped_request_data::check(lint, &output));
        }
    }
    let (missed, is_exhausted) = (std::mem::take(&mut flow.missed), flow.calls.was_cut_off);
    flow.lint(file, |lint| {
        missed.into_iter().for_each(|play| rules::snippet_out_of_scope::check(lint, file.document.bif(play)));
        if is_exhausted {
            rules::incomplete_analysis::report(lint);
        }
    });
    let mut findings = flow.scope.take_findings();
    if file.document.is_large() {
        rayon::spawn(move || drop((page, flow)));
    }
    findings
        .iter_mut()
        .filter(|finding| file.index.untracked(&finding.place.path).is_none())
        .for_each(|finding| move_into_template(file, finding));
    findings
}

/// Whether a BIF runs just when the one before it does not: an `else`, or the same condition with the opposite sense.
fn is_alternative(before: Option<Bif>, bif: Bif) -> bool {
    use BifKind::*;
    let is_opposite = |before: Bif| {
        before.kind() == bif.kind()
            && before.has(Modifier::Not) != bif.has(Modifier::Not)
            && mentions::subject(before).source() == mentions::subject(bif).source()
    };
    match bif.kind() {
        Some(Else) => !bif.has(Modifier::Not),
        Some(Array | Bool | Contains | Defined | Filled | Same) => before.is_some_and(is_opposite),
        _ => false,
    }
}

/// A locale file is no template, so what goes wrong in it is shown at a BIF that loads it.
fn move_into_template(file: File, finding: &mut Diagnostic) {
    let path = paths::slashed(&finding.place.path);
    if let Some((home, loader)) = file.loaders_of(NameKind::LocaleFile, &path).next() {
        let inside = std::mem::replace(&mut finding.place, home.source.place(loader.span()));
        finding.message.insert_str(0, &format!("in `{}`, ", file.cx.shown(&inside.path)));
        finding.relate(inside, "it does its harm here");
    }
}

impl Flow {
    fn lint(&mut self, file: File, check: impl FnOnce(&mut Lint)) {
        let mut lint = Lint::new(file);
        check(&mut lint);
        lint.found.into_iter().for_each(|finding| self.scope.report(finding.into()));
    }

    /// What a block prints. `keep` lets its definitions outlive it.
    fn block(&mut self, file: File<'_>, block: Block<'_>, keep: bool) -> Value {
        let checkpoint = self.scope.checkpoint();
        let parts = neutral_syntax::with_stack(|| self.parts(file, block.trim_trivia()));
        if !keep {
            self.scope.leave_block(checkpoint);
        }
        Value::sequence(parts)
    }

    fn parts(&mut self, file: File<'_>, block: Block<'_>) -> Vec<Value> {
        let mut parts: Vec<Value> = Vec::with_capacity(8);
        // Whitespace is held back, because it is trimmed if nothing is printed before it or after it.
        let mut gap = SmallVec::<[Span; 2]>::new();
        // Whether the last part is the output of the BIF before this one.
        let (mut follows_bif, mut last_bif) = (false, None);
        for item in block.items() {
            let value = match item {
                Item::Comment(_) => continue,
                Item::Text(span) if file.text()[span].trim().is_empty() => {
                    gap.push(span);
                    continue;
                }
                Item::Text(span) => Value::text(&file.document.source.text, span),
                Item::Bif(bif) => self.bif(file, bif),
            };
            let is_else = matches!(item, Item::Bif(bif) if is_alternative(last_bif.replace(bif), bif));
            match parts.pop_if(|_| is_else && follows_bif) {
                // One or the other prints, never both and never neither.
                Some(previous) if previous.may_be_empty() => {
                    let is_condition = matches!(item, Item::Bif(bif) if bif.kind() != Some(BifKind::Else));
                    let value = if is_condition { Value::choice(value.filled_options()) } else { value };
                    parts.push(Value::choice(previous.filled_options().chain([value])));
                    gap.clear();
                    follows_bif = false;
                }
                Some(previous) => {
                    parts.push(previous);
                    follows_bif = false;
                }
                None if value.is_empty() => follows_bif = false,
                None => {
                    if !parts.is_empty() {
                        parts.extend(gap.iter().map(|&span| Value::text(&file.document.source.text, span)));
                    }
                    gap.clear();
                    parts.push(if is_else { value.or_empty() } else { value });
                    follows_bif = !is_else && matches!(item, Item::Bif(_));
                }
            }
        }
        parts
    }

    /// Runs alternatives from the same scope. What any of them defines may be defined afterwards.
    fn branches<T>(
        &mut self,
        options: impl IntoIterator<Item = T>,
        mut run: impl FnMut(&mut Self, T) -> Value,
    ) -> Value {
        let checkpoint = self.scope.checkpoint();
        let (mut outputs, mut definitions) = (Vec::new(), Vec::new());
        for option in options {
            outputs.push(run(self, option));
            definitions.push(self.scope.changes_since(checkpoint));
            self.scope.roll_back(checkpoint);
        }
        self.scope.join(definitions);
        Value::choice(outputs)
    }

    /// What a BIF's code prints if it runs.
    fn conditional(&mut self, file: File<'_>, bif: Bif<'_>) -> Value {
        if !bif.has(Modifier::Scope) {
            return self.block(file, bif.code(), false);
        }
        let mut output = Value::default();
        self.branches([true, false], |flow, runs| {
            if runs {
                output = flow.block(file, bif.code(), true);
            }
            Value::default()
        });
        output
    }

    /// Runs the name that a BIF uses, checks it, and returns its spellings.
    fn checked_name<'a>(&mut self, file: File<'_>, bif: Bif<'a>) -> Spellings<'a> {
        let Some(mention) = mentions::first(bif) else { return Spellings::new() };
        if let Some(name) = mention.name.literal() {
            return smallvec![name];
        }
        let value = self.block(file, mention.name, false);
        self.lint(file, |lint| rules::names::check(lint, mention, &value));
        crate::flow::shapes::spellings(&value).into_iter().map(Cow::Owned).collect()
    }
}
