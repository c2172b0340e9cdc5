//! Follows data through Neutral templates by running them on [`Value`]s instead of text.
//!
//! Each file is run as if it were a page, with the engine's scope rules, and then each of its snippets that this did
//! not play. A snippet or an included file is run once for each distinct set of things that it reads from its
//! caller's scope: see [`calls`].

mod bifs;
mod calls;
mod conditions;
mod guards;
mod names;
mod schema;
mod scope;
mod tables;

use std::borrow::Cow;

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Block, Item, Modifier};
use smallvec::{SmallVec, smallvec};

use super::File;
use super::mentions;
use super::rules::{self, Lint};
use crate::base::{Diagnostic, paths};
use crate::flow::{Content, Value};
use crate::lints::markup::{self, Extent};
use crate::model::leftovers::free_later;
use crate::model::{Namespace, Role};
pub(super) use calls::Summaries;
use scope::{Definitions, Scope, Slot};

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
    /// The id of the BIF in front of the `else` that is about to run.
    before_else: Option<u32>,
}

pub(super) fn check(file: File) -> Vec<Diagnostic> {
    let mut flow = Flow::new(file);
    let page = flow.page(file);
    flow.check_page(file, &page);
    flow.each_unplayed_snippet(file, |flow, output| {
        flow.lint(file, |lint| rules::unescaped_request_data::check(lint, &output));
        if flow.can_check_markup(file) {
            flow.lint(file, |lint| markup::check(lint, &output, Extent::Part));
        }
    });
    let (missed, is_exhausted) = (std::mem::take(&mut flow.missed), flow.calls.was_cut_off);
    flow.lint(file, |lint| {
        missed.into_iter().for_each(|play| rules::snippet_out_of_scope::check(lint, file.document.bif(play)));
        if is_exhausted {
            rules::incomplete_analysis::report(lint);
        }
    });
    let mut findings = flow.scope.take_findings();
    free_later((page, flow));
    findings
        .iter_mut()
        .filter(|finding| file.index.untracked(&finding.place.path).is_none())
        .for_each(|finding| move_into_template(file, finding));
    findings
}

/// What the file prints as a page, and what each snippet prints that the page does not play.
pub(super) fn outputs(file: File) -> Vec<Value> {
    let mut flow = Flow::new(file);
    let mut outputs = vec![flow.page(file)];
    flow.each_unplayed_snippet(file, |_, output| outputs.push(output));
    outputs
}

fn is_else(bif: Bif) -> bool {
    bif.kind() == Some(BifKind::Else) && !bif.has(Modifier::Not)
}

/// Whether two BIFs test the same condition, each with the other's sense.
fn are_opposite(first: Bif, second: Bif) -> bool {
    use BifKind::*;
    first.kind() == second.kind()
        && matches!(first.kind(), Some(Array | Bool | Contains | Defined | Filled | Same))
        && first.has(Modifier::Not) != second.has(Modifier::Not)
        && mentions::subject(first).source() == mentions::subject(second).source()
}

/// A locale file is no template, so what goes wrong in it is shown at a BIF that loads it.
fn move_into_template(file: File, finding: &mut Diagnostic) {
    let path = paths::slashed(&finding.place.path);
    if let Some((home, loader)) = file.loaders_of(Namespace::LocaleFile, &path).next() {
        let inside = std::mem::replace(&mut finding.place, home.source.place(loader.span()));
        finding.message.insert_str(0, &format!("in `{}`, ", file.cx.shown(&inside.path)));
        finding.relate(inside, "it does its harm here");
    }
}

impl Flow {
    fn new(file: File) -> Flow {
        Flow {
            scope: Scope::default(),
            calls: calls::Calls::new(file),
            fuel: FUEL,
            repeats: 0,
            missed: Vec::new(),
            is_in_page: true,
            before_else: None,
        }
    }

    /// What the file prints as a page.
    fn page(&mut self, file: File) -> Value {
        // An included file is also checked from each file that includes it, where the real scope is known.
        if file.index.count(file.cx, Namespace::Template, Role::Uses, &paths::slashed(file.path())) == 0 {
            self.scope.set(Slot::guessing(), Value::opaque());
        }
        let page = self.block(file, file.document.root(), true);
        self.is_in_page = false;
        page
    }

    fn check_page(&mut self, file: File, page: &Value) {
        let extent = markup::extent_of(file).filter(|_| self.can_check_markup(file));
        let moved =
            if self.scope.has_moved_output() { Value::opaque().holding(Content::Elements) } else { Value::default() };
        let whole = Value::sequence(vec![moved, page.clone()]);
        let (harms, faults) = file.side_by_side(
            |file| Lint::findings_of(file, |lint| rules::unescaped_request_data::check(lint, page)),
            |file| extent.map(|extent| Lint::findings_of(file, |lint| markup::check(lint, &whole, extent))),
        );
        for finding in harms.into_iter().chain(faults.unwrap_or_default()) {
            self.scope.report(finding.into());
        }
    }

    fn each_unplayed_snippet(&mut self, file: File, mut visit: impl FnMut(&mut Flow, Value)) {
        for bif in file.document.live_bifs().filter(|bif| bif.kind() == Some(BifKind::Snippet) && bif.arrow().is_some())
        {
            if !self.scope.has_played(file, bif) {
                let checkpoint = self.scope.checkpoint();
                let output = self.block(file, bif.code(), false);
                self.scope.undo_checks(checkpoint);
                visit(self, output);
            }
        }
    }

