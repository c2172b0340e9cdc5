//! One render of Brindille, Broke, Ebi or LayoutProcessor: its files, output, errors and limits.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use neutral_syntax::bodies::Nested;
use neutral_syntax::parts::{Parts, ProblemKind, Word};
use neutral_syntax::{ShortText, Span, quoted, with_stack};
use rustc_hash::FxHashMap;
use typed_arena::Arena;

use crate::causes::{Causes, Output, Shape, Spot, Steps};
use crate::error::{CHAIN_END, Fault, MAX_ERRORS, Outcome};
use crate::files::{SourceFile, display_path};
use crate::fragment::{Fragment, Origin};
use crate::meter::{self, Meter};
use crate::php::{Value, html};
use crate::status::Status;
use crate::trace::Tracer;
use crate::{Call, CallSite, Engine, Error, ErrorKind, Location, RenderOptions, Rendered};

/// The clock and the host are asked once in this many steps.
const STEPS_BETWEEN_CHECKS: u32 = 256;
const STEPS_PER_CALL: usize = 8;

pub(crate) type Store = Arena<(PathBuf, Arc<SourceFile>)>;

/// A file of this render.
#[derive(Clone, Copy)]
pub(crate) struct Unit<'r> {
    pub(crate) id: u32,
    pub(crate) path: &'r Path,
    pub(crate) file: &'r SourceFile,
}

impl<'r> Unit<'r> {
    pub(crate) fn folder(self) -> &'r Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}

pub(crate) struct Run<'r> {
    pub(crate) engine: &'r Engine,
    /// The file that spans refer to.
    pub(crate) unit: Unit<'r>,
    pub(crate) out: Fragment,
    pub(crate) status: Status,
    pub(crate) causes: Option<Box<Causes>>,
    tracer: Option<Box<Tracer>>,
    options: RenderOptions<'r>,
    store: &'r Store,
    units: Vec<Unit<'r>>,
    opened: FxHashMap<PathBuf, Option<Unit<'r>>>,
    errors: Vec<Error>,
    skipped: Vec<Error>,
    calls: Vec<(&'static str, ShortText, Origin)>,
    call_sites: Vec<(Origin, Option<u32>)>,
    depth: usize,
    passes_left: u64,
    steps: u32,
    deadline: Option<Instant>,
    _meter: Meter,
}

/// Gives an interpreter `within`, `calling` and `nested`, which need the whole of it for their bodies.
pub(crate) trait Interpreter<'r>: Sized {
    fn run(&mut self) -> &mut Run<'r>;

    /// Runs code that is written in another file.
    fn within<T>(&mut self, unit: Unit<'r>, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.run().unit, unit);
        let result = body(self);
        self.run().unit = outer;
        result
    }

    /// Runs `body` with the tag at `span` in the chain that errors show, and as the source map's caller.
    fn calling<T>(&mut self, kind: &'static str, name: &str, span: Span, body: impl FnOnce(&mut Self) -> T) -> T {
        meter::work(STEPS_PER_CALL);
        let run = self.run();
        let (origin, outer) = (run.origin(span), run.out.call);
        run.calls.push((kind, name[..name.floor_char_boundary(200)].into(), origin));
        if run.engine.records_source_map {
            run.out.work += size_of::<CallSite>();
            run.out.call = Some(run.call_sites.len() as u32);
            run.call_sites.push((origin, outer));
        }
        if let Some(tracer) = &mut run.tracer {
            tracer.begin_call(origin, name);
        }
        let result = body(self);
        if let Some(tracer) = &mut self.run().tracer {
            tracer.end_call(None);
        }
        self.run().calls.pop();
        self.run().out.call = outer;
        result
    }

    /// Runs `body` one level deeper.
    fn nested<T>(&mut self, body: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let run = self.run();
        if run.depth >= run.engine.limits.depth {
            let limit = run.engine.limits.depth;
            return Err(Fault::limit(format!(
                "blocks are nested more than the limit of {limit} deep; does something run itself without end?"
            )));
        }
        run.depth += 1;
        let result = with_stack(|| body(self));
        self.run().depth -= 1;
        result
    }
}

