//! Runs compiled templates. This file holds the state of a render and runs blocks; the others hold the BIFs.

mod cache;
mod control;
mod debug;
mod definitions;
mod errors;
mod loading;
mod objects;
mod page;
mod text;
mod variables;
mod writing;

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

use indexmap::IndexMap;
use neutral_syntax::Span;
use neutral_syntax::neutral::{BifKind, Modifier, names};
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde_json::Value;
use typed_arena::Arena;

use super::data::Datum;
use super::program::{Bif, Block, Call, Form, Op, Unit};
use super::scope::{Code, Scope};
use super::{Schema, compile};
use crate::files::{Opened, SourceFile};
use crate::fragment::{Fragment, Origin};
use crate::status::Status;
use crate::{Engine, Error, Rendered};

/// What `{:;:}` prints. It is text until the very end, so it stops trimming and BIFs can see it.
const BLANK: &str = "&#0;";
/// What `^` prints. At the very end it is removed, with the whitespace before it.
const UPLINE: &str = "&#9224";
const BIFS_BETWEEN_CHECKS: u64 = 1 << 10;

pub(crate) fn render(engine: &Engine, file: &SourceFile, path: &str, schema: &Schema) -> Rendered {
    let store = Store::default();
    let mut renderer = Renderer::new(engine, schema, &store);
    let finished = renderer.page(file, path);
    renderer.into_rendered(finished)
}

/// Owns what is made during a render, so that everything else can borrow.
#[derive(Default)]
struct Store {
    opened: Arena<Opened>,
    files: Arena<Arc<SourceFile>>,
    units: Arena<Unit>,
    fragments: Arena<Fragment>,
    values: Arena<Value>,
    text: Arena<u8>,
}

/// Why a BIF did not finish.
enum Stop {
    /// A mistake in the BIF, which is reported there. Rendering goes on.
    Refused(Box<Error>),
    /// A limit was reached and reported.
    Aborted,
}

type Flow<T = ()> = Result<T, Stop>;

/// The state that a block inherits. Its own changes to it end with the block.
#[derive(Clone, Copy)]
struct Frame<'r> {
    code: Code<'r>,
    /// The BIF that the block is part of.
    owner: Option<BifKind>,
    /// Whether the last BIF printed anything, for `else`.
    last_printed: bool,
    /// What `#` stands for.
    folder: &'r str,
    in_snippet_file: bool,
    in_cache: bool,
}

impl<'r> Frame<'r> {
    #[inline]
    fn text(&self, span: Span) -> &'r str {
        &self.code.unit.content.text[span.range()]
    }

    /// A file's name with its `#` replaced.
    fn resolve<'n>(&self, name: Cow<'n, str>) -> Cow<'n, str> {
        match name.strip_prefix('#') {
            Some(rest) => [self.folder, rest].concat().into(),
            None => name,
        }
    }
}

/// A BIF that is running, and the frame that its blocks inherit.
struct Site<'r> {
    bif: &'r Bif,
    call: &'r Call,
    frame: Frame<'r>,
}

struct Renderer<'r> {
    engine: &'r Engine,
    schema: &'r Schema,
    store: &'r Store,
    data: &'r Value,
    language: Cow<'r, str>,
    removes_comments: bool,
    filters_all: bool,
    cache_is_disabled: bool,

    out: Fragment,
    /// Variables that BIFs have set, which hide those of the schema.
    bindings: Vec<(&'r str, Datum<'r>)>,
    scope: Scope<'r>,
    /// What the latest `flg` said. It is shared, so nested BIFs can change or clear it.
    flags: Flags<'r>,
    /// For each text to move, its target and the text with its marks.
    moves: IndexMap<String, (String, Fragment), FxBuildHasher>,
    status: Status,
    script_page: Option<String>,
    has_fetched: bool,
    has_exited: bool,
    /// The page is complete, and what `!cache` deferred is being run.
    is_in_later_pass: bool,

    /// `Origin::file` counts in this list.
    files: Vec<(&'r str, &'r SourceFile)>,
    by_path: FxHashMap<&'r str, Option<loading::File<'r>>>,
    schema_snippets: FxHashMap<&'r str, Code<'r>>,
    calls: Vec<errors::Caller<'r>>,
    /// For the source map: each call that was made, and the one that was running then.
    call_sites: Vec<(Origin, Option<u32>)>,
    errors: Vec<(Origin, Error)>,
    depth: usize,
    bifs_left: u64,
    passes_left: u64,
    deadline: Option<Instant>,
}

