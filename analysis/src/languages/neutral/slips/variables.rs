//! Slips in the names of variables, and variables that are used as what they are not.

use neutral_syntax::neutral::{Bif, BifKind, Block, names};
use neutral_syntax::{Span, quoted};
use rustc_hash::FxHashMap;

use crate::base::Severity;
use crate::base::spelling::HOLE;
use crate::languages::neutral::document::has_fallback;
use crate::languages::neutral::json_files::Collection;
use crate::languages::neutral::mentions::{self, Mention};
use crate::languages::neutral::rules::Lint;
use crate::languages::neutral::{Document, File, Neutral, variables};
use crate::lints::rules::wrong_shape::{self, Abilities, Usage, Use, WRONG_SHAPE};
use crate::model::known::Known;
use crate::model::{Namespace, Role};

type Evidence<'a> = crate::lints::checks::evidence::Evidence<'a, Neutral>;

/// The keys of a name that are written out in full, as slices of its file.
pub(in crate::languages::neutral) fn written_keys<'a>(name: Block<'a>) -> impl Iterator<Item = &'a str> {
    let text = name.file_text();
    name.texts().flat_map(move |piece| {
        let is_first = piece.start() == name.span().start();
        let is_last = piece.end() == name.span().end();
        let written = &text[piece];
        let keys = names::keys(written.strip_prefix(names::LOCAL_PREFIX).unwrap_or(written));
        // A key that touches a BIF goes on in it.
        keys.filter(move |key| {
            let span = Span::of(key, text);
            (is_first || span.start() > piece.start()) && (is_last || span.end() < piece.end()) && !key.is_empty()
        })
    })
}

fn reads<'a>(bifs: impl Iterator<Item = Bif<'a>>) -> impl Iterator<Item = Mention<'a>> {
    bifs.flat_map(mentions::of).filter(|mention| (mention.kind, mention.role) == (Namespace::Variable, Role::Uses))
}

pub(super) fn keys_read(document: &Document) -> Vec<&str> {
    reads(document.live_bifs()).flat_map(|read| written_keys(read.name)).collect()
}

#[derive(Default)]
pub(super) struct Checker<'a> {
    /// For each rooted name and usage that was found in order, so that it is looked up once.
    passed: rustc_hash::FxHashSet<(String, Usage)>,
    /// The names that the file loops over.
    looped: Option<FxHashMap<&'a str, Span>>,
}

impl<'a> Checker<'a> {
    pub(super) fn check_read(&mut self, lint: &mut Lint<'a>, evidence: &mut Evidence<'a>, mention: Mention<'a>) {
        let (file, bif, name) = (lint.file, mention.bif, mention.name.source());
        let is_written_out = mention.name.bifs().next().is_none();
        let rooted = if is_written_out { variables::rooted_name(bif, mention.name.span().start(), name) } else { None };
        let Some(rooted) = rooted else {
            if is_written_out {
                return check_key_of_loop(lint, mention);
            }
            for key in written_keys(mention.name) {
                evidence.check_key(lint, (key, Span::of(key, file.text())), &[], false);
            }
            return;
        };
        let usage = match bif.kind() {
            Some(BifKind::Each | BifKind::Join) if !is_tested_for_shape(bif) => Usage::Looped,
            Some(BifKind::Variable) if !has_fallback(bif) && !is_tested_for_shape(bif) => Usage::Printed,
            _ => Usage::Other,
        };
        let seen = (rooted, usage);
        if self.passed.contains(&seen) {
            return;
        }
        let findings = lint.found.len();
        if !self.check_length(lint, mention) {
            check_rooted(lint, evidence, mention, &seen.0, usage);
        }
        if lint.found.len() == findings {
            self.passed.insert(seen);
        }
    }

