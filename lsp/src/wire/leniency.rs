//! Rewrites the messages that the specification allows, or that editors really send, and the library would refuse.

use serde_json::{Map, Value, json};

use crate::uris::wrapping;

const URI_KEYS: [&str; 4] = ["uri", "rootUri", "oldUri", "newUri"];

pub(super) fn adjust(message: &mut Map<String, Value>) {
    let Some(method) = message.get("method").and_then(Value::as_str).map(str::to_owned) else { return };
    match &*method {
        "shutdown" | "exit" => drop(message.remove("params")),
        "initialized" => drop(message.insert("params".to_owned(), json!({}))),
        _ => {}
    }
    let Some(params) = message.get_mut("params") else { return };
    // An unknown value of an enumeration would fail the whole message, even in a part that we do not read.
    match &*method {
        "initialize" if params.is_object() => *params = essentials(params),
        "textDocument/signatureHelp" => empty(params, "/context", Value::Null),
        "textDocument/codeAction" => empty(params, "/context/diagnostics", json!([])),
        // Its content is the preview's, and users' data may well have a key `uri`.
        "neutral/preview/message" => return,
        _ => {}
    }
    wrap_uris(params);
}

/// The capabilities travel in the one field that may hold any JSON.
fn essentials(params: &Value) -> Value {
    let folders = params["workspaceFolders"].as_array().into_iter().flatten();
    let folders: Vec<Value> = folders.map(|folder| json!({"uri": folder["uri"], "name": ""})).collect();
    json!({
        "processId": params["processId"].as_u64().and_then(|id| u32::try_from(id).ok()),
        "rootPath": params["rootPath"].as_str().filter(|path| !path.is_empty()),
        "rootUri": params["rootUri"].as_str().filter(|uri| !uri.is_empty()),
        "workspaceFolders": folders,
        "capabilities": {"experimental": params["capabilities"]},
    })
}

fn empty(params: &mut Value, pointer: &str, nothing: Value) {
    if let Some(part) = params.pointer_mut(pointer) {
        *part = nothing;
    }
}

fn wrap_uris(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(wrap_uris),
        Value::Object(fields) => {
            for (key, field) in fields {
                match field {
                    Value::String(uri) if URI_KEYS.contains(&key.as_str()) => {
                        *uri = wrapping::wrap(uri).as_str().to_owned();
                    }
                    _ => wrap_uris(field),
                }
            }
        }
        _ => {}
    }
}
