use std::fmt;
use std::path::Path;
use std::sync::{LazyLock, OnceLock};

use neutral_syntax::encoding;
use neutral_syntax::neutral::{catalogue, names};
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value, json};

use super::data::{self, Datum};
use super::document::{Document, Node, Slot};
use super::escape;
use crate::{Error, ErrorKind};

/// The same as for JSON.
const MAX_NESTING: usize = 128;
/// What merges have replaced is dropped once a schema has doubled, and grown by this much.
const SLACK_BYTES: usize = 256 << 10;
const NOT_AN_OBJECT: &str = r#"a schema must be a JSON object, such as {"data": {}}"#;

/// What a template is rendered with: `data` for variables, `inherit` for translations and snippets, and `config`.
///
/// A schema starts as the language's default one, and each addition is merged into it: objects key by key, while
/// anything else replaces what was there. Keys and values under `data.CONTEXT` are escaped for HTML as they are added.
#[derive(Clone)]
pub struct Schema(Content);

/// Each kind is kept in the form that its languages read, and gets the other form when that is asked for.
#[derive(Clone)]
enum Content {
    Neutral(NeutralSchema),
    Plain(PlainSchema),
}

#[derive(Clone)]
struct NeutralSchema {
    document: Document,
    /// Its size after the first addition, or when it was last compacted.
    settled_bytes: Option<usize>,
    value: OnceLock<Value>,
}

#[derive(Clone)]
struct PlainSchema {
    value: Value,
    takes_any_data: bool,
    document: OnceLock<Document>,
}

impl NeutralSchema {
    /// Merges in what `add` adds to the document. False, with nothing changed, if that is not an object.
    fn merge<E>(&mut self, add: impl FnOnce(&mut Document) -> Result<Slot, E>) -> Result<bool, E> {
        let outcome = add(&mut self.document).map(|addition| self.merge_added(addition));
        let bytes = self.document.bytes();
        if bytes > 2 * *self.settled_bytes.get_or_insert(bytes) + SLACK_BYTES {
            self.document = self.document.compacted();
            self.settled_bytes = Some(self.document.bytes());
        }
        outcome
    }

    fn merge_added(&mut self, addition: Slot) -> bool {
        const REQUEST: [&str; 2] = ["data", names::CONTEXT];
        let added = self.document.node(&addition);
        if !added.is_object() {
            return false;
        }
        if let Some(mut request) = added.descend(REQUEST.into_iter()).map(Node::to_value) {
            escape_request(&mut request);
            spread_ajax_header(&mut request);
            let escaped = self.document.add_value(&request);
            self.document.replace(addition, &REQUEST, escaped);
        }
        self.document.merge(addition);
        self.value.take();
        true
    }
}

impl PlainSchema {
    fn new(takes_any_data: bool) -> PlainSchema {
        PlainSchema { value: json!({"data": {}}), takes_any_data, document: OnceLock::new() }
    }

    /// False, with nothing changed, if `addition` is not an object.
    fn merge(&mut self, mut addition: Value) -> bool {
        if !addition.is_object() {
            return false;
        }
        let is_request = addition["data"].as_object().is_some_and(|data| data.keys().eq([names::CONTEXT]));
        if is_request && self.takes_any_data && !self.value["data"].is_object() {
            addition["data"] = self.value["data"].take();
        }
        data::merge(&mut self.value, addition);
        self.document.take();
        true
    }
}

impl Schema {
    /// The default schema.
    pub fn new() -> Schema {
        static DEFAULT: LazyLock<Document> = LazyLock::new(|| Document::from_value(&default_schema()));
        Schema(Content::Neutral(NeutralSchema {
            document: DEFAULT.clone(),
            settled_bytes: None,
            value: OnceLock::new(),
        }))
    }

    /// A schema that starts empty and escapes nothing, for gathering the `data` of the other languages.
    pub fn plain() -> Schema {
        Schema(Content::Plain(PlainSchema::new(false)))
    }

