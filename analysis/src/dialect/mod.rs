//! What Brindille, Broke, Ebi and LayoutProcessor share. Each is a [`Dialect`]: it lists the [`Facts`] of a file, says
//! what the cursor is in, and has rules of its own. The index and the editor features here work from those alone.

pub(crate) mod code;
pub(crate) mod completion;
mod facts;
pub(crate) mod flow;
mod hover;
mod index;
mod lint;
mod navigation;
#[cfg(test)]
pub(crate) mod reference;
pub(crate) mod rules;
pub(crate) mod samples;
mod structure;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod variables;

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use neutral_engine::{Error, Rendered};
use neutral_syntax::Span;
use neutral_syntax::catalogue::Catalogue;
use neutral_syntax::parts::Parts;
use serde_json::Value;

pub(crate) use facts::{Binding, BuiltinUse, Facts, Key, Link, LinkKind, Name, Read};
pub(crate) use index::{File, Index};
pub(crate) use lint::Lint;

use crate::context::{Context, Settings};
use crate::editor::{Completion, Fold, Reference, Signature, Symbol, Token};
use crate::flow::Trust;
use crate::language::{Comment, Gallery, Language, Rendering, Update};
use crate::{Diagnostic, Place, Rule, Samples, Source};

pub(crate) struct Profile {
    pub(crate) catalogue: &'static LazyLock<Catalogue>,
    /// What stands before and after a comment's words.
    pub(crate) comment: [&'static str; 2],
    /// What a variable's name starts with.
    pub(crate) sigil: &'static str,
    /// What a [`Name`] names.
    pub(crate) noun: &'static str,
    /// Whether such a name means the same in files that have nothing else to do with each other.
    pub(crate) has_global_names: bool,
    /// Where each part of a preview's request goes in the data.
    pub(crate) request: &'static [(&'static str, &'static str)],
    /// The variables that the visitor chooses.
    pub(crate) untrusted: &'static [&'static str],
    /// How far all other data is trusted.
    pub(crate) trust: Trust,
}

/// Implemented by a language's parsed template.
pub(crate) trait Dialect: Sized + Send + Sync + 'static {
    const PROFILE: &'static Profile;
    /// What its data-flow interpreter keeps besides variables.
    type FlowState<'a>: Default;

    fn parse(text: &str) -> Self;

    fn parts(&self) -> &Parts;

    fn facts(&self, text: &str) -> Facts;

    /// The paths that a name in `file` can mean, the first that exists being the one.
    fn candidates(settings: &Settings, file: &Path, name: &str) -> Vec<PathBuf>;

    /// Its own rules.
    fn check(lint: &mut Lint<Self>);

    fn cursor(file: File<Self>, offset: usize) -> Option<completion::Cursor>;

    /// Stand-ins for what the application always gives.
    fn predefined() -> Value {
        Value::Null
    }

    fn gallery(_file: File<Self>) -> Gallery {
        Gallery::default()
    }
}

/// Renders with the schemas' data, in which the request has been put where the language has it.
pub(crate) fn render<D: Dialect>(job: &Rendering, language: &impl neutral_engine::Language) -> Result<Rendered, Error> {
    let mut data = job.schema.as_value()["data"].clone();
    for (part, path) in D::PROFILE.request {
        let given = job.schema.as_value()["data"]["CONTEXT"][part].clone();
        if given.as_object().is_some_and(|keys| !keys.is_empty()) || given.as_str().is_some_and(|text| !text.is_empty())
        {
            let step = |value, key| {
                let parent: &mut Value = value;
                if !parent.is_object() {
                    *parent = Value::Null;
                }
                &mut parent[key]
            };
            *path.split('.').fold(&mut data, step) = given;
        }
    }
    match job.source {
        Some(source) => Ok(job.engine.render_source_as(language, job.path, source, &data)),
        None => job.engine.render_file_as(language, job.path, &data),
    }
}

/// Stands in for a filter or function of the application's.
pub(crate) fn first_argument(values: &[Value]) -> neutral_engine::Answer<Value> {
    Ok(values.first().cloned().unwrap_or_default())
}

/// What other templates call a file: its path from the first template folder, without the extension.
pub(crate) fn name_in_folders<D: Dialect>(file: File<D>) -> String {
    let folders = file.cx.settings.template_folders(file.path());
    let inside = folders.iter().find_map(|folder| file.path().strip_prefix(folder).ok());
    crate::paths::slashed(&inside.or(file.path().file_name().map(Path::new)).unwrap_or(file.path()).with_extension(""))
}

