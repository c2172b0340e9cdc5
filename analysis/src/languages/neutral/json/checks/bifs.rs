//! The BIFs in JSON. Those of a locale file run when it is loaded, and those of a schema's snippet when that is played.

use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::neutral::{BifKind, Modifier, Outline, names};

use crate::base::likeness::{self, Likeness};
use crate::base::{Diagnostic, Note, Place, Rule, Severity, Source, json, spelling};
use crate::languages::neutral::rules::{self, Lint};
use crate::languages::neutral::translations::entry_name;
use crate::languages::neutral::{Document, File, mentions};
use crate::lints::rules::UNKNOWN_VARIABLE;
use crate::model::json_files::{JsonKind, ProjectJson};
use crate::model::{Namespace, Role};

pub(in crate::languages::neutral) static BIF_IN_SCHEMA: Rule = Rule {
    name: "bif-in-schema",
    severity: Severity::Warning,
    summary: "A translation in a schema has a BIF, which is never run.",
    explanation: "The page shows the BIF's source. Only a locale file has its BIFs run, at the moment when `locale` \
                  loads it. The finding lies in the JSON.",
    notes: &[Note {
        bad: r#"//- page.ntpl
{:trans; Welcome :}
//- schema.json
{"inherit": {"locale": {"trans": {"es": {"Welcome": "Hola, {:;name:}"}}}}}"#,
        good: r#"//- page.ntpl
{:locale; #/words.json :}{:trans; Welcome :}
//- words.json
{"trans": {"es": {"Welcome": "Hola, {:;name:}"}}}"#,
        ..Note::on("neutral")
    }],
};

/// The rules that hold wherever code runs. The others ask what a file is, or which folder it lies in.
const RULES_FOR_ANY_CODE: [&str; 15] = [
    "ambiguous-delimiter",
    "deprecated-bif",
    "discarded-text",
    "invalid-arguments",
    "invalid-flag",
    "invalid-modifier",
    "leftover-debug",
    "misread-syntax",
    "syntax-error",
    "undeclared-allow",
    "unknown-bif",
    "unknown-snippet",
    "unknown-variable",
    "useless-else",
    "wrong-shape",
];

fn is_snippet(path: &[String]) -> bool {
    matches!(path, [inherit, snippets, _, ..] if inherit == "inherit" && snippets == "snippets")
}

pub(in crate::languages::neutral) fn bifs_run_at(json: &ProjectJson, offset: usize) -> bool {
    json.runs_bifs || json.outline.around(offset).is_some_and(|entry| is_snippet(&entry.path))
}

pub(super) fn check(lint: &mut Lint, json: &ProjectJson) {
    let file = lint.file;
    if !file.text().contains("{:") {
        return;
    }
    if json.runs_bifs {
        check_variables_across_languages(lint, json);
        lint.found.extend(findings_in(file));
    }
    if json.is(JsonKind::Schema) && json.is_valid {
        for entry in &json.outline.entries {
            let text = json.outline.string(entry.value);
            if is_snippet(&entry.path) {
                lint.found.extend(text.into_iter().flat_map(|text| findings_in_string(file, text)));
            } else if entry.path[0] == "inherit" && entry_name(&entry.path).is_some() {
                let key = Some(entry.key).filter(|_| !entry.is_item());
                key.into_iter().chain(text).for_each(|text| check_never_run(lint, text));
            }
        }
    }
}

fn findings_in(file: File) -> Vec<Diagnostic> {
    let mut found = rules::check(file);
    found.retain(|found| found.place.path == *file.path() && RULES_FOR_ANY_CODE.contains(&found.rule.name));
    found
}

/// The engine gets the string without its escapes, so it is checked so, and the findings are put back in their places.
fn findings_in_string(file: File, string: Span) -> Vec<Diagnostic> {
    let written = &file.text()[string];
    if !written.contains("{:") {
        return Vec::new();
    }
    let code = json::unescaped(written);
    let mut starts = Vec::with_capacity(code.len() + 1);
    let mut at = 0;
    for character in code.chars() {
        starts.extend(std::iter::repeat_n(string.start() + at, character.len_utf8()));
        at += match written.as_bytes()[at..] {
            [b'\\', b'u', ..] => 6 * character.len_utf16(),
            [b'\\', ..] => 2,
            _ => character.len_utf8(),
        };
    }
    starts.push(string.end());
    let put_back = |place: &mut Place| {
        if place.path == *file.path()
            && let Some(&end) = starts.get(place.span.end())
        {
            place.span = Span::new(starts[place.span.start()], end);
        }
    };

    let document = Document::new(Arc::new(Source::new(file.path().clone(), code.into(), file.source().encoding)));
    let mut findings = findings_in(File { document: &document, ..file });
    for found in &mut findings {
        put_back(&mut found.place);
        found.related.iter_mut().for_each(|related| put_back(&mut related.place));
        for edit in found.fixes.iter_mut().flat_map(|fix| &mut fix.change.edits) {
            if edit.place.path == *file.path() {
                edit.text = json::escaped(&edit.text);
            }
            put_back(&mut edit.place);
        }
    }
    findings
}

fn check_never_run(lint: &mut Lint, string: Span) {
    let text = &lint.file.text()[string];
    if !text.contains("{:") {
        return;
    }
    let outline = Outline::recovering(text);
    // Production runs `!cache` wherever it is printed.
    let is_deferred = |kind, is_negated| kind == BifKind::Cache && is_negated;
    let mut closed = outline.root(text).bifs().filter(|bif| bif.is_closed());
    if let Some(bif) = closed.find(|bif| bif.kind().is_some_and(|kind| !is_deferred(kind, bif.has(Modifier::Not)))) {
        let message = format!(
            "`{}` is never run, because this translation is in a schema; move it to a file that `locale` loads",
            spelling::shown(bif.source())
        );
        lint.report(&BIF_IN_SCHEMA, Span::at(string.start() + bif.span().start(), bif.span().len()), message);
    }
}

/// The keys of the variables that a text reads, as slices of it.
fn keys_read(text: &str) -> Vec<&str> {
    let outline = Outline::recovering(text);
    let mut keys = Vec::new();
    for mention in outline.bifs(text).flat_map(mentions::of) {
        if (mention.kind, mention.role) == (Namespace::Variable, Role::Uses) && mention.name.bifs().next().is_none() {
            keys.extend(names::keys(text[mention.name.span()].trim_start_matches(names::LOCAL_PREFIX)));
        }
    }
    keys
}

/// With no schema, the other translations of a text still tell what its variables are called.
fn check_variables_across_languages(lint: &mut Lint, json: &ProjectJson) {
    let file = lint.file;
    let all = file.translations();
    for entry in &json.outline.entries {
        let text = json.outline.string(entry.value).map(|text| &file.text()[text]).filter(|text| text.contains("{:"));
        let (Some(text), Some((language, key))) = (text, entry_name(&entry.path)) else { continue };
        let own = keys_read(text);
        let mut others: Vec<(&str, &str)> = Vec::new();
        for (other, table) in all.holders(&key).flat_map(|(_, locale)| &locale.tables) {
            let text = table.get(&key).filter(|_| other != language);
            others.extend(text.into_iter().flat_map(|text| keys_read(text)).map(|name| (&**other, name)));
        }
        let is_in_templates = |name: &str| file.index.count(file.cx, Namespace::Word, Role::Uses, name) > 0;
        let is_established = |name: &str| {
            let users: Vec<&str> = others.iter().filter(|(_, other)| *other == name).map(|(user, _)| *user).collect();
            users.iter().any(|user| (all.is_source(user) && !all.is_source(language)) || *user != users[0])
                || is_in_templates(name)
        };
        for &typed in own.iter().filter(|typed| others.iter().all(|(_, name)| name != *typed)) {
            let candidates = others.iter().map(|(_, name)| *name).filter(|name| !own.contains(name));
            let slip = likeness::nearest(typed, candidates, Likeness::Faint);
            if let Some(slip) = slip.filter(|slip| is_established(slip.meant) && !is_in_templates(typed)) {
                let message = format!("no other translation of this text reads `{}`", spelling::shown(typed));
                lint.report_slip(&UNKNOWN_VARIABLE, Span::of(typed, file.text()), message, slip.meant);
            }
        }
    }
}