    /// A plain schema whose `data` may also be a list or a scalar, as Ebi's may. Such data has no place for a request,
    /// so an addition whose `data` has only `CONTEXT` leaves it as it is.
    pub fn for_any_data() -> Schema {
        Schema(Content::Plain(PlainSchema::new(true)))
    }

    /// The default schema with `value` merged in.
    pub fn from_value(value: Value) -> Result<Schema, Error> {
        let mut schema = Schema::new();
        schema.merge_value(value)?;
        Ok(schema)
    }

    /// Merges a JSON object in. Fails, changing nothing, if `value` is not an object.
    pub fn merge_value(&mut self, value: Value) -> Result<(), Error> {
        let is_object = match &mut self.0 {
            Content::Neutral(schema) => schema.merge(|document| Ok::<_, Error>(document.add_value(&value)))?,
            Content::Plain(schema) => schema.merge(value),
        };
        must_be_object(is_object)
    }

    /// Merges JSON text in. That is much quicker than parsing it into a [`Value`] first.
    pub fn merge_str(&mut self, json: &str) -> Result<(), Error> {
        let json = json.strip_prefix('\u{feff}').unwrap_or(json);
        let is_object = match &mut self.0 {
            Content::Neutral(schema) => schema.merge(|document| document.add_json(json)),
            Content::Plain(schema) => serde_json::from_str(json).map(|value| schema.merge(value)),
        };
        must_be_object(is_object.map_err(|cause| Error::invalid_json(Path::new("schema"), json, &cause))?)
    }

    /// Merges MessagePack in. It must hold only what JSON could: no binary values, and no keys but strings.
    pub fn merge_msgpack(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if let Content::Neutral(schema) = &mut self.0
            && let Ok(is_object) = schema.merge(|document| document.add_message_pack(bytes).ok_or(()))
        {
            return must_be_object(is_object);
        }
        // A `Value` also takes some binary keys, and says what is wrong with the rest.
        let mut reader = rmp_serde::Deserializer::from_read_ref(bytes);
        reader.set_max_depth(MAX_NESTING);
        let value = Value::deserialize(&mut reader).map_err(|cause| {
            Error::new(ErrorKind::Json, format!("the schema is not MessagePack that JSON could hold: {cause}"))
        })?;
        self.merge_value(value)
    }

    /// Merges an object in from any of serde's formats that describe themselves. Fails, changing nothing, if `source`
    /// does, or holds what JSON could not. The source must limit how deep it nests.
    pub fn merge_deserializer<'de, D: Deserializer<'de>>(&mut self, source: D) -> Result<(), D::Error> {
        let is_object = match &mut self.0 {
            Content::Neutral(schema) => schema.merge(|document| document.add_from(source))?,
            Content::Plain(schema) => schema.merge(Value::deserialize(source)?),
        };
        if is_object { Ok(()) } else { Err(serde::de::Error::custom(NOT_AN_OBJECT)) }
    }

    /// Merges a JSON file in.
    pub fn merge_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.merge_value(read_object(path.as_ref())?)
    }

    /// Merges a JSON file of plain variables into `data`. It must hold an object, unless the schema is
    /// [for any data](Schema::for_any_data).
    pub fn merge_data_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let takes_any_data = matches!(&self.0, Content::Plain(schema) if schema.takes_any_data);
        let data = if takes_any_data { read(path)? } else { read_object(path)? };
        self.merge_value(Value::Object(Map::from_iter([("data".to_owned(), data)])))
    }

    /// All that has been merged so far. The first call after a merge may have to build it.
    pub fn as_value(&self) -> &Value {
        match &self.0 {
            Content::Neutral(schema) => schema.value.get_or_init(|| schema.document.root().to_value()),
            Content::Plain(schema) => &schema.value,
        }
    }

    /// Whether errors are to be logged, which is so unless `config.error.show` is false.
    pub fn shows_errors(&self) -> bool {
        match &self.0 {
            Content::Neutral(_) => self.setting("error/show").json().as_bool() != Some(false),
            Content::Plain(schema) => schema.value["config"]["error"]["show"] != false,
        }
    }

    pub(super) fn root(&self) -> Node<'_> {
        match &self.0 {
            Content::Neutral(schema) => schema.document.root(),
            Content::Plain(schema) => schema.document.get_or_init(|| Document::from_value(&schema.value)).root(),
        }
    }

    pub(super) fn setting(&self, name: &str) -> Datum<'_> {
        data::find(self.root().at("config"), name)
    }

    pub(super) fn inherited(&self, name: &str) -> Node<'_> {
        self.root().at("inherit").at(name)
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Schema").field("root", self.as_value()).finish_non_exhaustive()
    }
}

