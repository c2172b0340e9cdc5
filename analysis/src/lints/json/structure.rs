//! Holds a JSON file to its format.

use neutral_syntax::Span;

use crate::base::json::{self, Entry, Outline};
use crate::base::spelling::{self, Suggestion};
use crate::base::{Change, Diagnostic, Edit, Note, Rule, Severity};
use crate::model::json_files::ProjectJson;
use crate::model::json_formats::{Field, Form, SUPPRESSIONS, SWITCHES, is_comment, is_language_code};

pub(crate) static JSON_STRUCTURE: Rule = Rule {
    name: "json-structure",
    severity: Severity::Warning,
    summary: "A schema, a locale or a data file has a key or a value that the engine does not use.",
    explanation: "The engine says nothing about a misspelt key, one in the wrong place, or texts with no language \
                  above them. A key that resembles none of the format's is only `info`, since the application may \
                  read it. The finding lies in the JSON; [JSON files](json.md) has the formats.",
    notes: &[Note {
        bad: r#"//- page.ntpl
{:lang;:}
//- schema.json
{"inherit": {"locale": {"curent": "es"}}}"#,
        good: r#"//- page.ntpl
{:lang;:}
//- schema.json
{"inherit": {"locale": {"current": "es"}}}"#,
        ..Note::ON_ALL
    }],
};

struct Checker<'a> {
    json: &'a ProjectJson,
    outline: &'a Outline,
    found: Vec<Diagnostic>,
}

pub(crate) fn check(json: &ProjectJson) -> Vec<Diagnostic> {
    let outline = &*json.outline;
    let lacks = |key: &str| outline.child(outline.root, key).is_none();
    // `invalid-json` reports a file that cannot be loaded at all.
    let is_unusable = !json.is_valid || json.kinds.iter().all(|kind| kind.main_key().is_some_and(lacks));
    let mut checker = Checker { json, outline, found: Vec::new() };
    if !is_unusable && outline.is_object(outline.root) && !checker.check_for_bare_variables() {
        checker.check_fields(outline.root, &json.fields());
    }
    checker.found
}

pub(crate) fn offer_edits(found: &mut Diagnostic, title: String, edits: Vec<Edit>) {
    found.offer(title, Change { edits, ..Change::default() }, false);
}

/// The path of the nearest field of this name that is no setting.
fn path_of(fields: &[&Field], name: &str) -> Option<Vec<String>> {
    if fields.iter().any(|field| field.name == name) {
        return Some(vec![name.to_owned()]);
    }
    let below = fields.iter().filter_map(|field| {
        let inner = path_of(&Vec::from_iter(field.inner()), name)?;
        Some([vec![field.name.to_owned()], inner].concat())
    });
    below.min_by_key(Vec::len)
}

