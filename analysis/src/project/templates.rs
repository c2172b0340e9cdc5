//! Which files are templates, and of what language. After any change, they are those that loading anew would give.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::loading::configured_language;
use super::{OUR_FAULT, Options, Project, loading};
use crate::base::context::{Context, Key};
use crate::base::{Source, application};
use crate::languages::LanguageInfo;
use crate::model::Update;
use crate::project::render::Fault;

/// Why a file is a template.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// A walk of the project finds it, or it is open.
    Found,
    /// The user asked for it.
    Adopted,
    /// Only because another template names it.
    Named,
}

pub(super) struct Template {
    pub(super) language: &'static LanguageInfo,
    pub(super) origin: Origin,
    /// Why it could not be read.
    pub(super) problem: Option<String>,
    /// When its text was taken in.
    pub(super) revision: u64,
    pub(super) syntax_errors: OnceLock<Option<Arc<[Fault]>>>,
}

#[derive(Clone)]
pub(crate) struct OpenFile {
    pub(crate) source: Arc<Source>,
    /// The editor's word for it.
    pub(crate) language: Option<&'static LanguageInfo>,
}

impl Options {
    /// `None` for a panic that is survived.
    fn contain<T>(self, work: impl FnOnce() -> T) -> Option<T> {
        if self.survives_panics { catch_unwind(AssertUnwindSafe(work)).ok() } else { Some(work()) }
    }
}

