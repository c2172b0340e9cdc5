//! Variables, snippets, lists, params, translation keys and files.

use std::path::Path;

use indexmap::IndexMap;
use neutral_syntax::Span;
use neutral_syntax::neutral::{BifKind, Block, names};
use rustc_hash::FxHashSet;

use super::Cursor;
use crate::base::markdown::code_block;
use crate::base::spelling::{self, HOLE};
use crate::flow::Trust;
use crate::languages::neutral::editor::{ranking, snippets};
use crate::languages::neutral::mentions::{self, NameKind, Role};
use crate::languages::neutral::{files, variables};
use crate::model::answers::{Completion, CompletionKind, Piece};

/// A name that this many files define is listed without looking into them.
const MANY_FILES: usize = 5;
const WITH_PARAMS: &str = " with params";

/// The first item with each label.
fn distinct(items: impl IntoIterator<Item = Completion>) -> Vec<Completion> {
    let mut by_label = IndexMap::new();
    for item in items.into_iter().filter(|item| !item.label.is_empty()) {
        by_label.entry(item.label.clone()).or_insert(item);
    }
    by_label.into_values().collect()
}

pub(super) fn variables(cursor: Cursor, name: Block) -> Vec<Completion> {
    let Cursor { file, bif, offset } = cursor;
    let span = cursor.word(name, &["->", "/", names::LOCAL_PREFIX]);
    let item = |label: &str, detail: String| Completion::new(label, CompletionKind::Variable, span).detail(detail);
    let parent = cursor.spelling_before(name, span.start());
    let Some(rooted) = variables::rooted_name(bif, offset, &parent).filter(|_| !parent.ends_with(HOLE)) else {
        return Vec::new();
    };
    let mut items = Vec::new();
    if parent.is_empty() {
        let bindings =
            variables::bindings_at(bif, offset).filter_map(|binding| Some((binding.name.literal()?, binding.bif)));
        items.extend(bindings.map(|(name, owner)| {
            item(&name, format!("set by {} {}", owner.name(), spelling::shown(mentions::subject(owner).source())))
        }));
        let is_eval_body = |outer: &neutral_syntax::neutral::Bif| {
            outer.kind() == Some(BifKind::Eval) && outer.arrow().is_some_and(|arrow| arrow.end() <= offset)
        };
        items.extend(
            bif.ancestors().find(is_eval_body).map(|_| item(names::EVAL_RESULT, "the result of eval".to_owned())),
        );
    }
    let local = file.all_loaded(NameKind::DataFile);
    let mut entries: Vec<_> =
        file.samples(&local, &rooted).into_iter().flat_map(|value| variables::children(value).take(500)).collect();
    entries.retain(|(key, _)| !(parent.is_empty() && is_probe(key)));
    entries.sort_by_key(|(key, _)| key == names::CONTEXT);
    items.extend(entries.into_iter().map(|(key, value)| {
        let is_request = variables::trust(file.cx.settings, &format!("{rooted}/{key}")) != Trust::Application;
        item(&key, format!("{}{}", if is_request { "request data, " } else { "" }, variables::describe(value)))
    }));
    if parent.is_empty() {
        items.push(item(names::LOCAL_PREFIX, "what `data` has loaded".to_owned()));
    }
    distinct(items)
}

/// Whether a key is one of the default schema's test values.
fn is_probe(key: &str) -> bool {
    key.starts_with("__") && key.ends_with("nts")
}

/// Where a name is set, the names that are used are on offer, and the other way round. Params go both ways.
pub(super) fn defined(cursor: Cursor, kind: NameKind, name: Block) -> Vec<Completion> {
    let (Cursor { file, bif, .. }, span) = (cursor, cursor.word(name, &[]));
    let (cx, index) = (file.cx, file.index);
    let is_set_here = mentions::first(bif).is_some_and(|mention| mention.role == Role::Defines);
    let (item_kind, table) = match kind {
        NameKind::Snippet => (CompletionKind::Snippet, "snippets"),
        NameKind::List => (CompletionKind::List, "declare"),
        _ => (CompletionKind::Param, "params"),
    };
    let roles: &[Role] = match (is_set_here, kind) {
        (false, NameKind::Param) => &[Role::Defines, Role::Uses],
        (false, _) => &[Role::Defines],
        (true, _) => &[Role::Uses, Role::Defines],
    };
    let mut items = Vec::new();
    for &role in roles {
        let is_half_typed = |name: &str| {
            name == &file.text()[span]
                && index.find(cx, kind, role, name).iter().all(|(_, other)| other.span() == bif.span())
        };
        for name in index.fixed_names(cx, kind, role).iter().filter(|name| !is_half_typed(name)) {
            let item = Completion::new(name, item_kind, span);
            match (role, index.count(cx, kind, role, name)) {
                (Role::Uses, _) => items.push(item),
                (_, files @ MANY_FILES..) => items.push(item.detail(format!("set in {files} files"))),
                _ => items.extend(described(cursor, kind, item, is_set_here)),
            }
        }
    }
    let in_scope: FxHashSet<String> = ranking::in_scope(file, None)
        .iter()
        .filter_map(|place| Some(index.untracked(&place.path)?.source.text[place.span].to_owned()))
        .collect();
    items.sort_by_key(|item| !in_scope.contains(item.label.trim_end_matches(WITH_PARAMS)));
    if kind == NameKind::Param {
        // The params of the snippets that this block plays come first.
        let block = bif.parent().filter(|parent| parent.kind() == Some(BifKind::Code)).map(|parent| parent.code());
        let plays = block
            .into_iter()
            .flat_map(Block::descendants)
            .filter_map(mentions::first)
            .filter(|play| play.kind == NameKind::Snippet);
        let definitions = plays.flat_map(|play| index.find(cx, NameKind::Snippet, Role::Defines, &play.spelling()));
        let wanted: Vec<String> = definitions.flat_map(|(_, definition)| snippets::params(definition)).collect();
        items.sort_by_key(|item| !wanted.contains(&item.label));
    }
    let in_schema = variables::children(&cx.settings.schema["inherit"][table]).filter(|(name, _)| !is_probe(name));
    items.extend(in_schema.map(|(name, _)| Completion::new(name, item_kind, span).detail("from the schema")));
    distinct(items)
}

