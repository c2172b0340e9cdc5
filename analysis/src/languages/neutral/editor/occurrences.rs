//! Every place in the project that names a snippet, list, param, translation, file or variable.

use std::path::Path;
use std::sync::Arc;

use neutral_syntax::neutral::names;

use super::target;
use crate::base::spelling::{self, HOLE};
use crate::base::{Place, paths};
use crate::languages::neutral::index::INLINE;
use crate::languages::neutral::json::keys::defined_by;
use crate::languages::neutral::json_files::{Json, JsonFile};
use crate::languages::neutral::mentions::Mention;
use crate::languages::neutral::{File, variables};
use crate::model::{Namespace, Occurrence, Role};

/// Whether two names can be the same. A name with nothing fixed in it is only the same as itself.
pub(super) fn may_meet(left: &str, right: &str) -> bool {
    let is_open = |name: &str| name.chars().all(|character| character == HOLE);
    names::keys(left).eq(names::keys(right))
        || (!is_open(left) && !is_open(right) && (spelling::can_be(left, right) || spelling::can_be(right, left)))
}

fn longest_fixed_part(name: &str) -> &str {
    name.split(HOLE).max_by_key(|part| part.len()).unwrap_or_default()
}

/// The project's JSON files that are schemas, data or locales, going by their top keys.
pub(super) fn json_files(file: File) -> Vec<Arc<JsonFile>> {
    const MOST_BYTES: usize = 4 << 20;
    let listed = file.cx.files_matching(&format!("{}/{HOLE}.json", paths::slashed(&file.cx.settings.root)));
    let mut paths: Vec<&Path> = file.cx.settings.schema_files.iter().map(|source| &*source.path).collect();
    paths.extend(
        listed
            .iter()
            .map(|path| &**path)
            .filter(|path| file.cx.settings.schema_files.iter().all(|source| *source.path != **path)),
    );
    let recordings = file.cx.settings.recordings_folder();
    paths.retain(|path| !path.starts_with(&recordings));
    let is_ours = |path: &&Path| {
        let text = file.cx.read(path).map(|source| source.text.clone()).unwrap_or_default();
        text.len() < MOST_BYTES && ["\"data\"", "\"trans\"", "\"inherit\""].iter().any(|key| text.contains(key))
    };
    paths.into_iter().filter(is_ours).filter_map(|path| file.json_file(path, true)).collect()
}

/// The same files, and the JSON that is written inside templates.
pub(super) fn all_json(file: File) -> Vec<Arc<Json>> {
    let inline = [Namespace::DataFile, Namespace::LocaleFile]
        .into_iter()
        .flat_map(|kind| file.index.find(file.cx, kind, Role::Defines, INLINE));
    let inline = inline.map(|(document, bif)| Arc::new(Json::parse(&document.source, bif.code(), true, true)));
    json_files(file).iter().map(|loaded| loaded.json.clone()).chain(inline).collect()
}

/// Visits each mention in the templates, and in the strings of JSON files.
pub(super) fn each_mention(file: File, mut visit: impl FnMut(File, Mention, bool)) {
    let json = json_files(file);
    let documents = file.index.documents().map(|document| (document, false));
    for (document, is_in_json) in documents.chain(json.iter().map(|loaded| (&loaded.document, true))) {
        document.mentions().for_each(|mention| visit(file.with(document), mention, is_in_json));
    }
}

fn occurrence(file: File, mention: Mention, is_in_json: bool) -> Occurrence {
    let place = file.place(mention.name.span());
    Occurrence {
        space: mention.kind,
        role: mention.role,
        name: mention.spelling(),
        place,
        construct: mention.bif.span(),
        is_in_json,
    }
}

pub(super) fn in_document(file: File) -> Vec<Occurrence> {
    let mentions = file.document.mentions().filter(|mention| mention.kind != Namespace::Variable);
    mentions.map(|mention| occurrence(file, mention, false)).collect()
}

