//! Compares the params that a `code` sets with those that are read inside it. A param lasts through every snippet and
//! include below its block, so those are followed.

use std::rc::Rc;

use neutral_syntax::neutral::{Bif, BifKind, Block, Modifier};
use neutral_syntax::quoted;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::Severity;
use crate::base::likeness::{self, Likeness};
use crate::base::spelling::{self, HOLE};
use crate::languages::neutral::document::has_fallback;
use crate::languages::neutral::mentions::{self, Mention};
use crate::languages::neutral::rules::Lint;
use crate::languages::neutral::{File, variables};
use crate::lints::rules::parameters::{self, MISSING_PARAMETER, Passed, Reads};
use crate::model::{Namespace, Role};

/// How many BIFs are followed for one file. After that, any param may be read.
const FUEL: usize = 200_000;
/// A name that more files set or play is not followed.
const MOST_FILES: usize = 64;

fn sets_param(bif: Bif) -> bool {
    bif.kind() == Some(BifKind::Param) && bif.arrow().is_some()
}

fn is_play(bif: Bif) -> bool {
    bif.kind() == Some(BifKind::Snippet) && bif.arrow().is_none()
}

/// The name of the param or snippet, if it is written out.
fn name_of(bif: Bif<'_>) -> Option<&str> {
    let name = mentions::subject(bif);
    name.literal().is_some_and(|literal| literal == name.source()).then(|| name.source())
}

fn params_set_by(code: Bif<'_>) -> impl Iterator<Item = Passed<'_>> {
    let set = code.code().bifs().filter(|bif| sets_param(*bif));
    set.filter_map(|bif| Some((name_of(bif)?, mentions::subject(bif).span())))
}

/// `None` if there are too many.
fn find<'a>(file: File<'a>, space: Namespace, role: Role, name: &str) -> Option<Vec<(File<'a>, Bif<'a>)>> {
    let File { cx, index, .. } = file;
    if index.count(cx, space, role, name) > MOST_FILES {
        return None;
    }
    Some(index.find(cx, space, role, name).into_iter().map(|(home, bif)| (file.with(home), bif)).collect())
}

/// The bodies that a play or an include can run. `None` if they are not all known.
fn bodies_run_by<'a>(file: File<'a>, bif: Bif<'a>) -> Option<Vec<(File<'a>, Block<'a>)>> {
    let File { cx, index, .. } = file;
    let name = mentions::first(bif)?.spelling();
    if name.chars().all(|character| character == HOLE) {
        return None;
    }
    if bif.kind() == Some(BifKind::Include) {
        let targets = file.targets(&name);
        if targets.is_empty() || targets.len() > MOST_FILES {
            return None;
        }
        return targets.iter().map(|path| index.file(cx, path).map(|part| (part, part.document.root()))).collect();
    }
    let mut names = index.computed_names(cx, Namespace::Snippet, Role::Defines).patterns_for(&name);
    if spelling::is_computed(&name) {
        names.extend(index.fixed_names(cx, Namespace::Snippet, Role::Defines).like(&name));
    } else {
        names.insert(&name);
    }
    let mut bodies = Vec::new();
    for name in names.iter().take(MOST_FILES) {
        let definitions = find(file, Namespace::Snippet, Role::Defines, name)?;
        bodies.extend(definitions.into_iter().map(|(home, definition)| (home, definition.code())));
    }
    let is_known = !bodies.is_empty() && names.len() <= MOST_FILES && !variables::is_inherited(cx, "snippets", &name);
    is_known.then_some(bodies)
}

