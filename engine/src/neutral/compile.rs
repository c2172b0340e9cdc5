//! Parsed text to a [`Unit`].

use std::sync::OnceLock;

use neutral_syntax::Span;
use neutral_syntax::neutral::{self as syntax, BifKind, Item, Outline, ProblemKind, comments, names};

use super::document::Document;
use super::program::{Bif, Block, Call, Form, Op, Part, Unit, UnitSource};
use crate::fragment::{Fragment, Origin};

/// What is made from a file on first use, and kept with it.
#[derive(Default)]
pub(crate) struct Compiled {
    without_comments: OnceLock<Unit>,
    with_comments: OnceLock<Unit>,
    json: OnceLock<serde_json::Result<Document>>,
    has_code: OnceLock<bool>,
}

impl Compiled {
    pub(super) fn unit(&self, text: &str, remove_comments: bool) -> &Unit {
        let slot = if remove_comments { &self.without_comments } else { &self.with_comments };
        slot.get_or_init(|| {
            let (text, gaps) = if remove_comments { strip_comments(text) } else { (text.to_owned(), Vec::new()) };
            let root = root(&text, Span::new(0, text.len()));
            Unit { content: Fragment::plain(text), source: UnitSource::File { gaps }, root }
        })
    }

    pub(super) fn json(&self, text: &str) -> &serde_json::Result<Document> {
        self.json.get_or_init(|| Document::parse(text))
    }

    pub(super) fn has_code(&self, text: &str) -> bool {
        *self.has_code.get_or_init(|| text.contains("{:"))
    }
}

fn strip_comments(text: &str) -> (String, Vec<(usize, usize)>) {
    let mut found = comments::find(text, Span::new(0, text.len()));
    if let Some(&unclosed) = found.unclosed.first() {
        // Production loses everything from the last closed comment to the file's last colon, and so must the preview.
        found.closed.retain(|comment| comment.start() < unclosed);
        let colon = text.rfind(':').unwrap_or_default();
        let start = found.closed.last().map_or(0, |comment| comment.end());
        found.closed.push(Span::new(start, colon + if unclosed + 1 == colon { 2 } else { 1 }));
    }
    let mut stripped = String::with_capacity(text.len());
    let mut gaps = Vec::with_capacity(found.closed.len());
    let mut copied = 0;
    for comment in found.closed {
        stripped.push_str(&text[copied..comment.start()]);
        copied = comment.end();
        gaps.push((stripped.len(), copied - stripped.len()));
    }
    stripped.push_str(&text[copied..]);
    (stripped, gaps)
}

/// Template source that was changed before it runs.
pub(super) fn rewritten_source(text: String) -> Unit {
    let root = root(&text, Span::new(0, text.len()));
    Unit { content: Fragment::plain(text), source: UnitSource::Output, root }
}

pub(super) fn joined(text: String, stretches: Vec<(Span, Origin)>) -> Unit {
    Unit { source: UnitSource::Joined(stretches), ..rewritten_source(text) }
}

/// Output with every delimiter outside its source marks hidden from the parser, if `needle` still occurs in it.
pub(super) fn runnable_text(output: &Fragment, needle: &str) -> Option<String> {
    if !output.marks.iter().any(|mark| mark.is_source) {
        return None;
    }
    let mut bytes = output.text.clone().into_bytes();
    let mut from = 0;
    let sources = output.marks.iter().filter(|mark| mark.is_source).map(|mark| mark.span);
    for source in sources.chain([Span::at(output.len(), 0)]) {
        for byte in &mut bytes[from..source.start()] {
            *byte = if matches!(*byte, b'{' | b'}' | b':') { b'_' } else { *byte };
        }
        from = source.end();
    }
    String::from_utf8(bytes).ok().filter(|text| text.contains(needle))
}

/// Compiles output through its [`runnable_text`].
pub(super) fn output(content: Fragment, runnable: &str) -> Unit {
    Unit { content, source: UnitSource::Output, root: root(runnable, Span::new(0, runnable.len())) }
}

/// The same for a later pass over the page, in which BIFs before the first `!cache` stay text.
pub(super) fn later_pass(content: Fragment, runnable: &str) -> Unit {
    let mut unit = output(content, runnable);
    let is_deferred =
        |part: &Part| ["{:!cache", "{:^!cache"].iter().any(|head| runnable[part.bif.span].starts_with(head));
    let mut parts: Vec<Part> =
        std::mem::take(&mut unit.root.parts).into_iter().skip_while(|part| !is_deferred(part)).collect();
    match parts.first_mut() {
        Some(first) => first.text = Span::new(0, first.bif.span.start()),
        None => unit.root.tail = unit.root.span,
    }
    unit.root.parts = parts.into();
    unit
}

fn root(text: &str, span: Span) -> Block {
    let outline = Outline::strict(text, span);
    if let Some(problem) = outline.problems().first() {
        let at = problem.span.start() as u32;
        let form = if problem.kind == ProblemKind::TooDeep { Form::TooDeep(at) } else { Form::StrayClose(at) };
        return Block { form, span, ..Block::default() };
    }
    let root = outline.root(text);
    let has_unclosed = root.texts().any(|span| text[span].contains("{:"));
    Block { form: if has_unclosed { Form::WithUnclosed } else { Form::Code }, ..block(root) }
}

