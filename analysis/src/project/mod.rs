//! One project: its files, and the findings that are kept up to date as they change.

mod calls;
mod features;
mod findings;
mod json;
mod keeping;
mod loading;
mod preview_files;
mod previews;
mod recordings;
mod renaming;
pub(crate) mod render;
pub(crate) mod routes;
pub(crate) mod saving;
pub(crate) mod starter;
mod templates;
pub(crate) mod testing;
#[cfg(test)]
mod tests;
pub(crate) mod watching;
mod workspace;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::base::context::{Context, History, Interrupted, Key, Memo, Settings};
use crate::base::sources::Sources;
use crate::base::{Diagnostic, Place, Rule, Severity, Source};
use crate::languages::{Language, LanguageInfo};
use crate::lints::project_rules::UNREADABLE_FILE;
use crate::lints::suppression;
use crate::model::json_files::ProjectJson;
use findings::Findings;
pub(crate) use loading::{Options, Reach, read_settings};
pub use recordings::PageInfo;
use recordings::Visits;
pub(crate) use templates::OpenFile;
use templates::{Origin, Template};
pub use workspace::{Workspace, language_of_file, recorder_settings};

/// Why a file cannot be checked, if that is a panic.
const OUR_FAULT: &str = "the analysis failed on it, which is our fault";

pub struct Project {
    pub(crate) settings: Settings,
    pub(crate) sources: Sources,
    reach: Reach,
    /// What is wrong with the settings.
    problems: Vec<Diagnostic>,
    unreadable_folders: Vec<(PathBuf, String)>,
    options: Options,
    /// The folders inside that have settings of their own, and so are other projects.
    pub(crate) nested: Vec<PathBuf>,
    templates: FxHashMap<Arc<Path>, Template>,
    /// In the order of the registry.
    languages: Vec<Box<dyn Language>>,
    history: History,
    findings: Findings,
    json_files: Memo<Vec<ProjectJson>>,
    visits: Visits,
}

fn cannot_be_checked(path: &Arc<Path>, reason: &str) -> Diagnostic {
    let place = Place { path: path.clone(), span: Default::default() };
    Diagnostic::new(&UNREADABLE_FILE, place, format!("this file cannot be checked: {reason}"))
}

impl Project {
    pub fn root(&self) -> &Path {
        &self.settings.root
    }

    /// What is wrong with `neutral.toml` and the schemas that it names.
    pub fn problems(&self) -> &[Diagnostic] {
        &self.problems
    }

    /// One of [`Project::problems`] as a line for a terminal, with its path relative to `folder`.
    pub fn describe(&self, problem: &Diagnostic, folder: &Path) -> String {
        self.sources.describe(problem, folder)
    }

    /// The folders that could not be listed when they were loaded, each with the cause.
    pub fn unreadable_folders(&self) -> &[(PathBuf, String)] {
        &self.unreadable_folders
    }

    /// The templates to check, in no order.
    pub fn templates(&self) -> impl Iterator<Item = &Arc<Path>> {
        self.templates.iter().filter(|(_, template)| template.origin != Origin::Named).map(|(path, _)| path)
    }

    /// Whether it is one of [`Project::templates`].
    pub fn checks(&self, path: &Path) -> bool {
        self.templates.get(path).is_some_and(|template| template.origin != Origin::Named)
    }

    pub fn read(&self, path: &Path) -> std::io::Result<Arc<Source>> {
        self.sources.read(path)
    }

    pub fn source(&self, path: &Path) -> Option<Arc<Source>> {
        self.read(path).ok()
    }

    pub fn excludes(&self, path: &Path) -> bool {
        path.strip_prefix(self.root()).is_ok_and(|inside| self.settings.config.excludes(inside))
    }

    pub(crate) fn has_schema_file(&self, path: &Path) -> bool {
        self.settings.config.schemas.iter().any(|schema| self.settings.resolve(schema) == path)
    }

    /// Any result may depend on the schemas, but no template needs to be read again. The file may lie outside.
    pub(crate) fn update_schema(&mut self, path: &Path, open: Option<Arc<Source>>) {
        self.sources.set_open(path, open);
        (self.settings, self.problems) = read_settings(self.options.registry, &self.settings.root, &self.sources);
        self.history.record_everything();
        self.findings.invalidate_all();
    }