impl<'r> Run<'r> {
    pub(crate) fn new(
        engine: &'r Engine,
        options: RenderOptions<'r>,
        store: &'r Store,
        path: &Path,
        file: Arc<SourceFile>,
    ) -> Run<'r> {
        let (path, file) = &*store.alloc((path.to_owned(), file));
        let unit = Unit { id: 0, path, file };
        Run {
            engine,
            unit,
            out: Fragment::plain(String::with_capacity(16 << 10)),
            status: Status::default(),
            options,
            causes: Causes::if_wanted(engine, options),
            tracer: Tracer::if_wanted(options.records_trace),
            store,
            units: vec![unit],
            opened: FxHashMap::default(),
            errors: Vec::new(),
            skipped: Vec::new(),
            calls: Vec::new(),
            call_sites: Vec::new(),
            depth: 0,
            passes_left: engine.limits.loop_passes,
            steps: 0,
            deadline: engine.limits.time.and_then(|time| Instant::now().checked_add(time)),
            _meter: Meter::start(engine.limits),
        }
    }

    /// Makes a text a file of this render.
    pub(crate) fn adopt(&mut self, path: PathBuf, file: Arc<SourceFile>) -> Unit<'r> {
        let (path, file) = &*self.store.alloc((path, file));
        *self.units.push_mut(Unit { id: self.units.len() as u32, path, file })
    }

    /// `None` if there is no such file.
    pub(crate) fn open(&mut self, path: &Path) -> Outcome<Option<Unit<'r>>> {
        let unit = match self.opened.get(path) {
            Some(&known) => known,
            None => self.open_anew(path)?,
        };
        if let Some(steps) = self.steps() {
            steps.look_for(&display_path(path).to_string_lossy(), unit.is_some());
        }
        Ok(unit)
    }

    fn open_anew(&mut self, path: &Path) -> Outcome<Option<Unit<'r>>> {
        meter::work(100);
        let unit = match self.engine.files.open(&*self.engine.host, path) {
            Ok(opened) => Some(self.adopt(path.to_owned(), opened.file)),
            Err(cause) if matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => None,
            Err(cause) => return Err(Error::unreadable_in_render(&display_path(path), &cause).into()),
        };
        self.opened.insert(path.to_owned(), unit);
        Ok(unit)
    }

    /// The file of this name in the first folder that has one which `is_wanted`. A name cannot leave its folder.
    pub(crate) fn search(
        &mut self,
        folders: &[PathBuf],
        name: &str,
        is_wanted: impl Fn(Unit) -> bool,
    ) -> Outcome<Option<Unit<'r>>> {
        let own = [self.units[0].folder().to_owned()];
        let Some(name) = neutral_syntax::paths::inside(name) else { return Ok(None) };
        for folder in if folders.is_empty() { &own } else { folders } {
            if let Some(unit) = self.open(&folder.join(&name))?.filter(|&unit| is_wanted(unit)) {
                return Ok(Some(unit));
            }
        }
        Ok(None)
    }

    fn origin(&self, span: Span) -> Origin {
        Origin { file: self.unit.id, span }
    }

    /// Notes for the trace that these nodes begin to run.
    #[inline]
    pub(crate) fn enter_body(&mut self, nodes: &[impl Nested]) {
        if let (Some(tracer), Some(first)) = (&mut self.tracer, nodes.first()) {
            tracer.enter_body(Origin { file: self.unit.id, span: first.mark() });
        }
    }

    fn location(&self, origin: Origin) -> Location {
        let unit = self.units[origin.file as usize];
        unit.file.locate(unit.path, origin.span.start())
    }

    /// Gives a fault its place, unless it has one.
    #[cold]
    pub(crate) fn locate(&self, span: Span, mut fault: Fault) -> Fault {
        if fault.0.location.is_none() {
            let count = self.calls.len();
            let ends = (0..count).rev().filter(|index| *index < CHAIN_END || index + CHAIN_END >= count);
            let call = |(bif, name, origin): &(&'static str, ShortText, Origin)| Call {
                bif,
                name: name.to_string(),
                location: self.location(*origin),
            };
            fault.0.chain = ends.map(|index| call(&self.calls[index])).collect();
            fault.0.location = Some(self.location(self.origin(span)));
            meter::work(20 + count / 8);
        }
        fault
    }

    #[inline]
    pub(crate) fn at<T>(&self, span: Span, outcome: Outcome<T>) -> Outcome<T> {
        outcome.map_err(|fault| self.locate(span, fault))
    }

    /// Notes a located fault. Rendering may go on.
    pub(crate) fn report(&mut self, fault: Fault) {
        let is_repeat = self.errors.iter().any(|seen| seen.location == fault.0.location);
        if fault.is_fatal() || (!is_repeat && self.errors.len() < MAX_ERRORS - 1) {
            self.errors.push(*fault.0);
        }
    }

    /// Notes that a tag did not do what it does in its application.
    pub(crate) fn skip(&mut self, span: Span, message: String) {
        let note = *self.locate(span, Error::new(ErrorKind::Skipped, message).into()).0;
        if self.skipped.len() < MAX_ERRORS && self.skipped.iter().all(|seen| seen.location != note.location) {
            self.skipped.push(note);
        }
    }

    /// Fails if the current file has a mistake that keeps it from rendering.
    pub(crate) fn check_syntax(&self, parts: &Parts) -> Outcome<()> {
        let Some(problem) = parts.first_stop() else { return Ok(()) };
        let kind = if problem.kind == ProblemKind::TooDeep { ErrorKind::Limit } else { ErrorKind::Template };
        Err(self.locate(problem.span, Error::new(kind, &problem.message).into()))
    }

    #[inline]
    pub(crate) fn step(&mut self) -> Outcome<()> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) {
            self.check_progress()?;
        }
        meter::step()
    }

    /// Asks the clock and the host at once, after a step that may have been long.
    pub(crate) fn check_progress(&self) -> Outcome<()> {
        self.engine.check_progress(self.deadline, self.options)
    }

    /// Takes a loop's passes from the budget before they are made.
    pub(crate) fn reserve_passes(&mut self, passes: usize) -> Outcome<()> {
        let left = self.passes_left.checked_sub(passes as u64);
        self.passes_left = left.ok_or_else(|| Fault::limit(self.engine.limits.too_many_passes()))?;
        Ok(())
    }

    /// Prints what the tag at `span` gives.
    #[inline(always)]
    pub(crate) fn write(&mut self, text: &str, span: Span) -> Outcome<()> {
        if self.engine.records_source_map || self.engine.limits.is_exceeded(&self.out, text.len()) {
            return self.refuse_or_map(text, span);
        }
        self.out.push(text);
        Ok(())
    }

    #[inline(never)]
    fn refuse_or_map(&mut self, text: &str, span: Span) -> Outcome<()> {
        if let Some(excess) = self.engine.limits.excess(&self.out, text.len()) {
            return Err(self.locate(span, Fault::limit(excess)));
        }
        let start = self.out.len();
        self.out.push(text);
        self.out.mark_from(start, self.origin(span), false);
        Ok(())
    }

    /// Prints a value that is no array or object, escaped for HTML.
    pub(crate) fn write_escaped(&mut self, value: &Value, span: Span) -> Outcome<()> {
        /// That of `&quot;`.
        const MOST_GROWTH: usize = 6;
        let text = match value {
            Value::Text(text) => text.lossy(),
            Value::Integer(integer) => return self.write(itoa::Buffer::new().format(*integer), span),
            other => return self.write(&html::escaped(&other.to_text()), span),
        };
        if self.engine.records_source_map || self.engine.limits.is_exceeded(&self.out, text.len() * MOST_GROWTH) {
            return self.write(&html::SPECIAL.applied(&text), span);
        }
        let start = self.out.len();
        html::SPECIAL.push(&text, &mut self.out.text);
        self.out.work += self.out.len() - start;
        Ok(())
    }

    /// Prints a span of the current file.
    #[inline]
    pub(crate) fn write_source(&mut self, span: Span) -> Outcome<()> {
        self.write(&self.unit.file.text[span.range()], span)
    }

    /// Ends the render. A fault that stopped it makes the status 500, and what was printed before it stays.
    pub(crate) fn finish(mut self, outcome: Outcome<()>) -> Rendered {
        if let Err(fault) = self.at(Span::default(), outcome) {
            if fault.is_fatal() {
                self.out = Fragment::default();
            }
            if fault.is_fatal() || !self.status.code.starts_with(['4', '5']) {
                self.status = Status::new("500", fault.0.message());
            }
            self.report(fault);
        }
        let paths = || self.units.iter().map(|unit| unit.path);
        let source_map = self.engine.records_source_map.then(|| self.out.source_map(paths(), &self.call_sites));
        Rendered {
            source_map: source_map.unwrap_or_default(),
            skipped: self.skipped,
            trace: self.tracer.map(|tracer| tracer.finish(paths())).unwrap_or_default(),
            causes: self.causes.map(|causes| causes.finish(&self.out, &Vec::from_iter(paths()))).unwrap_or_default(),
            ..Rendered::new(self.out.text, self.status, self.errors)
        }
    }
}

