//! Why output is missing: what stopped the page, what was not there, and which values made a construct print nothing.

mod shapes;
mod steps;

use std::ops::Range;
use std::path::{Path, PathBuf};

use neutral_syntax::{Span, shortened};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use crate::files::display_path;
use crate::fragment::{Fragment, Mark, Origin};
use crate::{Engine, RenderOptions};
pub(crate) use shapes::Shape;
pub(crate) use steps::{Output, Steps};

const MOST_OF_A_KIND: usize = 1_000;
const MOST_VALUES: usize = 12;
const LONGEST_TEXT: usize = 200;

/// How a [`Cause`] left output out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CauseKind {
    /// The page ended here, or got a status other than 200.
    Stop,
    /// What was to be printed here, such as a snippet, a file or a component, is not there or is in error.
    Missing,
    /// A variable, test or loop printed nothing with the values that it read. That is often meant.
    Empty,
    /// A step: a variable was read. Steps are internal to the Neutral tools, and may change in any release.
    #[doc(hidden)]
    Read,
    /// A step: a condition was tested, or a file, a definition or a translation was looked for.
    #[doc(hidden)]
    Decision,
    /// A step: a construct printed something.
    #[doc(hidden)]
    Printed,
    /// A step with no message: a construct ran, and there is no more to say of its output.
    #[doc(hidden)]
    Reached,
}

/// A reason why a page has less in it than its source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// What sort of reason this is.
    pub kind: CauseKind,
    /// The description, without the place and the values.
    pub message: String,
    /// The file, named as in [`Mapping::path`](crate::Mapping::path).
    pub path: PathBuf,
    /// The construct's bytes, counted as in [`Mapping::source`](crate::Mapping::source).
    pub source: Range<usize>,
    /// Where in [`Rendered::output`](crate::Rendered::output) the output would have stood, if the text before it is
    /// still in the page. It takes a source map to know that.
    pub output: Option<usize>,
    /// The variables that led here, the last one read first. One that is not set is null, a long text is cut short,
    /// and a list or an object that is not empty is `["…"]`.
    pub values: Vec<(String, Value)>,
    /// How often a step was taken. Internal to the Neutral tools: it may change in any release.
    #[doc(hidden)]
    pub times: usize,
}

/// Stands for a list or an object among the values of a cause.
pub(crate) fn collection(is_empty: bool) -> Value {
    if is_empty { json!([]) } else { json!(["…"]) }
}

pub(crate) fn text(text: &str) -> Value {
    shortened(text, LONGEST_TEXT).into()
}

/// A place in output that is still being trimmed and moved: after the visible text that was written last.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    /// The file and offset at which that text's source ends. `None` at the start of the page.
    after: Option<(u32, usize)>,
    /// How long the output was, to tell the passes of a loop apart.
    length: usize,
}

impl Spot {
    pub(crate) fn at_end_of(out: &Fragment) -> Spot {
        let after = out.marks.iter().rev().find_map(|mark| visible_end(out, mark));
        Spot { after: after.map(|(source, _)| source), length: out.len() }
    }
}

/// Where a mark's text ends but for whitespace: in its source, and in the output.
fn visible_end(out: &Fragment, mark: &Mark) -> Option<((u32, usize), usize)> {
    let visible = out.text[mark.span.range()].trim_end().len();
    if visible == 0 {
        return None;
    }
    let is_verbatim = mark.origin.span.len() == mark.span.len();
    let source_end = if is_verbatim { mark.origin.span.start() + visible } else { mark.origin.span.end() };
    Some(((mark.origin.file, source_end), mark.span.start() + visible))
}

struct Noted {
    kind: CauseKind,
    message: String,
    origin: Origin,
    spot: Spot,
    values: Vec<(String, Value)>,
}

/// A render has one only if its engine was asked for causes.
#[derive(Default)]
pub(crate) struct Causes {
    /// What the constructs that are running have read, the outermost first.
    reads: Vec<(String, Value)>,
    /// For a variable that the template has set, what it was set from.
    sources: FxHashMap<String, Vec<(String, Value)>>,
    gaps: Vec<Noted>,
    seen: FxHashMap<CauseKind, FxHashSet<(u32, Span)>>,
    stop: Option<Noted>,
    /// With these, they also give the causes of the kind `Empty`: for every construct, and each with its reason.
    pub(crate) steps: Option<Steps>,
}

impl Causes {
    pub(crate) fn if_wanted(engine: &Engine, options: RenderOptions) -> Option<Box<Causes>> {
        let is_wanted = engine.records_causes || options.records_steps;
        is_wanted.then(|| Box::new(Causes { steps: options.records_steps.then(Steps::default), ..Causes::default() }))
    }

    pub(crate) fn read(&mut self, name: String, value: Value) {
        if let Some(sources) = self.sources.get(&name) {
            self.reads.extend_from_slice(sources);
        }
        self.reads.push((name, value));
    }