    /// Brings a file's findings up to date at a bounded cost: in a large project, what far-away callers cause in it
    /// may follow with [`Project::refresh`]. Once `interruption` is set, it gives up and returns false.
    pub fn refresh_file(&mut self, path: &Path, interruption: Option<&AtomicBool>) -> bool {
        self.visit_first_pages();
        let includers = |path: &Path| self.ask(path, |language, cx| language.includers(cx, path)).unwrap_or_default();
        let urgent = self.findings.urgent_for(path, includers);
        self.check(urgent, interruption, &|| {})
    }

    /// Checks all the files that changes have affected.
    pub fn refresh(&mut self) {
        self.refresh_counting(&|| {});
    }

    /// How many files a refresh would check.
    pub fn stale_files(&self) -> usize {
        self.findings.stale().count()
    }

    /// A refresh that calls `count` for each file, from any thread.
    pub fn refresh_counting(&mut self, count: &(dyn Fn() + Sync)) {
        self.visit_outdated_pages(None);
        self.check(self.findings.stale().cloned().collect(), None, count);
    }

    /// Checks up to `most` of them, until `interruption` is set. Returns whether any remain.
    pub fn refresh_some(&mut self, most: usize, interruption: Option<&AtomicBool>) -> bool {
        self.visit_first_pages();
        let stale = self.findings.stale().take(most).cloned().collect();
        self.check(stale, interruption, &|| {});
        let has_stale_files = |project: &Project| project.findings.stale().next().is_some();
        has_stale_files(self) || !self.visit_outdated_pages(interruption) || has_stale_files(self)
    }

    /// The files whose findings may have changed since the last call, in no order. After an edit, they are only those
    /// that the repeated checks were about or found something in.
    pub fn take_changed_files(&mut self) -> impl Iterator<Item = Arc<Path>> + use<> {
        self.findings.take_changed().into_iter()
    }

    /// Returns whether it got through all.
    fn check(&mut self, paths: Vec<Arc<Path>>, interruption: Option<&AtomicBool>, count: &(dyn Fn() + Sync)) -> bool {
        let check_one = |path: &Arc<Path>| {
            count();
            let cx = Context::new(&self.settings, &self.sources, &self.history).interrupted_by(interruption);
            cx.depend_on(Key::file(path));
            let check = || match self.templates.get(path) {
                Some(template) => self.language(template.language).check(&cx, path),
                None => self.check_json(&cx, path),
            };
            match catch_unwind(AssertUnwindSafe(check)) {
                Ok(found) => Some((found, cx.inputs_since(0))),
                Err(cause) if cause.is::<Interrupted>() => None,
                Err(_) if self.options.survives_panics => {
                    tracing::error!("the check of {} failed", path.display());
                    Some((vec![cannot_be_checked(path, OUR_FAULT)], cx.inputs_since(0)))
                }
                Err(cause) => resume_unwind(cause),
            }
        };
        let is_wanted = || interruption.is_none_or(|flag| !flag.load(Ordering::Relaxed));
        let results: Vec<_> = match interruption {
            // In an editor, the other cores are left to the editor and to renders.
            Some(_) => paths.iter().map(|path| is_wanted().then(|| check_one(path)).flatten()).collect(),
            None => paths.par_iter().with_min_len(4).map(check_one).collect(),
        };
        let is_complete = results.iter().all(Option::is_some);
        for (path, (diagnostics, inputs)) in
            paths.into_iter().zip(results).filter_map(|(path, result)| Some((path, result?)))
        {
            self.findings.store(path, diagnostics, inputs);
        }
        is_complete
    }

    fn language(&self, info: &LanguageInfo) -> &dyn Language {
        &*self.languages[self.options.registry.position(info)]
    }

    fn ask<T>(&self, path: &Path, question: impl FnOnce(&dyn Language, &Context) -> T) -> Option<T> {
        let language = self.language(self.templates.get(path)?.language);
        Some(question(language, &self.context()))
    }

