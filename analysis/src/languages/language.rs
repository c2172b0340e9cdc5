//! The one way to a language.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use neutral_engine::{Engine, Error, RenderOptions, Rendered, Schema};
use neutral_syntax::Span;
use neutral_syntax::bodies::Bodies;
use serde_json::Value;

use crate::base::config::Custom;
use crate::base::context::{Context, Settings};
use crate::base::{Diagnostic, Rule, Source};
use crate::ide::Features;
use crate::ide::json::JsonSupport;
use crate::ide::typing::Typing;
use crate::lints::checks::unchecked::Unchecked;
use crate::model::answers::{Comment, Gallery, Moved};
use crate::model::request::Hosting;
use crate::model::samples::Samples;
use crate::model::store::ModuleData;
use crate::model::{Moves, Update};

pub struct LanguageInfo {
    /// The name for `--language`, then other names that editors use.
    pub names: &'static [&'static str],
    pub extensions: &'static [&'static str],
    /// Extensions that other kinds of file have too. The empty one is for files with none in a Paheko module.
    pub(crate) shared_extensions: &'static [&'static str],
    /// Whether a file with a shared extension is unmistakably of this language.
    pub(crate) recognises: fn(&Path, &str) -> bool,
    /// Characters after which an editor should ask for completions.
    pub completion_triggers: &'static [&'static str],
    pub typing: &'static Typing,
    pub formatter: Formatter,
    pub(crate) rules: &'static [&'static Rule],
    pub(crate) hosting: Hosting,
    /// What schemas are merged into.
    pub(crate) schema: fn() -> Schema,
    pub(crate) render: fn(&Rendering) -> Result<Rendered, Error>,
    pub(crate) start: fn() -> Box<dyn Language>,
}

/// Whether a language has a formatter, and when the command line runs it. An editor can always ask for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Formatter {
    None,
    /// Only if `format` in `neutral.toml` or `--language` names the language.
    OnRequest,
    Always,
}

/// One render.
pub(crate) struct Rendering<'a> {
    pub(crate) engine: &'a Engine,
    pub(crate) path: &'a Path,
    /// Text to render in place of the file's.
    pub(crate) source: Option<&'a str>,
    pub(crate) schema: &'a Schema,
    /// Where the names of other templates start.
    pub(crate) folders: &'a [PathBuf],
    pub(crate) custom: &'a Custom,
    /// Where the engine's relative paths start.
    pub(crate) base: &'a Path,
    pub(crate) module_data: &'a ModuleData,
    pub(crate) options: RenderOptions<'a>,
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

impl LanguageInfo {
    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    pub(crate) fn claims(&self, path: &Path) -> bool {
        has_extension(path, self.extensions)
    }

    pub(crate) fn shares(&self, path: &Path) -> bool {
        let is_bare_in_module = || path.extension().is_none() && super::brindille::module_of(path).is_some();
        has_extension(path, self.shared_extensions) || (self.shared_extensions.contains(&"") && is_bare_in_module())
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

/// One language's view of one project. Whatever a result depends on must be read through the [`Context`].
pub(crate) trait Language: JsonSupport + Send + Sync {
    /// Takes in new texts. `None` removes a file.
    fn update(&mut self, settings: &Settings, files: Vec<(Arc<Path>, Option<Arc<Source>>)>) -> Update;

    /// The templates that name this path, in the sense of [`Update::named`].
    fn includers(&self, cx: &Context, path: &Path) -> Vec<Arc<Path>>;

    /// What is wrong with a file, and what goes wrong in other files when this one runs them.
    fn check(&self, cx: &Context, path: &Path) -> Vec<Diagnostic>;

    /// Whether a rule has all that it needs to judge this file.
    fn covers(&self, cx: &Context, path: &Path, rule: &Rule) -> bool;

    /// The names in the file that a rule could not judge.
    fn unchecked(&self, _cx: &Context, _path: &Path) -> Vec<Unchecked> {
        Vec::new()
    }

    fn comments(&self, path: &Path) -> Vec<Comment>;

    /// The starts of the lines before which a comment can stand. With none, that is every line.
    fn comment_places(&self, _path: &Path) -> Vec<usize> {
        Vec::new()
    }

    /// A comment with this text in it. If it must end its line, it ends in a line break.
    fn comment(&self, text: &str) -> String;

    /// The file, for an editor to ask about. `None` if it could not be read.
    fn features<'a>(&'a self, cx: &'a Context<'a>, path: &Path) -> Option<Box<dyn Features + 'a>>;

    /// The names of the file's start and end tags that pair up with the one at `offset`, that one included.
    fn tag_partners(&self, cx: &Context, path: &Path, offset: usize) -> Vec<Span>;

    /// Adds the edits that keep file names right when files or folders move.
    fn follow_moves(&self, cx: &Context, moves: Moves, result: &mut Moved);

    /// At once, and from the file's text alone: what a check would find later.
    fn syntax_errors(&self, cx: &Context, path: &Path) -> Vec<Diagnostic>;

    /// The human languages that the file can be shown in.
    fn locales(&self, _cx: &Context, _path: &Path) -> Vec<String> {
        Vec::new()
    }

    fn samples(&self, cx: &Context, path: &Path) -> Samples;

    /// The part of the samples that stands for the application's database, and not for its variables.
    fn host_samples(&self, _cx: &Context, _path: &Path) -> Value {
        Value::Null
    }

    /// A stand-in for each variable that the application must give to any file.
    fn starter_data(&self, cx: &Context) -> Value;

    fn gallery(&self, cx: &Context, path: &Path) -> Gallery;

    /// The parts of the file that may or may not run.
    fn bodies(&self, path: &Path) -> Bodies;

    /// Whether an application would render the file, as opposed to another template running it.
    fn is_page(&self, cx: &Context, path: &Path) -> bool;
}