impl<'r> Renderer<'r> {
    fn new(engine: &'r Engine, schema: &'r Schema, store: &'r Store) -> Renderer<'r> {
        Renderer {
            engine,
            schema,
            store,
            data: &schema.as_value()["data"],
            language: Datum::Json(&schema.inherited("locale")["current"]).text(),
            removes_comments: schema.setting("comments").text().contains("remove"),
            filters_all: schema.setting("filter_all").is_true(),
            cache_is_disabled: schema.setting("cache_disable").is_true(),
            out: Fragment::plain(String::with_capacity(16 << 10)),
            bindings: Vec::new(),
            scope: Scope::new(schema.inherited("data"), schema.inherited("locale")),
            flags: Flags(None),
            moves: IndexMap::default(),
            status: Status::default(),
            script_page: None,
            has_fetched: false,
            has_exited: false,
            is_in_later_pass: false,
            files: Vec::new(),
            by_path: FxHashMap::default(),
            schema_snippets: FxHashMap::default(),
            calls: Vec::new(),
            call_sites: Vec::new(),
            errors: Vec::new(),
            depth: 0,
            bifs_left: errors::bif_limit(schema),
            passes_left: engine.limits.loop_passes,
            deadline: engine.limits.time.and_then(|time| Instant::now().checked_add(time)),
        }
    }

    /// Runs a block and trims its output, unless `exit` cuts it short. `keep` lets its definitions outlive it.
    #[inline]
    fn run(&mut self, block: &'r Block, frame: &Frame<'r>, keep: bool) -> Flow {
        if block.form == Form::Plain {
            self.write_literal(frame, block.tail);
            return Ok(());
        }
        let (start, checkpoint) = (self.out.len(), self.scope.enter_block());
        self.depth += 1;
        let is_complete = if self.depth.is_multiple_of(8) || self.depth > self.engine.limits.depth {
            self.run_deep(block, frame)?
        } else {
            self.run_parts(block, *frame)?
        };
        self.depth -= 1;
        if is_complete {
            self.out.trim_from(start);
        }
        self.scope.leave_block(checkpoint, keep);
        Ok(())
    }

    /// The caller's thread may have a small stack, so it is checked every few levels and grown if need be.
    #[inline(never)]
    fn run_deep(&mut self, block: &'r Block, frame: &Frame<'r>) -> Flow<bool> {
        if self.depth > self.engine.limits.depth {
            return Err(self.too_deep(frame, block.span));
        }
        let red_zone = if cfg!(debug_assertions) { 1 << 20 } else { 256 << 10 };
        stacker::maybe_grow(red_zone, 4 << 20, || self.run_parts(block, *frame))
    }

    /// Returns whether it got to the end, which `exit` prevents unless it is the last BIF.
    fn run_parts(&mut self, block: &'r Block, mut frame: Frame<'r>) -> Flow<bool> {
        if let Form::StrayClose(_) | Form::TooDeep(_) = block.form {
            return self.refuse_block(block, &frame).map(|()| true);
        }
        let mut is_settled = false;
        for part in &block.parts {
            if self.has_exited {
                return Ok(false);
            }
            self.write_block_text(block, &frame, part.text);
            if !is_settled {
                let printed = self.run_bif(&part.bif, &mut frame)?;
                is_settled = printed && frame.owner == Some(BifKind::Coalesce);
            }
        }
        self.write_block_text(block, &frame, block.tail);
        Ok(true)
    }

    /// Returns whether the BIF printed anything.
    #[inline]
    fn run_bif(&mut self, bif: &'r Bif, frame: &mut Frame<'r>) -> Flow<bool> {
        if let Op::Inert(message) = &bif.op {
            match message {
                Some(_) if self.is_in_later_pass => self.write_source(frame, bif.span),
                Some(message) => self.report(frame, bif.span, errors::mistake(&**message)),
                None => {}
            }
            return Ok(false);
        }
        if self.bifs_left.is_multiple_of(BIFS_BETWEEN_CHECKS) {
            self.check_progress(frame, bif.span)?;
        }
        self.bifs_left -= 1;
        let start = self.out.len();
        if bif.modifiers.contains(Modifier::Upline) {
            self.out.push(UPLINE);
        }
        let own_start = self.out.len();
        match &bif.op {
            Op::Variable { name, is_local, first, rest } => {
                let rest = rest.iter().map(|&key| frame.text(key));
                let value = self.lookup_keys(*is_local, frame.text(*first), rest);
                self.write_variable(frame, bif, frame.text(*name), value);
            }
            Op::Call(call) => match self.call(bif, call, frame) {
                Err(Stop::Refused(error)) => self.report(frame, bif.span, *error),
                other => other?,
            },
            Op::Blank => self.out.push(BLANK),
            Op::Invalid(message) => self.report(frame, bif.span, errors::mistake(&**message)),
            Op::Inert(_) => {}
        }
        frame.last_printed = self.out.len() > own_start;
        self.out.trim_from(start);
        self.check_size(frame, bif.span, 0)?;
        Ok(frame.last_printed)
    }

    fn call(&mut self, bif: &'r Bif, call: &'r Call, frame: &mut Frame<'r>) -> Flow {
        let site = &Site { bif, call, frame: Frame { owner: Some(call.kind), ..*frame } };
        match call.kind {
            BifKind::Variable => self.computed_variable(site),
            BifKind::Allow => self.allow(site),
            BifKind::Array => self.test(site, Datum::is_array),
            BifKind::Bool => self.test(site, Datum::is_true),
            BifKind::Cache => self.cache(site),
            BifKind::Coalesce => self.run_code_as_block(site),
            BifKind::Code => self.code(site),
            BifKind::Contains => self.compare(site, |text, part| text.contains(part)),
            BifKind::Count => self.count(site),
            BifKind::Data => self.data(site),
            BifKind::Date => self.date(site),
            BifKind::Debug => self.debug(site),
            BifKind::Declare => self.declare(site),
            BifKind::Defined => self.test(site, Datum::is_defined),
            BifKind::Each => self.each(site),
            BifKind::Else => self.otherwise(site),
            BifKind::Eval => self.eval(site),
            BifKind::Exit => self.exit(site),
            BifKind::Fetch => self.fetch(site),
            BifKind::Filled => self.test(site, Datum::is_filled),
            BifKind::Flg => self.flg(site),
            BifKind::For => self.count_through(site),
            BifKind::Hash => self.hash(site),
            BifKind::Include => self.include(site),
            BifKind::Join => self.join(site),
            BifKind::Lang => self.lang(site),
            BifKind::Locale => self.locale(site),
            BifKind::Moveto => self.moveto(site),
            BifKind::Neutral => self.neutral(site),
            BifKind::Obj => self.obj(site),
            BifKind::Param => self.param(site, frame),
            BifKind::Rand => self.rand(site),
            BifKind::Redirect => self.redirect(site),
            BifKind::Replace => self.replace(site),
            BifKind::Same => self.compare(site, |left, right| left == right),
            BifKind::Snippet => self.snippet(site, frame),
            BifKind::Sum => self.sum(site),
            BifKind::Trans => self.trans(site),
        }
    }

    #[inline]
    fn run_code(&mut self, site: &Site<'r>) -> Flow {
        self.run(&site.call.code, &site.frame, site.bif.keeps_definitions())
    }

    /// For loops and `coalesce`, whose code counts as a block even when it is plain text.
    #[inline]
    fn run_code_as_block(&mut self, site: &Site<'r>) -> Flow {
        self.run_code(site)?;
        if site.bif.keeps_definitions() {
            self.scope.stop_sharing();
        }
        Ok(())
    }

    /// Runs a block and takes its output instead of printing it.
    fn capture(&mut self, block: &'r Block, frame: &Frame<'r>, keep: bool) -> Flow<Fragment> {
        let start = self.out.len();
        self.run(block, frame, keep)?;
        Ok(self.out.split_off(start))
    }

    #[inline]
    fn evaluate(&mut self, block: &'r Block, frame: &Frame<'r>) -> Flow<Cow<'r, str>> {
        match block.form {
            Form::Plain => {
                self.out.work += block.tail.len();
                Ok(frame.text(block.tail).into())
            }
            _ => Ok(self.capture(block, frame, false)?.text.into()),
        }
    }