pub(super) struct Checker<'a> {
    file: File<'a>,
    fuel: usize,
    /// By the text of a play or an include.
    reads: FxHashMap<&'a str, Rc<Reads<'a>>>,
    /// By the name of a snippet.
    required: FxHashMap<&'a str, Rc<[&'a str]>>,
    /// The params that a `+code` further up has left set.
    lasting: FxHashSet<&'a str>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(file: File<'a>) -> Checker<'a> {
        let (reads, required, lasting) = Default::default();
        Checker { file, fuel: FUEL, reads, required, lasting }
    }

    /// Adds what one BIF reads by itself. Returns whether it runs something else.
    fn note(&mut self, bif: Bif<'a>, reads: &mut Reads<'a>) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        match bif.kind() {
            Some(BifKind::Param) if bif.arrow().is_none() => match name_of(bif) {
                // A slip in the read is reported there.
                Some(name) => reads.names.extend([name].into_iter().chain(meant_by_read(self.file, name))),
                None => reads.is_open = true,
            },
            Some(BifKind::Obj | BifKind::Locale) | None => reads.is_open = true,
            _ => {}
        }
        is_play(bif) || bif.kind() == Some(BifKind::Include)
    }

    /// All that is read below a play or an include of this file.
    fn reads_below(&mut self, call: Bif<'a>) -> Rc<Reads<'a>> {
        if let Some(known) = self.reads.get(call.source()) {
            return known.clone();
        }
        let mut reads = Reads::default();
        let mut visited = FxHashSet::default();
        let mut pending = vec![(self.file, call)];
        while let Some((file, call)) = pending.pop() {
            file.cx.give_way();
            let Some(bodies) = (self.fuel > 0).then(|| bodies_run_by(file, call)).flatten() else {
                reads.is_open = true;
                continue;
            };
            for (home, body) in bodies.into_iter().filter(|(home, body)| visited.insert((home.path(), body.span()))) {
                for bif in body.descendants() {
                    if self.note(bif, &mut reads) {
                        pending.push((home, bif));
                    }
                }
            }
        }
        self.reads.entry(call.source()).or_insert(Rc::new(reads)).clone()
    }

    pub(super) fn check_block(&mut self, lint: &mut Lint<'a>, code: Bif<'a>) {
        let passed: Vec<Passed> = params_set_by(code).collect();
        if passed.is_empty() || self.fuel == 0 {
            return;
        }
        check_repeated(lint, code);
        let mut reads = Reads { names: FxHashSet::default(), is_open: code.has(Modifier::Scope) };
        if reads.is_open {
            self.lasting.extend(passed.iter().map(|&(name, _)| name));
        }
        for bif in code.code().descendants() {
            if self.note(bif, &mut reads) {
                let below = self.reads_below(bif);
                self.fuel = self.fuel.saturating_sub(below.names.len());
                reads.names.extend(&below.names);
                reads.is_open |= below.is_open;
            }
        }
        if passed.iter().all(|(name, _)| reads.names.contains(name)) {
            return;
        }
        let plays: Vec<Bif> = code.code().bifs().filter(|bif| is_play(*bif)).collect();
        let callee = match plays[..] {
            [play] => name_of(play).map(|name| format!("the snippet {}", quoted(name))),
            _ => None,
        };
        let File { cx, index, .. } = self.file;
        let is_read_anywhere = |name: &str| index.spread(cx, Namespace::Param, Role::Uses, name) > 0;
        parameters::check_unused(lint, callee.as_deref().unwrap_or("this block"), &passed, &reads, is_read_anywhere);
    }

    pub(super) fn check_play(&mut self, lint: &mut Lint<'a>, play: Mention<'a>) {
        let Some(snippet) = name_of(play.bif).filter(|_| self.fuel > 0) else { return };
        if !self.required.contains_key(snippet) {
            let required = self.required_by(snippet).unwrap_or_default();
            self.required.insert(snippet, required.into());
        }
        let mut missing = self.required[snippet].to_vec();
        if missing.is_empty() {
            return;
        }
        for code in play.bif.ancestors().filter(|outer| outer.kind() == Some(BifKind::Code)) {
            for (passed, _) in params_set_by(code) {
                // A slip is reported as the param that nothing reads.
                missing.retain(|name| *name != passed && likeness::likeness(passed, name).is_none());
            }
        }
        missing.retain(|name| !self.lasting.contains(name));
        // Only now are other plays looked at, so that an edit to one of them seldom has this file checked again.
        missing.retain(|name| self.is_usual(snippet, name));
        if !missing.is_empty() {
            parameters::report_missing(lint, &format!("the snippet {}", quoted(snippet)), play.name.span(), missing);
        }
    }

    /// The params that a snippet always reads, and has no default for.
    fn required_by(&mut self, snippet: &'a str) -> Option<Vec<&'a str>> {
        let file = self.file;
        if file.index.spread(file.cx, Namespace::Snippet, Role::Defines, snippet) != 1 {
            return None;
        }
        let [(_, definition)] = find(file, Namespace::Snippet, Role::Defines, snippet)?[..] else { return None };
        let mut names = Vec::new();
        let mut optional = FxHashSet::default();
        for bif in definition.code().descendants().filter(|bif| bif.kind() == Some(BifKind::Param)) {
            let Some(name) = name_of(bif) else { continue };
            if sets_param(bif) || is_tested(bif) || is_a_class(bif) {
                optional.insert(name);
            } else if always_runs(bif) {
                names.push(name);
            }
        }
        names.sort_unstable();
        names.dedup();
        names.retain(|name| !optional.contains(name) && !variables::is_inherited(file.cx, "params", name));
        Some(names)
    }

    /// Whether at least half of a snippet's plays pass a param, and no block further out may.
    fn is_usual(&mut self, snippet: &str, name: &str) -> bool {
        let file = self.file;
        let Some(plays) = find(file, Namespace::Snippet, Role::Uses, snippet) else { return false };
        let setters = find(file, Namespace::Param, Role::Defines, name).unwrap_or_default();
        self.fuel = self.fuel.saturating_sub(setters.len() + plays.len());
        let plays_it = |bif: Bif| is_play(bif) && name_of(bif) == Some(snippet);
        let mut own = 0;
        for (home, code) in setters.iter().filter_map(|(home, setter)| Some((*home, setter.parent()?))) {
            if code.code().descendants().any(plays_it) {
                own += 1;
            } else if may_lead_to(home, code, snippet) {
                return false;
            }
        }
        own > 0 && own * 2 >= plays.len()
    }
}

/// Whether a block may play a snippet through others. It is taken to, unless all that it plays ends there.
fn may_lead_to(file: File, code: Bif, snippet: &str) -> bool {
    let runs_more = |bif: Bif| is_play(bif) || bif.kind() == Some(BifKind::Include);
    code.code().descendants().filter(|bif| runs_more(*bif)).any(|call| {
        let bodies = if is_play(call) && name_of(call) != Some(snippet) { bodies_run_by(file, call) } else { None };
        bodies.is_none_or(|bodies| bodies.iter().any(|(_, body)| body.descendants().any(runs_more)))
    })
}

/// Two values for one param, with nothing between them that could read the first.
fn check_repeated(lint: &mut Lint, code: Bif) {
    let mut run = Vec::new();
    for bif in code.code().bifs() {
        let may_read = !sets_param(bif)
            || bif
                .code()
                .descendants()
                .any(|inner| inner.kind() != Some(BifKind::Variable) && inner.kind() != Some(BifKind::Trans));
        if may_read {
            parameters::check_repeated(lint, run.drain(..));
        }
        if let Some(name) = name_of(bif).filter(|_| sets_param(bif)) {
            run.push((name, mentions::subject(bif).span()));
        }
    }
    parameters::check_repeated(lint, run);
}

/// Whether a read has a default, or is what a condition tests.
fn is_tested(read: Bif) -> bool {
    let tests_it = |outer: Bif| {
        matches!(outer.kind(), Some(BifKind::Eval | BifKind::Same | BifKind::Contains | BifKind::Allow))
            && outer.parameters().is_some_and(|tested| tested.span().covers(read.span()))
    };
    has_fallback(read) || read.ancestors().any(tests_it)
}

/// Whether a read adds to an element's classes, where nothing is as good as a name.
fn is_a_class(read: Bif) -> bool {
    let before = &read.content().file_text()[..read.span().start()];
    let nearby = &before[before.floor_char_boundary(before.len().saturating_sub(300))..];
    nearby.rsplit_once('"').is_some_and(|(attribute, _)| attribute.ends_with("class="))
}

/// Whether a BIF runs whenever the snippet or the file around it does.
fn always_runs(bif: Bif) -> bool {
    use BifKind::*;
    let mut around = bif.ancestors().take_while(|outer| outer.kind() != Some(Snippet) || outer.arrow().is_none());
    !around.any(|outer| {
        matches!(outer.kind(), Some(Array | Bool | Coalesce | Contains | Defined | Each | Else | Eval | Filled | Same))
    })
}

fn is_ever_set(file: File, name: &str) -> bool {
    let File { cx, index, .. } = file;
    index.spread(cx, Namespace::Param, Role::Defines, name) > 0
        || index.computed_names(cx, Namespace::Param, Role::Defines).may_give(name)
        || variables::is_inherited(cx, "params", name)
}

/// For a param that is read and never set: the one that was meant, if the project has that more often.
fn meant_by_read<'a>(file: File<'a>, name: &str) -> Option<&'a str> {
    if is_ever_set(file, name) {
        return None;
    }
    let mentions = |name: &str| -> usize {
        let found = [Role::Defines, Role::Uses].map(|role| find(file, Namespace::Param, role, name));
        found.iter().map(|found| found.as_ref().map_or(MOST_FILES, Vec::len)).sum()
    };
    let set = file.index.alike(file.cx, Namespace::Param, Role::Defines, name);
    let commoner = set.into_iter().filter(|meant| mentions(meant) > mentions(name));
    Some(likeness::nearest(name, commoner, Likeness::Faint)?.meant)
}

