//! Defining and looking up names: variables, params, lists and translations.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use neutral_syntax::ShortText;
use neutral_syntax::neutral::catalogue::DEFAULT_LISTS;
use neutral_syntax::neutral::{Bif, Block, Modifier, names, wildcard};
use smallvec::{SmallVec, smallvec};

use super::calls::step;
use super::scope::Slot;
use super::{Flow, Spellings};
use crate::base::spelling::{self, HOLE, HOLE_TEXT};
use crate::flow::guard::Guard;
use crate::flow::{Content, Data, Effect, Kind, StepKind, Trust, Value, shapes};
use crate::languages::neutral::File;
use crate::languages::neutral::json_files::{Json, string_content};
use crate::languages::neutral::variables;
use crate::languages::neutral::{mentions, rules};
use crate::model::{Namespace, Role};

/// One search finds no more names than this.
const MOST_FOUND: usize = 256;
/// About this many names are compared in the time that one BIF takes.
const COMPARISONS_PER_BIF: usize = 8;

/// Names, each with what it is set to.
pub(super) type Found<'a> = SmallVec<[(&'a str, Value); 1]>;

/// `/a` and `a/` find what was set as `a`.
fn as_set(name: &str) -> &str {
    let mut keys = names::keys(name);
    keys.next().filter(|_| keys.next().is_none()).unwrap_or(name)
}

