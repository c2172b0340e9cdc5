//! The formats as JSON Schemas, for other editors' JSON support and for validators.

use serde_json::{Map, Value, json};

use super::{COMMENT_STARTS, Field, Form, SWITCHES};
use crate::model::json_files::JsonKind;

/// [`super::is_language_code`].
const LANGUAGE_CODE: &str = "^[a-z]{2}([-_][A-Za-z0-9]{2,4})*$";

/// The JSON Schema of one kind of file.
pub fn json_schema(kind: JsonKind) -> Value {
    let title = match kind {
        JsonKind::Schema => "A schema of Neutral TS",
        JsonKind::Locale => "A locale file of Neutral TS",
        JsonKind::Data => "A data file of Neutral TS",
        JsonKind::Samples => "The variables of Brindille, Broke, Ebi or LayoutProcessor templates",
    };
    let mut schema = Map::new();
    schema.insert("$schema".to_owned(), "http://json-schema.org/draft-07/schema#".into());
    schema.insert("title".to_owned(), title.into());
    if let Some(key) = kind.main_key() {
        schema.insert("required".to_owned(), json!([key]));
    }
    if let Value::Object(rest) = of_fields(super::of(kind)) {
        schema.extend(rest);
    }
    schema.into()
}

/// [`super::is_comment`].
fn comment_pattern() -> String {
    format!("^({}|comment$)", COMMENT_STARTS.join("|").replace('$', "\\$"))
}

fn of_fields(fields: &[Field]) -> Value {
    let mut properties = Map::new();
    for field in fields {
        let mut schema = of_form(field.form);
        schema["description"] = field.doc.into();
        properties.insert(field.name.to_owned(), schema);
    }
    json!({
        "type": "object",
        "properties": properties,
        "patternProperties": {comment_pattern(): {}},
        "additionalProperties": false,
    })
}

fn of_form(form: Form) -> Value {
    match form {
        Form::Any => json!({}),
        Form::Text => json!({"type": "string"}),
        Form::Switch => json!({"enum": SWITCHES.map(|written| written.parse::<Value>().unwrap_or_default())}),
        Form::Count => json!({"type": "integer", "minimum": 0}),
        Form::Choice(choices) => json!({"enum": choices}),
        Form::Collection => json!({"type": ["object", "array"]}),
        Form::Names => json!({"type": "object"}),
        Form::Lists => json!({"type": "object", "additionalProperties": {"not": {"type": "array"}}}),
        Form::Languages => {
            let table = "The texts of one language, by key.";
            let has_languages_inside = json!({"minProperties": 1, "propertyNames": {"pattern": LANGUAGE_CODE}});
            json!({
                "type": "object",
                "patternProperties": {comment_pattern(): {}, LANGUAGE_CODE: {"type": "object", "description": table}},
                "additionalProperties": {"type": "object", "not": has_languages_inside, "description": table},
            })
        }
        Form::Fields(fields) => of_fields(fields),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::json_formats;
    use crate::testing::check_generated;

    #[test]
    fn the_shipped_schemas_are_up_to_date() {
        for kind in JsonKind::ALL {
            let text = format!("{:#}\n", json_schema(kind));
            check_generated(&format!("vscode-extension/schemas/neutral-{}.json", kind.name()), &text);
        }
    }

    #[test]
    fn each_key_of_the_engines_default_schema_is_known() {
        let fields = Vec::from_iter(json_formats::of(JsonKind::Schema));
        for entry in crate::base::json::entries(&neutral_engine::Schema::new().as_value().to_string(), 0) {
            let parent = json_formats::find(&fields, &entry.path[..entry.path.len() - 1]);
            if entry.path.len() == 1 || parent.is_some_and(|parent| !parent.inner().is_empty()) {
                assert!(json_formats::find(&fields, &entry.path).is_some(), "{:?}", entry.path);
            }
        }
    }
}