fn block(source: syntax::Block) -> Block {
    let mut parts = Vec::with_capacity(source.bifs().count());
    let mut text = Span::default();
    for item in source.items() {
        let bif = match item {
            Item::Text(span) => {
                text = span;
                continue;
            }
            Item::Comment(span) => Bif { span, modifiers: Default::default(), op: Op::Inert(None) },
            Item::Bif(bif) => Bif { span: bif.span(), modifiers: bif.modifiers(), op: op(bif) },
        };
        parts.push(Part { text: std::mem::take(&mut text), bif });
    }
    let form = if parts.is_empty() { Form::Plain } else { Form::Code };
    Block { parts: parts.into(), tail: text, span: source.span(), form }
}

fn op(bif: syntax::Bif) -> Op {
    let Some(kind) = bif.kind() else {
        return match (bif.has_semicolon(), bif.source().contains(';')) {
            (true, _) => Op::Invalid(format!("there is no BIF named `{}`", bif.name()).into()),
            (false, true) => Op::Invalid(MISSING_SEMICOLON.into()),
            (false, false) => Op::Inert(Some(MISSING_SEMICOLON.into())),
        };
    };
    let builtin = kind.builtin();
    if let Some(modifier) = bif.modifiers().iter().find(|&modifier| !builtin.accepts(modifier)) {
        return Op::Invalid(format!("{} does not accept the modifier `{}`", kind.label(), modifier.symbol()).into());
    }
    let content = bif.content().trim();
    let parameters = bif.parameters().map(syntax::Block::trim);
    let code = if builtin.splits_at_arrow { bif.code().trim() } else { content };
    let argument_list = bif.argument_list().map(syntax::Block::trim);

    // These BIFs look for flags in the source, before anything runs.
    let searched = if kind == BifKind::Eval { parameters } else { argument_list.filter(|_| kind != BifKind::Join) };
    if searched.is_some_and(|source| source.source().contains("{:flg;")) {
        return Op::Invalid(takes_no_flags(kind).into());
    }
    if let Some(op) = (kind == BifKind::Variable).then(|| fixed_variable(content)).flatten() {
        return op;
    }
    let reads_parameters = match kind {
        BifKind::Date | BifKind::Fetch => true,
        BifKind::Debug => false,
        _ => builtin.splits_at_arrow && builtin.arguments.is_empty(),
    };
    let is_name = matches!(kind, BifKind::Variable | BifKind::Include | BifKind::Locale | BifKind::Data);
    Op::Call(Box::new(Call {
        kind,
        parameters: parameters.filter(|_| reads_parameters).map(block).unwrap_or_default(),
        has_arrow: parameters.is_some(),
        code: match kind {
            BifKind::Date | BifKind::Debug | BifKind::Join | BifKind::Lang | BifKind::Neutral | BifKind::Sum => {
                Block { span: code.span(), ..Block::default() }
            }
            _ => block(code),
        },
        arguments: argument_list.filter(|_| kind != BifKind::Fetch).map(arguments).unwrap_or_default(),
        is_insecure: is_name && names::is_refused_by_guard(code),
        mentions_snippets: kind == BifKind::Snippet && parameters.is_some() && code.source().contains("{:snip"),
        encoded: OnceLock::new(),
    }))
}

const MISSING_SEMICOLON: &str = "a BIF's name must follow `{:` directly and end in `;`, as in `{:filled; … :}`";

pub(super) fn takes_no_flags(kind: BifKind) -> String {
    format!("{} takes no flags", kind.label())
}

fn fixed_variable(name: syntax::Block) -> Option<Op> {
    let (text, source) = (name.file_text(), name.source());
    if source.is_empty() {
        return Some(Op::Blank);
    } else if !name.items().all(|item| matches!(item, Item::Text(_))) {
        return None;
    }
    let local = source.strip_prefix(names::LOCAL_PREFIX);
    let mut keys = names::keys(local.unwrap_or(source)).map(|key| Span::of(key, text));
    Some(Op::Variable { name: name.span(), is_local: local.is_some(), first: keys.next()?, rest: keys.collect() })
}

/// Arguments are cut in the source, even through a nested BIF; each is then parsed alone.
fn arguments(list: syntax::Block) -> Box<[Block]> {
    let (text, source) = (list.file_text(), list.source());
    let Some(delimiter) = source.chars().next() else { return Box::default() };
    let is_cut = list.items().any(|item| !matches!(item, Item::Text(_)) && text[item.span()].contains(delimiter));
    if let Some(arguments) = list.arguments().filter(|_| !is_cut) {
        return arguments.values.into_iter().map(block).collect();
    }
    let compile = |argument: &str| {
        let span = Span::of(argument, text);
        if argument.contains("{:") { root(text, span) } else { Block { tail: span, span, ..Block::default() } }
    };
    source.split(delimiter).skip(1).map(compile).collect()
}
