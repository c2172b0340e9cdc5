//! The names that a file writes and has in scope, for ranking completions.

use neutral_syntax::Span;
use neutral_syntax::neutral::{Item, names};
use rustc_hash::FxHashSet;

use super::Caret;
use super::names::params_in_demand;
use super::variables::surely_set;
use crate::ide::likelihood::folders_between;
use crate::languages::neutral::editor::ranking;
use crate::languages::neutral::mentions::{self, Mention};
use crate::languages::neutral::translations::{Locale, Scopes};
use crate::languages::neutral::{File, variables};
use crate::model::answers::CompletionKind;
use crate::model::cursor::{Written, is_name_character};
use crate::model::{Namespace, Role};

pub(in crate::languages::neutral::editor) fn written_names(file: File, within: Span) -> Vec<Written> {
    let mut found = Vec::new();
    let up_to_the_end = file.document.outline.bifs(file.text()).take_while(|bif| bif.span().start() < within.end());
    for bif in up_to_the_end.filter(|bif| bif.span().start() >= within.start() && bif.has_semicolon()) {
        // A variable is offered as `;`.
        let name = if bif.name().is_empty() { Span::at(bif.name_span().end(), 1) } else { bif.name_span() };
        found.push(Written::new(CompletionKind::Builtin, name));
        for mention in mentions::of(bif).filter(|_| bif.is_closed()) {
            let span = mention.name.span();
            match mention.kind {
                Namespace::Variable if mention.role == Role::Uses => add_keys(mention, &mut found),
                Namespace::Variable => {}
                space if space.is_file() => found.extend(Written::parts_of_path(file.text(), span)),
                space => found.push(Written::new(Written::kind_of(space), span)),
            }
        }
    }
    found
}

fn add_keys(mention: Mention, found: &mut Vec<Written>) {
    let (text, name) = (mention.name.file_text(), mention.name.span());
    for item in mention.name.items() {
        let Item::Text(run) = item else { continue };
        let prefix = text[run].strip_prefix(names::LOCAL_PREFIX).filter(|_| run.start() == name.start());
        if prefix.is_some() {
            found.push(Written::new(CompletionKind::Variable, Span::at(run.start(), names::LOCAL_PREFIX.len())));
        }
        for key in names::keys(prefix.unwrap_or(&text[run])) {
            let span = Span::of(key, text);
            let (before, after) = (&text[name.start()..span.start()], &text[span.end()..name.end()]);
            let is_whole = !before.ends_with(":}") && !after.starts_with("{:");
            if !is_whole || key.is_empty() || !key.chars().all(|it| is_name_character(it) || "-:.".contains(it)) {
                continue;
            }
            let is_local = before.is_empty()
                && (key == names::EVAL_RESULT
                    || variables::bindings_at(mention.bif, span.start()).any(|binding| binding.name.source() == key));
            let parent = Span::new(name.start(), span.start());
            found.push(Written { kind: CompletionKind::Variable, span, parent, is_local });
        }
    }
}

pub(in crate::languages::neutral::editor) fn in_scope(
    file: File,
    offset: usize,
    kind: CompletionKind,
) -> FxHashSet<String> {
    let Some(caret) = Caret::at(file, offset) else { return FxHashSet::default() };
    match kind {
        CompletionKind::Variable => surely_set(caret).into_iter().collect(),
        CompletionKind::Param => params_in_demand(caret).into_iter().collect(),
        CompletionKind::Translation => keys_of_the_nearest_locales(caret),
        CompletionKind::Snippet | CompletionKind::List => {
            let places = ranking::likely_definitions(file, caret.bif).into_iter();
            places.filter_map(|place| Some(file.index.untracked(&place.path)?.source.text[place.span].into())).collect()
        }
        _ => FxHashSet::default(),
    }
}

fn keys_of_the_nearest_locales(Caret { file, bif, .. }: Caret) -> FxHashSet<String> {
    let all = file.translations();
    let scope = Scopes::new(&all).at(file, bif);
    let distance = |locale: &Locale| Some(folders_between(file.path(), locale.path()?));
    let least = all.visible(&scope).filter_map(|(_, locale)| distance(locale)).min();
    let nearest = all.visible(&scope).filter(|(_, locale)| distance(locale) == least);
    nearest.flat_map(|(_, locale)| locale.tables.values()).flat_map(|table| table.keys().cloned()).collect()
}