impl Default for Schema {
    fn default() -> Schema {
        Schema::new()
    }
}

fn must_be_object(is_object: bool) -> Result<(), Error> {
    if is_object { Ok(()) } else { Err(Error::new(ErrorKind::Json, NOT_AN_OBJECT)) }
}

fn read(path: &Path) -> Result<Value, Error> {
    let (text, _) = encoding::read_text(path).map_err(|cause| Error::unreadable(path, &cause))?;
    serde_json::from_str(&text).map_err(|cause| Error::invalid_json(path, &text, &cause))
}

fn read_object(path: &Path) -> Result<Value, Error> {
    let not_an_object = || Error::new(ErrorKind::Json, format!("{} must hold a JSON object", path.display()));
    Some(read(path)?).filter(Value::is_object).ok_or_else(not_an_object)
}

fn escape_request(value: &mut Value) {
    let escaped = |text: &str| escape::apply(text, escape::html(text));
    let needs_escaping = |text: &str| escape::html(text).next().is_some();
    match value {
        Value::String(text) if needs_escaping(text) => *text = escaped(text),
        Value::Array(items) => items.iter_mut().for_each(escape_request),
        Value::Object(entries) => {
            entries.values_mut().for_each(escape_request);
            if entries.keys().any(|key| needs_escaping(key)) {
                *entries = std::mem::take(entries).into_iter().map(|(key, value)| (escaped(&key), value)).collect();
            }
        }
        _ => {}
    }
}

/// Frameworks differ in the case of header names, so this one is readable in all three.
fn spread_ajax_header(context: &mut Value) {
    const SPELLINGS: [&str; 3] = ["Requested-With-Ajax", "requested-with-ajax", "REQUESTED-WITH-AJAX"];
    let Some(headers) = context.get_mut("HEADERS").and_then(Value::as_object_mut) else { return };
    if let Some(value) = SPELLINGS.iter().find_map(|name| headers.get(*name).filter(|value| !value.is_null())).cloned()
    {
        headers.extend(SPELLINGS.map(|name| (name.to_owned(), value.clone())));
    }
}

