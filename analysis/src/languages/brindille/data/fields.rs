//! The fields of a module's documents and settings, learnt from its JSON schemas and its `:save` calls.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use neutral_database::{is_field_test, schema};
use neutral_syntax::brindille::sql::{self, MODULE_TABLE_PREFIX};
use neutral_syntax::brindille::{Call, Template};
use neutral_syntax::parts::Word;
use neutral_syntax::quoted;
use rustc_hash::FxHashSet;
use serde_json::Value;

use super::module::Module;
use super::{each_call, saves, written};
use crate::base::spelling::HOLE;
use crate::base::{Note, Place, Rule, Severity, Source, json, paths};
use crate::lints::Lint;
use crate::model::File;
use crate::model::store::SAMPLES_FILE;
use crate::model::variables::SECTIONS;

pub(crate) static UNKNOWN_FIELD: Rule = Rule {
    name: "unknown-field",
    severity: Severity::Warning,
    summary: "A module uses a field that none of its documents has.",
    explanation: "It is always null. The fields are those of the module's JSON schemas and of its `:save` calls and \
                  samples. The same goes for `$module.config`. A module that saves nothing, or saves `from` an array with no \
                  schema, is not checked.",
    notes: &[Note {
        bad: "//- page.html\n{{:save title=\"Rye\"}}{{#load order=\"$$.titel\"}}{{$title}}{{/load}}\n//- module.ini\nname=\"Shelf\"",
        good: "//- page.html\n{{:save title=\"Rye\"}}{{#load order=\"$$.title\"}}{{$title}}{{/load}}\n//- module.ini\nname=\"Shelf\"",
        ..Note::on("brindille")
    }],
};

/// One place that says a field exists.
pub(super) struct Field {
    pub(super) name: String,
    pub(super) place: Place,
    /// Its type and description, if a schema gives them.
    pub(super) about: String,
    /// The values of `type` in the documents that have it. Empty if that is not known.
    kinds: Vec<String>,
}

#[derive(Default)]
pub(super) struct Fields {
    /// Those of schemas come first.
    pub(super) all: Vec<Field>,
    names: FxHashSet<String>,
    /// Those that the samples have, whether or not anything declares them.
    pub(super) sampled: BTreeSet<String>,
    /// Whether some save has fields that are not written out.
    has_unseen: bool,
}

impl Fields {
    fn add(&mut self, field: Field) {
        self.names.insert(field.name.clone());
        self.all.push(field);
    }

    pub(super) fn may_have(&self, name: &str) -> bool {
        self.has_unseen || self.all.is_empty() || self.names.contains(name) || self.sampled.contains(name)
    }

    /// Those that the documents of a `type` may have.
    pub(super) fn of_kind<'a>(&'a self, kind: Option<&'a str>) -> impl Iterator<Item = &'a Field> {
        let fits = move |field: &&Field| {
            kind.is_none_or(|kind| field.kinds.is_empty() || field.kinds.iter().any(|own| own == kind))
        };
        self.all.iter().filter(fits)
    }
}

/// What a module stores.
#[derive(Default)]
pub(super) struct Stored {
    pub(super) documents: Fields,
    pub(super) config: Fields,
}

impl Stored {
    /// What a call reads: the module's own, or that of the one beside it which `module` names.
    pub(super) fn read_by(file: File<Template>, call: &Call, module: &Module) -> Arc<Stored> {
        match call.get("module").map(|name| name.as_text()) {
            None => Stored::of(file, &module.folder),
            Some(Some(name)) => Stored::of(file, &module.folder.with_file_name(name)),
            Some(None) => Arc::default(),
        }
    }

    pub(super) fn of(file: File<Template>, folder: &Path) -> Arc<Stored> {
        file.index.shared.get(file.cx, folder, || learn(file, folder))
    }
}

fn learn(file: File<Template>, folder: &Path) -> Stored {
    let mut stored = Stored::default();
    if !folder.starts_with(&file.cx.settings.root) {
        return stored;
    }
    let paths = file.cx.files_matching(&format!("{}/{HOLE}", paths::slashed(folder)));
    let mut saves = Vec::new();
    let storing = FxHashSet::from_iter(file.storing_templates());
    for home in paths.iter().filter(|path| storing.contains(path)).filter_map(|path| file.index.file(file.cx, path)) {
        each_call(&home.tree().nodes, &mut |call, section| {
            if section.is_none() && &*call.name.text == "save" {
                saves.push((home, call));
            }
        });
    }
    let schema_of = |(home, call): &(File<Template>, &Call)| home.resolve(call.get("validate_schema")?.as_text()?);
    let config_schemas =
        Vec::from_iter(saves.iter().filter(|(_, call)| saves::is_of_config(call)).filter_map(schema_of));
    for path in paths.iter().filter(|path| path.extension().is_some_and(|extension| extension == "json")) {
        let fields = if config_schemas.contains(path) { &mut stored.config } else { &mut stored.documents };
        if let Some(source) = file.cx.read(path).filter(|source| source.text.contains("\"properties\"")) {
            add_schema(fields, &source);
        }
    }
    for (home, call) in saves {
        let fields = if saves::is_of_config(call) { &mut stored.config } else { &mut stored.documents };
        fields.has_unseen |= call.get("from").is_some() && call.get("validate_schema").is_none();
        let kinds = Vec::from_iter(kind_of(call).map(str::to_owned));
        for parameter in saves::fields(call) {
            let name = parameter.name.text.to_string();
            fields.add(Field {
                name,
                place: home.place(parameter.name.span),
                about: String::new(),
                kinds: kinds.clone(),
            });
        }
    }
    add_samples(&mut stored, file, folder);
    stored
}

