//! LayoutProcessor.

mod cursor;
mod extraction;
mod facts;
mod flow;
mod outputs;
mod php;
mod rules;
mod samples;
#[cfg(test)]
mod tests;
mod typing;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use neutral_engine::{ErrorOutput, LayoutProcessor, OnError, Schema};
use neutral_syntax::layout::{self, CATALOGUE, EXTENSION, Template};
use neutral_syntax::parts::Parts;
use rustc_hash::FxHashSet;

use crate::base::context::Settings;
use crate::flow::Trust;
use crate::flow::interpreter::Interpreted;
use crate::languages::{LanguageInfo, Rendering, dialect};
use crate::lints::{Checked, Lint};
use crate::model::answers::Gallery;
use crate::model::cursor::Cursor;
use crate::model::fields::FieldStyle;
use crate::model::request::Hosting;
use crate::model::{Dialect, Facts, File, Index, Namespace, PassedRead, Profile, Scoping};

pub(crate) static LANGUAGE: LanguageInfo = LanguageInfo {
    names: &["layout"],
    extensions: &[EXTENSION],
    shared_extensions: &[],
    recognises: |_, _| false,
    completion_triggers: &["!", "$", "'", " "],
    typing: &typing::TYPING,
    formatter: super::Formatter::None,
    rules: rules::ALL,
    hosting: Hosting::of::<Template>(FieldStyle::Php),
    schema: Schema::plain,
    render: |job| dialect::render::<Template>(job, &with_stand_ins(job)),
    start: || Box::new(Index::<Template>::default()),
};

/// What the application adds prints nothing, or passes its input on. The innermost folder's layout wins.
fn with_stand_ins(job: &Rendering) -> LayoutProcessor {
    let (custom, nothing, layouts) = (job.custom, |_: &str| Ok(String::new()), job.custom.layouts.clone());
    let mut language = job.folders.iter().rev().fold(LayoutProcessor::new(), LayoutProcessor::with_folder);
    language = custom.commands.iter().fold(language, |all, name| all.with_command(name, nothing));
    language = custom
        .prefixes
        .iter()
        .flat_map(|prefix| prefix.chars().next())
        .fold(language, |all, prefix| all.with_prefix(prefix, nothing));
    language = custom
        .transformations
        .iter()
        .fold(language, |all, name| all.with_transformation(name, |text| Ok(text.to_owned())));
    language = custom.functions.iter().fold(language, |all, name| all.with_function(name, dialect::first_argument));
    language = custom.constants.iter().fold(language, |all, (name, value)| all.with_constant(name, value.clone()));
    // A message can quote request data.
    language
        .with_error_mode(ErrorOutput::Html, OnError::Continue)
        .with_loader(move |name| layouts.iter().any(|own| own == name).then(String::new))
}

fn file_name(layout: &str) -> String {
    format!("{layout}.{EXTENSION}")
}

fn is_built_in_function(name: &str) -> bool {
    static FUNCTIONS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| layout::functions().collect());
    FUNCTIONS.contains(&*name.to_ascii_lowercase())
}

impl Interpreted for Template {
    type FlowState<'a> = flow::State<'a>;
}

impl Checked for Template {
    fn check(lint: &mut Lint<Template>) {
        rules::check(lint);
    }

    fn follow_data(lint: &mut Lint<Template>) {
        flow::check(lint);
    }

    fn printed(file: File<Template>) -> FxHashSet<neutral_syntax::Span> {
        facts::printed(file.tree(), file.text())
    }
}

impl Dialect for Template {
    const PROFILE: &'static Profile = &Profile {
        catalogue: &CATALOGUE,
        comment: ["# ", "\n"],
        sigil: "$",
        space: Namespace::Layout,
        has_global_names: true,
        scoping: Scoping::Frames,
        branches: &["!elif", "!else", "!elseif"],
        request: &[
            ("GET", "_GET"),
            ("POST", "_POST"),
            ("COOKIES", "_COOKIE"),
            ("ROUTE", "_SERVER.REQUEST_URI"),
            ("URI", "_SERVER.REQUEST_URI"),
            ("METHOD", "_SERVER.REQUEST_METHOD"),
            ("QUERY", "_SERVER.QUERY_STRING"),
        ],
        untrusted: &[
            "_GET",
            "_POST",
            "_COOKIE",
            "_REQUEST",
            "_FILES",
            "_SERVER.REQUEST_URI",
            "_SERVER.QUERY_STRING",
            "_SERVER.PHP_SELF",
            "_SERVER.PATH_INFO",
            "_SERVER.HTTP_REFERER",
            "_SERVER.HTTP_USER_AGENT",
        ],
        trust: Trust::Application,
    };

    fn parse(text: &str) -> Template {
        layout::parse(text)
    }

    fn parts(&self) -> &Parts {
        &self.parts
    }

    fn facts(&self, text: &str) -> Facts {
        facts::collect(self, text)
    }

    fn candidates(settings: &Settings, file: &Path, name: &str) -> Vec<PathBuf> {
        settings.template_paths(file, name).into_iter().rev().collect()
    }

    fn file_name(layout: &str) -> Option<String> {
        Some(file_name(layout))
    }

    fn name_of_file(file_name: &str) -> Option<String> {
        Some(file_name.strip_suffix(EXTENSION)?.strip_suffix('.')?.to_owned())
    }

    fn check_name(space: Namespace, name: &str) -> Result<(), String> {
        if space == Namespace::Function && is_built_in_function(name) {
            return Err(format!("PHP has a function `{name}` already"));
        }
        Ok(())
    }

    fn cursor(file: File<Template>, offset: usize) -> Option<Cursor> {
        cursor::at(file, offset)
    }

    fn passed_reads(file: File<Template>) -> Vec<PassedRead> {
        samples::passed_reads(file)
    }

    fn gallery(file: File<Template>) -> Gallery {
        samples::gallery(file)
    }
}
