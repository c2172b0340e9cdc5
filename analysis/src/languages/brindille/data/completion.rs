//! Completes the fields of rows and documents, and the names inside SQL.

use neutral_syntax::Span;
use neutral_syntax::brindille::sql::{self, OWN_TABLE, TableUse, TokenKind};
use neutral_syntax::brindille::{Call, Template};

use super::fields::{self, Field, Fields, Stored};
use super::module::{Database, Module};
use super::{call_at, rows, saves, written};
use crate::model::answers::{Completion, CompletionKind};
use crate::model::cursor::{Cursor, Wanted, is_name_character, word_at};
use crate::model::{File, Key};

fn item(name: &str, detail: impl Into<String>, span: Span) -> Completion {
    Completion::new(name, CompletionKind::Variable, span).detail(detail)
}

fn field_items<'f>(fields: impl Iterator<Item = &'f Field>, span: Span) -> Vec<Completion> {
    let describe = |field: &Field| {
        if field.about.is_empty() { "saved by the module".to_owned() } else { field.about.replace('\n', " ") }
    };
    fields.map(|field| item(&field.name, describe(field), span)).collect()
}

fn sampled_items(fields: &Fields, span: Span) -> impl Iterator<Item = Completion> {
    fields.sampled.iter().map(move |name| item(name, "in the samples", span))
}

/// What the module's data adds to a cursor's list: the fields for a variable, or for a parameter's name.
pub(crate) fn of_rows(file: File<Template>, cursor: &Cursor) -> Vec<Completion> {
    match cursor.wanted.first() {
        Some(Wanted::Variables(path)) => variables(file, cursor.span, path),
        Some(Wanted::Parameters(builtin, given)) if matches!(builtin.name, "load" | "list" | "save" | "delete") => {
            let mut items = parameters(file, cursor.span).unwrap_or_default();
            items.retain(|item| !given.contains(&item.label));
            items
        }
        _ => Vec::new(),
    }
}

fn variables(file: File<Template>, span: Span, path: &[Key]) -> Vec<Completion> {
    let module = Module::of(file);
    let path = Vec::from_iter(path.iter().map(|key| &**key));
    let mut items = Vec::new();
    for row in rows::at(file, span.start(), &path, module.as_deref()) {
        let detail = format!("a column of #{}", row.section.call.name.text);
        items.extend(field_items(row.fields(), span));
        items.extend(row.columns.iter().map(|column| item(&column.text, &detail, span)));
        items.extend(row.documents().into_iter().flat_map(|documents| sampled_items(documents, span)));
    }
    let Some(module) = module else { return items };
    let given = module.variables_for(file.path());
    match path[..] {
        [] => items.extend(given.iter().map(|name| item(name, "given by Paheko", span))),
        ["module", "config"] => items.extend(field_items(Stored::of(file, &module.folder).config.all.iter(), span)),
        [name] if name == "logged_user" || given.contains(&name) => items.extend(keys_of_given(file, name, span)),
        _ => {}
    }
    items
}

/// The keys of a variable that is a row of one of Paheko's tables.
fn keys_of_given(file: File<Template>, name: &str, span: Span) -> Vec<Completion> {
    let (section, table) = match name {
        "user" | "logged_user" => ("users", "users"),
        "transaction" => ("transactions", "acc_transactions"),
        "transaction_year" => ("years", "acc_years"),
        "page" => ("pages", "web_pages"),
        _ => return Vec::new(),
    };
    let builtin = neutral_syntax::brindille::CATALOGUE.find(neutral_syntax::catalogue::Category::Section, section);
    let mut names = Database::of(file).ask(|checker| checker.columns(table)).unwrap_or_default();
    names.extend(builtin.iter().flat_map(|builtin| &builtin.gives).map(|name| (*name).to_owned()));
    names.iter().map(|name| item(name, format!("as in #{section}"), span)).collect()
}

