//! Completion. A dialect says what can stand at the cursor, and this lists it.

use std::path::Path;

use indexmap::IndexMap;
use neutral_syntax::Span;
use neutral_syntax::catalogue::{Builtin, Category};

use super::hover::{describe, label};
use super::variables::{rooted, values_at};
use super::{Binding, Dialect, File, Key};
use crate::editor::{Completion, CompletionKind, Piece, fit};
use crate::spelling;

/// Files of the same project that are searched for the keys of a variable.
const MOST_FILES: usize = 30;

pub(crate) enum Wanted {
    Builtins(Category),
    /// The same, each with all of its form.
    Forms(Category, fn(&Builtin) -> String),
    /// The parameters of a built-in that are not among these.
    Parameters(&'static Builtin, Vec<String>),
    Words(Vec<String>),
    /// The keys after this path, or with none the variables.
    Variables(Vec<Key>),
    /// What is in the folder that has been typed so far.
    Files(String),
    Names,
}

/// Which of a built-in's parameters the cursor is at.
pub(crate) enum Active {
    Index(usize),
    Name(String),
}

#[derive(Default)]
pub(crate) struct Cursor {
    /// The word that a completion replaces.
    pub(crate) span: Span,
    pub(crate) wanted: Vec<Wanted>,
    pub(crate) call: Option<(&'static Builtin, Active)>,
}

pub(crate) fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The name that `text` starts with, which may be empty.
pub(crate) fn leading_name(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(is_name_character).len()]
}

/// The run of such characters around `offset`.
pub(crate) fn word_at(text: &str, offset: usize, is_part: impl Fn(char) -> bool + Copy) -> Span {
    Span::new(
        text[..offset].trim_end_matches(is_part).len(),
        text.len() - text[offset..].trim_start_matches(is_part).len(),
    )
}

/// The innermost call that is open at the end of `typed`, and the index of its argument. `None` inside a string.
pub(crate) fn open_call(typed: &str) -> Option<Option<(&str, usize)>> {
    let (mut open, mut quote, mut is_escaped) = (Vec::new(), None, false);
    for (at, next) in typed.char_indices() {
        match (quote, next) {
            (Some(_), _) if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(_), _) => quote = quote.filter(|&quote| quote != next),
            (None, '"' | '\'') => quote = Some(next),
            (None, '(') => open.push((&typed[typed[..at].trim_end_matches(is_name_character).len()..at], 0)),
            (None, '[' | '{') => open.push(("", 0)),
            (None, ')' | ']' | '}') => drop(open.pop()),
            (None, ',') => open.last_mut().into_iter().for_each(|(_, index)| *index += 1),
            _ => {}
        }
    }
    quote.is_none().then(|| open.into_iter().rfind(|(name, _)| !name.is_empty()))
}

/// The text before `end`, without its comments.
pub(crate) fn code_before<D: Dialect>(file: File<D>, end: usize) -> String {
    let (mut code, mut start) = (String::new(), 0);
    for (comment, _) in file.tree().parts().comments().iter().filter(|(comment, _)| comment.end() <= end) {
        code += file.text().get(start..comment.start()).unwrap_or_default();
        start = start.max(comment.end());
    }
    code + &file.text()[start..end]
}

impl Cursor {
    pub(crate) fn new(span: Span, wanted: impl IntoIterator<Item = Wanted>) -> Cursor {
        Cursor { span, wanted: wanted.into_iter().collect(), call: None }
    }

    pub(crate) fn within(self, builtin: Option<&'static Builtin>, active: Active) -> Cursor {
        Cursor { call: builtin.map(|builtin| (builtin, active)), ..self }
    }

    /// For a path such as `a.b.c`, of which `typed` is what stands before the cursor.
    pub(crate) fn in_variable(text: &str, offset: usize, typed: &str) -> Cursor {
        let mut keys = Vec::from_iter(typed.trim_start_matches('.').split('.').map(Key::from));
        keys.pop();
        Cursor::new(word_at(text, offset, is_name_character), [Wanted::Variables(keys)])
    }

    /// For a file's name, of which `typed` is what stands before the cursor.
    pub(crate) fn in_file_name(text: &str, offset: usize, typed: &str) -> Cursor {
        let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
        let word = word_at(text, offset, |part| is_name_character(part) || ".-".contains(part));
        // The name may have spaces.
        let name = typed[folder.len()..].rsplit(['\n', '\r']).next().unwrap_or_default();
        Cursor::new(Span::new(offset - name.len(), word.end()), [Wanted::Files(folder.to_owned())])
    }
}

/// `‹…›` marks the places to fill in.
fn pieces(form: &str) -> Vec<Piece> {
    let form = form.replace(r"\n", "\n");
    let parts = form.split(['‹', '›']).enumerate().filter(|(index, part)| index % 2 == 1 || !part.is_empty());
    parts
        .map(
            |(index, part)| {
                if index % 2 == 1 { Piece::Placeholder(part.to_owned()) } else { Piece::Text(part.to_owned()) }
            },
        )
        .collect()
}

pub(super) fn complete<D: Dialect>(file: File<D>, offset: usize) -> Vec<Completion> {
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
        samples.for_each(|(key, value)| add(key, spelling::shown(&super::hover::excerpt(value))));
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
        listed.filter(|(_, name)| !name.starts_with('.') && Path::new(name) != crate::config::FILE_NAME),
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
            D::PROFILE.noun,
            file.cx.shown(holder.path())
        ))
    };
    found.into_iter().map(item).collect()
}
