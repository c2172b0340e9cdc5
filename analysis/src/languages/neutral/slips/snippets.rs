//! Snippets that are misspelt where they are played, set or passed, and those whose file the page never includes.

use neutral_syntax::neutral::{BifKind, Item};
use neutral_syntax::{Span, quoted};
use rustc_hash::FxHashMap;

use crate::base::likeness::{self, Likeness, Slip};
use crate::base::spelling::{self, HOLE};
use crate::base::{Note, Rule, Severity};
use crate::languages::neutral::document::has_fallback;
use crate::languages::neutral::mentions::{self, Mention};
use crate::languages::neutral::reach::Files;
use crate::languages::neutral::rules::{Lint, unknown_snippet, unused_snippet};
use crate::languages::neutral::{File, Neutral, variables};
use crate::lints::checks::evidence::Evidence;
use crate::lints::rules::{MISSPELT_DEFINITION, unused_file};
use crate::model::{Namespace, Role};

pub(in crate::languages::neutral) static NOT_INCLUDED: Rule = Rule {
    name: "snippet-not-included",
    severity: Severity::Info,
    summary: "A snippet is set only in files that its page never includes.",
    explanation: "It prints nothing. The page is every file that can include this one, with all that those include. \
                  A play with an `else` is optional, and so is one that `eval` tests. A file that the application \
                  may load by itself counts as included: its name stands in the application's code, or a recorded \
                  page reaches it along with this one.",
    notes: &[Note {
        bad: "//- page.ntpl\n<h1>Sign in</h1>{:snip; form :}\n//- snippets.ntpl\n{:snip; form >> <hr> :}",
        good: "//- page.ntpl\n{:include; #/snippets.ntpl :}<h1>Sign in</h1>{:snip; form :}\n\
               //- snippets.ntpl\n{:snip; form >> <hr> :}",
        ..Note::on("neutral")
    }],
};

/// A name that more files set is a slot, which pages may leave empty.
const MOST_DEFINERS: usize = 8;
/// Of the names with holes, and of the reads of one param.
const MOST_COMPARED: usize = 200;
/// A shorter fixed start of a computed name says too little.
const LEAST_PREFIX: usize = 4;

#[derive(Default)]
pub(super) struct Checker<'a> {
    below: Option<Option<Files<'a>>>,
    mates: Option<Option<Files<'a>>>,
    /// For each name that is played, a file that sets it, if none of those is included.
    absent: FxHashMap<&'a str, Option<File<'a>>>,
    /// How many definitions and computed names have been compared with others.
    compared: usize,
}

fn spread(file: File, role: Role, name: &str) -> usize {
    file.index.spread(file.cx, Namespace::Snippet, role, name)
}

fn is_supplied(file: File, name: &str) -> bool {
    variables::is_inherited(file.cx, "snippets", name) || file.cx.application_words().has(name)
}

/// The start of `name` that is one slip from `prefix`.
fn start_like<'n>(name: &'n str, prefix: &str) -> Option<&'n str> {
    let mut starts = (prefix.len().saturating_sub(1)..=prefix.len() + 1).filter_map(|length| name.get(..length));
    let is_slip = |start: &&str| {
        start.bytes().last() == prefix.bytes().last() && likeness::likeness(start, prefix) >= Some(Likeness::Faint)
    };
    starts.find(is_slip).filter(|_| prefix.len() >= LEAST_PREFIX)
}

/// The snippet that a name which no file sets was meant to be.
fn meant_by<'a>(file: File<'a>, name: &str, least: Likeness) -> Option<Slip<'a>> {
    let mut candidates = file.index.alike(file.cx, Namespace::Snippet, Role::Defines, name);
    // If several files agree on this name, and none plays the other, the definition is the slip.
    candidates.retain(|meant| spread(file, Role::Uses, name) < 2 || spread(file, Role::Uses, meant) > 0);
    likeness::nearest(name, candidates, least).filter(|_| !is_supplied(file, name))
}

fn report_unknown<'l>(lint: &'l mut Lint, name: &str, span: Span, meant: &str) -> &'l mut crate::base::Diagnostic {
    let message = format!("no file sets the snippet `{}`, so this prints nothing", spelling::shown(name));
    lint.report_slip(&unknown_snippet::RULE, span, message, meant).at_level(Severity::Warning)
}

impl<'a> Checker<'a> {
    fn may_compare(&mut self) -> bool {
        self.compared += 1;
        self.compared <= spelling::MOST_GUESSES
    }

