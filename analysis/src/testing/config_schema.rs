//! Writes the JSON schema of `neutral.toml`, and checks it against the reader.

use serde_json::{Value, json};

use crate::base::config::Config;
use crate::languages::REGISTRY;
use crate::testing::check_generated;

const CUSTOM: &str = "filters functions sections tags components layouts commands transformations prefixes";

fn table(properties: Value) -> Value {
    json!({"type": "object", "additionalProperties": false, "properties": properties})
}

fn texts(description: &str) -> Value {
    json!({"description": description, "type": "array", "items": {"type": "string"}})
}

fn text(description: &str) -> Value {
    json!({"description": description, "type": "string"})
}

fn schema() -> Value {
    let part = |name: &str| json!({"description": format!("Becomes CONTEXT->{name}."), "type": "object"});
    let request = table(json!({
        "route": text("Becomes CONTEXT->ROUTE."), "host": text("Becomes CONTEXT->HOST."), "get": part("GET"),
        "post": part("POST"), "cookies": part("COOKIES"), "headers": part("HEADERS"), "session": part("SESSION"),
    }));
    let mut preview = table(json!({
        "template": text("The template that the page starts from."),
        "schemas": texts("Schemas to merge over the project's."),
        "request": request,
    }));
    preview["required"] = json!(["template"]);
    let levels = ["error", "warning", "info", "hint", "off"];
    let rules = REGISTRY.rules().map(|rule| (rule.name, json!({"description": rule.summary, "enum": levels})));
    let languages: Value = REGISTRY.languages.iter().flat_map(|language| language.names).copied().collect();
    let mut schema = table(json!({
        "version": {"description": "The format of this file.", "const": 1},
        "schemas": texts("Schemas to merge, in order. Paths start at this file's folder."),
        "working-folder": text("Where the application runs, and so where a relative path without # starts."),
        "template-folders": texts("Where the names of parents, includes, components and layouts start."),
        "assets": texts("Folders that the site serves stylesheets, images and fonts from."),
        "exclude": texts("Paths that are neither checked nor formatted, written as in .gitignore."),
        "untrusted": texts("More variables that hold request data. * is any one key."),
        "format": {
            "description": "The languages that neutral fmt formats besides Neutral TS.",
            "type": "array",
            "items": {"enum": languages},
        },
        "languages": {
            "description": "The language of files, by pattern. The last match wins.",
            "type": "object",
            "additionalProperties": {"enum": languages},
        },
        "custom": table(CUSTOM.split(' ').map(|kind| (kind, texts(&format!("The application's own {kind}.")))).collect()),
        "rules": table(rules.collect()),
        "previews": {"description": "Named ways to render.", "type": "object", "additionalProperties": preview},
    }));
    schema["properties"]["custom"]["properties"]["constants"] =
        json!({"description": "The PHP constants that the application defines, with their values.", "type": "object"});
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "neutral.toml".into();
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
