//! The one way to a language.

use std::path::Path;
use std::sync::Arc;

use neutral_engine::{Engine, Error, Rendered, Schema};
use neutral_syntax::Span;

use crate::context::{Context, Key, Settings};
use crate::editor::Completion;
use crate::{Diagnostic, Rule, Source, neutral, spelling};

pub static LANGUAGES: &[&LanguageInfo] = &[&neutral::LANGUAGE];

pub struct LanguageInfo {
    /// The name for `--language`, then other names that editors use.
    pub names: &'static [&'static str],
    pub extensions: &'static [&'static str],
    /// Characters after which an editor should ask for completions.
    pub completion_triggers: &'static [&'static str],
    pub(crate) rules: &'static [&'static Rule],
    pub(crate) render: fn(&Engine, &Path, &Schema) -> Result<Rendered, Error>,
    pub(crate) start: fn() -> Box<dyn Language>,
}

impl LanguageInfo {
    pub fn named(name: &str) -> Result<&'static LanguageInfo, String> {
        LANGUAGES.iter().copied().find(|language| language.names.contains(&name)).ok_or_else(|| {
            let known = spelling::one_of(LANGUAGES.iter().map(|language| language.name()));
            format!("unknown language `{name}`; this release knows {known}")
        })
    }

    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    pub(crate) fn claims(&self, path: &Path) -> bool {
        path.extension().is_some_and(|found| self.extensions.iter().any(|known| found.eq_ignore_ascii_case(known)))
    }
}

impl PartialEq for LanguageInfo {
    fn eq(&self, other: &LanguageInfo) -> bool {
        self.name() == other.name()
    }
}

impl std::fmt::Debug for LanguageInfo {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.name())
    }
}

#[derive(Default)]
pub(crate) struct Update {
    pub(crate) changed: Vec<Key>,
    /// Templates that the new text names. The project loads those that it has not found by itself.
    pub(crate) named: Vec<Arc<Path>>,
}

/// A comment, and the span of the words inside it.
pub(crate) struct Comment {
    pub(crate) span: Span,
    pub(crate) content: Span,
}

/// One language's view of one project. Whatever a result depends on must be read through the [`Context`].
pub(crate) trait Language: Send + Sync {
    /// Takes in new texts. `None` removes a file.
    fn update(&mut self, settings: &Settings, files: Vec<(Arc<Path>, Option<Arc<Source>>)>) -> Update;

    /// What is wrong with a file, and what goes wrong in other files when this one runs them.
    fn check(&self, cx: &Context, path: &Path) -> Vec<Diagnostic>;

    fn comments(&self, path: &Path) -> Vec<Comment>;

    /// A comment with this text in it.
    fn comment(&self, text: &str) -> String;

    fn complete(&self, cx: &Context, path: &Path, offset: usize) -> Vec<Completion>;
}
