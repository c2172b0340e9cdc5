//! What differs between the callers of one engine.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

use serde_json::Value;

use crate::{ScriptCall, ScriptError};

type ScriptRunner<'a> = dyn Fn(&ScriptCall) -> Result<Value, ScriptError> + 'a;

type CopyFinder<'a> = dyn Fn(&str) -> Vec<CopiedText> + 'a;

/// A stretch of a schema's snippet that is a copy from a file. Internal to the Neutral tools: it may change in any release.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct CopiedText {
    pub range: Range<usize>,
    pub path: PathBuf,
    /// Where it starts in the file's text.
    pub start: usize,
}

/// Settings for one render, so that callers with different needs can share an [`Engine`](crate::Engine).
///
/// ```
/// use neutral_engine::{Engine, RenderOptions, Schema};
/// use std::sync::atomic::{AtomicBool, Ordering};
///
/// let has_left = AtomicBool::new(false);
/// let is_cancelled = || has_left.load(Ordering::Relaxed);
/// let options = RenderOptions::new().with_scripts(false).with_cancellation(&is_cancelled);
/// let page = Engine::new().render_source_with("page.ntpl", "Hello", &Schema::new(), options);
/// assert_eq!(page.output, "Hello");
/// ```
#[derive(Clone, Copy, Default)]
pub struct RenderOptions<'a> {
    /// `None` leaves it to the engine.
    pub(crate) allows_scripts: Option<bool>,
    pub(crate) script_runner: Option<&'a ScriptRunner<'a>>,
    pub(crate) is_cancelled: Option<&'a dyn Fn() -> bool>,
    pub(crate) records_trace: bool,
    pub(crate) records_steps: bool,
    pub(crate) copied_text: Option<&'a CopyFinder<'a>>,
}

impl<'a> RenderOptions<'a> {
    /// Options that change nothing.
    pub fn new() -> RenderOptions<'a> {
        RenderOptions::default()
    }

    /// Sets whether `obj` runs scripts, whatever [`Engine::with_scripts`](crate::Engine::with_scripts) said.
    pub fn with_scripts(self, allow: bool) -> RenderOptions<'a> {
        RenderOptions { allows_scripts: Some(allow), ..self }
    }

    /// Hands each call of `obj` to `runner`, which returns what the script's function would. It may answer by itself,
    /// or ask [`ScriptCall::run`].
    ///
    /// It is called even if scripts are not allowed, so that it can answer from stored results. One that runs scripts
    /// must look at [`ScriptCall::is_allowed`].
    pub fn with_script_runner(
        self,
        runner: &'a dyn Fn(&ScriptCall) -> Result<Value, ScriptError>,
    ) -> RenderOptions<'a> {
        RenderOptions { script_runner: Some(runner), ..self }
    }

    /// Has the render ask `is_cancelled` now and then, as it asks [`Host::is_cancelled`](crate::Host::is_cancelled).
    /// Once that is true, the render stops as it would at a limit.
    pub fn with_cancellation(self, is_cancelled: &'a dyn Fn() -> bool) -> RenderOptions<'a> {
        RenderOptions { is_cancelled: Some(is_cancelled), ..self }
    }

    /// Sets whether the render fills `Rendered::trace`. Internal to the Neutral tools: it may change in any release.
    #[doc(hidden)]
    pub fn with_trace(self, record: bool) -> RenderOptions<'a> {
        RenderOptions { records_trace: record, ..self }
    }

    /// Sets whether [`Rendered::causes`](crate::Rendered::causes) also tells what each construct read, decided and
    /// printed. Internal to the Neutral tools: it may change in any release.
    #[doc(hidden)]
    pub fn with_steps(self, record: bool) -> RenderOptions<'a> {
        RenderOptions { records_steps: record, ..self }
    }

    /// `find` tells, in order, which parts of a schema's snippet came from files. Errors and the source map then name
    /// those. Internal to the Neutral tools: it may change in any release.
    #[doc(hidden)]
    pub fn with_copied_text(self, find: &'a dyn Fn(&str) -> Vec<CopiedText>) -> RenderOptions<'a> {
        RenderOptions { copied_text: Some(find), ..self }
    }
}

impl fmt::Debug for RenderOptions<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("RenderOptions").field("allows_scripts", &self.allows_scripts).finish_non_exhaustive()
    }
}