    pub(super) fn check_play(&mut self, lint: &mut Lint<'a>, evidence: &mut Evidence<'a, Neutral>, play: Mention<'a>) {
        let file = lint.file;
        let (name, span) = (play.name.source(), play.name.span());
        if play.name.literal().is_none_or(|literal| literal != name) {
            if self.may_compare() {
                check_computed_play(lint, play);
            }
            return;
        }
        let is_optional = has_fallback(play.bif) || unknown_snippet::is_tested(play.bif);
        let patterns = file.index.computed_names(file.cx, Namespace::Snippet, Role::Defines);
        if spread(file, Role::Defines, name) > 0 {
            if !is_optional && !patterns.may_give(name) {
                self.check_included(lint, name, span);
            }
            return;
        }
        if !self.may_compare() {
            return;
        }
        let pattern = patterns.patterns_for(name).into_iter().max_by_key(|pattern| pattern.len());
        let is_in_doubt = is_optional || pattern.is_some();
        // What fills the hole of `error:{:;field:}` is a name that the project should know from elsewhere.
        let filling = pattern.and_then(|pattern| name.strip_prefix(pattern.strip_suffix(HOLE)?));
        if filling.is_some_and(|filling| filling != name && evidence.is_given(filling)) {
            return;
        }
        // A name that is only played and one that is only set belong together, however faint their likeness.
        let is_convincing = |slip: &Slip| {
            !is_in_doubt || slip.likeness > Likeness::Doubtful || !unused_snippet::may_be_played(file, slip.meant)
        };
        if let Some(slip) = meant_by(file, name, Likeness::Doubtful).filter(is_convincing) {
            // `item` and `items` may both be meant, and the application may set one of them.
            let is_unsure = slip.likeness == Likeness::Doubtful && spread(file, Role::Uses, slip.meant) > 0;
            let level = if is_unsure && !file.cx.settings.has_schema { Severity::Info } else { Severity::Warning };
            report_unknown(lint, name, span, slip.meant).at_level(level);
        } else if let Some(filling) = filling.filter(|filling| *filling != name) {
            if let Some((meant, level)) = evidence.meant_by_word(filling) {
                report_unknown(lint, name, Span::of(filling, file.text()), meant).at_level(level);
            }
        } else if pattern.is_none() && !is_supplied(file, name) {
            let prefixes = patterns.iter().take(MOST_COMPARED).map(spelling::fixed_prefix);
            if let Some((start, prefix)) =
                prefixes.filter_map(|prefix| Some((start_like(name, prefix)?, prefix))).next()
            {
                report_unknown(lint, name, span, &format!("{prefix}{}", &name[start.len()..]));
            }
        }
    }

    fn check_included(&mut self, lint: &mut Lint<'a>, name: &'a str, span: Span) {
        let file = lint.file;
        if !self.absent.contains_key(name) {
            let home = self.absent_home(file, name);
            self.absent.insert(name, home);
        }
        let Some(home) = self.absent[name] else { return };
        let message = format!(
            "the snippet {} is set in `{}`, which this page never includes, so this prints nothing; include it first",
            quoted(name),
            file.cx.shown(home.path())
        );
        let definitions = file.index.find(file.cx, Namespace::Snippet, Role::Defines, name);
        let found = lint.report(&NOT_INCLUDED, span, message);
        for (home, definition) in definitions {
            found.relate(home.source.place(mentions::subject(definition).span()), "it is set here");
        }
    }

