//! Compares what a dialect's includes and components are passed with what they read.

use neutral_syntax::catalogue::Category;
use neutral_syntax::{Span, quoted};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::paths;
use crate::lints::rules::parameters::{self, Passed, Reads};
use crate::lints::{Checked, Lint};
use crate::model::guards::Guards;
use crate::model::samples::Need;
use crate::model::variables::ROW;
use crate::model::{Binding, Dialect, File, LinkKind, Namespace, Read, Role, Scoping};

/// What other calls pass is only looked at if no more files than this include the same one.
const MOST_CALLERS: usize = 64;

pub(crate) struct Call<'a, D: Dialect> {
    /// What is called, and where that is written.
    pub(crate) name: (&'a str, Span),
    pub(crate) passed: Vec<Passed<'a>>,
    pub(crate) callee: File<'a, D>,
    /// The part of that file which runs.
    pub(crate) body: Span,
    /// Whether the callee has the caller's variables too.
    pub(crate) inherits: bool,
    /// Whether the callee hands its variables on in a way that its facts do not show.
    pub(crate) is_open: bool,
}

/// The includes of a language in which their parameters are bindings that hold at the file's quoted name.
pub(crate) fn includes<'a, D: Dialect>(file: File<'a, D>) -> Vec<Call<'a, D>> {
    if D::PROFILE.scoping != Scoping::Inherited {
        return Vec::new();
    }
    let mut passed: FxHashMap<usize, Vec<Passed>> = FxHashMap::default();
    for binding in &file.facts().bindings {
        if let Some(scope) = binding.scope.filter(|&scope| binding.construct.covers(scope)) {
            passed.entry(scope.start() + 1).or_default().push((&binding.name.text, binding.name.span));
        }
    }
    let mut callees = FxHashMap::default();
    let mut calls = Vec::new();
    for link in file.facts().links.iter().filter(|link| link.kind != LinkKind::Data && !link.is_parent) {
        let Some(callee) = *callees.entry(&link.name).or_insert_with(|| file.template(&link.name)) else { continue };
        calls.push(Call {
            name: (&link.name, link.span),
            passed: passed.remove(&link.span.start()).unwrap_or_default(),
            callee,
            body: Span::new(0, callee.text().len()),
            inherits: true,
            is_open: false,
        });
    }
    calls
}

/// What is worked out once for a file, however many of its components are called.
struct Home<'a> {
    guards: Guards<'a>,
    hides_reads: bool,
    reads: BySpan<'a, Read>,
    bindings: BySpan<'a, Binding>,
}

impl<'a> Home<'a> {
    fn of<D: Checked>(file: File<'a, D>) -> Home<'a> {
        Home {
            guards: Guards::new(file),
            hides_reads: hides_reads(file),
            reads: BySpan::new(&file.facts().reads, Read::span),
            bindings: BySpan::new(&file.facts().bindings, |binding| binding.construct),
        }
    }
}

struct BySpan<'a, T>(Vec<(Span, &'a T)>);

impl<'a, T> BySpan<'a, T> {
    fn new(items: &'a [T], span_of: impl Fn(&T) -> Span) -> BySpan<'a, T> {
        let mut placed = Vec::from_iter(items.iter().map(|item| (span_of(item), item)));
        placed.sort_by_key(|(span, _)| span.start());
        BySpan(placed)
    }

    fn within(&self, body: Span) -> impl Iterator<Item = &'a T> {
        let later = &self.0[self.0.partition_point(|(span, _)| span.start() < body.start())..];
        let near = later.iter().take_while(move |(span, _)| span.start() <= body.end());
        near.filter(move |(span, _)| body.covers(*span)).map(|&(_, item)| item)
    }
}

/// Whether a file may read variables that its facts do not list.
fn hides_reads<D: Dialect>(file: File<D>) -> bool {
    let facts = file.facts();
    let includes = facts.builtins.iter().filter(|used| used.builtin.name == "include" && used.parameter.is_none());
    let followed = file.included().count().saturating_sub(facts.links.iter().filter(|link| link.is_parent).count());
    includes.count() > followed
        || !facts.computed.is_empty()
        || !facts.foreign.is_empty()
        || !file.tree().parts().problems().is_empty()
}

/// What one include or component wants of its callers.
struct Wants<'a> {
    reads: Reads<'a>,
    /// Those that it always reads, and has no default for.
    required: Vec<&'a str>,
}

