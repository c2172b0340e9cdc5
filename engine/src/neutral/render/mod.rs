//! Runs compiled templates. This file holds the state of a render.

mod arguments;
mod blocks;
mod cache;
mod causes;
mod control;
mod debug;
mod definitions;
mod errors;
mod loading;
mod objects;
mod page;
mod steps;
mod text;
mod variables;
mod writing;

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

use indexmap::IndexMap;
use neutral_syntax::Span;
use neutral_syntax::neutral::{BifKind, names};
use rustc_hash::{FxBuildHasher, FxHashMap};
use typed_arena::Arena;

use self::arguments::Flags;
use super::Schema;
use super::data::Datum;
use super::document::{Document, Node};
use super::program::{Bif, Call, Unit};
use super::scope::{Code, Scope};
use crate::causes::Causes;
use crate::error::Fault;
use crate::files::{Opened, SourceFile};
use crate::fragment::{Fragment, Origin};
use crate::status::Status;
use crate::trace::Tracer;
use crate::{Engine, Error, RenderOptions, Rendered};

/// What `{:;:}` prints. It is text until the very end, so it stops trimming and BIFs can see it.
const BLANK: &str = "&#0;";
/// What `^` prints. At the very end it is removed, with the whitespace before it.
const UPLINE: &str = "&#9224";

pub(crate) fn render(
    engine: &Engine,
    file: &SourceFile,
    path: &str,
    schema: &Schema,
    options: RenderOptions,
) -> Rendered {
    let store = Store::default();
    let mut renderer = Renderer::new(engine, options, schema, &store);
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
    documents: Arena<Document>,
    text: Arena<u8>,
}

/// Why a BIF did not finish.
enum Stop {
    /// An error in the BIF, which is reported there. Rendering goes on, unless the error is fatal.
    Refused(Box<Error>),
    /// A fatal error was reported.
    Aborted,
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Stop::Refused(fault.0)
    }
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
    options: RenderOptions<'r>,
    schema: &'r Schema,
    store: &'r Store,
    data: Node<'r>,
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
    /// How often a file was there but could not be read.
    failed_reads: usize,
    schema_snippets: FxHashMap<&'r str, Code<'r>>,
    calls: Vec<errors::Caller<'r>>,
    /// For the source map: each call that was made, and the one that was running then.
    call_sites: Vec<(Origin, Option<u32>)>,
    errors: Vec<(Origin, Error)>,
    causes: Option<Box<Causes>>,
    tracer: Option<Box<Tracer>>,
    depth: usize,
    bifs_left: u64,
    passes_left: u64,
    deadline: Option<Instant>,
}

impl<'r> Renderer<'r> {
    fn new(engine: &'r Engine, options: RenderOptions<'r>, schema: &'r Schema, store: &'r Store) -> Renderer<'r> {
        Renderer {
            engine,
            options,
            schema,
            store,
            data: schema.root().at("data"),
            language: Datum::Json(schema.inherited("locale").at("current")).text(),
            removes_comments: schema.setting("comments").text().contains("remove"),
            filters_all: schema.setting("filter_all").is_true(),
            cache_is_disabled: schema.setting("cache_disable").is_true(),
            out: Fragment::plain(String::with_capacity(16 << 10)),
            bindings: Vec::new(),
            scope: Scope::new(schema.inherited("data"), schema.inherited("locale")),
            flags: Flags::default(),
            moves: IndexMap::default(),
            status: Status::default(),
            script_page: None,
            has_fetched: false,
            has_exited: false,
            is_in_later_pass: false,
            files: Vec::new(),
            by_path: FxHashMap::default(),
            failed_reads: 0,
            schema_snippets: FxHashMap::default(),
            calls: Vec::new(),
            call_sites: Vec::new(),
            errors: Vec::new(),
            causes: Causes::if_wanted(engine, options),
            tracer: Tracer::if_wanted(options.records_trace),
            depth: 0,
            bifs_left: errors::bif_limit(schema),
            passes_left: engine.limits.loop_passes,
            deadline: engine.limits.time.and_then(|time| Instant::now().checked_add(time)),
        }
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