    /// While a BIF lacks its end, nothing is known of where its branch ends.
    fn can_check_markup(&self, file: File) -> bool {
        !self.calls.was_cut_off && file.document.outline.problems().is_empty()
    }

    fn lint(&mut self, file: File, check: impl FnOnce(&mut Lint)) {
        let mut lint = Lint::new(file);
        check(&mut lint);
        lint.found.into_iter().for_each(|finding| self.scope.report(finding.into()));
    }

    /// What a block prints. `keep` lets its definitions outlive it.
    fn block(&mut self, file: File<'_>, block: Block<'_>, keep: bool) -> Value {
        let checkpoint = self.scope.checkpoint();
        let mut parts = neutral_syntax::with_stack(|| self.parts(file, block.trim_trivia()));
        if !keep && self.scope.checkpoint() > checkpoint {
            let checks = self.scope.undo_checks(checkpoint);
            self.scope.leave_block(checkpoint);
            checks.into_iter().for_each(|(slot, known)| self.scope.set(slot, known));
        }
        Value::sequence_of(&mut parts)
    }

    fn parts(&mut self, file: File<'_>, block: Block<'_>) -> SmallVec<[Value; 8]> {
        let mut parts = SmallVec::<[Value; 8]>::new();
        // Whitespace is held back, because it is trimmed if nothing is printed before it or after it.
        let mut gap = SmallVec::<[Span; 2]>::new();
        // The BIF right before this item, if the last part is its output and nothing else.
        let mut previous_bif = None;
        let mut last_bif: Option<Bif> = None;
        for item in block.items() {
            let (value, bif) = match item {
                Item::Comment(_) => continue,
                Item::Text(span) if span.trim(file.text()).is_empty() => {
                    gap.push(span);
                    continue;
                }
                Item::Text(span) => (schema::printed_text(file, span), None),
                Item::Bif(bif) => {
                    self.before_else = last_bif.filter(|_| is_else(bif)).map(Bif::id);
                    (self.bif(file, bif), Some(bif))
                }
            };
            last_bif = bif;
            // Of a BIF and its alternative one or the other prints, never both.
            if let (Some(before), Some(bif), Some(last)) = (previous_bif.take(), bif, parts.last_mut())
                && (is_else(bif) || are_opposite(before, bif))
            {
                if last.may_be_empty() {
                    *last = if is_else(bif) { last.or_else(&value) } else { last.or_opposite(&value) };
                    gap.clear();
                }
                continue;
            }
            if value.is_empty() {
                continue;
            }
            if !parts.is_empty() && !gap.is_empty() {
                parts.extend(gap.iter().map(|&span| Value::text(&file.document.source, span)));
            }
            gap.clear();
            if bif.is_some_and(is_else) {
                parts.push(value.or_empty());
            } else {
                parts.push(value);
                previous_bif = bif;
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
        let mut outputs = SmallVec::<[Value; 2]>::new();
        let mut definitions = Definitions::new();
        for option in options {
            outputs.push(run(self, option));
            if self.scope.checkpoint() > checkpoint {
                definitions.extend(self.scope.changes_since(checkpoint));
                self.scope.roll_back(checkpoint);
            }
        }
        self.scope.join(outputs.len(), definitions);
        Value::choice(outputs)
    }

    /// What a BIF's code prints if it runs.
    fn conditional(&mut self, file: File<'_>, bif: Bif<'_>) -> Value {
        self.behind_test(file, bif, |flow| flow.optional_code(file, bif))
    }

    fn optional_code(&mut self, file: File<'_>, bif: Bif<'_>) -> Value {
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
        let is_free_choice =
            value.has_request() && (tables::is_key_of_own_table(file, mention) || tables::is_key_of_form(mention));
        if !is_free_choice {
            self.lint(file, |lint| rules::names::check(lint, mention, &value));
        }
        crate::flow::shapes::spellings(&value).into_iter().map(Cow::Owned).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::graph;
    use crate::testing::tester::Tester;

    #[test]
    fn the_graph_has_places_conditions_and_loops() {
        graph::check::<crate::languages::neutral::Neutral>(
            &Tester { language: "neutral", page: "page.ntpl" },
            |file| Flow::new(file).page(file),
            &[
                "{:bool; a >> ( :}{:;b:}{:bool; a >> ) :}",
                "{:bool; a >> «(» :}{:bool; b >> «)» :}",
                "{:bool; a >> «(» :}{:else; «(» :}",
                "{:bool; a >> ( :}-{:!bool; a >> - :}{:else; ) :}",
                "{:bool; a >> ( :}{:!bool; a >> - :}-{:bool; a >> ) :}",
                "{:same; /{:;a:}/1/ >> ( :}-{:same; /{:;a:}/1/ >> ) :}",
                "{:same; /{:;a:}/1/ >> «(» :}-{:same; /{:;a:}/2/ >> «)» :}",
                "{:coalesce; {:bool; a >> ( :}{:code; - :} :}{:bool; a >> ) :}",
                "{:bool; a >> «(» :}{:each; l k a >> {:bool; a >> «)» :} :}",
                "{:filled; l >> ( :}{:each; l k a >> «)» :}",
                "({:for; n 1..3 >> «)» :}",
                "{:snip; start >> {:bool; a >> ({:;b:} :} :}{:snip; start :}{:else; - :}{:bool; a >> ) :}",
                "{:bool; a >> ( :}{:include; #/end.ntpl :}\n//- end.ntpl\n{:bool; a >> ) :}{:bool; b >> «(» :}",
            ],
        );
    }
}