impl<D: Dialect> Index<D> {
    fn with<'a, T: Default>(&'a self, cx: &'a Context<'a>, path: &Path, feature: impl FnOnce(File<'a, D>) -> T) -> T {
        self.file(cx, path).map(feature).unwrap_or_default()
    }
}

impl<D: Dialect> Language for Index<D> {
    fn update(&mut self, settings: &Settings, files: Vec<(Arc<Path>, Option<Arc<Source>>)>) -> Update {
        self.replace(settings, files)
    }

    fn includers(&self, cx: &Context, path: &Path) -> Vec<Arc<Path>> {
        self.holders(cx, index::includers_key(path)).cloned().collect()
    }

    fn check(&self, cx: &Context, path: &Path) -> Vec<Diagnostic> {
        self.with(cx, path, lint::check)
    }

    fn covers(&self, cx: &Context, path: &Path, rule: &Rule) -> bool {
        *rule != rules::UNKNOWN_VARIABLE || self.with(cx, path, lint::knows_variables)
    }

    fn comments(&self, path: &Path) -> Vec<Comment> {
        let comments = self.untracked(path).into_iter().flat_map(|document| document.tree.parts().comments());
        comments.map(|&(span, content)| Comment { span, content }).collect()
    }

    fn comment_places(&self, path: &Path) -> Vec<usize> {
        let Some(document) = self.untracked(path) else { return Vec::new() };
        let starts_line = |&at: &usize| {
            document.source.text[..at].trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|last| last == '\n')
        };
        let places = document.tree.parts().comment_places();
        places.first().map(|_| 0).into_iter().chain(places.iter().copied().filter(starts_line)).collect()
    }

    fn comment(&self, text: &str) -> String {
        D::PROFILE.comment.join(text)
    }

    fn complete(&self, cx: &Context, path: &Path, offset: usize) -> Vec<Completion> {
        self.with(cx, path, |file| completion::complete(file, offset))
    }

    fn definitions(&self, cx: &Context, path: &Path, offset: usize) -> Vec<Place> {
        self.with(cx, path, |file| navigation::definitions(file, offset))
    }

    fn references(&self, cx: &Context, path: &Path, offset: usize) -> Vec<Reference> {
        self.with(cx, path, |file| navigation::references(file, offset))
    }

    fn hover(&self, cx: &Context, path: &Path, offset: usize) -> Option<(Span, String)> {
        self.with(cx, path, |file| hover::hover(file, offset))
    }

    fn signature(&self, cx: &Context, path: &Path, offset: usize) -> Option<Signature> {
        self.with(cx, path, |file| hover::signature(file, offset))
    }

    fn tokens(&self, cx: &Context, path: &Path) -> Vec<Token> {
        self.with(cx, path, structure::tokens)
    }

    fn symbols(&self, cx: &Context, path: &Path) -> Vec<Symbol> {
        self.with(cx, path, structure::symbols)
    }

    fn folds(&self, cx: &Context, path: &Path) -> Vec<Fold> {
        self.with(cx, path, structure::folds)
    }

    fn enclosing(&self, cx: &Context, path: &Path, offset: usize) -> Vec<Span> {
        self.with(cx, path, |file| structure::enclosing(file, offset))
    }

    fn links(&self, cx: &Context, path: &Path) -> Vec<(Span, Arc<Path>)> {
        self.with(cx, path, |file| {
            file.facts().links.iter().filter_map(|link| Some((link.span, file.resolve(&link.name)?))).collect()
        })
    }

    fn syntax_errors(&self, cx: &Context, path: &Path) -> Vec<Diagnostic> {
        let broken = self.file(cx, path).filter(|file| file.tree().parts().first_stop().is_some());
        broken.map(lint::syntax_errors).unwrap_or_default()
    }

    fn constructs_around(&self, cx: &Context, path: &Path, offset: usize) -> Vec<Span> {
        self.with(cx, path, |file| structure::constructs_around(file, offset))
    }

    fn samples(&self, cx: &Context, path: &Path) -> Samples {
        self.with(cx, path, |file| samples::samples([file], true))
    }

    fn host_samples(&self, cx: &Context, path: &Path) -> Value {
        self.with(cx, path, |file| samples::samples([file], false).data)
    }

    fn starter_data(&self, cx: &Context) -> Value {
        let mut pages = Vec::from_iter(self.files(cx).filter(|file| file.is_page()));
        pages.sort_by_key(|page| page.path());
        samples::starter_data(pages)
    }

    fn gallery(&self, cx: &Context, path: &Path) -> Gallery {
        self.with(cx, path, D::gallery)
    }

    fn is_page(&self, cx: &Context, path: &Path) -> bool {
        self.with(cx, path, File::is_page)
    }
}