/// How far the output and the reads had got when a construct began.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    output: usize,
    pub(crate) reads: usize,
    notes: usize,
}

/// How a construct has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// It is one that prints, so printing nothing may want an explanation.
    Printed,
    /// It prints what something else gives, such as a file. Only steps tell that this is nothing.
    Relayed,
    Quiet,
    /// It is no construct, but text.
    Text,
    /// Nothing after it runs.
    Stopped,
}

/// Noting why output is missing. None of this does anything unless the engine was asked for causes.
impl Run<'_> {
    #[inline]
    pub(crate) fn begin(&self) -> Option<Start> {
        let causes = self.causes.as_ref()?;
        let notes = causes.steps.as_ref().map_or(0, Steps::count);
        Some(Start { output: self.out.len(), reads: causes.count(), notes })
    }

    #[cold]
    pub(crate) fn end(&mut self, start: Start, span: Span, ending: Ending) {
        self.end_steps(start, span, ending);
        self.end_causes(start, span, ending);
    }

    /// `head` is the construct without its body.
    #[cold]
    pub(crate) fn end_steps(&mut self, start: Start, head: Span, ending: Ending) {
        let head = self.origin(head);
        let Some(steps) = self.causes.as_mut().and_then(|causes| causes.steps.as_mut()) else { return };
        let written = self.out.text.get(start.output..).unwrap_or_default();
        match ending {
            Ending::Printed | Ending::Relayed => steps.end(head, start.notes, Output::Text(written)),
            Ending::Quiet | Ending::Stopped => steps.end(head, start.notes, Output::Unwanted),
            Ending::Text => {}
        }
    }

    #[cold]
    pub(crate) fn end_causes(&mut self, start: Start, span: Span, ending: Ending) {
        let origin = self.origin(span);
        let Some(causes) = &mut self.causes else { return };
        if ending != Ending::Stopped && self.status.code == "200" {
            causes.go_on();
        } else if !causes.has_stopped() {
            // The innermost construct is the first to end.
            causes.stop(origin, &self.out, self.status.as_cause(false));
        }
        let written = self.out.text.get(start.output..).unwrap_or_default();
        if ending == Ending::Printed && written.trim_start().is_empty() {
            causes.empty(origin, &self.out, start.reads);
        }
        causes.forget(start.reads);
    }

    #[inline]
    pub(crate) fn note_read(&mut self, keys: &[Word], value: impl FnOnce() -> serde_json::Value) {
        if let Some(causes) = &mut self.causes {
            causes.read(Vec::from_iter(keys.iter().map(|key| &*key.text)).join("."), value());
        }
    }

    #[inline]
    pub(crate) fn steps(&mut self) -> Option<&mut Steps> {
        self.causes.as_mut()?.steps.as_mut()
    }

    /// A step for the variable at `span`. `shape_of` is as for [`Steps::read`].
    #[cold]
    pub(crate) fn note_path(&mut self, span: Span, keys: &[Word], shape_of: impl FnMut(usize) -> Shape) {
        let origin = self.origin(span);
        if let Some(steps) = self.steps() {
            steps.read(Some(origin), &Vec::from_iter(keys.iter().map(|key| &*key.text)), ".", shape_of);
        }
    }

    /// A step for the condition at `span`. Gives `holds` back.
    #[inline]
    pub(crate) fn note_test(&mut self, span: Span, holds: bool) -> bool {
        if let Some(steps) = self.causes.as_mut().and_then(|causes| causes.steps.as_mut()) {
            steps.test(Some(Origin { file: self.unit.id, span }), holds);
        }
        holds
    }

    /// A step for the construct that is running.
    #[inline]
    pub(crate) fn note_lack(&mut self, message: &str) {
        if let Some(steps) = self.steps() {
            steps.decide(None, message.to_owned(), true);
        }
    }

    /// With no `spot`, the output belongs at the end.
    pub(crate) fn note_missing(&mut self, span: Span, spot: Option<Spot>, message: impl FnOnce() -> String) {
        let origin = self.origin(span);
        match (&mut self.causes, spot) {
            (Some(causes), Some(spot)) => causes.missing_at(origin, spot, message()),
            (Some(causes), None) => causes.missing(origin, &self.out, message),
            (None, _) => {}
        }
    }
}

pub(crate) fn missing_file(name: &str) -> Fault {
    Error::new(ErrorKind::Io, format!("there is no file {}", quoted(name))).into()
}
