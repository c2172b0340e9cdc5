//! How a fuzzer's text becomes a small project.

use serde_json::{Value, json};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    Neutral,
    Brindille,
    Broke,
    Ebi,
    Layout,
}

impl Language {
    pub(crate) fn named(name: &str) -> Language {
        let all = [Language::Neutral, Language::Brindille, Language::Broke, Language::Ebi, Language::Layout];
        all.into_iter().find(|language| language.name() == name).expect("a language's name")
    }

    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The page, and the file that it may load.
    pub(crate) fn files(self) -> [&'static str; 2] {
        match self {
            Language::Neutral => ["page-snippets.ntpl", "part-snippets.ntpl"],
            Language::Layout => ["page.layout", "part.layout"],
            _ => ["page.html", "part.html"],
        }
    }
}

/// Form feeds divide the text into a page, another template, and JSON.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) language: Language,
    pub(crate) templates: [&'a str; 2],
    pub(crate) json: &'a str,
}

impl<'a> Input<'a> {
    pub(crate) fn new(language: Language, text: &'a str) -> Input<'a> {
        let mut parts = text.splitn(3, '\u{c}');
        let mut next = || parts.next().unwrap_or_default();
        Input { language, templates: [next(), next()], json: next() }
    }

    /// A value of each kind and at each edge, under whatever the JSON gives.
    pub(crate) fn data(&self) -> Value {
        let mut data = json!({
            "a": "Ünï <b>'x'</b> 😀\n", "b": true, "e": "", "f": -1e308, "i": i64::MIN, "n": 3, "z": null,
            "l": [1, "b", [2.5], null], "m": {"k": "v", "0": {"x": [u64::MAX]}}, "d": "2024-02-29 23:59:59",
            "CONTEXT": {"GET": {"p": "../<x>"}},
        });
        if let (Ok(Value::Object(given)), Some(all)) = (serde_json::from_str(self.json), data.as_object_mut()) {
            all.extend(given);
        }
        data
    }
}
