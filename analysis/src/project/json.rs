//! The project's JSON files: which they are, their findings, and what an editor can ask about them.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;

use super::Project;
use super::loading::is_json;
use crate::base::context::{Context, Key};
use crate::base::spelling::HOLE;
use crate::base::{Change, Diagnostic, Place, Rule, json, paths};
use crate::ide::Features;
use crate::ide::json::{self as ide, JsonProject, JsonSupport, creation, rename, variables};
use crate::lints::json::{structure, suppression};
use crate::model::answers::{Assist, Completion, Rename, Usages};
use crate::model::json_files::{JsonKind, ProjectJson, configured_schemas};
use crate::model::json_formats::SUPPRESSIONS;
use crate::model::translated::Translated;

/// These hold back where a schema or a file is lacking, so their silence does not make a suppression unused.
const RULES_THAT_MAY_HOLD_BACK: [&str; 5] =
    ["missing-translation", "undeclared-allow", "unknown-snippet", "unknown-variable", "wrong-shape"];

impl Project {
    /// The languages that have templates here. The first decides what a JSON file is.
    fn json_readers(&self) -> Vec<&dyn JsonSupport> {
        let all = self.languages.iter().map(|language| &**language as &dyn JsonSupport);
        all.filter(|language| language.has_templates()).collect()
    }

    /// Has a file checked again, if it may be one of the project's JSON files.
    pub(super) fn outdate_json(&mut self, path: &Arc<Path>) {
        if self.may_be_own_json(path) {
            self.findings.invalidate(path.clone());
        }
    }

    /// Whether a file that is no template gets a check, which finds out whether it is the project's.
    fn may_be_own_json(&self, path: &Path) -> bool {
        let is_configured = || configured_schemas(&self.settings).any(|schema| schema == path);
        !self.templates.contains_key(path) && ((is_json(path) && self.sources.is_listed(path)) || is_configured())
    }

    pub(super) fn possible_json(&self) -> Vec<Arc<Path>> {
        let mut files = self.sources.matching(&format!("{}/{HOLE}.json", paths::slashed(self.root()))).to_vec();
        for schema in configured_schemas(&self.settings) {
            files.retain(|path| **path != *schema);
            files.push(schema.into());
        }
        files.retain(|path| !self.templates.contains_key(path));
        files
    }

    fn own_json(&self, cx: &Context, path: &Path) -> Option<ProjectJson> {
        cx.depend_on(Key::file(path));
        if !self.may_be_own_json(path) {
            return None;
        }
        let readers = self.json_readers();
        let found = readers.first().and_then(|reader| reader.recognise(cx, path));
        // The first template of a language, or the loss of its last, changes what the file is.
        if found.is_some() || !self.languages[0].has_templates() {
            cx.depend_on(Key::file_list());
        }
        found
    }

    fn all_json(&self, cx: &Context) -> Arc<Vec<ProjectJson>> {
        self.json_files.get(cx, || {
            cx.depend_on(Key::file_list());
            self.possible_json().iter().filter_map(|path| self.own_json(cx, path)).collect()
        })
    }

    /// What a file is to the templates. `None` for all other JSON.
    pub fn json_kind(&self, path: &Path) -> Option<JsonKind> {
        Some(self.own_json(&self.context(), path)?.kinds[0])
    }

    /// The JSON files to check with these files: those among them, those that they load, and the configured schemas.
    /// Some may be none of the project's, and so have no findings.
    pub fn json_checked_with(&self, is_checked: impl Fn(&Path) -> bool) -> Vec<Arc<Path>> {
        let has_checked_template = self.templates().any(|path| is_checked(path));
        let is_used = |path: &Path| {
            let is_loaded = |json: ProjectJson| json.loaders.iter().any(|loader| is_checked(&loader.path));
            configured_schemas(&self.settings).any(|schema| schema == path)
                || self.own_json(&self.context(), path).is_some_and(is_loaded)
        };
        let mut files = self.possible_json();
        files.retain(|path| path.starts_with(self.root()) && !self.excludes(path));
        files.retain(|path| is_checked(path) || (has_checked_template && is_used(path)));
        files
    }

    /// What is wrong with a JSON file whatever the templates do with it.
    pub fn own_json_findings(&self, path: &Path) -> Vec<Diagnostic> {
        let own = self.check_json(&self.context(), path);
        let mut found = self.diagnostics(path);
        found.retain(|shown| own.iter().any(|own| own.place == shown.place && own.rule == shown.rule));
        found
    }

    pub(super) fn check_json(&self, cx: &Context, path: &Path) -> Vec<Diagnostic> {
        let Some(json) = self.own_json(cx, path) else { return Vec::new() };
        let mut found = structure::check(&json);
        found.extend(self.json_readers().iter().flat_map(|reader| reader.check_json(cx, &json)));
        // `--fix` rewrites only templates.
        for fix in found.iter_mut().flat_map(|finding| &mut finding.fixes) {
            fix.is_safe = false;
        }
        found
    }

    pub(super) fn apply_json_suppressions(&self, path: &Path, found: &mut Vec<Diagnostic>) {
        let has_any = || self.sources.peek(path).is_some_and(|text| text.contains(SUPPRESSIONS));
        if !self.may_be_own_json(path) || !has_any() {
            return;
        }
        let Some(json) = self.own_json(&self.context(), path) else { return };
        let is_all_checked =
            json.is_valid && self.findings.stale().next().is_none() && !self.settings.has_broken_schema;
        let has_run =
            |rule: &Rule| is_all_checked && !self.is_off(rule, path) && !RULES_THAT_MAY_HOLD_BACK.contains(&rule.name);
        suppression::apply(&json.outline, self.options.registry, has_run, found);
    }