impl Project {
    pub fn language_of(&self, path: &Path) -> Option<&'static LanguageInfo> {
        self.templates.get(path).map(|template| template.language).or_else(|| self.detect(path))
    }

    /// The language that settings, recordings or the extension give, whatever the file holds.
    fn declared_language(&self, path: &Path) -> Option<&'static LanguageInfo> {
        let configured = configured_language(self.options.registry, &self.settings, path);
        let configured = configured.or_else(|| self.recorded_language(path));
        match self.options.forced {
            Some(forced) => (configured.is_some() || forced.claims(path) || forced.shares(path)).then_some(forced),
            None => configured.or_else(|| self.options.registry.detect(path, || None)),
        }
    }

    pub(super) fn detect(&self, path: &Path) -> Option<&'static LanguageInfo> {
        let declared = self.declared_language(path);
        if declared.is_some() || self.options.forced.is_some() {
            return declared;
        }
        let by_content = self.options.contain(|| self.options.registry.detect(path, || self.sources.peek(path)));
        by_content.unwrap_or_else(|| {
            tracing::error!("detecting the language of {} failed, so it is taken for no template", path.display());
            None
        })
    }

    /// Makes a file a template to check, whatever its name.
    pub(crate) fn adopt(&mut self, path: &Path, language: &'static LanguageInfo) {
        if self.templates.get(path).is_none_or(|known| known.origin == Origin::Named || known.language != language) {
            self.load_templates(vec![(path.into(), language)], Origin::Adopted, Vec::new());
        }
    }

    /// Undoes [`Project::adopt`] at the file's next update. Returns whether there is anything to undo.
    pub(crate) fn disown(&mut self, path: &Path) -> bool {
        let adopted = self.templates.get_mut(path).filter(|template| template.origin == Origin::Adopted);
        adopted.map(|template| template.origin = Origin::Found).is_some()
    }

    /// Takes in a file's new state: open, or as it is on disk. Being open makes it a template only in its own
    /// project, and only if that does not exclude it. Any project may still include it.
    pub(crate) fn update(&mut self, path: &Path, open: Option<&OpenFile>, is_own: bool) {
        let path: Arc<Path> = path.into();
        let mut changed = vec![Key::file(&path)];
        if open.is_none() || !self.sources.open.contains_key(&path) {
            changed.push(Key::existence(&path));
        }
        self.sources.set_open(&path, open.map(|open| open.source.clone()));
        let exists = open.is_some() || (path.exists() && !path.is_dir());
        let open = open.filter(|_| is_own && !self.excludes(&path));
        let language = open.and_then(|open| self.declared_language(&path).or(open.language));
        let language = language.or_else(|| self.detect(&path));
        let known = self.templates.get(&path).map(|known| (known.language, known.origin));
        let adopted = known.filter(|(_, origin)| *origin == Origin::Adopted);
        let is_listed = exists
            && (language.is_some() || loading::is_json(&path))
            && (open.is_some() || adopted.is_some() || self.would_find(&path));
        if self.sources.set_listed(&path, is_listed) {
            changed.push(Key::file_list());
        }
        if self.is_application_source(&path) {
            let is_known = self.sources.application.has(&path);
            let counts = exists && language.is_none() && (is_known || self.would_find(&path));
            let text = if counts { self.sources.peek(&path) } else { None };
            if self.sources.application.update(&path, text.as_deref()) {
                changed.push(Key::application_words());
            }
        }
        let role = match (adopted, language) {
            _ if !exists => None,
            (Some((adopted_as, origin)), _) => Some((language.unwrap_or(adopted_as), origin)),
            (None, Some(language)) if is_listed => Some((language, Origin::Found)),
            (None, _) => self.language_naming(&path).map(|language| (language, Origin::Named)),
        };
        let have_names_changed = match role {
            Some((language, origin)) => self.load_templates(vec![(path, language)], origin, changed),
            None => {
                changed.extend(self.remove_template(&path));
                self.outdate_json(&path);
                self.note_changes(&changed);
                false
            }
        };
        if have_names_changed || role != known {
            self.drop_unnamed_templates();
        }
    }

    pub(super) fn is_application_source(&self, path: &Path) -> bool {
        path.strip_prefix(self.root()).is_ok_and(application::is_source)
            && !path.starts_with(self.settings.recordings_folder())
    }

    /// Of a file outside the project, a check can only have asked whether it exists.
    pub(crate) fn update_outside(&mut self, path: &Path) {
        self.note_changes(&[Key::existence(path)]);
    }

    fn includers(&self, path: &Path, language: &LanguageInfo) -> Vec<Arc<Path>> {
        self.language(language).includers(&Context::new(&self.settings, &self.sources, &self.history), path)
    }

    fn language_naming(&self, path: &Path) -> Option<&'static LanguageInfo> {
        let naming = self.options.registry.languages.iter().find(|language| !self.includers(path, language).is_empty());
        naming.copied().filter(|_| self.sources.read_inside(path).is_some())
    }

    /// Drops those that were only named, once no chain of names leads to them.
    fn drop_unnamed_templates(&mut self) {
        let named = self.templates.iter().filter(|(_, template)| template.origin == Origin::Named);
        let mut unreached: FxHashMap<_, _> =
            named.map(|(path, template)| (path.clone(), self.includers(path, template.language))).collect();
        loop {
            let is_reached = |path: &&Arc<Path>| unreached[*path].iter().any(|other| !unreached.contains_key(other));
            let reached: Vec<_> = unreached.keys().filter(is_reached).cloned().collect();
            if reached.is_empty() {
                break;
            }
            reached.iter().for_each(|path| drop(unreached.remove(path)));
        }
        if !unreached.is_empty() {
            let changed: Vec<Key> = unreached.keys().flat_map(|path| self.remove_template(path)).collect();
            self.note_changes(&changed);
        }
    }

    /// Returns the keys that change.
    fn remove_template(&mut self, path: &Arc<Path>) -> Vec<Key> {
        let Some(template) = self.templates.remove(path) else { return Vec::new() };
        self.findings.remove(path);
        self.outdate_json(path);
        let mut changed = self.index(template.language, vec![(path.clone(), None)]).changed;
        changed.push(Key::file(path));
        changed
    }

    /// Also loads the templates that they name. Returns whether any of their names changed.
    pub(super) fn load_templates(
        &mut self,
        mut wanted: Vec<(Arc<Path>, &'static LanguageInfo)>,
        mut origin: Origin,
        mut changed: Vec<Key>,
    ) -> bool {
        let (revision, mut have_names_changed) = (self.history.revision + 1, false);
        while !wanted.is_empty() {
            let read: Vec<_> = wanted.par_iter().with_min_len(8).map(|(path, _)| self.sources.read(path)).collect();
            let mut batches = vec![Vec::new(); self.options.registry.languages.len()];
            for ((path, language), source) in wanted.drain(..).zip(read) {
                if self.templates.get(&path).is_some_and(|known| known.language != language) {
                    changed.extend(self.remove_template(&path));
                }
                let problem = source.as_ref().err().map(ToString::to_string);
                if let Some(problem) = &problem {
                    tracing::warn!("cannot read {}: {problem}", path.display());
                }
                let template = Template { language, origin, problem, revision, syntax_errors: OnceLock::new() };
                self.templates.insert(path.clone(), template);
                self.findings.invalidate(path.clone());
                changed.push(Key::file(&path));
                batches[self.options.registry.position(language)].push((path, source.ok()));
            }
            for (batch, &language) in batches.into_iter().zip(self.options.registry.languages) {
                let update = self.index(language, batch);
                have_names_changed |= !update.changed.is_empty();
                changed.extend(update.changed);
                let is_new =
                    |path: &Arc<Path>| !self.templates.contains_key(path) && self.sources.read_inside(path).is_some();
                wanted.extend(update.named.into_iter().filter(is_new).map(|path| (path, language)));
            }
            wanted.sort_by(|left, right| left.0.cmp(&right.0));
            wanted.dedup_by(|next, kept| next.0 == kept.0);
            origin = Origin::Named;
        }
        self.note_changes(&changed);
        have_names_changed
    }

    /// Hands texts to their language. It parses all before it stores any, so after a panic each is tried alone, and
    /// only the one at fault is left out.
    fn index(&mut self, language: &LanguageInfo, files: Vec<(Arc<Path>, Option<Arc<Source>>)>) -> Update {
        let index = &mut self.languages[self.options.registry.position(language)];
        if let Some(update) = self.options.contain(|| index.update(&self.settings, files.clone())) {
            return update;
        }
        let mut all = Update::default();
        for (path, source) in files {
            let alone = self.options.contain(|| index.update(&self.settings, vec![(path.clone(), source)]));
            let update = alone.unwrap_or_else(|| {
                tracing::error!("parsing {} failed, so it is left out", path.display());
                self.templates.entry(path.clone()).and_modify(|template| template.problem = Some(OUR_FAULT.to_owned()));
                index.update(&self.settings, vec![(path, None)])
            });
            all.changed.extend(update.changed);
            all.named.extend(update.named);
        }
        all
    }

    pub(super) fn note_changes(&mut self, changed: &[Key]) {
        self.history.record(changed);
        self.findings.invalidate_dependents(changed);
    }
}