pub(super) fn check_read(lint: &mut Lint, read: Mention) {
    let file = lint.file;
    let Some(name) = name_of(read.bif).filter(|name| !name.is_empty() && !is_ever_set(file, name)) else { return };
    let message = format!("no file sets the param {}, so this prints nothing", quoted(name));
    if let Some(meant) = meant_by_read(file, name) {
        lint.report_slip(&MISSING_PARAMETER, read.name.span(), message, meant).at_level(Severity::Warning);
        return;
    }
    // A snippet that nothing plays yet has had no chance to be passed anything.
    let snippet = read.bif.ancestors().find(|outer| outer.kind() == Some(BifKind::Snippet) && outer.arrow().is_some());
    let is_played = |name| file.index.spread(file.cx, Namespace::Snippet, Role::Uses, name) > 0;
    let has_a_slip_for_it = || !file.index.alike(file.cx, Namespace::Param, Role::Defines, name).is_empty();
    let is_called = match snippet {
        Some(snippet) => name_of(snippet).is_some_and(is_played),
        None => !file.includers().all(|other| other == file),
    };
    if is_called && always_runs(read.bif) && !is_tested(read.bif) && !has_a_slip_for_it() {
        lint.report(&MISSING_PARAMETER, read.name.span(), format!("{message}; pass it, or add an `else`"));
    }
}
