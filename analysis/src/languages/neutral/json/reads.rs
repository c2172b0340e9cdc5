//! Follows each variable of Neutral's templates, and of the BIFs in its JSON, to the data.

use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, names};
use rustc_hash::{FxHashMap, FxHashSet};

use super::checks::bifs_run_at;
use super::recognition;
use crate::base::spelling::{self, HOLE};
use crate::base::{Place, paths};
use crate::ide::json::located;
use crate::languages::neutral::editor::{loops, rename, target};
use crate::languages::neutral::json_files::JsonFile;
use crate::languages::neutral::mentions::{self, Mention};
use crate::languages::neutral::{File, variables};
use crate::model::data_reads::{DataRead, Query, ReadKey, Sight};
use crate::model::samples::Need;
use crate::model::{Namespace, Role};

/// How many loops in other files are followed, one inside the other.
const MOST_LOOPS_DEEP: usize = 4;
/// A larger JSON file is not searched for BIFs.
const MOST_SEARCHED_BYTES: usize = 4 << 20;

/// Where some loops set one variable, and the reads of it that they reach.
type LoopGroup = (Vec<Place>, FxHashSet<Place>);

#[derive(Default)]
struct Finder {
    /// By the variable's name.
    groups: FxHashMap<String, Vec<LoopGroup>>,
    reads: Vec<DataRead>,
}

pub(super) fn find(file: File, query: Query) -> Vec<DataRead> {
    let mut finder = Finder::default();
    if let Query::At(path, _) = query
        && let Some(own) = file.index.file(file.cx, path)
    {
        finder.add_file(own, query, |_| true);
        return finder.reads;
    }
    for template in file.project().filter(|template| query.wants_file(template.source())) {
        finder.add_file(template, query, |_| true);
    }
    for loaded in json_with_bifs(file, query) {
        let path = &loaded.json.source.path;
        let json = recognition::recognise(file, path);
        let is_object = !file.names_for(Namespace::ScriptFile, path).is_empty();
        // The application may render any other file as a template.
        let runs = |offset| is_object || json.as_ref().is_some_and(|json| bifs_run_at(json, offset));
        finder.add_file(File { document: &loaded.document, ..file }, query, runs);
    }
    finder.reads
}

fn json_with_bifs(file: File, query: Query) -> Vec<Arc<JsonFile>> {
    let cx = file.cx;
    let mut paths = match query {
        Query::At(path, _) => vec![Arc::from(path)],
        _ => cx.files_matching(&format!("{}/{HOLE}.json", paths::slashed(&cx.settings.root))).to_vec(),
    };
    let recordings = cx.settings.recordings_folder();
    paths.retain(|path| {
        let has_bifs = |text: Arc<str>| text.len() <= MOST_SEARCHED_BYTES && text.contains("{:");
        let is_json = path.extension().is_some_and(|extension| extension == "json");
        is_json
            && !path.starts_with(&recordings)
            && file.index.untracked(path).is_none()
            && cx.peek(path).is_some_and(has_bifs)
    });
    paths.iter().filter_map(|path| file.json_file(path, true)).collect()
}

impl Finder {
    fn add_file(&mut self, file: File, query: Query, runs_at: impl Fn(usize) -> bool) {
        for mention in file.document.mentions() {
            let span = mention.name.span();
            let is_read = (mention.kind, mention.role) == (Namespace::Variable, Role::Uses);
            if is_read && !span.is_empty() && query.wants(file.source(), span) {
                for (rooted, is_certain) in self.rooted_names(file, mention, &mention.spelling(), 0) {
                    self.add(file, mention, &rooted, is_certain && runs_at(span.start()));
                }
            }
        }
    }

    /// The names from the root that `name` can stand for, where `mention` is, and whether each is certain.
    fn rooted_names(&mut self, file: File, mention: Mention, name: &str, depth: usize) -> Vec<(String, bool)> {
        let Some(rooted) = variables::rooted_name(mention.bif, mention.name.span().start(), name) else {
            return Vec::new();
        };
        let first = names::keys(&rooted).next().unwrap_or_default();
        if file.index.count(file.cx, Namespace::Variable, Role::Defines, first) == 0 {
            return vec![(rooted, true)];
        }
        // A snippet or an included file sees the variables of the loops that run it.
        let loops = self.loops_reaching(file, outermost_read(mention), first);
        let mut found = vec![(rooted.clone(), loops.is_empty())];
        for binding in loops.iter().filter(|_| depth < MOST_LOOPS_DEEP) {
            let (Some(home), Some(each)) = (file.index.file(file.cx, &binding.path), file.bif_around(binding)) else {
                continue;
            };
            let [Some(_), _, Some(value)] = mentions::each_parts(each) else { continue };
            let Some(array) = mentions::first(each).filter(|_| is_each(each) && value.span() == binding.span) else {
                continue;
            };
            let through = format!("{}->{HOLE}{}", array.spelling(), rooted.strip_prefix(first).unwrap_or_default());
            found.extend(self.rooted_names(home, array, &through, depth + 1));
        }
        found
    }

