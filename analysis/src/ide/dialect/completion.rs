//! Completion. A dialect says what can stand at the cursor, and this lists it.

use std::path::Path;

use indexmap::IndexMap;
use neutral_syntax::Span;
use neutral_syntax::catalogue::{Builtin, Category};

use crate::base::spelling;
use crate::ide::dialect::hover::{describe, label};
use crate::ide::fit;
use crate::model::answers::{Completion, CompletionKind, Piece};
use crate::model::cursor::{Cursor, Wanted};
use crate::model::variables::{rooted, values_at};
use crate::model::{Binding, Dialect, File, Key};

/// Files of the same project that are searched for the keys of a variable.
const MOST_FILES: usize = 30;

/// `‹…›` marks the places to fill in.
fn pieces(form: &str) -> Vec<Piece> {
    let parts = form.split(['‹', '›']).enumerate().filter(|(index, part)| index % 2 == 1 || !part.is_empty());
    parts
        .map(
            |(index, part)| {
                if index % 2 == 1 { Piece::Placeholder(part.to_owned()) } else { Piece::Text(part.to_owned()) }
            },
        )
        .collect()
}

pub(crate) fn complete<D: Dialect>(file: File<D>, offset: usize) -> Vec<Completion> {
    let is_in_comment = file.tree().parts().comments().iter().any(|(_, content)| content.touches(offset));
    let Some(Cursor { span, wanted, .. }) = D::cursor(file, offset).filter(|_| !is_in_comment) else {
        return Vec::new();
    };
    let builtins = |category: Category| {
        let item = move |builtin: &'static Builtin| {
            (
                builtin,
                Completion::new(builtin.name, CompletionKind::Builtin, span)
                    .detail(label(builtin).0)
                    .documented(describe(builtin)),
            )
        };
        D::PROFILE.catalogue.of(category).map(item)
    };
    let custom = |category: Category| {
        let names = file.cx.settings.config.custom.of(category).iter();
        names.map(move |name| {
            Completion::new(name, CompletionKind::Builtin, span).detail(format!("your own {}", category.noun()))
        })
    };
    let list = |wanted: Wanted| -> Vec<Completion> {
        match wanted {
            Wanted::Builtins(category) => builtins(category).map(|(_, item)| item).chain(custom(category)).collect(),
            Wanted::Forms(category, form) => {
                let whole =
                    builtins(category).map(|(builtin, item)| Completion { insert: pieces(&form(builtin)), ..item });
                whole.chain(custom(category)).collect()
            }
            Wanted::Parameters(builtin, given) => {
                let missing =
                    builtin.parameters.iter().filter(|parameter| !given.iter().any(|name| name == parameter.name));
                let item = |parameter: &neutral_syntax::catalogue::Parameter| Completion {
                    insert: vec![Piece::Text(format!("{}=", parameter.name))],
                    ..Completion::new(parameter.name, CompletionKind::Param, span)
                        .detail(parameter.takes.name())
                        .documented(parameter.summary)
                };
                missing.map(item).collect()
            }
            Wanted::Words(words) => {
                words.into_iter().map(|word| Completion::new(word, CompletionKind::Keyword, span)).collect()
            }
            Wanted::Variables(path) => {
                let item = |(name, detail): (String, String)| {
                    Completion::new(name, CompletionKind::Variable, span).detail(detail)
                };
                variables(file, span, path).into_iter().map(item).collect()
            }
            Wanted::Files(folder) => files(file, span, &folder),
            Wanted::Names => names(file, span),
        }
    };
    fit(wanted.into_iter().flat_map(list).collect(), file.text(), offset)
}