/// A field that the samples have is not null, whoever saved it.
fn add_samples(stored: &mut Stored, file: File<Template>, folder: &Path) {
    let data = &file.cx.settings.data;
    let kept = file.cx.read(&folder.join(SAMPLES_FILE)).and_then(|source| serde_json::from_str(&source.text).ok());
    let kept: Value = kept.unwrap_or_default();
    let keys =
        |object: &Value| Vec::from_iter(object.as_object().into_iter().flat_map(|fields| fields.keys().cloned()));
    for row in ["load", "list"].iter().filter_map(|section| data[SECTIONS][section].as_array()).flatten() {
        stored.documents.sampled.extend(keys(row));
    }
    for document in kept["documents"].as_array().into_iter().flatten() {
        stored.documents.sampled.extend(keys(&document["fields"]));
    }
    stored.config.sampled.extend([&data["module"]["config"], &kept["config"]].into_iter().flat_map(keys));
}

fn add_schema(fields: &mut Fields, source: &Source) {
    let Ok(schema) = serde_json::from_str::<Value>(&source.text) else {
        fields.has_unseen = true;
        return;
    };
    let properties = &schema["properties"];
    let kinds = properties["type"]["enum"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let kinds = Vec::from_iter(kinds.map(str::to_owned));
    for entry in json::entries(&source.text, 0) {
        if let [section, name] = &entry.path[..]
            && section == "properties"
        {
            let types = schema::types(&properties[name]).join(" or ");
            let about = match properties[name]["description"].as_str() {
                Some(description) => format!("{description} ({types})"),
                None => types,
            };
            fields.add(Field { name: name.clone(), place: source.place(entry.key), about, kinds: kinds.clone() });
        }
    }
}

/// The `type` that a call saves or selects, by the usual convention.
pub(super) fn kind_of(call: &Call) -> Option<&str> {
    call.get("type")?.as_text()
}

/// The fields that a call names: as `$$.field`, and as parameters that select documents.
pub(super) fn named_in(call: &Call, text: &str) -> Vec<Word> {
    let mut names = Vec::new();
    if let Some(builtin) = call.builtin.filter(|builtin| matches!(builtin.name, "load" | "list" | "delete")) {
        let tests = call.parameters.iter().filter(|parameter| is_field_test(builtin, &parameter.name.text));
        for parameter in tests {
            let first_key = text[parameter.name.span].split(['.', '[']).next().unwrap_or_default();
            names.push(Word::at(text, neutral_syntax::Span::of(first_key, text)));
        }
    }
    let clauses = written::clauses(call, text);
    if clauses.iter().any(|clause| clause.sql.text().contains(MODULE_TABLE_PREFIX)) {
        return names;
    }
    for clause in &clauses {
        let sql = clause.sql.text();
        let spans = sql::fields(sql).into_iter().filter_map(|field| field.name(sql)).filter(|span| !span.is_empty());
        names.extend(spans.map(|span| clause.sql.word(span.range())).filter(|name| !clause.touches_hole(name.span)));
    }
    names
}

pub(super) fn check_call(lint: &mut Lint<Template>, call: &Call, module: &Module) {
    for name in named_in(call, lint.file.text()) {
        let stored = Stored::read_by(lint.file, call, module);
        if stored.documents.may_have(&name.text) {
            continue;
        }
        if matches!(&*name.text, "id" | "key") {
            let message =
                format!("`{0}` is a column, and no field of a document; write `{0}` alone in the SQL", name.text);
            lint.report(&UNKNOWN_FIELD, name.span, message);
        } else {
            report(lint, &name, &stored.documents);
        }
    }
}

pub(super) fn report(lint: &mut Lint<Template>, name: &Word, fields: &Fields) {
    let message = format!("no `:save` or schema of the module has the field {}", quoted(&name.text));
    let names = fields.all.iter().map(|field| &*field.name);
    lint.report_word(&UNKNOWN_FIELD, name, message, names, "it is always null");
}
