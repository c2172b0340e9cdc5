//! Prepares a template's queries without running them.

use std::path::Path;

use neutral_syntax::Span;
use neutral_syntax::brindille::sql::{self, MODULE_TABLE_PREFIX, Token};
use neutral_syntax::excerpt::Excerpt;

use crate::connection::{Connection, Failure, column_names};
use crate::members::Members;
use crate::module::table_of;
use crate::statements::{self, Parameters};

pub struct Checker {
    connection: Connection,
    members: Members,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MistakeKind {
    Syntax,
    Refused,
    /// With the names that there are.
    UnknownTable(Vec<String>),
    UnknownColumn(Vec<String>),
    /// Such as an unknown function, or a column that two tables have.
    Other,
}

#[derive(Clone, Debug)]
pub struct Mistake {
    pub kind: MistakeKind,
    pub message: String,
    /// In the template. `None` if it is in no text that the template wrote.
    pub span: Option<Span>,
    /// Whether it lies after `span`, where the template's text ends.
    pub is_at_end: bool,
}

fn is_syntax_error(message: &str) -> bool {
    message.ends_with("syntax error") || message.starts_with("unrecognized token") || message == "incomplete input"
}

impl Checker {
    pub fn open(backup: Option<&Path>) -> Result<Checker, String> {
        let connection = Connection::open(backup)?;
        Ok(Checker { members: Members::read(&connection)?, connection })
    }

    /// The tables that a template may read.
    pub fn tables(&self) -> Vec<String> {
        let mut tables = self.connection.tables("main").unwrap_or_default();
        tables.retain(|table| !sql::is_refused(table) && !table.starts_with("sqlite_"));
        tables
    }

    /// None for a table that is unknown or refused.
    pub fn columns(&self, table: &str) -> Vec<String> {
        if table == sql::OWN_TABLE || table.starts_with(MODULE_TABLE_PREFIX) {
            return ["id", "key", "document"].map(str::to_owned).into();
        }
        if sql::is_refused(table) { Vec::new() } else { self.connection.columns(table).unwrap_or_default() }
    }

    /// The plain SQL of a section or of `:delete`, if it has any.
    pub fn statement(&self, name: &str, given: &Parameters, module: &str) -> Option<Excerpt> {
        statements::build(name, given, module, &self.members).ok().flatten().map(|statement| statement.sql)
    }

    /// The names of the result's columns. `None` if they depend on tables that only a backup has.
    pub fn check(&self, name: &str, given: &Parameters, module: &str) -> Result<Option<Vec<String>>, Mistake> {
        // The other rules report missing parameters.
        let Ok(Some(statement)) = statements::build(name, given, module, &self.members) else { return Ok(None) };
        let columns = self.prepare(&statement.sql, module)?;
        if let Some(total) = &statement.total {
            self.prepare(total, module)?;
        }
        Ok(columns)
    }

    fn prepare(&self, statement: &Excerpt, module: &str) -> Result<Option<Vec<String>>, Mistake> {
        let text = statement.text();
        // Any module may save its first document at any time.
        let used = sql::tables(text).into_iter().map(|table| table.name.text.to_string());
        for table in used.filter(|table| table.starts_with(MODULE_TABLE_PREFIX)).chain([table_of(module)]) {
            self.connection.add_module_table(&table).map_err(|failure| self.mistake(statement, failure))?;
        }
        match self.connection.prepare(text) {
            Ok(prepared) => Ok(Some(column_names(&prepared))),
            Err(failure) if failure.missing_table().is_some() && !self.connection.has_backup() => Ok(None),
            Err(failure) => Err(self.mistake(statement, failure)),
        }
    }

    fn mistake(&self, statement: &Excerpt, failure: Failure) -> Mistake {
        let text = statement.text();
        let tokens = sql::tokens(text);
        let from_offset = &tokens[tokens.partition_point(|token| token.span.end() <= failure.offset.unwrap_or(0))..];
        let place = |token: &Token| {
            // A quote that is never closed swallows the rest, our own text too.
            let is_open = failure.message.starts_with("unrecognized") && token.text.starts_with(['\'', '"']);
            let range = if is_open { token.span.start()..token.span.start() + 1 } else { token.span.range() };
            Some(statement.span(range)).filter(|span| !span.is_empty())
        };
        let place_of = |name: &str| {
            let is_it = |token: &&Token| token.name().is_some_and(|word| word.text.eq_ignore_ascii_case(name));
            from_offset.iter().filter(is_it).find_map(place)
        };
        let (kind, span) = if let Some(table) = failure.missing_table() {
            (MistakeKind::UnknownTable(self.tables()), place_of(table))
        } else if let Some((owner, column)) = failure.missing_column() {
            let tables = sql::tables(text).into_iter().filter(|table| owner.is_none_or(|owner| table.is_called(owner)));
            let columns = tables.flat_map(|table| self.columns(&table.name.text));
            (MistakeKind::UnknownColumn(columns.collect()), place_of(column))
        } else if is_syntax_error(&failure.message) {
            // If the template's text ends too soon, SQLite stumbles on ours, or on the end.
            let end = failure.offset.map_or(tokens.len(), |_| tokens.len() - from_offset.len() + 1).min(tokens.len());
            (MistakeKind::Syntax, tokens[..end].iter().rev().find_map(place))
        } else {
            let named = failure.message.rsplit([' ', '.']).next().and_then(place_of);
            let span = failure.offset.and(from_offset.first()).and_then(place).or(named);
            (if failure.is_refusal { MistakeKind::Refused } else { MistakeKind::Other }, span)
        };
        let is_at_end = failure.offset.is_none() || from_offset.first().and_then(place).is_none();
        Mistake { kind, message: failure.message, span, is_at_end }
    }
}
