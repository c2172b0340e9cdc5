//! The tables that a query reads.

use super::tokens::{Token, tokens};
use crate::ShortText;
use crate::parts::Word;

const AFTER_TABLES: [&str; 11] =
    ["WHERE", "GROUP", "HAVING", "WINDOW", "ORDER", "LIMIT", "UNION", "EXCEPT", "INTERSECT", "SELECT", "VALUES"];
const AFTER_ONE_TABLE: [&str; 12] =
    ["ON", "USING", "JOIN", "INNER", "LEFT", "RIGHT", "FULL", "CROSS", "NATURAL", "OUTER", "INDEXED", "NOT"];

pub struct TableUse {
    pub name: Word,
    pub alias: Option<ShortText>,
}

impl TableUse {
    /// Whether `qualifier.column` is one of its columns.
    pub fn is_called(&self, qualifier: &str) -> bool {
        self.alias.as_deref().unwrap_or(&self.name.text).eq_ignore_ascii_case(qualifier)
    }
}

/// Those of subqueries too, but not those that the query defines with `WITH`.
pub fn tables(sql: &str) -> Vec<TableUse> {
    let tokens = tokens(sql);
    let mut tables = Vec::new();
    // The depths at which a list of tables is open.
    let mut lists: Vec<usize> = Vec::new();
    let mut expects_table = false;
    for (index, token) in tokens.iter().enumerate() {
        while lists.last().is_some_and(|&depth| depth > token.depth) {
            lists.pop();
        }
        let is_in_list = lists.last() == Some(&token.depth);
        let follows = |word| index > 0 && tokens[index - 1].is(word);
        if token.is("FROM") && !follows("DISTINCT") {
            lists.push(token.depth);
            expects_table = true;
        } else if token.is("(") && expects_table && !follows("IN") {
            lists.push(token.depth + 1);
        } else if token.is_any(&AFTER_TABLES) || token.is("WITH") {
            lists.pop_if(|_| is_in_list);
            expects_table = false;
        } else {
            if expects_table {
                tables.extend(table_at(&tokens[index..]));
            }
            expects_table = token.is_any(&["JOIN", "IN"]) || (is_in_list && token.is(","));
        }
    }
    let defined = defined_names(&tokens);
    tables.retain(|table| !defined.iter().any(|name| name.text.eq_ignore_ascii_case(&table.name.text)));
    tables
}

/// `None` for a function, such as `json_each`.
fn table_at(tokens: &[Token]) -> Option<TableUse> {
    let (name, rest) = match tokens {
        [_, dot, name, rest @ ..] if dot.is(".") => (name, rest),
        _ => tokens.split_first()?,
    };
    let alias = match rest {
        [next, ..] if next.is("(") => return None,
        [keyword, alias, ..] if keyword.is("AS") => alias.name(),
        [next, ..] if !next.is_any(&AFTER_TABLES) && !next.is_any(&AFTER_ONE_TABLE) => next.name(),
        _ => None,
    };
    Some(TableUse { name: name.name()?, alias: alias.map(|alias| alias.text) })
}

/// The names in `name AS (…)` and `name(columns) AS (…)`.
fn defined_names(tokens: &[Token]) -> Vec<Word> {
    let mut names = Vec::new();
    for (index, pair) in tokens.windows(2).enumerate() {
        if pair[0].is("AS") && pair[1].is_any(&["(", "MATERIALIZED", "NOT"]) {
            let is_name = |token: &&Token| token.depth == pair[0].depth && !token.is_any(&["(", ")"]);
            names.extend(tokens[..index].iter().rfind(is_name).and_then(Token::name));
        }
    }
    names
}