    /// What to hand to the methods that take the reads `since` now.
    pub(crate) fn count(&self) -> usize {
        self.reads.len()
    }

    pub(crate) fn forget(&mut self, since: usize) {
        self.reads.truncate(since);
    }

    /// From now on, reading `name` also counts as reading what it was set from.
    pub(crate) fn assigned(&mut self, name: &str, since: usize) {
        let mut sources = self.values(since);
        sources.retain(|(source, _)| source != name);
        sources.reverse();
        self.sources.insert(name.to_owned(), sources);
    }

    fn values(&self, since: usize) -> Vec<(String, Value)> {
        let mut values: Vec<(String, Value)> = Vec::new();
        for read in self.reads.iter().skip(since).rev() {
            if values.len() == MOST_VALUES {
                break;
            }
            if values.iter().all(|(name, _)| *name != read.0) {
                values.push(read.clone());
            }
        }
        values
    }

    fn is_new(&mut self, kind: CauseKind, origin: Origin) -> bool {
        let seen = self.seen.entry(kind).or_default();
        (seen.len() < MOST_OF_A_KIND || self.steps.is_some()) && seen.insert((origin.file, origin.span))
    }

    pub(crate) fn missing(&mut self, origin: Origin, out: &Fragment, message: impl FnOnce() -> String) {
        if let Some(steps) = &mut self.steps {
            let message = message();
            steps.decide(None, message.clone(), true);
            self.missing_at(origin, Spot::at_end_of(out), message);
        } else if self.is_new(CauseKind::Missing, origin) {
            self.add_missing(origin, Spot::at_end_of(out), message());
        }
    }

    /// For output that belongs somewhere else than at the end.
    pub(crate) fn missing_at(&mut self, origin: Origin, spot: Spot, message: String) {
        if self.is_new(CauseKind::Missing, origin) {
            self.add_missing(origin, spot, message);
        }
    }

    fn add_missing(&mut self, origin: Origin, spot: Spot, message: String) {
        self.gaps.push(Noted { kind: CauseKind::Missing, message, origin, spot, values: self.values(0) });
    }

    /// A construct printed nothing. That counts only if it read something.
    pub(crate) fn empty(&mut self, origin: Origin, out: &Fragment, since: usize) {
        if self.steps.is_none() && self.reads.len() > since && self.is_new(CauseKind::Empty, origin) {
            let message = "this prints nothing".to_owned();
            let values = self.values(since);
            self.gaps.push(Noted { kind: CauseKind::Empty, message, origin, spot: Spot::at_end_of(out), values });
        }
    }

    pub(crate) fn has_stopped(&self) -> bool {
        self.stop.is_some()
    }

    pub(crate) fn stop(&mut self, origin: Origin, out: &Fragment, message: String) {
        // Neutral runs a cached `exit` again, away from the tests around it.
        if self.stop.as_ref().is_none_or(|known| known.origin != origin) {
            let values = self.values(0);
            self.stop = Some(Noted { kind: CauseKind::Stop, message, origin, spot: Spot::at_end_of(out), values });
        }
    }

    /// What looked like the end of the page was caught, or ended only a part.
    pub(crate) fn go_on(&mut self) {
        self.stop = None;
    }

    /// `paths` are the files that origins refer to.
    pub(crate) fn finish(self, out: &Fragment, paths: &[&Path]) -> Vec<Cause> {
        let all: Vec<Noted> = self.gaps.into_iter().chain(self.stop).collect();
        let mut ends: FxHashMap<(u32, usize), Vec<usize>> =
            all.iter().filter_map(|noted| Some((noted.spot.after?, Vec::new()))).collect();
        for (source, output) in out.marks.iter().filter_map(|mark| visible_end(out, mark)) {
            if let Some(known) = ends.get_mut(&source) {
                known.push(output);
            }
        }
        let locate = |spot: Spot| match spot.after {
            Some(source) => ends[&source].iter().copied().min_by_key(|end| end.abs_diff(spot.length)),
            None if out.marks.is_empty() && out.len() > 0 => None,
            None => Some(0),
        };
        let finished = |noted: Noted| Cause {
            kind: noted.kind,
            message: noted.message,
            path: display_path(paths[noted.origin.file as usize]),
            source: noted.origin.span.range(),
            output: locate(noted.spot),
            values: noted.values,
            times: 1,
        };
        let mut causes = Vec::new();
        for ((file, span), steps) in self.steps.map(|steps| steps.recorded).unwrap_or_default() {
            causes.extend(steps.into_iter().map(|step| Cause {
                kind: step.kind,
                message: step.message,
                path: display_path(paths[file as usize]),
                source: span.range(),
                output: None,
                values: Vec::new(),
                times: step.times,
            }));
        }
        causes.extend(all.into_iter().map(finished));
        causes
    }
}