impl<'a> Wants<'a> {
    fn of<D: Checked>(call: &Call<'a, D>, home: &Home<'a>) -> Wants<'a> {
        let callee = call.callee;
        let mut reads = Reads { names: FxHashSet::default(), is_open: call.is_open || home.hides_reads };
        reads.names.extend(home.reads.within(call.body).map(|read| &*read.keys[0].text));
        let parts = if D::PROFILE.scoping == Scoping::Inherited { callee.descendants() } else { Vec::new() };
        let mut set = FxHashSet::default();
        for &part in &parts {
            let facts = part.facts();
            reads.names.extend(facts.reads.iter().map(|read| &*read.keys[0].text));
            reads.names.extend(facts.mentions.iter().map(|mention| &*mention.word.text));
            reads.is_open |= hides_reads(part);
            set.extend(facts.bindings.iter().map(|binding| &*binding.name.text));
        }
        let own = home.bindings.within(call.body);
        set.extend(own.filter(|binding| !binding.is_argument).map(|binding| &*binding.name.text));

        let guards = &home.guards;
        let mut required = Vec::new();
        for read in home.reads.within(call.body).filter(|read| read.need > Need::Optional) {
            let name = &*read.keys[0].text;
            let is_given = name.starts_with('@') || D::PROFILE.catalogue.find(Category::Variable, name).is_some();
            if !is_given && !set.contains(name) && !guards.expects_gap(read, 0) && !guards.is_in_branch(read.span()) {
                required.push(name);
            }
        }
        // Where other data is spread into variables, there is no telling which come from the caller.
        if D::PROFILE.scoping == Scoping::Passed && set.contains("") {
            required.clear();
        }
        required.sort_unstable();
        required.dedup();
        Wants { reads, required }
    }
}

/// The names that any include of a file passes to it.
fn passed_anywhere<'a, D: Checked>(callee: File<'a, D>) -> FxHashSet<&'a str> {
    if callee.index.count(callee.cx, Namespace::Template, Role::Uses, &paths::slashed(callee.path())) > MOST_CALLERS {
        return FxHashSet::default();
    }
    let calls = callee.includers().flat_map(D::calls).filter(|call| call.callee == callee);
    calls.flat_map(|call| call.passed).map(|(name, _)| name).collect()
}

/// Whether a page may have a variable of its own at an offset.
fn may_have<'a, D: Dialect>(page: &[File<'a, D>], name: &str, offset: usize) -> bool {
    let file = page[0];
    [name, "", ROW].iter().any(|name| file.local(name, offset).is_some())
        || page.iter().any(|part| part.assignments(name).next().is_some())
        || file.cx.settings.data.get(name).is_some()
        || crate::model::recorded::is_recorded(file.cx, crate::model::recorded::Root::Data, &[name])
}

pub(super) fn check<'a, D: Checked>(lint: &mut Lint<'a, D>) {
    let file = lint.file;
    let mut homes = FxHashMap::default();
    let mut all_wants = FxHashMap::default();
    let mut usual = FxHashMap::default();
    let page = std::cell::LazyCell::new(|| file.descendants());
    for call in D::calls(file) {
        file.cx.give_way();
        let (name, span) = call.name;
        let home = homes.entry(call.callee.source().key).or_insert_with(|| Home::of(call.callee));
        let wants = all_wants.entry((call.callee.path(), call.body)).or_insert_with(|| Wants::of(&call, home));
        let callee = quoted(name);
        parameters::check_repeated(lint, call.passed.iter().copied());
        let is_read_anywhere = |name: &str| file.index.spread(file.cx, Namespace::Word, Role::Uses, name) > 0;
        let meant = parameters::check_unused(lint, &callee, &call.passed, &wants.reads, is_read_anywhere);

        let mut missing = wants.required.clone();
        missing.retain(|name| !meant.contains(name) && call.passed.iter().all(|(passed, _)| passed != name));
        if call.inherits && !missing.is_empty() {
            // Any other file has the variables of its own callers too.
            missing.retain(|name| file.is_page() && !D::is_given(file, name) && !may_have(&page, name, span.start()));
            if !missing.is_empty() {
                let usual = usual.entry(call.callee.path()).or_insert_with(|| passed_anywhere(call.callee));
                missing.retain(|name| usual.contains(name));
            }
        }
        parameters::report_missing(lint, &callee, span, missing);
    }
}