    /// Where the loops that can run this read set its first key.
    fn loops_reaching(&mut self, file: File, read: Mention, name: &str) -> Vec<Place> {
        let Some(first) = target::keys_of(read).next() else { return Vec::new() };
        let place = file.place(first.span);
        let groups = self.groups.entry(name.to_owned()).or_default();
        if let Some((bindings, _)) = groups.iter().find(|(_, reached)| reached.contains(&place)) {
            return bindings.clone();
        }
        let group = loops::group(file, &first).unwrap_or_default();
        let reached = group.reads(name).map(|seen| seen.place.clone()).collect();
        groups.push((group.bindings.clone(), reached));
        group.bindings
    }

    fn add(&mut self, file: File, mention: Mention, rooted: &str, is_certain: bool) {
        let (root, names) = variables::in_recordings(rooted);
        if names.first().is_none_or(|first| *first == names::EVAL_RESULT) {
            return;
        }
        let spelling = mention.spelling();
        let (_, written) = variables::in_recordings(&spelling);
        let mut spans: Vec<Span> = vec![mention.name.span(); written.len()];
        for key in target::keys_of(mention) {
            let (_, so_far) = variables::in_recordings(&key.name);
            let index = so_far.len().saturating_sub(1);
            if written.get(index) == Some(&&file.text()[key.span]) {
                spans[index] = key.span;
            }
        }
        let mut keys: Vec<ReadKey> = names.iter().map(|&name| ReadKey { name: name.into(), place: None }).collect();
        // A loop's variable stands for the keys before the written ones, and is none itself.
        let own_keys = written.len().saturating_sub(usize::from(rooted != spelling));
        for (key, &span) in keys.iter_mut().rev().zip(spans.iter().rev()).take(own_keys) {
            let is_exact = spelling::is_computed(&key.name) || file.text()[span] == *key.name;
            key.place = is_exact.then(|| file.place(span));
        }
        let (need, sight) = match mention.bif.kind() {
            Some(BifKind::Each | BifKind::Join) => (Need::Items, Sight::Keys),
            Some(BifKind::Variable) => (Need::Text, Sight::Presence),
            _ => (Need::Truth, Sight::Presence),
        };
        let is_certain =
            is_certain && !spelling::is_computed(&spelling[..spelling.find("->").unwrap_or(spelling.len())]);
        self.reads.push(DataRead {
            root,
            keys,
            place: file.place(mention.name.span()),
            need,
            sight,
            notices_blank: false,
            is_certain,
        });
    }
}

fn is_each(bif: Bif) -> bool {
    bif.kind() == Some(BifKind::Each)
}

/// The read that a name starts from: itself, or the array of the outermost loop that it comes out of.
fn outermost_read(mention: Mention<'_>) -> Mention<'_> {
    let spelling = mention.spelling();
    let first = names::keys(&spelling).next().unwrap_or_default();
    let mut bindings = variables::bindings_at(mention.bif, mention.name.span().start());
    let array =
        bindings.find(|binding| binding.name.source() == first).and_then(|binding| mentions::first(binding.bif));
    array.filter(|array| array.role == Role::Uses).map_or(mention, outermost_read)
}

pub(super) fn check_key(file: File, places: &[Place], new: &str, is_first: bool) -> Result<(), String> {
    rename::check_spelling(Namespace::Variable, new)?;
    if new.contains(['"', '\\']) {
        return Err("a name cannot contain a quote or a backslash".to_owned());
    }
    rename::check_delimiters(file, places.iter(), new)?;
    if !is_first {
        return Ok(());
    }
    if new == names::CONTEXT || new == names::EVAL_RESULT {
        return Err(format!("`{new}` has a meaning of its own"));
    }
    match file.index.find(file.cx, Namespace::Variable, Role::Defines, new).first() {
        Some((home, bif)) => {
            let at = located(file.cx, &home.source.place(bif.head_span()));
            Err(format!("a template sets `{new}` at {at}, which would hide this variable there"))
        }
        None => Ok(()),
    }
}