/// The item with what its definition says. A snippet that reads params comes a second time, wrapped in them.
fn described(cursor: Cursor, kind: NameKind, item: Completion, is_set_here: bool) -> Vec<Completion> {
    let Cursor { file, bif, .. } = cursor;
    let Some((home, definition)) = file.index.find(file.cx, kind, Role::Defines, &item.label).pop() else {
        return vec![item];
    };
    let params = if kind == NameKind::Snippet { snippets::params(definition) } else { Vec::new() };
    let about = if kind == NameKind::List {
        Some(definition.code().trim().source().to_owned())
    } else {
        snippets::comment(home, definition)
    };
    let takes = if params.is_empty() { String::new() } else { format!("params: {} · ", params.join(", ")) };
    let item = item
        .detail(takes + &file.cx.shown(&home.source.path))
        .documented(about.map(|text| code_block("text", &text)).unwrap_or_default());
    let content = bif.content().trim().span();
    let brace = usize::from(cursor.is_before_lone_brace());
    let is_only_name = content.is_empty() || Span::at(item.span.start(), item.span.len() + brace).covers(content);
    let is_in_code = bif.parent().is_some_and(|parent| {
        parent.code().bifs().any(|other| other.kind() == Some(BifKind::Param) && other.arrow().is_some())
    });
    if params.is_empty() || is_set_here || is_in_code || !is_only_name {
        return vec![item];
    }
    let wrapped = with_params(cursor, &item, &params);
    vec![item, wrapped]
}

/// Turns the BIF into a `code` that sets the params and plays the snippet.
fn with_params(cursor: Cursor, item: &Completion, params: &[String]) -> Completion {
    let head = cursor.bif.head_span();
    let mut insert = Vec::new();
    for name in params {
        insert.push(Piece::Text(format!("{{:param; {name} >> ")));
        insert.push(Piece::Placeholder(name.clone()));
        insert.push(Piece::Text(" :}".to_owned()));
    }
    insert.push(Piece::Text(format!("{} {} :}}", &cursor.file.text()[head], item.label)));
    if !cursor.bif.is_closed() && !cursor.is_before_lone_brace() {
        insert.push(Piece::Text(" :}".to_owned()));
    }
    Completion {
        label: format!("{}{WITH_PARAMS}", item.label),
        filter: Some(item.label.clone()),
        insert,
        earlier_edit: Some((head, "{:code;".to_owned())),
        ..item.clone()
    }
}

pub(super) fn translations(cursor: Cursor) -> Vec<Completion> {
    let (source, offset) = (&cursor.file.document.source, cursor.offset);
    let (run, line) = (cursor.text_run(cursor.bif.content()), source.line_at(offset));
    let end = if cursor.bif.is_closed() { run.end().min(line.end()).max(offset) } else { offset };
    let typed = Span::new(run.start().max(line.start()), end).trim(&source.text);
    let span = if typed.is_empty() {
        Span::at(offset, 0)
    } else {
        Span::new(typed.start().min(offset), typed.end().max(offset))
    };
    let translations = cursor.file.translations();
    let items = translations.by_key.iter().map(|(key, texts)| {
        let languages: Vec<&str> = texts.keys().map(String::as_str).collect();
        let lines: Vec<String> = texts.iter().map(|(language, text)| format!("{language}: {text}")).collect();
        Completion::new(key, CompletionKind::Translation, span)
            .detail(languages.join(" "))
            .documented(code_block("", &lines.join("\n")))
    });
    items.collect()
}

pub(super) fn files(cursor: Cursor, kind: NameKind, name: Block) -> Vec<Completion> {
    let (file, span) = (cursor.file, cursor.word(name, &["/"]));
    let typed = cursor.spelling_before(name, span.start());
    // With no folder typed yet, offer what lies beside the file, since `#/` works wherever the application runs.
    let prefix = if typed.is_empty() { "#/" } else { "" };
    let folder = files::resolve(file.cx.settings, file.path(), &format!("{prefix}{typed}"));
    let is_inside = !spelling::is_computed(&folder) && Path::new(&folder).starts_with(&file.cx.settings.root);
    let mut entries: Vec<(bool, String)> = Vec::new();
    for entry in is_inside.then(|| std::fs::read_dir(&folder).ok()).flatten().into_iter().flatten().flatten() {
        let (name, is_folder) = (entry.file_name().to_string_lossy().into_owned(), entry.path().is_dir());
        let fits = is_folder || name.ends_with(".json") == (kind != NameKind::Template);
        if fits && !name.starts_with('.') && entry.path() != **file.path() {
            entries.push((is_folder, name));
        }
    }
    entries.sort();
    let items = entries.into_iter().map(|(is_folder, name)| {
        let (slash, kind) = if is_folder { ("/", CompletionKind::Folder) } else { ("", CompletionKind::File) };
        // Someone who types `nav` is looking for `#/nav.ntpl`.
        let filter = (!file.text()[span].starts_with('#')).then(|| name.clone());
        Completion { filter, ..Completion::new(format!("{prefix}{name}{slash}"), kind, span) }
    });
    items.collect()
}
