//! The tags of Django's libraries that read or change its settings.

use neutral_syntax::broke::{Tag, TagKind};
use neutral_syntax::quoted;
use serde_json::Value as Json;

use super::filters::percent_encoded;
use super::render::Renderer;
use super::value::Value;
use crate::error::Outcome;
use crate::meter;
use crate::php::dates::Zone;

const RIGHT_TO_LEFT: [&str; 4] = ["ar", "fa", "he", "ur"];
pub(super) const NO_LANGUAGE_NAMES: &str = "the names of languages need Django's table, so the code stands in";

/// They are read from the data, under the names that Django's context processors give them.
#[derive(Clone)]
pub(super) struct Settings {
    static_prefix: Value,
    media_prefix: Value,
    languages: Option<Value>,
    language: Value,
    /// What a time with no offset is in.
    pub(super) default_zone: Zone,
    /// What a `timezone` tag has set.
    chosen_zone: Option<Zone>,
    /// What a `localtime` tag has set.
    converts: Option<bool>,
}

impl Settings {
    pub(super) fn of(data: &Json) -> Settings {
        let text = |name: &str, default: &str| Value::text(data[name].as_str().unwrap_or(default), false);
        Settings {
            static_prefix: text("STATIC_URL", "/static/"),
            media_prefix: text("MEDIA_URL", "/media/"),
            languages: data.get("LANGUAGES").map(Value::from_json),
            language: text("LANGUAGE_CODE", "en-us"),
            default_zone: data["TIME_ZONE"].as_str().and_then(Zone::named).unwrap_or(Zone::UTC),
            chosen_zone: None,
            converts: None,
        }
    }

    pub(super) fn current_zone(&self) -> Zone {
        self.chosen_zone.unwrap_or(self.default_zone)
    }

    /// The zone that `date` and `time` move a time into. Only a tag shows that the project uses time zones.
    pub(super) fn zone_of_dates(&self) -> Option<Zone> {
        self.converts.unwrap_or(self.chosen_zone.is_some()).then(|| self.current_zone())
    }

    pub(super) fn zone_of_now(&self) -> Zone {
        self.chosen_zone.unwrap_or(Zone::UTC)
    }
}

pub(super) fn is_right_to_left(code: &Value) -> bool {
    let language = code.as_str().and_then(|code| code.split('-').next());
    language.is_some_and(|language| RIGHT_TO_LEFT.contains(&language))
}

fn described(code: &Value) -> Value {
    let names = ["code", "name", "name_local", "name_translated"].map(|key| (key, code.clone()));
    Value::map(names.into_iter().chain([("bidi", Value::Bool(is_right_to_left(code)))]))
}

impl<'r> Renderer<'r> {
    /// Runs the body of `language`, `timezone` or `localtime`.
    pub(super) fn with_setting(&mut self, tag: &'r Tag) -> Outcome<()> {
        let outer = self.settings.clone();
        let value = tag.arguments.first().map(|value| self.evaluate(value)).transpose()?.unwrap_or_default();
        match (tag.kind, &value) {
            (TagKind::LocalTime, _) => self.settings.converts = Some(tag.is_flagged),
            (TagKind::Language, Value::Null) => self.settings.language = Value::Null,
            (TagKind::Language, _) => {
                let code = value.printed()?;
                meter::work_on_bytes(code.len());
                self.settings.language = Value::text(code.to_lowercase().replacen('_', "-", 1), false);
            }
            (_, Value::Null) => self.settings.chosen_zone = Some(self.settings.default_zone),
            _ => {
                let name = value.printed()?;
                let zone = Zone::named(&name).ok_or_else(|| format!("there is no time zone {}", quoted(&name)))?;
                self.settings.chosen_zone = Some(zone);
            }
        }
        let outcome = self.nodes(&tag.body);
        self.settings = outer;
        outcome
    }

    pub(super) fn setting(&mut self, tag: &Tag) -> Value {
        let settings = &self.settings;
        let prefix = |prefix: &Value| {
            let encoded = percent_encoded(prefix.as_str().unwrap_or_default(), "/#%[]=:;$&()+,!?*@'");
            Value::text(encoded, tag.target.is_none())
        };
        match &*tag.name.text {
            "get_static_prefix" => prefix(&settings.static_prefix),
            "get_media_prefix" => prefix(&settings.media_prefix),
            "get_current_language" => settings.language.clone(),
            "get_current_language_bidi" => Value::Bool(is_right_to_left(&settings.language)),
            "get_current_timezone" => match settings.current_zone() {
                Zone::Named(zone) => Value::text(zone.name(), false),
                Zone::Fixed(offset) => Value::text(offset.to_string(), false),
            },
            _ if let Some(languages) = &settings.languages => languages.clone(),
            _ => {
                let only = Value::list([settings.language.clone(), settings.language.clone()]);
                self.run.skip(tag.span, "the data has no `LANGUAGES`, so the current language stands in".to_owned());
                Value::list([only])
            }
        }
    }

    pub(super) fn language_info(&mut self, tag: &Tag) -> Outcome<Value> {
        self.run.skip(tag.span, NO_LANGUAGE_NAMES.to_owned());
        let given = self.evaluate(&tag.arguments[0])?;
        if &*tag.name.text == "get_language_info" {
            return Ok(described(&given));
        }
        let mut languages = Vec::new();
        for item in given.items()?.ok_or("`get_language_info_list` needs a list")?.iter() {
            meter::step()?;
            languages.push(match item {
                Value::List(pair) => described(pair.first().unwrap_or(&Value::Null)),
                code => described(code),
            });
        }
        Ok(Value::list(languages))
    }

    /// As the default storage of Django's `staticfiles` makes it.
    pub(super) fn static_address(&mut self, tag: &Tag) -> Outcome<Value> {
        let path = self.evaluate(&tag.arguments[0])?.printed()?.replace('\\', "/");
        meter::work(path.len() / 4);
        let prefix = self.settings.static_prefix.printed()?;
        let address = Value::text(joined(&prefix, &percent_encoded(&path, "/!*()'")), false);
        Ok(Value::text(address.rendered(self.escapes)?, self.escapes))
    }
}

/// Follows `.` and `..`, which cannot lead above the site's top.
fn joined(prefix: &str, path: &str) -> String {
    let host_start = prefix.find("//").map_or(0, |at| at + 2);
    let top = prefix[host_start..].find('/').map_or(prefix.len(), |at| host_start + at + 1);
    let mut address = prefix.to_owned();
    for segment in path.split_inclusive('/') {
        match segment.trim_end_matches('/') {
            "" | "." => {}
            ".." => {
                let parent = address[top..].trim_end_matches('/').rfind('/').map_or(0, |at| at + 1);
                address.truncate(top + parent);
            }
            _ => address += segment,
        }
    }
    address
}