impl Flow {
    pub(super) fn spellings<'a>(&mut self, file: File, name: Block<'a>) -> Spellings<'a> {
        match name.literal() {
            Some(name) => smallvec![name],
            None => shapes::spellings(&self.block(file, name, false)).into_iter().map(Cow::Owned).collect(),
        }
    }

    /// A name that is not known for sure may or may not replace what was there.
    pub(super) fn define(&mut self, kind: Namespace, names: &[Cow<str>], value: Value) {
        for name in names {
            let slot = Slot::new(kind, name);
            let is_certain = names.len() == 1 && !spelling::is_computed(name);
            let previous = if is_certain { None } else { Some(self.scope.get(slot).unwrap_or_default()) };
            self.scope.set(slot, Value::choice([value.clone()].into_iter().chain(previous)));
        }
    }

    /// The candidates that fit, as far as the fuel lasts.
    fn search<'a>(
        &mut self,
        candidates: impl Iterator<Item = &'a str>,
        fits: impl Fn(&str) -> bool,
    ) -> BTreeSet<&'a str> {
        let mut found = BTreeSet::new();
        for (compared, candidate) in (1..).zip(candidates) {
            if found.len() == MOST_FOUND {
                break;
            } else if self.fuel == 0 {
                self.calls.cut_off();
                break;
            }
            let is_found = fits(candidate) && found.insert(candidate);
            self.fuel -= usize::from(is_found || compared % COMPARISONS_PER_BIF == 0);
        }
        found
    }

    /// The names defined anywhere that a name with holes can be. With nothing fixed in it, that says too little.
    pub(super) fn alike<'a>(&mut self, file: File<'a>, kind: Namespace, pattern: &str) -> BTreeSet<&'a str> {
        if kind == Namespace::Snippet && pattern.len() == 1 {
            return BTreeSet::new();
        }
        let near = file.index.fixed_names(file.cx, kind, Role::Defines).near(pattern);
        self.search(near, |name| spelling::can_be(pattern, name))
    }

    /// The definitions in scope that a name can find.
    pub(super) fn look_up<'a>(&mut self, file: File<'a>, kind: Namespace, name: &'a str) -> Found<'a> {
        let mut candidates: SmallVec<[&str; 2]> = smallvec![as_set(name)];
        if spelling::is_computed(name) {
            candidates.extend(self.alike(file, kind, name));
        }
        let set_by_pattern = file.index.computed_names(file.cx, kind, Role::Defines).patterns_near(name);
        candidates.extend(self.search(set_by_pattern, |pattern| pattern != name && spelling::can_be(pattern, name)));
        candidates.into_iter().filter_map(|name| Some((name, self.scope.get(Slot::new(kind, name))?))).collect()
    }

    /// What a BIF reads under any of `names`, or with `below` under each of their entries.
    pub(super) fn variable(&mut self, file: File, bif: Bif, names: &[Cow<str>], below: bool) -> Value {
        let read = bif.arrow().and_then(|_| mentions::first(bif));
        let place =
            file.place(read.map_or(bif.span(), |read| crate::languages::neutral::document::up_to(bif, read.name)));
        let settings = file.cx.settings;
        let data = |keys: &[&str], bound_at, is_unescaped| {
            let mut name = ShortText::from(keys.first().copied().unwrap_or_default());
            for key in keys.iter().skip(1).chain(below.then_some(&HOLE_TEXT)) {
                name.push_str("->");
                name.push_str(key);
            }
            let trust = if name.strip_prefix("->") == Some(HOLE_TEXT) {
                Trust::Request
            } else {
                variables::trust(settings, &name)
            };
            Value::data(Data { place: place.clone(), name, trust, is_unescaped, bound_at })
        };
        let mut options = SmallVec::<[Value; 2]>::new();
        for name in names.iter().filter(|name| !name.is_empty()) {
            let keys: SmallVec<[&str; 6]> = names::keys(name).collect();
            let binding = keys.first().and_then(|first| self.scope.get(Slot::new(Namespace::Variable, first)));
            let Some(binding) = binding.filter(|binding| !binding.is_empty()) else {
                options.push(data(&keys, Vec::new(), bif.has(Modifier::Not) && keys.first() == Some(&names::CONTEXT)));
                continue;
            };
            for bound in binding.options() {
                options.push(match bound.kind() {
                    Some(Kind::Data(entry)) => {
                        let path: SmallVec<[&str; 6]> =
                            [&*entry.name].into_iter().chain(keys[1..].iter().copied()).collect();
                        let entry =
                            data(&path, [&entry.bound_at[..], std::slice::from_ref(&entry.place)].concat(), false);
                        with_trust_of(entry, bound)
                    }
                    _ if keys.len() > 1 || below => Value::default(),
                    _ => bound.clone().through(|| step(file, bif, StepKind::Fetched, Namespace::Variable, name)),
                });
            }
        }
        Value::choice(options)
    }

    pub(super) fn set_param(&mut self, file: File, bif: Bif) {
        let names = self.spellings(file, mentions::subject(bif));
        let value = self.block(file, bif.code(), false).into_argument();
        self.define(
            Namespace::Param,
            &names,
            value.through(|| step(file, bif, StepKind::Stored, Namespace::Param, &names[0])),
        );
    }

    pub(super) fn get_param(&mut self, file: File, bif: Bif) -> Value {
        let mut options = SmallVec::<[Value; 2]>::new();
        for name in self.spellings(file, bif.code().trim_trivia()) {
            let found = self.look_up(file, Namespace::Param, &name);
            options.extend(found.is_empty().then(|| Value::opaque().holding(Content::Unescaped)));
            options.extend(
                found
                    .into_iter()
                    .map(|(name, value)| value.through(|| step(file, bif, StepKind::Fetched, Namespace::Param, name))),
            );
        }
        Value::choice(options)
    }

    /// The words of a list: in scope, else in the schema, else wherever the project declares it.
    fn list(&mut self, file: File, name: &str) -> Value {
        let in_scope = self.look_up(file, Namespace::List, name);
        if !in_scope.is_empty() {
            return Value::choice(in_scope.iter().flat_map(|(_, words)| words.filled_options()));
        }
        let declared = file.index.find(file.cx, Namespace::List, Role::Defines, name);
        match file.cx.settings.schema["inherit"]["declare"][name].as_str() {
            // A project that replaces a default list means its own.
            Some(words) if declared.is_empty() || !DEFAULT_LISTS.contains(&(name, words)) => Value::literal(words),
            _ if declared.is_empty() => Value::opaque(),
            _ => Value::choice(declared.iter().map(|(_, bif)| Value::literal(&mentions::spelling(bif.code())))),
        }
    }

    pub(super) fn allow(&mut self, file: File, bif: Bif) -> Value {
        let list_name = self.block(file, mentions::subject(bif), false);
        let (names, value) = (shapes::spellings(&list_name), self.block(file, bif.code(), false));
        let (denies, replaces) = (bif.has(Modifier::Not), bif.has_flag("replace"));
        if replaces && denies {
            return Value::default();
        } else if !replaces && !value.has_data() {
            return value.or_empty();
        }
        let mut options = vec![Value::default()];
        for name in names {
            let list = self.list(file, &name);
            for text in shapes::spellings(&list) {
                let (unknown, words): (Vec<&str>, Vec<&str>) =
                    text.split_whitespace().partition(|word| spelling::is_computed(word));
                if replaces {
                    options.extend(words.iter().map(|word| Value::literal(&wildcard::without_wildcards(word))));
                    options.push(if list.has_request() {
                        list.clone()
                    } else if unknown.is_empty() {
                        Value::default()
                    } else {
                        Value::opaque()
                    });
                    continue;
                }
                let guard = Guard {
                    place: file.place(bif.span()),
                    list: name.clone(),
                    expression: None,
                    words: words.into_iter().map(str::to_owned).collect(),
                    has_unknown_words: !unknown.is_empty() || text.is_empty(),
                    is_set_by_request: shows_request(&list) || (name.starts_with(HOLE) && shows_request(&list_name)),
                    denies,
                    matches_anywhere: bif.has_flag("partial"),
                    ignores_case: bif.has_flag("casein"),
                };
                options.push(value.clone().through(|| Effect::Guarded(Arc::new(guard))));
            }
        }
        Value::choice(options)
    }

    /// Translations can hold BIFs, and so request data. Only those that do are put in scope.
    pub(super) fn load_locale(&mut self, file: File, bif: Bif) {
        if bif.has_flag("inline") {
            return self.define_translations(
                file,
                bif.code(),
                &Json::parse(&file.document.source, bif.code(), true, true),
            );
        }
        for name in self.checked_name(file, bif).iter().filter(|_| !bif.has_flag("noparse")) {
            for locale in file.targets(name).iter().take(256).filter_map(|path| file.json_file(path, true)) {
                let file = file.with(&locale.document);
                self.inside_json(file, |flow| flow.define_translations(file, locale.document.root(), &locale.json));
            }
        }
    }

    fn define_translations(&mut self, file: File, block: Block, json: &Json) {
        if block.bifs().next().is_none() {
            return;
        }
        for entry in json.entries().iter().filter(|entry| entry.path.len() == 3 && entry.path[0] == "trans") {
            let text = Some(entry)
                .filter(|entry| file.text()[entry.value].contains("{:"))
                .and_then(|entry| string_content(block, entry));
            if let Some(value) = text.map(|text| self.block(file, text, false)).filter(is_private) {
                let slot = Slot::new(Namespace::Translation, &entry.path[2]);
                let other_languages = self.scope.get(slot);
                self.scope.set(slot, Value::choice(other_languages.into_iter().chain([value])));
            }
        }
    }

    pub(super) fn translate(&mut self, file: File, bif: Bif) -> Value {
        let key = bif.content().trim_trivia();
        let Some(key) = key.literal() else {
            let untranslated = self.block(file, key, false);
            return if bif.has(Modifier::Not) || !untranslated.has_data() { Value::opaque() } else { untranslated };
        };
        let translation = self.scope.get(Slot::new(Namespace::Translation, &key));
        translation.map_or_else(Value::opaque, |text| {
            text.through(|| step(file, bif, StepKind::Fetched, Namespace::Translation, &key))
        })
    }
}

fn is_private(value: &Value) -> bool {
    value.has_request() || rules::cached_private_data::reads_session(value)
}

fn shows_request(value: &Value) -> bool {
    let mut found = false;
    shapes::each_request(value, |reach| found |= reach.guards().is_empty());
    found
}

/// What lies below request data is request data, even where its name no longer shows that.
fn with_trust_of(entry: Value, parent: &Value) -> Value {
    match (entry.kind(), parent.kind()) {
        (Some(Kind::Data(data)), Some(Kind::Data(parent))) if parent.is_request() && !data.is_request() => {
            Value::data(Data { trust: parent.trust, ..data.clone() })
        }
        _ => entry,
    }
}