    /// Lists the key of a finding in a JSON file as one to ignore.
    pub fn json_suppression_for(&self, finding: &Diagnostic) -> Option<Change> {
        let json = self.own_json(&self.context(), &finding.place.path).filter(|json| json.is_valid)?;
        suppression::change_for(&json.outline, finding)
    }

    /// What each human language lacks, of the texts in the wanted files. With no `languages`, all that are begun count.
    pub fn translated(&self, languages: &[String], is_wanted: impl Fn(&Path) -> bool) -> Translated {
        let is_wanted = |path: &Path| is_wanted(path) && !self.excludes(path);
        let readers = self.json_readers();
        readers.first().map(|reader| reader.translated(&self.context(), languages, &is_wanted)).unwrap_or_default()
    }

    /// `ask` also gets the file, if it is JSON. Other JSON, and what is no template either, has no answer.
    fn ask_with_json<T>(
        &self,
        path: &Path,
        ask: impl FnOnce(&JsonProject, Option<&ProjectJson>) -> Option<T>,
    ) -> Option<T> {
        let cx = self.context();
        let json = self.own_json(&cx, path);
        if json.is_none() && !self.templates.contains_key(path) {
            return None;
        }
        let files = || self.all_json(&cx);
        ask(&JsonProject { cx: &cx, languages: self.json_readers(), files: &files }, json.as_ref())
    }

    /// Asks the language about a JSON file, if it has something of its own at the cursor.
    fn ask_language<T>(&self, path: &Path, offset: usize, question: impl Fn(&dyn Features) -> T) -> Option<T> {
        self.ask_with_json(path, |project, json| {
            let mut answer = None;
            project
                .languages
                .first()?
                .ask_about_json(project.cx, json?, offset, &mut |file| answer = Some(question(file)));
            answer
        })
    }

    /// Asks about the key of the data at the cursor, in JSON or in a template.
    fn ask_about_key<T>(
        &self,
        path: &Path,
        offset: usize,
        ask: impl FnOnce(&JsonProject, &variables::Subject) -> T,
    ) -> Option<T> {
        self.ask_with_json(path, |project, json| {
            let subject = match json {
                Some(json) => variables::in_json(json, offset),
                None => variables::in_inline_data(project, path, offset),
            };
            Some(ask(project, &subject.or_else(|| variables::in_template(project, path, offset))?))
        })
    }

    pub(super) fn complete_in_json(&self, path: &Path, offset: usize) -> Option<Vec<Completion>> {
        let in_bif = self.ask_language(path, offset, |file| file.complete(offset)).filter(|items| !items.is_empty());
        in_bif.or_else(|| self.ask_with_json(path, |project, json| Some(ide::complete(project, json?, offset))))
    }

    pub(super) fn hover_in_json(&self, path: &Path, offset: usize) -> Option<(Span, String)> {
        let in_bif = self.ask_language(path, offset, |file| file.hover(offset)).flatten();
        in_bif.or_else(|| {
            self.ask_with_json(path, |project, json| {
                let json = json?;
                if let Some(subject) = variables::in_json(json, offset) {
                    return Some((subject.span, variables::describe(project, json, &subject)));
                }
                let named = project.languages.first()?.describe_json_key(project.cx, json, offset);
                named.or_else(|| ide::describe_field(json, offset))
            })
        })
    }

    pub(super) fn usages_in_json(&self, path: &Path, offset: usize) -> Option<Usages> {
        self.ask_language(path, offset, |file| file.usages(offset))
            .or_else(|| self.ask_about_key(path, offset, variables::usages))
    }

    pub(super) fn definitions_in_json(&self, path: &Path, offset: usize) -> Option<Vec<Place>> {
        self.ask_language(path, offset, |file| file.definitions(offset)).or_else(|| {
            let places = self.ask_about_key(path, offset, variables::usages)?.places.into_iter();
            let keys: BTreeSet<Place> = places.filter(|found| found.is_definition).map(|found| found.place).collect();
            Some(keys.into_iter().collect())
        })
    }

    /// A key of a JSON file, or the variable in a template that reads one.
    pub(super) fn renamable_key(&self, path: &Path, offset: usize) -> Option<Span> {
        let named = self.ask_language(path, offset, |file| file.renamable(offset)).flatten();
        named.or_else(|| self.ask_about_key(path, offset, |_, subject| subject.span))
    }

    pub(super) fn rename_key(&self, path: &Path, offset: usize, name: &str) -> Option<Result<Rename, String>> {
        // The editor has offered the old name as the JSON spells it.
        let name = if self.templates.contains_key(path) { name.to_owned() } else { json::unescaped(name) };
        let rename_named = |file: &dyn Features| file.renamable(offset).map(|_| file.rename(offset, &name));
        let named = self.ask_language(path, offset, rename_named).flatten();
        named.or_else(|| self.ask_about_key(path, offset, |project, subject| rename::rename(project, subject, &name)))
    }

    /// What can be added to the JSON.
    pub(super) fn json_assists(&self, path: &Path, selection: Span) -> Vec<Assist> {
        let assists = self.ask_with_json(path, |project, _| {
            let offset = selection.start();
            let mut assists = Vec::from_iter(creation::assist(project, path, offset));
            assists
                .extend(project.languages.iter().flat_map(|language| language.json_assists(project.cx, path, offset)));
            Some(assists)
        });
        assists.unwrap_or_default()
    }
}