    fn evaluate_code(&mut self, site: &Site<'r>) -> Flow<Cow<'r, str>> {
        self.evaluate(&site.call.code, &site.frame)
    }

    /// Evaluates what stands before the `>>`. Returns its text and the flags that it set.
    #[inline]
    fn parameters_and_flags(&mut self, site: &Site<'r>) -> Flow<(Cow<'r, str>, Flags<'r>)> {
        if site.call.parameters.form == Form::Plain {
            return Ok((self.evaluate(&site.call.parameters, &site.frame)?, Flags(None)));
        }
        self.flags = Flags(None);
        Ok((self.evaluate(&site.call.parameters, &site.frame)?, self.flags))
    }

    /// The same, refusing flags that the catalogue does not list for the BIF.
    #[inline]
    fn checked_parameters(&mut self, site: &Site<'r>) -> Flow<(Cow<'r, str>, Flags<'r>)> {
        let (text, flags) = self.parameters_and_flags(site)?;
        Ok((text, flags.checked(site.call.kind)?))
    }

    #[inline]
    fn parameters(&mut self, site: &Site<'r>) -> Flow<Cow<'r, str>> {
        Ok(self.checked_parameters(site)?.0)
    }

    /// Evaluates every delimited argument, and returns the first `N`. Optional ones that are absent are empty.
    fn arguments<const N: usize>(&mut self, site: &Site<'r>) -> Flow<[Cow<'r, str>; N]> {
        let mut values = [const { Cow::Borrowed("") }; N];
        for (index, argument) in site.call.arguments.iter().enumerate() {
            let value = self.evaluate(argument, &site.frame)?;
            if let Some(slot) = values.get_mut(index) {
                *slot = value;
            }
        }
        if site.call.arguments.len() < site.call.kind.builtin().required_arguments {
            return errors::refuse_form(site.call.kind);
        }
        Ok(values)
    }

    fn flg(&mut self, site: &Site<'r>) -> Flow {
        self.parameters(site)?;
        let flags = self.evaluate_code(site)?;
        self.flags = Flags(Some(self.keep_text(flags)));
        Ok(())
    }

    fn keep_text(&self, text: Cow<'r, str>) -> &'r str {
        match text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => self.store.text.alloc_str(&text),
        }
    }

    /// Adds a file to those that origins can name.
    fn register(&mut self, path: &'r str, file: &'r SourceFile) -> Origin {
        self.files.push((path, file));
        Origin { file: self.files.len() as u32 - 1, span: Span::default() }
    }

    fn enter_file(&self, frame: &mut Frame<'r>, path: &'r str, file: &'r SourceFile, origin: Origin) {
        frame.code = Code { unit: file.neutral.unit(&file.text, self.removes_comments), origin };
        frame.in_snippet_file = names::is_snippet_file(path);
    }
}

#[derive(Clone, Copy)]
struct Flags<'r>(Option<&'r str>);

impl<'r> Flags<'r> {
    fn words(self) -> impl Iterator<Item = &'r str> {
        self.0.unwrap_or_default().split([' ', '|']).filter(|word| !word.is_empty())
    }

    fn is_empty(self) -> bool {
        self.0.is_none()
    }

    fn has(self, flag: &str) -> bool {
        !self.is_empty() && self.words().any(|word| word == flag)
    }

    #[inline]
    fn checked(self, kind: BifKind) -> Flow<Flags<'r>> {
        if self.is_empty() {
            return Ok(self);
        }
        let builtin = kind.builtin();
        if builtin.flags.is_empty() {
            return errors::refuse(compile::takes_no_flags(kind));
        }
        let unknown = match builtin.ignores_unknown_flags() {
            true if self.words().any(|word| builtin.has_flag(word)) => None,
            true => self.0,
            false => self.words().find(|word| !builtin.has_flag(word)),
        };
        match unknown {
            Some(flag) => errors::refuse(format!("{} has no flag `{flag}`", kind.label())),
            None => Ok(self),
        }
    }
}