fn parameters(file: File<Template>, span: Span) -> Option<Vec<Completion>> {
    let module = Module::of(file)?;
    // A tag that lacks its `}}` is no call yet.
    let call = call_at(file.tree(), span.start());
    let stored = match call {
        Some(call) => Stored::read_by(file, call, &module),
        None => Stored::of(file, &module.folder),
    };
    let is_of_config = call.is_some_and(|call| &*call.name.text == "save" && saves::is_of_config(call));
    let fields = if is_of_config { &stored.config } else { &stored.documents };
    let elsewhere = fields.of_kind(call.and_then(fields::kind_of)).filter(|field| field.place != file.place(span));
    let mut items = field_items(elsewhere, span);
    items.extend(sampled_items(fields, span));
    Some(items)
}

/// `typed` is the SQL before the cursor, in a tag that may be unfinished.
pub(crate) fn in_sql(file: File<Template>, offset: usize, typed: &str) -> Cursor {
    let span = word_at(file.text(), offset, is_name_character);
    let before = &typed[..typed.len().saturating_sub(offset - span.start())];
    let module = Module::of(file);
    let call = call_at(file.tree(), offset);
    let tokens = sql::tokens(typed);
    let is_in_string =
        tokens.last().is_some_and(|last| last.kind == TokenKind::String && last.text.matches('\'').count() % 2 == 1);
    let items = if is_in_string {
        Vec::new()
    } else if before.ends_with("$$.") {
        let stored = module.map(|module| match call {
            Some(call) => Stored::read_by(file, call, &module),
            None => Stored::of(file, &module.folder),
        });
        stored
            .map(|stored| field_items(stored.documents.of_kind(call.and_then(fields::kind_of)), span))
            .unwrap_or_default()
    } else if before.ends_with('@') {
        vec![item(&OWN_TABLE[1..], "the module's documents", span)]
    } else if before.ends_with(':') {
        let bound =
            call.into_iter().flat_map(|call| &call.parameters).filter_map(|one| one.name.text.strip_prefix(':'));
        bound.map(|name| item(name, "bound in this tag", span)).collect()
    } else {
        names(file, span, before, tables_of(file, call, module.as_deref(), typed))
    };
    Cursor::new(span, [Wanted::Items(items)])
}

fn tables_of(file: File<Template>, call: Option<&Call>, module: Option<&Module>, typed: &str) -> Vec<TableUse> {
    let statement = call.and_then(|call| {
        let given = written::parameters(call, &written::clauses(call, file.text()));
        let name = module.map(Module::name).unwrap_or_default();
        Database::of(file).ask(|checker| checker.statement(&call.name.text, &given, &name))?
    });
    sql::tables(statement.as_ref().map_or(typed, |statement| statement.text()))
}

/// Tables where one is due, and else the columns of those in `tables`.
fn names(file: File<Template>, span: Span, before: &str, tables: Vec<TableUse>) -> Vec<Completion> {
    let database = Database::of(file);
    let tokens = sql::tokens(before);
    let is_table_here = tables.iter().any(|table| !span.is_empty() && *table.name.text == file.text()[span]);
    let is_in_tables =
        before.trim().is_empty() && file.text()[..span.start()].trim_end_matches(['"', '\'']).ends_with("tables=");
    if is_table_here || is_in_tables || tokens.last().is_some_and(|last| last.is_any(&["FROM", "JOIN"])) {
        let known = database.ask(|checker| checker.tables()).unwrap_or_default();
        let own = item(OWN_TABLE, "the module's documents", span);
        return [own].into_iter().chain(known.iter().map(|table| item(table, "table", span))).collect();
    }
    let qualifier = match &tokens[..] {
        [.., owner, dot] if dot.is(".") => owner.name(),
        _ => None,
    };
    let mut items = Vec::new();
    for table in tables.iter().filter(|table| {
        qualifier.as_ref().is_none_or(|owner| table.is_called(&owner.text) || &*owner.text == OWN_TABLE)
    }) {
        let columns = database.ask(|checker| checker.columns(&table.name.text)).unwrap_or_default();
        items.extend(columns.iter().map(|column| item(column, format!("a column of {}", table.name.text), span)));
    }
    items
}