    /// `list->length` needs no data to be doubted, if the file loops over `list`.
    fn check_length(&mut self, lint: &mut Lint<'a>, mention: Mention<'a>) -> bool {
        let file = lint.file;
        let Some(list) = mention.name.source().strip_suffix("->length") else { return false };
        let looped = self.looped.get_or_insert_with(|| {
            let loops = file.document.live_bifs().filter(|bif| bif.kind() == Some(BifKind::Each));
            reads(loops).map(|read| (read.name.source(), read.name.span())).collect()
        });
        let has_data = file.cx.settings.has_schema || !file.cx.pages_reaching(file.path()).is_empty();
        let Some(&each) = looped.get(list).filter(|_| !has_data) else { return false };
        let message = format!("{} is looped over, and a list has no `length`; test it with `filled`", quoted(list));
        lint.report(&WRONG_SHAPE, mention.name.span(), message)
            .at_level(Severity::Info)
            .relate(file.place(each), "the loop is here");
        true
    }
}

/// Whether the template itself asks what kind of value it has.
fn is_tested_for_shape(bif: Bif) -> bool {
    bif.ancestors().any(|outer| matches!(outer.kind(), Some(BifKind::Array | BifKind::Else)))
}

fn check_rooted<'a>(
    lint: &mut Lint<'a>,
    evidence: &mut Evidence<'a>,
    mention: Mention<'a>,
    rooted: &str,
    usage: Usage,
) {
    let file = lint.file;
    let File { cx, index, .. } = file;
    let (root, keys) = variables::in_recordings(rooted);
    let written: Vec<&str> = written_keys(mention.name).collect();
    let Some(&first) = keys.first() else { return };
    let is_local = rooted.starts_with(names::LOCAL_PREFIX);
    let local = if is_local { file.all_loaded(Namespace::DataFile) } else { Collection::default().into() };
    // A snippet or an included file sees the loop variables of whatever runs it.
    let is_bound =
        first == names::EVAL_RESULT || (!is_local && index.spread(cx, Namespace::Variable, Role::Defines, first) > 0);
    let known = (!is_bound).then(|| Known::of(cx, file.path(), &file.roots(&local, rooted).0, root, &keys));
    // The visitor chooses the shape of what a request holds.
    if let Some(known) = known.as_ref().filter(|_| first != names::CONTEXT) {
        let used = Use { span: mention.name.span(), keys: &keys, usage, abilities: Abilities::NONE };
        wrong_shape::check(lint, &used, known);
    }
    for (position, &key) in written.iter().enumerate() {
        let Some(depth) = (position + keys.len()).checked_sub(written.len()) else { continue };
        let mut siblings = Vec::new();
        let mut are_declared = false;
        match &known {
            _ if keys[depth].starts_with(HOLE) || (is_bound && depth == 0) => continue,
            Some(known) if depth < known.depth => continue,
            Some(known) if depth == known.depth => {
                siblings.extend(&known.keys);
                are_declared = known.is_declared && (cx.settings.has_schema || first == names::CONTEXT);
            }
            _ => {}
        }
        if depth == 0 && !is_local {
            siblings
                .extend(variables::bindings_at(mention.bif, mention.name.span().start()).map(|own| own.name.source()));
        }
        evidence.check_key(lint, (key, Span::of(key, file.text())), &siblings, are_declared);
    }
}

/// The name starts with a loop's key or counter, which is only a text.
fn check_key_of_loop(lint: &mut Lint, mention: Mention) {
    let mut keys = written_keys(mention.name);
    let (Some(first), Some(second)) = (keys.next(), keys.next()) else { return };
    let mut bindings = variables::bindings_at(mention.bif, mention.name.span().start());
    let Some(each) = bindings.find(|binding| binding.name.source() == first).map(|binding| binding.bif) else { return };
    let (Some(BifKind::Each), [_, Some(key), Some(value)]) = (each.kind(), mentions::each_parts(each)) else { return };
    if key.source() == first {
        wrong_shape::report_swapped(lint, mention.name.span(), second, key.span(), Some(value.span()));
    }
}

pub(super) fn check_binding<'a>(lint: &mut Lint<'a>, evidence: &mut Evidence<'a>, binding: Mention<'a>) {
    let is_read_in_loop = |name: &str| {
        let is_bound = mentions::of(binding.bif).any(|own| own.name.source() == name);
        !is_bound && reads(binding.bif.code().descendants()).any(|read| written_keys(read.name).next() == Some(name))
    };
    evidence.check_binding(lint, (binding.name.source(), binding.name.span()), is_read_in_loop);
}
