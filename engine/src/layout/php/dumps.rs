//! `print_r`, `var_dump` and `var_export`.

use super::unsupported;
use crate::error::Outcome;
use crate::php::{Text, Value, deeper, numbers};

/// The shortest text that reads back as the same number.
fn exact(float: f64) -> String {
    numbers::printed(float, None, 'E')
}

fn exported(value: &Value) -> String {
    match value {
        Value::Null => "NULL".to_owned(),
        Value::Bool(flag) => flag.to_string(),
        Value::Float(float) if exact(*float).contains(['.', 'N']) => exact(*float),
        Value::Float(float) => exact(*float) + ".0",
        Value::Text(text) => format!("'{}'", text.lossy().replace('\\', r"\\").replace('\'', r"\'")),
        other => other.to_text().lossy().into_owned(),
    }
}

fn dumped(value: &Value) -> String {
    match value {
        Value::Bool(flag) => format!("bool({flag})\n"),
        Value::Integer(integer) => format!("int({integer})\n"),
        Value::Float(float) => format!("float({})\n", exact(*float)),
        Value::Text(text) => format!("string({}) \"{}\"\n", text.len(), text.lossy()),
        _ => "NULL\n".to_owned(),
    }
}

/// Adds what the function of this name shows.
pub(super) fn write(function: &str, value: &Value, depth: usize, out: &mut Text) -> Outcome<()> {
    let array = match (value, function) {
        (Value::Object(_), _) => return Err(unsupported(&format!("`{function}` of an object"))),
        (Value::Array(array), _) => array,
        (_, "var_dump") => return out.append(dumped(value).as_bytes()),
        (_, "var_export") => return out.append(exported(value).as_bytes()),
        _ => return out.append(&value.to_text()),
    };
    let indent = " ".repeat(depth * if function == "print_r" { 8 } else { 2 });
    let (start, after_item, end) = match function {
        "var_dump" => (format!("array({}) {{\n", array.len()), "", "}\n"),
        "var_export" => (format!("{}{indent}array (\n", if depth > 0 { "\n" } else { "" }), ",\n", ")"),
        _ => (format!("Array\n{indent}(\n"), "\n", ")\n"),
    };
    out.append(start.as_bytes())?;
    for (key, item) in array.iter() {
        let (name, quote) = (key.to_text(), if key.to_value().as_text().is_some() { "\"" } else { "" });
        let label = match function {
            "var_dump" => format!("{indent}  [{quote}{}{quote}]=>\n{indent}  ", name.lossy()),
            "var_export" => format!("{indent}  {} => ", exported(&key.to_value())),
            _ => format!("{indent}    [{}] => ", name.lossy()),
        };
        out.append(label.as_bytes())?;
        deeper(depth, |depth| write(function, item, depth, out))?;
        out.append(after_item.as_bytes())?;
    }
    out.append(format!("{indent}{end}").as_bytes())
}
