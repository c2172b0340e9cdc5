//! Brindille.

mod cursor;
mod data;
mod detection;
mod extraction;
mod facts;
mod flow;
mod format;
mod render;
mod rules;
mod slips;
mod stand_ins;
#[cfg(test)]
mod tests;
mod typing;

use std::path::{Path, PathBuf};

use neutral_engine::Schema;
use neutral_syntax::brindille::{self, CATALOGUE, Template};
use neutral_syntax::parts::Parts;
use serde_json::{Value, json};

pub(crate) use self::detection::module_of;
use crate::base::context::Settings;
use crate::base::paths;
use crate::flow::Trust;
use crate::flow::interpreter::Interpreted;
use crate::languages::LanguageInfo;
use crate::lints::{Checked, Lint};
use crate::model::cursor::Cursor;
use crate::model::fields::FieldStyle;
use crate::model::request::Hosting;
use crate::model::samples::{Samples, label};
use crate::model::{Described, Dialect, Facts, File, Index, Namespace, Profile, Scoping};

pub(crate) static LANGUAGE: LanguageInfo = LanguageInfo {
    names: &["brindille"],
    extensions: &["btpl"],
    shared_extensions: &["html", "htm", "tpl", "skel", "xml", "b", ""],
    recognises: detection::recognises,
    completion_triggers: &["$", "|", ":", "#", "/", ".", "\"", " "],
    typing: &typing::TYPING,
    formatter: super::Formatter::OnRequest,
    rules: rules::ALL,
    hosting: Hosting { route_of, ..Hosting::of::<Template>(FieldStyle::Php) },
    schema: Schema::plain,
    render: render::render,
    start: || Box::new(Index::<Template>::default()),
};

/// Paheko serves the module `web` as the site, and each other one under its name.
fn route_of(path: &Path) -> Option<String> {
    let module = detection::module_of(path)?;
    let inside = paths::relative(path, module);
    match module.file_name()?.to_string_lossy().as_ref() {
        "web" => Some(format!("/{inside}")),
        name => Some(format!("/m/{name}/{inside}")),
    }
}

impl Interpreted for Template {
    type FlowState<'a> = flow::State;
}

impl Checked for Template {
    fn check(lint: &mut Lint<Template>) {
        rules::check(lint);
        data::check(lint);
        slips::check(lint);
    }

    fn follow_data(lint: &mut Lint<Template>) {
        flow::check(lint);
    }

    fn is_given(file: File<Template>, name: &str) -> bool {
        data::Module::of(file).is_some_and(|module| module.variables_for(file.path()).contains(&name))
    }

    fn printed(file: File<Template>) -> rustc_hash::FxHashSet<neutral_syntax::Span> {
        slips::printed(file)
    }
}

impl Dialect for Template {
    const PROFILE: &'static Profile = &Profile {
        catalogue: &CATALOGUE,
        comment: ["{{* ", " *}}"],
        sigil: "$",
        space: Namespace::Block,
        has_global_names: false,
        scoping: Scoping::Inherited,
        branches: &["else", "elseif"],
        request: &[("GET", "_GET"), ("POST", "_POST"), ("ROUTE", "request_url"), ("URI", "request_url")],
        untrusted: &["_GET", "_POST", "request_url", "dialog"],
        trust: Trust::Application,
    };

    fn parse(text: &str) -> Template {
        brindille::parse(text)
    }

    fn parts(&self) -> &Parts {
        &self.parts
    }

    fn facts(&self, text: &str) -> Facts {
        facts::collect(self, text)
    }

    fn may_store_data(text: &str) -> bool {
        text.contains(":save")
    }

    fn candidates(_: &Settings, file: &Path, name: &str) -> Vec<PathBuf> {
        let modules = name.starts_with('/').then(|| detection::module_of(file)?.parent()).flatten();
        Vec::from_iter(
            modules.or(file.parent()).map(|folder| paths::normalize(&folder.join(name.trim_start_matches('/')))),
        )
    }

    fn cursor(file: File<Template>, offset: usize) -> Option<Cursor> {
        cursor::at(file, offset)
    }

    fn format(file: File<Template>) -> Option<Vec<crate::base::Edit>> {
        crate::ide::format::format::<Template, format::TagStyle>(file)
    }

    fn describe(file: File<Template>, offset: usize) -> Option<Described> {
        data::field_at(file, offset)
    }

    fn trim_stand_ins(file: File<Template>, samples: &mut Samples) {
        stand_ins::trim(file, samples);
    }

    fn predefined() -> Value {
        json!({
            "logged_user": {"id": 1, "_name": label("logged_user._name")}, "is_logged": true,
            "root_url": "/", "root_uri": "/", "admin_url": "/admin/", "base_url": "/", "site_url": "/",
            "currency_symbol": "€", "visitor_lang": "fr", "module": {"url": "./", "public_url": "./"},
            "config": {"timezone": "Europe/Paris"}, "form_errors": null,
        })
    }
}