    pub(crate) fn context(&self) -> Context<'_> {
        Context::new(&self.settings, &self.sources, &self.history)
    }

    /// The findings in other files whose data comes through this one, as [`Project::diagnostics`] gives them there.
    pub fn diagnostics_caused_by(&self, path: &Path, is_wanted: impl Fn(&Path) -> bool) -> Vec<Diagnostic> {
        let caused = self.findings.caused_by(path).filter(|found| is_wanted(&found.place.path));
        let as_shown = |found: &Diagnostic| {
            let shown = self
                .diagnostics(&found.place.path)
                .into_iter()
                .find(|shown| shown.place == found.place && shown.rule == found.rule)?;
            Some(Diagnostic { severity: shown.severity, ..found.clone() })
        };
        caused.filter_map(as_shown).collect()
    }

    /// What the checked templates cause in a file that is only read because another names it.
    pub fn diagnostics_caused_in(&self, path: &Path) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        for caller in self.findings.reporters_of(path).into_iter().filter(|caller| self.checks(caller)) {
            found.extend(self.diagnostics_caused_by(caller, |place| place == path));
        }
        found.sort_by_key(|found| (found.place.span, found.rule.name));
        found.dedup_by_key(|found| (found.place.span, found.rule.name));
        found
    }

    /// Whether a rule's silence about a file means that there is nothing to find.
    fn has_run(&self, rule: &Rule, path: &Path) -> bool {
        !self.is_off(rule, path)
            && !self.settings.has_broken_schema
            && self.findings.is_complete_for(path)
            && self.ask(path, |language, cx| language.covers(cx, path, rule)).unwrap_or_default()
    }

    /// A file's findings as of the last refresh, in order, with suppressions and configured levels applied.
    pub fn diagnostics(&self, path: &Path) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        if self.excludes(path) {
            return found;
        }
        let Some((path, template)) = self.templates.get_key_value(path) else {
            // The checks of templates report on the files that they load, such as a locale or `module.ini`.
            found = self.findings.located_in_other(path);
            self.apply_json_suppressions(path, &mut found);
            self.apply_levels(path, &mut found);
            return found;
        };
        if let Some(problem) = &template.problem {
            found.push(cannot_be_checked(path, problem));
        } else if let Some(source) = self.source(path) {
            found = self.findings.located_in(path, template.revision);
            let language = self.language(template.language);
            let places = || language.comment_places(path);
            let has_run = |rule: &Rule| self.has_run(rule, path);
            suppression::apply(&source, &language.comments(path), places, self.options.registry, has_run, &mut found);
            for fix in found.iter_mut().flat_map(|diagnostic| &mut diagnostic.fixes).filter(|fix| fix.is_safe) {
                fix.is_safe = fix.change.edits.iter().all(|edit| source.can_take(edit.place.span, &edit.text));
            }
        }
        self.apply_levels(path, &mut found);
        found.sort_by_key(|diagnostic| (diagnostic.place.span, diagnostic.rule.name));
        found
    }

    /// The level that the settings give a rule in a file, where `Some(None)` is off.
    fn level_of(&self, rule: &Rule, path: &Path) -> Option<Option<Severity>> {
        self.settings.config.levels.of(rule.name, self.below_root(path))
    }

    fn below_root<'p>(&self, path: &'p Path) -> &'p Path {
        path.strip_prefix(self.root()).unwrap_or(Path::new(""))
    }

    /// Whether the settings switch a rule off in a file.
    pub fn is_off(&self, rule: &Rule, path: &Path) -> bool {
        self.level_of(rule, path) == Some(None)
    }

    /// Gives each finding in a file the level that the settings name, and drops those of rules that are off.
    fn apply_levels(&self, path: &Path, found: &mut Vec<Diagnostic>) {
        let below_root = self.below_root(path);
        found.retain_mut(|diagnostic| match self.settings.config.levels.of(diagnostic.rule.name, below_root) {
            None => true,
            Some(None) => false,
            Some(Some(level)) => {
                diagnostic.severity = level;
                true
            }
        });
    }
}
