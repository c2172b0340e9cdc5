//! Variables and their keys.

use neutral_syntax::Span;
use neutral_syntax::neutral::{BifKind, Block, names};

use super::Caret;
use super::scope::{LoopVariable, Rooted};
use crate::base::spelling::{self, HOLE};
use crate::ide::likelihood::nearest_files;
use crate::ide::sent::keys_sent;
use crate::languages::neutral::mentions;
use crate::languages::neutral::{File, variables};
use crate::model::cursor::{Cursor, Wanted};
use crate::model::{Key, Namespace, Role, Trust, recorded};

/// Of one sample value.
const MOST_KEYS: usize = 500;

pub(super) fn cursor(caret: Caret, name: Block) -> Option<Cursor> {
    let span = caret.word(name, &["->", "/", names::LOCAL_PREFIX]);
    let parent = caret.spelling_before(name, span.start());
    if parent.ends_with(HOLE) {
        return None;
    }
    let path = names::keys(&parent).filter(|key| !key.is_empty()).map(Key::from).collect();
    Some(Cursor::new(span, [Wanted::Variables(path)]))
}

pub(in crate::languages::neutral::editor) fn variables(file: File, span: Span, path: &[Key]) -> Vec<(String, String)> {
    let Some(caret) = Caret::at(file, span.start()) else { return Vec::new() };
    let mut parent = path.join("->");
    if !parent.is_empty() && parent != names::LOCAL_PREFIX {
        parent += "->";
    }
    let mut found = if path.is_empty() { set_around(caret) } else { Vec::new() };
    for rooted in caret.rooted_names(&parent) {
        let in_data = keys_in_data(&rooted, path.is_empty());
        // A schema says what the data is, and whatever else is read is a mistake. But it cannot list what visitors send.
        let is_described = file.cx.settings.has_schema && !in_data.is_empty() && !is_from_outside(&rooted);
        found.extend(in_data);
        if !is_described {
            found.extend(keys_in_use(caret, &rooted.name).into_iter().map(|key| (key, "used elsewhere".to_owned())));
        }
        if let (_, keys) = variables::in_recordings(&rooted.name)
            && let [names::CONTEXT, part] = keys[..]
        {
            found.extend(keys_sent(file, part));
        }
    }
    if path.is_empty() {
        found.push((names::LOCAL_PREFIX.to_owned(), "what `data` has loaded".to_owned()));
    }
    found
}

fn is_from_outside(Rooted { file, name }: &Rooted) -> bool {
    names::keys(name).next() == Some(names::CONTEXT) || variables::trust(file.cx.settings, name) != Trust::Application
}

/// The keys below a name in schemas, data files and recorded pages.
fn keys_in_data(Rooted { file, name }: &Rooted, is_root: bool) -> Vec<(String, String)> {
    let local = file.all_loaded(Namespace::DataFile);
    let samples = file.samples(&local, name).into_iter();
    let mut entries: Vec<_> = samples.flat_map(|value| variables::children(value).take(MOST_KEYS)).collect();
    let (root, keys) = variables::in_recordings(name);
    let in_recordings = recorded::keys_below(file.cx, file.path(), root, &keys).into_iter().take(MOST_KEYS);
    let in_recordings: Vec<_> = in_recordings.map(|(key, node)| (key, node.to_value())).collect();
    // A page's own value says more than the empty one of the default schema.
    entries.retain(|(key, _)| in_recordings.iter().all(|(recorded, _)| recorded != key));
    entries.extend(in_recordings.iter().map(|(key, value)| ((*key).to_owned(), &**value)));
    entries.retain(|(key, _)| !(is_root && is_probe(key)));
    entries.sort_by_key(|(key, _)| key == names::CONTEXT);
    let mut found = Vec::new();
    for (key, value) in entries {
        let is_request = variables::trust(file.cx.settings, &format!("{name}/{key}")) != Trust::Application;
        let origin = if is_request { "request data, " } else { "" };
        found.push((key.to_string(), format!("{origin}{}", variables::describe(value))));
    }
    found
}

/// The keys that templates read below a rooted name, whatever their loops call its items.
fn keys_in_use(caret: Caret, parent: &str) -> Vec<String> {
    let parent: Vec<&str> = names::keys(parent).filter(|key| !key.is_empty()).collect();
    let Some(&landmark) = parent.iter().rfind(|key| !spelling::is_computed(key)) else { return Vec::new() };
    let others = nearest_files(caret.file, |text| text.contains(landmark)).into_iter().map(|(_, other)| other);
    let mut found = Vec::new();
    for file in std::iter::once(caret.file).chain(others) {
        let reads = file.document.mentions().filter(|it| it.kind == Namespace::Variable && it.role == Role::Uses);
        for read in reads.filter(|read| read.name.source().contains(['>', '/'])) {
            let is_being_typed = file == caret.file && read.bif.id() == caret.bif.id();
            if is_being_typed || (!read.bif.is_closed() && read.bif.arrow().is_none()) {
                continue;
            }
            let Some(rooted) = variables::rooted_name(read.bif, read.name.span().start(), &read.spelling()) else {
                continue;
            };
            let mut keys = names::keys(&rooted);
            if parent.iter().all(|&wanted| keys.next() == Some(wanted))
                && let Some(key) = keys.next().filter(|key| !spelling::is_computed(key))
                && !found.iter().any(|known| known == key)
            {
                found.push(key.to_owned());
            }
            if found.len() == MOST_KEYS {
                return found;
            }
        }
    }
    found
}

/// The variables of the loops and the `eval` around.
fn set_around(caret: Caret) -> Vec<(String, String)> {
    let mut found = Vec::new();
    for LoopVariable { file, binding, .. } in caret.loop_variables() {
        let Some(name) = binding.name.literal() else { continue };
        let subject = spelling::shown(mentions::subject(binding.bif).source());
        let mut detail = format!("set by {} {subject}", binding.bif.name());
        if file != caret.file {
            detail += &format!(" in {}", file.cx.shown(file.path()));
        }
        found.push((name.to_string(), detail));
    }
    if is_in_eval(caret) {
        found.push((names::EVAL_RESULT.to_owned(), "the result of eval".to_owned()));
    }
    found
}

/// Those of them that are set on every known way to the cursor.
pub(super) fn surely_set(caret: Caret) -> Vec<String> {
    let certain = caret.loop_variables().into_iter().filter(|variable| variable.is_certain);
    let mut found: Vec<String> = certain.map(|variable| variable.binding.name.source().to_owned()).collect();
    if is_in_eval(caret) {
        found.push(names::EVAL_RESULT.to_owned());
    }
    found
}

fn is_in_eval(caret: Caret) -> bool {
    caret.bodies_around().iter().any(|body| body.kind() == Some(BifKind::Eval))
}

/// Whether a key is one of the default schema's test values.
pub(super) fn is_probe(key: &str) -> bool {
    key.starts_with("__") && key.ends_with("nts")
}