impl Checker<'_> {
    fn report(&mut self, span: Span, message: String) -> &mut Diagnostic {
        self.found.push_mut(Diagnostic::new(&JSON_STRUCTURE, self.outline.source.place(span), message))
    }

    /// Where a key that is unknown here has a meaning.
    fn proper_place(&self, entry: &Entry) -> Option<Vec<String>> {
        // These say too little to be taken for a key of the format.
        if ["version", "error", "show", "app", SUPPRESSIONS].contains(&entry.name()) {
            return None;
        }
        let path = path_of(&self.json.fields(), entry.name())?;
        let fits = crate::model::json_formats::find(&self.json.fields(), &path)
            .is_some_and(|field| self.expectation(entry.value, field.form).is_none());
        fits.then_some(path)
    }

    /// A schema with none of the format's keys is one mistake, however many variables it has.
    fn check_for_bare_variables(&mut self) -> bool {
        let outline = self.outline;
        let fields = self.json.fields();
        let names = || fields.iter().map(|field| field.name);
        let is_of_the_format = |entry: &Entry| {
            names().any(|name| name == entry.name() && name != "version")
                || self.proper_place(entry).is_some()
                || (outline.is_object(entry.value) && spelling::suggest(entry.name(), names()).is_some())
        };
        let mut keys = outline.children(outline.root).filter(|entry| !is_comment(entry.name()));
        if keys.clone().any(is_of_the_format) {
            return false;
        }
        let Some(first) = keys.find(|entry| entry.name() != "version") else { return false };
        let message = format!(
            "no template can read `{}`, because variables go under `data`; put them there",
            spelling::shown(first.name())
        );
        let wrapping = outline.wrap(outline.root, &["data".to_owned()]);
        offer_edits(self.report(first.key, message), "Put all under `data`".to_owned(), vec![wrapping]);
        true
    }

    fn check_fields(&mut self, object: Span, fields: &[&'static Field]) {
        for entry in self.outline.children(object) {
            match fields.iter().find(|field| field.name == entry.name()) {
                Some(field) => self.check_value(entry, field.form),
                None if is_comment(entry.name()) || entry.name().contains("{:") => {}
                None => self.report_unknown(entry, object, fields),
            }
        }
    }

    fn report_unknown(&mut self, entry: &Entry, object: Span, fields: &[&Field]) {
        let outline = self.outline;
        let name = spelling::shown(entry.name());
        if let Some(path) = self.proper_place(entry) {
            let place = match &path[..path.len() - 1] {
                [] => "at the top".to_owned(),
                parents => format!("in `{}`", parents.join(".")),
            };
            let found = self.report(entry.key, format!("`{name}` has no effect here; it belongs {place}"));
            if let Some(edits) = outline.moved(entry, &path) {
                offer_edits(found, format!("Move it to `{}`", path.join(".")), edits);
            }
            return;
        }
        let has_texts = fields.iter().any(|field| matches!(field.form, Form::Languages));
        if has_texts && is_language_code(entry.name()) && outline.is_object(entry.value) {
            let parents = &entry.path[..entry.path.len() - 1];
            let path = [parents, &["trans".to_owned(), entry.name().to_owned()]].concat();
            let found = self.report(entry.key, format!("the texts of `{name}` are never used; they belong in `trans`"));
            if let Some(edits) = outline.moved(entry, &path) {
                offer_edits(found, "Move them into `trans`".to_owned(), edits);
            }
            return;
        }
        let names = || fields.iter().map(|field| field.name);
        let unused = names().filter(|name| outline.child(object, name).is_none());
        let near = spelling::suggest(entry.name(), unused).map(|near| Suggestion { is_certain: false, ..near });
        let level = if near.is_some() { Severity::Warning } else { Severity::Info };
        let advice = match &entry.path[..] {
            [_] if names().any(|name| name == "data") => "put a variable under `data`".to_owned(),
            [config, _] if config == "config" => "put the application's own settings under `app`".to_owned(),
            _ => format!("it reads only {}", spelling::listed(names().filter(|name| *name != SUPPRESSIONS), "and")),
        };
        let message = format!("the engine ignores `{name}`");
        let found = Diagnostic::for_word(&JSON_STRUCTURE, outline.source.place(entry.key), message, near, &advice);
        self.found.push_mut(found).at_level(level);
    }

    /// What a value must be, if it is not.
    fn expectation(&self, value: Span, form: Form) -> Option<String> {
        let written = self.outline.text(value);
        let text = self.outline.string(value).map(|inside| json::unescaped(self.outline.text(inside)));
        let (fits, expected) = match form {
            Form::Any | Form::Collection => return None,
            Form::Text => (text.is_some(), "a text in quotes".to_owned()),
            Form::Switch => (SWITCHES.contains(&written), "`true` or `false`".to_owned()),
            Form::Count => (written.parse::<u64>().is_ok(), "a whole number, without quotes".to_owned()),
            Form::Choice(choices) => (text.is_some_and(|text| choices.contains(&&*text)), spelling::one_of(choices)),
            Form::Names | Form::Lists | Form::Languages | Form::Fields(_) => {
                (self.outline.is_object(value), "an object".to_owned())
            }
        };
        (!fits).then_some(expected)
    }

    fn check_value(&mut self, entry: &Entry, form: Form) {
        if let Some(expected) = self.expectation(entry.value, form) {
            let is_reported_as_unusable = entry.path == ["trans"];
            if !is_reported_as_unusable {
                let message = format!("the engine cannot use this value of `{}`; make it {expected}", entry.name());
                self.report(entry.key, message);
            }
            return;
        }
        match form {
            Form::Fields(fields) => self.check_fields(entry.value, &Vec::from_iter(fields)),
            Form::Languages => self.check_languages(entry),
            Form::Lists => self.check_lists(entry),
            _ => {}
        }
    }

    fn check_lists(&mut self, lists: &Entry) {
        let outline = self.outline;
        for list in outline.children(lists.value).filter(|list| outline.text(list.value).starts_with('[')) {
            let name = spelling::shown(list.name());
            let message = format!("`allow` fails on `{name}`, which is an array; write its words in one text");
            let found = self.report(list.key, message);
            let words = outline.children(list.value).map(|word| Some(outline.text(outline.string(word.value)?)));
            if let Some(words) = words.collect::<Option<Vec<&str>>>() {
                found.fix("Join the words", list.value, format!("\"{}\"", words.join(" ")), false);
            }
        }
    }

    /// Each mistake is reported at its first key, as it is usually made for all.
    fn check_languages(&mut self, trans: &Entry) {
        let outline = self.outline;
        let tables = || outline.children(trans.value).filter(|table| !is_comment(table.name()));
        if let Some(text) = tables().find(|table| !outline.is_object(table.value)) {
            let name = spelling::shown(text.name());
            if is_language_code(text.name()) {
                self.report(text.key, format!("`{name}` translates nothing; make it an object of keys and texts"));
                return;
            }
            let language = self.json.language.clone();
            let example = language.as_deref().unwrap_or("es");
            let message = format!(
                "`{name}` is never translated, because it has no language above it; write `\"trans\": {{\"{example}\": {{…}}}}`"
            );
            let found = self.report(text.key, message);
            if let Some(language) = language.filter(|_| !tables().any(|table| is_language_code(table.name()))) {
                let title = format!("Put the texts under `{language}`");
                offer_edits(found, title, vec![outline.wrap(trans.value, &[language])]);
            }
        }
        let is_inside_out = |table: &&Entry| {
            let mut inner = outline.children(table.value).peekable();
            !is_language_code(table.name()) && inner.peek().is_some() && inner.all(|key| is_language_code(key.name()))
        };
        if let Some(text) = tables().find(is_inside_out) {
            let name = spelling::shown(text.name());
            self.report(
                text.key,
                format!("`{name}` is taken for a language; put the language first, and the key in it"),
            );
        }
    }
}
