//! Broke.

mod cursor;
mod extraction;
mod facts;
mod flow;
mod format;
mod libraries;
mod rules;
#[cfg(test)]
mod tests;
mod typing;

use std::path::{Path, PathBuf};

use neutral_engine::{Broke, Schema};
use neutral_syntax::broke::{self, CATALOGUE, Template};
use neutral_syntax::parts::Parts;
use neutral_syntax::paths;

use crate::base::context::Settings;
use crate::flow::Trust;
use crate::flow::interpreter::Interpreted;
use crate::languages::{LanguageInfo, Rendering, dialect};
use crate::lints::rules::wrong_shape::Abilities;
use crate::lints::{Checked, Lint};
use crate::model::cursor::Cursor;
use crate::model::fields::FieldStyle;
use crate::model::request::Hosting;
use crate::model::{Dialect, Facts, File, Index, Namespace, Profile, Scoping};

pub(crate) static LANGUAGE: LanguageInfo = LanguageInfo {
    names: &["broke"],
    extensions: &[],
    shared_extensions: &["html", "htm"],
    // Nothing tells it from Django or Jinja.
    recognises: |_, _| false,
    completion_triggers: &["|", ":", ".", "\"", "/", "%", " "],
    typing: &typing::TYPING,
    formatter: super::Formatter::OnRequest,
    rules: rules::ALL,
    hosting: Hosting::of::<Template>(FieldStyle::Django),
    schema: Schema::plain,
    render: |job| dialect::render::<Template>(job, &with_stand_ins(job)),
    start: || Box::new(Index::<Template>::default()),
};

/// The application's own filters pass their input on, and its tags print only their body.
fn with_stand_ins(job: &Rendering) -> Broke {
    let language = job.folders.iter().fold(Broke::new(), Broke::with_folder);
    let language = job.custom.filters.iter().fold(language, |all, name| all.with_filter(name, dialect::first_argument));
    job.custom.tags.iter().fold(language, Broke::with_stand_in_tag)
}

impl Interpreted for Template {
    type FlowState<'a> = flow::State<'a>;
}

impl Checked for Template {
    const ABILITIES: Abilities = Abilities {
        has_methods: true,
        prints_objects: true,
        prints_numbers: true,
        has_object_keys: true,
        members_of_keys: &["capitalize", "length", "lower", "split", "strip", "title", "upper"],
    };

    fn printed(file: File<Template>) -> rustc_hash::FxHashSet<neutral_syntax::Span> {
        facts::printed(file.tree())
    }

    fn check(lint: &mut Lint<Template>) {
        rules::check(lint);
        libraries::check(lint);
    }

    fn follow_data(lint: &mut Lint<Template>) {
        flow::check(lint);
    }
}

impl Dialect for Template {
    const PROFILE: &'static Profile = &Profile {
        catalogue: &CATALOGUE,
        comment: ["{# ", " #}"],
        sigil: "",
        space: Namespace::Block,
        has_global_names: false,
        scoping: Scoping::Inherited,
        branches: &["elif", "else", "empty", "plural"],
        request: &[
            ("GET", "request.GET"),
            ("POST", "request.POST"),
            ("COOKIES", "request.COOKIES"),
            ("ROUTE", "request.path"),
            ("METHOD", "request.method"),
            ("URI", "request.get_full_path"),
            ("QUERY", "request.META.QUERY_STRING"),
        ],
        untrusted: &[
            "request.GET",
            "request.POST",
            "request.REQUEST",
            "request.COOKIES",
            "request.META",
            "request.headers",
        ],
        trust: Trust::Unvetted,
    };

    /// Null is printed as `None`.
    const BLANK_VALUE: &'static str = "\"\"";

    fn parse(text: &str) -> Template {
        broke::parse(text)
    }

    fn parts(&self) -> &Parts {
        &self.parts
    }

    fn facts(&self, _: &str) -> Facts {
        facts::collect(self)
    }

    fn candidates(settings: &Settings, file: &Path, name: &str) -> Vec<PathBuf> {
        if name.starts_with("./") || name.starts_with("../") {
            return vec![paths::normalize(&file.with_file_name(name))];
        }
        settings.template_paths(file, name)
    }

    fn cursor(file: File<Template>, offset: usize) -> Option<Cursor> {
        cursor::at(file, offset)
    }

    fn format(file: File<Template>) -> Option<Vec<crate::base::Edit>> {
        crate::ide::format::format::<Template, format::TagStyle>(file)
    }
}