/// Each name with a line about it, the nearest first.
fn variables<D: Dialect>(file: File<D>, span: Span, typed: Vec<Key>) -> IndexMap<String, String> {
    let (mut found, offset, page) = (IndexMap::<String, String>::new(), span.start(), file.relatives());
    let mut add = |name: &str, detail: String| {
        if !name.is_empty() && !spelling::is_computed(name) && !name.starts_with('@') && !found.contains_key(name) {
            found.insert(name.to_owned(), detail);
        }
    };
    if let [name] = &typed[..] {
        let given = D::PROFILE.catalogue.find(Category::Variable, name).into_iter().flat_map(|builtin| &builtin.gives);
        given.for_each(|key| add(key, String::new()));
    } else if typed.is_empty() {
        let locals = file.locals(offset);
        let assigned = page.iter().flat_map(|file| &file.facts().bindings).filter(|binding| binding.scope.is_none());
        let passed = file.includers().take(MOST_FILES).flat_map(|includer| {
            let calls = includer.included().filter(|(_, included)| *included == file).take(MOST_FILES);
            calls.flat_map(move |(call, _)| includer.locals(call.start()))
        });
        locals
            .chain(passed)
            .chain(assigned)
            .filter(|binding| binding.name.span != span)
            .for_each(|binding| add(&binding.name.text, "set by a template".to_owned()));
    }
    // A key that nothing can have stands for the one being typed.
    let probe = [&typed[..], &["\u{1}".into()]].concat();
    let inner = rooted(&[(file, offset)], &page, probe).map(|path| path[..path.len() - 1].to_vec());
    let outer = (typed.is_empty() && !D::PROFILE.sigil.is_empty()).then(Vec::new);
    for parent in inner.iter().chain(&outer) {
        let samples =
            values_at(&file.cx.settings.data, parent).into_iter().filter_map(|value| value.as_object()).flatten();
        samples.for_each(|(key, value)| add(key, spelling::shown(&crate::ide::dialect::hover::excerpt(value))));
    }
    for &other in page.iter().take(MOST_FILES) {
        for read in other.facts().reads.iter().filter(|read| other != file || !read.span().touches(offset)) {
            let written = Binding::path_of(&read.keys);
            let path = rooted(&[(other, read.span().start())], &page, written.clone());
            let next = match (&path, &inner) {
                (Some(path), Some(parent)) => path.strip_prefix(&parent[..]),
                (None, None) => written.strip_prefix(&typed[..]),
                _ => None,
            };
            next.and_then(<[Key]>::first).into_iter().for_each(|key| add(key, "used elsewhere".to_owned()));
        }
    }
    let predefined = D::PROFILE.catalogue.of(Category::Variable).filter(|_| typed.is_empty());
    predefined.for_each(|builtin| add(builtin.name, builtin.summary.clone()));
    found
}

fn files<D: Dialect>(file: File<D>, span: Span, folder: &str) -> Vec<Completion> {
    let places = D::candidates(file.cx.settings, file.path(), &format!("{folder}_"));
    let folders =
        places.iter().filter_map(|path| path.parent()).filter(|folder| folder.starts_with(&file.cx.settings.root));
    let entries = folders.flat_map(|folder| std::fs::read_dir(folder).into_iter().flatten().flatten());
    let listed = entries
        .filter(|entry| entry.path() != **file.path())
        .map(|entry| (entry.path().is_dir(), entry.file_name().to_string_lossy().into_owned()));
    let sorted = std::collections::BTreeSet::from_iter(
        listed.filter(|(_, name)| !name.starts_with('.') && Path::new(name) != crate::base::config::FILE_NAME),
    );
    let item = |(is_folder, name): (bool, String)| match is_folder {
        true => Completion::new(name + "/", CompletionKind::Folder, span),
        false => Completion::new(name, CompletionKind::File, span),
    };
    sorted.into_iter().map(item).collect()
}

fn names<D: Dialect>(file: File<D>, span: Span) -> Vec<Completion> {
    let mut holders = file.descendants();
    holders.extend(file.project().filter(|_| D::PROFILE.has_global_names));
    let mut found = IndexMap::new();
    for holder in holders.into_iter().filter(|holder| D::PROFILE.has_global_names || *holder != file) {
        for name in holder.facts().names.iter().filter(|name| name.definition.is_some() && !name.is_inner()) {
            found.entry(&*name.word.text).or_insert(holder);
        }
    }
    let item = |(name, holder): (&str, File<D>)| {
        Completion::new(name, CompletionKind::Snippet, span).detail(format!(
            "{} in {}",
            D::PROFILE.space.noun(),
            file.cx.shown(holder.path())
        ))
    };
    found.into_iter().map(item).collect()
}