    fn absent_home(&mut self, file: File<'a>, name: &str) -> Option<File<'a>> {
        let File { cx, index, .. } = file;
        if index.count(cx, Namespace::Snippet, Role::Defines, name) > MOST_DEFINERS {
            return None;
        }
        let homes = index.paths_with(cx, Namespace::Snippet, Role::Defines, name);
        let has_one = |files: &Files| homes.iter().any(|home| files.has(home));
        if homes.contains(&file.path()) || has_one(self.below.get_or_insert_with(|| file.below()).as_ref()?) {
            return None;
        }
        if has_one(self.mates.get_or_insert_with(|| file.page_mates()).as_ref()?) || is_supplied(file, name) {
            return None;
        }
        let homes: Vec<File> = homes.into_iter().filter_map(|home| index.file(cx, home)).collect();
        // A layout plays slots that only some of its pages fill.
        let fills_a_slot = |home: &File| home.page_mates().is_some_and(|mates| mates.has(file.path()));
        if homes.iter().any(|home| may_be_added_by_application(file, *home) || fills_a_slot(home)) {
            return None;
        }
        homes.first().copied()
    }

    pub(super) fn check_definition(&mut self, lint: &mut Lint<'a>, definition: Mention<'a>) {
        let file = lint.file;
        let File { cx, index, .. } = file;
        let name = definition.name.source();
        let is_written_out = definition.name.literal().is_some_and(|literal| literal == name);
        if !is_written_out || spread(file, Role::Uses, name) > 0 || !self.may_compare() {
            return;
        }
        let is_meant = |played: &&str| match spread(file, Role::Defines, played) {
            // A lone play of an unknown name is reported where it stands.
            0 => spread(file, Role::Uses, played) > 1,
            _ if likeness::likeness(name, played) == Some(Likeness::Clear) => true,
            _ => !index.paths_with(cx, Namespace::Snippet, Role::Defines, played).contains(&file.path()),
        };
        let played = index.alike(cx, Namespace::Snippet, Role::Uses, name).into_iter().filter(is_meant);
        let by_name = likeness::nearest(name, played, Likeness::Doubtful).map(|slip| slip.meant.to_owned());
        let by_pattern = || {
            let patterns = index.computed_names(cx, Namespace::Snippet, Role::Uses).iter().take(MOST_COMPARED);
            let mut corrected = patterns.filter_map(|pattern| {
                let prefix = spelling::fixed_prefix(pattern);
                let whole = format!("{prefix}{}", &name[start_like(name, prefix)?.len()..]);
                spelling::can_be(pattern, &whole).then_some(whole)
            });
            corrected.find(|whole| !cx.application_words().has(likeness::odd_word(name, whole)))
        };
        if let Some(meant) = by_name.or_else(by_pattern).filter(|_| !unused_snippet::may_be_played(file, name)) {
            let message = format!("nothing plays the snippet {}", quoted(name));
            lint.report_slip(&MISSPELT_DEFINITION, definition.name.span(), message, &meant);
        }
    }
}

/// Applications build pages from parts too, as when they supply a snippet that includes each plugin's first file.
fn may_be_added_by_application(file: File, home: File) -> bool {
    let pages = file.cx.pages_reaching(file.path());
    let is_shared = |page| pages.iter().any(|own| std::sync::Arc::ptr_eq(own, page));
    if file.cx.pages_reaching(home.path()).iter().any(is_shared) {
        return true;
    }
    let Some(above) = home.above() else { return true };
    let is_part = |top: &File| match top.is_snippet_file() {
        true => unused_file::is_loaded_from_outside(*top),
        false => !top.prints_a_page(),
    };
    above.tops.iter().any(is_part)
}

/// A name with a fixed start that no snippet has.
fn check_computed_play(lint: &mut Lint, play: Mention) {
    let File { cx, index, .. } = lint.file;
    let Some(Item::Text(span)) = play.name.items().next() else { return };
    let prefix = &lint.file.text()[span];
    let fixed = index.fixed_names(cx, Namespace::Snippet, Role::Defines);
    let computed = index.computed_names(cx, Namespace::Snippet, Role::Defines);
    let start = format!("{prefix}{HOLE}");
    if fixed.near(&start).chain(computed.near(&start)).next().is_some() {
        return;
    }
    let mut names = fixed.neighbours(prefix).chain(computed.iter().take(MOST_COMPARED));
    if let Some(meant) = names.find_map(|name| start_like(name, prefix))
        && !cx.application_words().has(likeness::odd_word(prefix, meant))
    {
        report_unknown(lint, &play.spelling(), span, meant);
    }
}

/// A param's value that becomes the name of a snippet, as in `{:snip; {:param; form :}-fields :}`.
pub(super) fn check_passed_name(lint: &mut Lint, param: Mention) {
    let file = lint.file;
    let File { cx, index, .. } = file;
    let value = param.bif.code().trim_trivia();
    let is_name = value.literal().is_some_and(|text| !text.is_empty() && !text.contains(char::is_whitespace));
    let has_computed_plays = index.computed_names(cx, Namespace::Snippet, Role::Uses).iter().next().is_some();
    if !is_name
        || !has_computed_plays
        || index.count(cx, Namespace::Param, Role::Uses, param.name.source()) > MOST_DEFINERS
    {
        return;
    }
    for (_, read) in index.find(cx, Namespace::Param, Role::Uses, param.name.source()).into_iter().take(MOST_COMPARED) {
        let play = read.parent().filter(|play| play.kind() == Some(BifKind::Snippet) && play.arrow().is_none());
        let Some(play) = play.filter(|play| play.content().bifs().count() == 1) else { continue };
        let pattern = mentions::spelling(mentions::subject(play));
        let Some((before, after)) = pattern.split_once(HOLE) else { continue };
        let name = format!("{before}{}{after}", value.source());
        if index.may_mention(cx, Namespace::Snippet, Role::Defines, &name) {
            continue;
        }
        let slip = meant_by(file, &name, Likeness::Faint);
        if let Some(meant) = slip.and_then(|slip| slip.meant.strip_prefix(before)?.strip_suffix(after)) {
            report_unknown(lint, &name, value.span(), meant);
            return;
        }
    }
}
