//! Ebi.

mod calls;
mod cursor;
mod detection;
mod extraction;
mod facts;
mod flow;
mod gallery;
mod rules;
#[cfg(test)]
mod tests;
mod typing;

use std::path::{Path, PathBuf};

use neutral_engine::{Ebi, Schema};
use neutral_syntax::ebi::{self, CATALOGUE, Node, Template};
use neutral_syntax::parts::Parts;

use crate::base::context::Settings;
use crate::flow::Trust;
use crate::flow::interpreter::Interpreted;
use crate::languages::{LanguageInfo, Rendering, dialect};
use crate::lints::rules::wrong_shape::Abilities;
use crate::lints::{Checked, Lint};
use crate::model::answers::Gallery;
use crate::model::cursor::Cursor;
use crate::model::fields::FieldStyle;
use crate::model::request::Hosting;
use crate::model::{Dialect, Facts, File, Index, Namespace, Profile, Scoping};

pub(crate) static LANGUAGE: LanguageInfo = LanguageInfo {
    names: &["ebi"],
    extensions: &[],
    shared_extensions: &["html"],
    recognises: |_, text| detection::recognises(text),
    completion_triggers: &["{", "<", ".", "\"", "-", "@", "("],
    typing: &typing::TYPING,
    formatter: super::Formatter::None,
    rules: rules::ALL,
    hosting: Hosting::of::<Template>(FieldStyle::Php),
    schema: Schema::for_any_data,
    render: |job| dialect::render::<Template>(job, &with_stand_ins(job)),
    start: || Box::new(Index::<Template>::default()),
};

/// The application's own functions give their first argument.
fn with_stand_ins(job: &Rendering) -> Ebi {
    let language = job.folders.iter().fold(Ebi::new(), Ebi::with_folder);
    let language =
        job.custom.constants.iter().fold(language, |all, (name, value)| all.with_constant(name, value.clone()));
    job.custom.functions.iter().fold(language, |all, name| all.with_function(name, dialect::first_argument))
}

/// The file and the nodes of a component, as a tag in `file` finds it.
fn component<'a>(file: File<'a, Template>, name: &'a str) -> Option<(File<'a, Template>, &'a [Node])> {
    let defined_in = |home: File<'a, Template>| Some((home, &home.tree().component(name)?.nodes[..]));
    let in_own_file =
        || file.template(&ebi::file_name(name)).map(|home| defined_in(home).unwrap_or((home, &home.tree().nodes)));
    defined_in(file).or_else(in_own_file).or_else(|| file.definers(name).find_map(|(home, _)| defined_in(home)))
}

impl Interpreted for Template {
    type FlowState<'a> = flow::State<'a>;
}

impl Checked for Template {
    const ABILITIES: Abilities = Abilities {
        has_methods: true,
        prints_objects: true,
        members_of_keys: &["count", "first", "index", "last"],
        ..Abilities::NONE
    };

    fn printed(file: File<Template>) -> rustc_hash::FxHashSet<neutral_syntax::Span> {
        facts::printed(file.tree())
    }

    fn check(lint: &mut Lint<Template>) {
        rules::check(lint);
    }

    fn follow_data(lint: &mut Lint<Template>) {
        flow::check(lint);
    }

    fn calls(file: File<'_, Template>) -> Vec<crate::lints::checks::calls::Call<'_, Template>> {
        calls::calls(file)
    }
}

impl Dialect for Template {
    const PROFILE: &'static Profile = &Profile {
        catalogue: &CATALOGUE,
        comment: ["<!-- ", " -->"],
        sigil: "",
        space: Namespace::Component,
        has_global_names: true,
        scoping: Scoping::Passed,
        branches: &["x-else", "x-empty"],
        request: &[],
        untrusted: &[],
        trust: Trust::Unvetted,
    };

    fn parse(text: &str) -> Template {
        ebi::parse(text)
    }

    fn parts(&self) -> &Parts {
        &self.parts
    }

    fn facts(&self, _: &str) -> Facts {
        facts::collect(self)
    }

    fn candidates(settings: &Settings, file: &Path, name: &str) -> Vec<PathBuf> {
        settings.template_paths(file, name)
    }

    fn file_name(component: &str) -> Option<String> {
        Some(ebi::file_name(component))
    }

    fn name_of_file(file_name: &str) -> Option<String> {
        let stem = file_name.strip_suffix(".html").filter(|stem| !stem.contains('.'))?;
        Some(stem.replace('/', "."))
    }

    fn check_name(space: Namespace, name: &str) -> Result<(), String> {
        if space != Namespace::Variable && name.contains(|character: char| character.is_ascii_uppercase()) {
            Err("Ebi reads such a name in lower case, so write it so".to_owned())
        } else if space == Namespace::Component && !ebi::is_component(name) {
            Err(format!("`{name}` is an element of HTML"))
        } else {
            Ok(())
        }
    }

    fn cursor(file: File<Template>, offset: usize) -> Option<Cursor> {
        cursor::at(file, offset)
    }

    fn gallery(file: File<Template>) -> Gallery {
        gallery::gallery(file)
    }
}
