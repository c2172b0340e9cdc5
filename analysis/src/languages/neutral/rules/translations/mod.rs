//! The rules about translations. They share what is in scope at each `trans`.

pub(super) mod locale_not_loaded;
pub(super) mod repeated_translation;
#[cfg(test)]
mod tests;
pub(super) mod unknown_translation;
pub(super) mod untranslatable_key;
pub(super) mod unused_translation;

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Modifier};

use super::{Lint, missing_translation};
use crate::base::{Diagnostic, Rule, spelling};
use crate::languages::neutral::json_files::Json;
use crate::languages::neutral::mentions;
use crate::languages::neutral::translations::{InScope, Scopes, Translations};

/// One `trans`.
pub(super) struct Text {
    /// With holes.
    pub(super) key: String,
    pub(super) span: Span,
    /// `!trans` asks whether there is a translation, so none need be there.
    pub(super) is_optional: bool,
    pub(super) scope: InScope,
}

pub(super) fn check(lint: &mut Lint) {
    let file = lint.file;
    let of_kind = |kind| file.document.live_bifs().filter(move |bif| bif.kind() == Some(kind) && bif.is_closed());
    if !["trans", "locale", "data;"].iter().any(|sign| file.text().contains(sign)) {
        return;
    }
    let loaders: Vec<Bif> = of_kind(BifKind::Locale).collect();
    let uses: Vec<_> = of_kind(BifKind::Trans).filter_map(mentions::first).collect();
    let data_loaders: Vec<Bif> = of_kind(BifKind::Data).collect();
    if loaders.is_empty() && uses.is_empty() && data_loaders.is_empty() {
        return;
    }
    let all = file.translations();
    if all.locales.is_empty() {
        return;
    }
    let mut scopes = Scopes::new(&all);
    let mut texts = Vec::new();
    for mention in uses.into_iter().filter(|mention| !mention.name.span().is_empty()) {
        file.cx.give_way();
        texts.push(Text {
            key: mention.spelling(),
            span: mention.name.span(),
            is_optional: mention.bif.has(Modifier::Not),
            scope: scopes.at(file, mention.bif),
        });
    }
    let mut in_data = Vec::new();
    for data in data_loaders {
        in_data.extend(locale_not_loaded::texts_of_data(lint, &all, &mut scopes, data));
    }
    let mut not_loaded = check_texts(lint, &all, &texts);
    not_loaded.extend(in_data.iter().map(|(holder, text)| (*holder, text)));
    locale_not_loaded::report(lint, &all, &not_loaded);
    for loader in loaders.into_iter().filter(|&loader| all.is_first_loader(file, loader)) {
        let loaded = all.loaded_by(file, loader).loaded;
        let unused = unused_translation::check(lint, &all, &mut scopes, loader, &loaded);
        missing_translation::check_files(lint, &all, loader, &loaded, &unused);
        for json in loaded.iter().filter_map(|&index| all.locales[index].json.as_ref()) {
            repeated_translation::check(lint, json, loader.head_span(), |_| true);
        }
    }
}

/// Returns the texts whose locale is not loaded, each with that locale's index.
fn check_texts<'t>(lint: &mut Lint, all: &Translations, texts: &'t [Text]) -> Vec<(usize, &'t Text)> {
    let mut slips = unknown_translation::Slips::new(all, texts);
    let mut not_loaded = Vec::new();
    for text in texts {
        lint.file.cx.give_way();
        let is_listed = all.keys.get(&text.key).is_some();
        if spelling::is_computed(&text.key) && !is_listed {
            untranslatable_key::check_computed(lint, all, text);
        } else if text.key.contains('/') {
            missing_translation::check_slash(lint, all, text);
        } else if is_listed {
            match locale_not_loaded::holder(all, text) {
                Some(holder) => not_loaded.push((holder, text)),
                None => missing_translation::check(lint, all, text),
            }
        } else if !all.keys.may_give(&text.key)
            && !untranslatable_key::check_line_breaks(lint, all, text)
            && !slips.check(lint, text)
        {
            missing_translation::check(lint, all, text);
        }
    }
    repeated_translation::check_schemas(lint, all, texts);
    not_loaded
}

/// Reports a span of a JSON file. It is shown whenever the template is checked, which `cause` is a span of.
pub(super) fn report_in_json<'l>(
    lint: &'l mut Lint,
    rule: &'static Rule,
    json: &Json,
    span: Span,
    message: String,
    cause: Span,
) -> &'l mut Diagnostic {
    let mut found = Diagnostic::new(rule, json.source.place(span), message);
    if json.source.path != *lint.file.path() {
        found.relate(lint.file.place(cause), "the file is used here");
    }
    lint.found.push_mut(found)
}