fn default_schema() -> Value {
    const GREETINGS: [(&str, &str); 8] = [
        ("en", "Hello"),
        ("en-US", "Hello"),
        ("en-UK", "Hello"),
        ("es", "Hola"),
        ("es-ES", "Hola"),
        ("de", "Hallo"),
        ("fr", "Bonjour"),
        ("el", "Γεια σας"),
    ];
    let greetings = GREETINGS.map(|(language, word)| (language, json!({"Hello nts": word, "ref:greeting-nts": word})));
    let numbers = json!(["one", "two", "three"]);
    let mut schema = json!({
        "version": "1.4.3",
        "config": {
            "infinite_loop_max_bifs": 555_000,
            "comments": "remove",
            "error": {"show": true},
            "app": {},
            "obj_python_venv": "",
            "obj_php_venv": "",
            "obj_php_fpm": "unix:/run/php/php-fpm.sock",
            "cache_prefix": "neutral-cache",
            "cache_dir": "",
            "cache_on_post": false,
            "cache_on_get": true,
            "cache_on_cookies": true,
            "cache_disable": false,
            "filter_all": false,
            "disable_js": false,
            "debug_expire": 3600,
            "debug_file": "",
        },
        "data": {
            "CONTEXT": {
                "CONFIG": {}, "ROUTE": "", "HOST": "", "GET": {}, "POST": {}, "HEADERS": {}, "REQUEST": {},
                "FILES": {}, "COOKIES": {}, "SESSION": {}, "ENV": {},
            },
            // Templates can read these probe values in production, so they can here too.
            "__hello-nts": "Hello nts",
            "__ref-hello-nts": "__hello-nts",
            "__test-nts": "nts",
            "__test-arr_nts": numbers,
            "__test-obj_nts": {
                "level1": "Ok",
                "level1_arr": {"level2": "Ok", "level2_obj": {"level3": "Ok", "level3_arr": numbers}},
            },
        },
        "inherit": {
            "locale": {"current": "en"},
            "snippets": {"__hello-nts": "<div>{:trans; ref:greeting-nts :}</div>"},
            "snippets_set_dir": {},
            "declare": Value::from_iter(catalogue::DEFAULT_LISTS.iter().copied()),
            "params": {},
        },
    });
    schema["inherit"]["locale"]["trans"] = Value::from_iter(greetings);
    schema
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(schema: &Schema) -> usize {
        let Content::Neutral(schema) = &schema.0 else { panic!("it is plain") };
        schema.document.bytes()
    }

    #[test]
    fn a_schema_that_is_merged_into_again_and_again_does_not_grow() {
        let mut schema = Schema::new();
        for number in 0..300 {
            let json = json!({"data": {"number": number, "text": "x".repeat(10_000)}}).to_string();
            schema.merge_str(&json).unwrap();
            schema.merge_str(&json[..json.len() - 1]).unwrap_err();
            assert!(bytes(&schema) < 2 * SLACK_BYTES);
        }
        assert_eq!(schema.as_value()["data"]["number"], 299);
    }

    #[test]
    fn both_forms_follow_a_merge_and_not_a_failure() {
        for mut schema in [Schema::new(), Schema::plain()] {
            for shows in [false, true] {
                schema.merge_deserializer(json!({"config": {"error": {"show": shows}}})).unwrap();
                assert!(
                    schema.merge_deserializer(json!([1])).unwrap_err().to_string().contains("must be a JSON object")
                );
                schema.merge_str(r#"{"config": {"error": {"show": 1}}} x"#).unwrap_err();
                assert_eq!(schema.as_value()["config"]["error"]["show"], shows);
                assert_eq!(schema.setting("error/show").json().as_bool(), Some(shows));
                assert_eq!(schema.shows_errors(), shows);
            }
        }
    }

    #[test]
    fn a_request_is_escaped_once_in_whatever_form_it_comes() {
        let addition =
            json!({"data": {"a": "<", "CONTEXT": {"GET": {"<": ["&"]}, "HEADERS": {"requested-with-ajax": 1}}}});
        let expected = Schema::from_value(addition.clone()).unwrap();
        assert_eq!(expected.as_value()["data"]["CONTEXT"]["GET"], json!({"&lt;": ["&amp;"]}));
        assert_eq!(expected.as_value()["data"]["CONTEXT"]["HEADERS"]["Requested-With-Ajax"], 1);
        assert_eq!(expected.as_value()["data"]["a"], "<");
        let (mut from_text, mut from_bytes) = (Schema::new(), Schema::new());
        from_text.merge_str(&addition.to_string()).unwrap();
        from_bytes.merge_msgpack(&rmp_serde::to_vec(&addition).unwrap()).unwrap();
        for schema in [from_text, from_bytes] {
            assert_eq!(schema.as_value().to_string(), expected.as_value().to_string());
        }
    }
}
