//! The names that the rules could not judge, and why.

use neutral_syntax::neutral::names;

use crate::base::spelling::{self, HOLE};
use crate::languages::neutral::mentions::Mention;
use crate::languages::neutral::rules::unknown_snippet;
use crate::languages::neutral::{File, variables};
use crate::lints::checks::unchecked::{self, Unchecked};
use crate::lints::rules::{MISSING_FILE, UNKNOWN_VARIABLE};
use crate::model::{Namespace, Role};

pub(in crate::languages::neutral) fn list(file: File) -> Vec<Unchecked> {
    let mut all = Vec::new();
    let mut reads_variables = false;
    for mention in file.document.mentions().filter(|mention| mention.role == Role::Uses) {
        let (rule, reason) = match mention.kind {
            Namespace::Snippet => (&unknown_snippet::RULE, about_snippet(file, mention)),
            Namespace::Variable => (&UNKNOWN_VARIABLE, about_variable(file, mention)),
            kind if kind.is_file() => (&MISSING_FILE, about_file(file, mention)),
            _ => continue,
        };
        reads_variables |= mention.kind == Namespace::Variable;
        all.extend(reason.map(|reason| Unchecked { rule, place: file.place(mention.name.span()), reason }));
    }
    if reads_variables && !file.cx.settings.has_schema {
        all.insert(0, unchecked::without_schema(file));
    }
    all
}

fn about_snippet(file: File, play: Mention) -> Option<String> {
    let File { cx, index, .. } = file;
    let name = play.name.literal().unwrap_or_else(|| play.spelling().into());
    if name.chars().all(|character| character == HOLE) {
        return Some("the whole name is computed, so it may be that of no snippet".to_owned());
    }
    if spelling::is_computed(&name) {
        return Some("only the fixed start of this name is checked, since the rest is computed".to_owned());
    }
    if index.spread(cx, Namespace::Snippet, Role::Defines, &name) > 0 || variables::is_inherited(cx, "snippets", &name)
    {
        return None;
    }
    match index.computed_names(cx, Namespace::Snippet, Role::Defines).patterns_for(&name).first() {
        Some(pattern) => Some(format!("no file sets this snippet by name, but `{}` may", spelling::shown(pattern))),
        None if cx.settings.has_schema => None,
        None => Some("no file sets this snippet, and no schema says whether the application does".to_owned()),
    }
}

fn about_variable(file: File, read: Mention) -> Option<String> {
    if read.name.bifs().next().is_some() {
        return Some("the name is computed, so only the keys that are written out are checked, for slips".to_owned());
    }
    let is_local = read.name.source().starts_with(names::LOCAL_PREFIX);
    if !is_local || !file.samples(&file.all_loaded(Namespace::DataFile), read.name.source()).is_empty() {
        return None;
    }
    let reason = "no data file has this, but a script, or a file with a computed name, may give it";
    (!file.knows_local_data()).then(|| reason.to_owned())
}

fn about_file(file: File, mention: Mention) -> Option<String> {
    let name = mention.spelling();
    if !spelling::is_computed(&name) {
        return None;
    }
    Some(match file.targets(&name).len() {
        0 => "the name is computed, and no file of the project is known to fit it".to_owned(),
        1 => "the name is computed: one file fits it, but another value may name none".to_owned(),
        count => format!("the name is computed: {count} files fit it, but another value may name none"),
    })
}