/// The occurrences of snippets, lists, params or translations, in templates and JSON.
pub(super) fn in_project(file: File, kind: Namespace) -> Vec<Occurrence> {
    let mut found = Vec::new();
    each_mention(file, |home, mention, is_in_json| {
        if mention.kind == kind {
            found.push(occurrence(home, mention, is_in_json));
        }
    });
    for json in all_json(file) {
        for entry in json.entries() {
            let Some((_, name)) = defined_by(&entry.path).filter(|(space, _)| *space == kind) else { continue };
            let place = json.source.place(entry.key);
            found.push(Occurrence {
                space: kind,
                role: Role::Defines,
                name,
                place,
                construct: entry.key,
                is_in_json: true,
            });
        }
    }
    found
}

fn same_keys<'a>(pattern: &str, mut keys: impl Iterator<Item = &'a str>) -> bool {
    let fits = |wanted: &str, key: &str| spelling::can_be(wanted, key) || spelling::can_be(key, wanted);
    names::keys(pattern).all(|wanted| keys.next().is_some_and(|key| fits(wanted, key))) && keys.next().is_none()
}

/// The keys in schemas and data files that a rooted variable reads. Those that the project is set up with come first.
pub(super) fn variable_keys(file: File, rooted: &str) -> Vec<Place> {
    let local = rooted.strip_prefix(names::LOCAL_PREFIX);
    let loaded = file.all_loaded(Namespace::DataFile);
    let is_loaded = |json: &Json| loaded.parts.iter().any(|part| part.source.path == json.source.path);
    let is_schema = |json: &Json| file.cx.settings.schema_files.iter().any(|source| source.path == json.source.path);
    let mut places = Vec::new();
    for json in all_json(file) {
        let root: &[&str] = match (local.is_some(), is_loaded(&json) && !is_schema(&json)) {
            (true, true) | (false, false) => &["data"],
            (true, false) => &["inherit", "data"],
            (false, true) => continue,
        };
        let is_match = |path: &[String]| {
            path.len() > root.len()
                && path[..root.len()] == *root
                && same_keys(local.unwrap_or(rooted), path[root.len()..].iter().map(String::as_str))
        };
        places.extend(
            json.entries().iter().filter(|entry| is_match(&entry.path)).map(|entry| json.source.place(entry.key)),
        );
    }
    if local.is_some() {
        let own = super::ranking::loaded_by(file, Namespace::DataFile);
        places.sort_by_key(|place| {
            (
                !own.contains(&place.path) && place.path != *file.path(),
                super::ranking::distance(file.path(), &place.path),
            )
        });
    }
    places
}

/// The keys in templates that read a rooted variable, or something below it.
pub(super) fn variable_reads(file: File, rooted: &str) -> Vec<Place> {
    let last = names::keys(rooted.trim_start_matches(names::LOCAL_PREFIX)).last().unwrap_or_default();
    let mut places = Vec::new();
    each_mention(file, |home, mention, _| {
        if mention.kind != Namespace::Variable
            || mention.role != Role::Uses
            || !mention.name.source().contains(longest_fixed_part(last))
        {
            return;
        }
        for key in target::keys_of(mention).filter(|key| home.text()[key.span] == *last) {
            let name =
                variables::rooted_name(mention.bif, key.span.start(), &key.name).filter(|name| !name.starts_with(HOLE));
            places.extend(name.filter(|name| same_keys(rooted, names::keys(name))).map(|_| home.place(key.span)));
        }
    });
    places
}

/// The names in JSON strings that can stand for any of these files.
pub(super) fn file_names_in_json(file: File, targets: &[Arc<Path>]) -> Vec<Place> {
    let mut places = Vec::new();
    for json in json_files(file) {
        let home = file.with(&json.document);
        for mention in home.document.mentions().filter(|mention| mention.kind.is_file()) {
            if home.targets(&mention.spelling()).iter().any(|path| targets.contains(path)) {
                places.push(home.place(mention.name.span()));
            }
        }
    }
    places
}
