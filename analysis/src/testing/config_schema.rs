//! Writes the JSON schema of `neutral.toml` from its type, and checks it against the reader.

use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde_json::{Map, Value, json};

use crate::base::config::{Config, File};
use crate::languages::REGISTRY;
use crate::testing::check_generated;

/// TOML has no null: what is optional is left out. The defaults are all empty, and `format` names a type of Rust's.
fn fit_to_toml(schema: &mut Schema) {
    schema.remove("default");
    schema.remove("format");
    if let Some(Value::Array(types)) = schema.get("type") {
        let only = types.iter().find(|name| *name != "null").unwrap().clone();
        schema.insert("type".to_owned(), only);
    }
}

fn schema() -> Value {
    let mut settings = SchemaSettings::draft07().with_transform(RecursiveTransform(fit_to_toml));
    settings.inline_subschemas = true;
    let mut schema = settings.into_generator().into_root_schema_for::<File>().to_value();
    schema["title"] = "neutral.toml".into();

    // The type has plain text where the reader asks the registry.
    let keys = &mut schema["properties"];
    let languages: Value = REGISTRY.languages.iter().flat_map(|language| language.names).copied().collect();
    keys["format"]["items"]["enum"] = languages.clone();
    keys["languages"]["additionalProperties"]["enum"] = languages;
    let levels = keys["rules"]["additionalProperties"]["enum"].take();
    let mut rules = Map::new();
    for rule in REGISTRY.rules() {
        rules.insert(rule.name.to_owned(), json!({"description": rule.summary, "enum": levels}));
    }
    keys["rules"]["additionalProperties"] = false.into();
    keys["rules"]["properties"] = rules.into();
    keys["rules"]["patternProperties"] = json!({"\\*": {"enum": levels}});
    keys["overrides"]["items"]["properties"]["rules"] = json!({"$ref": "#/properties/rules"});
    schema
}

#[test]
fn the_schema_is_up_to_date() {
    check_generated("vscode-extension/schemas/neutral.toml.json", &format!("{:#}\n", schema()));
}

#[test]
fn the_schema_lists_what_the_reader_accepts() {
    let (schema, preview) = (schema(), "/properties/previews/additionalProperties/properties");
    for (mistake, pointer) in [
        ("x = 1", "/properties"),
        ("custom.x = 1", "/properties/custom/properties"),
        ("previews.a.x = 1", preview),
        ("overrides = [{ x = 1 }]", "/properties/overrides/items/properties"),
        ("previews.a.request.x = 1", &format!("{preview}/request/properties")),
        ("rules.unknown-bif = 'x'", "/properties/rules/properties/unknown-bif/enum"),
    ] {
        let message = Config::parse(mistake, &REGISTRY).unwrap_err().message;
        let accepted: Vec<&str> = message.split('`').skip(3).step_by(2).collect();
        let listed = schema.pointer(pointer).unwrap();
        let keys = listed.as_object().map(|table| table.keys().cloned().collect());
        assert_eq!(keys.unwrap_or(listed.clone()), json!(accepted), "{message}");
    }
}
