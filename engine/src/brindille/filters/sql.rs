//! Filters that write SQL.

use neutral_syntax::quoted;

use crate::error::Outcome;
use crate::meter;
use crate::php::Value;
use crate::php::library::Arguments;

pub(super) fn apply(given: &Arguments) -> Outcome<Option<Value>> {
    let first = given.value(0)?;
    Ok(Some(Value::from(match given.function {
        "quote_sql" => literal(first)?,
        "quote_sql_identifier" => column(first, &given.text_or(1, "")?.into())?,
        "sql_where" => comparison(given)?,
        "sql_user_fields" => {
            let (table, glue) = (given.text_or(1, "")?.into(), literal(&given.text_or(2, " ")?.into())?);
            let fields = first.to_array().values().map(|field| column(field, &table)).collect::<Outcome<Vec<_>>>()?;
            meter::reserve(fields.len().saturating_mul(glue.len()))?;
            let parts = Vec::from_iter(fields.iter().map(|field| format!("COALESCE({glue} || {field}, '')")));
            match &fields[..] {
                [] => "NULL".to_owned(),
                [only] => only.clone(),
                _ => format!("LTRIM({}, {glue})", parts.join(" || ")),
            }
        }
        _ => return Ok(None),
    })))
}

fn enclosed(value: &Value, quote: &str) -> Outcome<String> {
    let text = format!("{quote}{}{quote}", value.text()?.lossy().replace(quote, &quote.repeat(2)));
    meter::work_on_bytes(text.len());
    meter::step().map(|()| text)
}

fn literal(value: &Value) -> Outcome<String> {
    if let Value::Integer(integer) = value { Ok(integer.to_string()) } else { enclosed(value, "'") }
}

fn column(name: &Value, table: &Value) -> Outcome<String> {
    let table = if table.is_true() { enclosed(table, "\"")? + "." } else { String::new() };
    Ok(table + &enclosed(name, "\"")?)
}

fn comparison(given: &Arguments) -> Outcome<String> {
    let (operator, value) = match given.values {
        [_, value] => ("=".to_owned(), value),
        values => (given.string(1)?.to_ascii_uppercase(), &values[2]),
    };
    let rest = match (value, &*operator) {
        (Value::Null, "=") => "IS NULL".to_owned(),
        (Value::Null, "!=") => "IS NOT NULL".to_owned(),
        (Value::Array(items), "=" | "IN" | "!=" | "NOT IN") => {
            let mut list = String::new();
            for item in items.values() {
                list.extend([if list.is_empty() { "" } else { ", " }, &literal(item)?]);
                meter::reserve(list.len())?;
            }
            format!("{}IN ({list})", if matches!(&*operator, "=" | "IN") { "" } else { "NOT " })
        }
        (Value::Null | Value::Array(_), _) => {
            return Err(format!("{} cannot compare with {}", quoted(&operator), value.described()).into());
        }
        (Value::Bool(flag), _) => format!("{operator} {}", flag.to_string().to_uppercase()),
        (Value::Float(_), _) => format!("{operator} {}", value.to_text().lossy()),
        (_, "LIKE") => format!(r"LIKE {} ESCAPE '\'", literal(value)?),
        _ => format!("{operator} {}", literal(value)?),
    };
    Ok(format!("{} {rest}", enclosed(given.value(0)?, "\"")?))
}
