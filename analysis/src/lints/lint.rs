//! The checks that need only a file's facts.

use neutral_syntax::catalogue::Category;
use neutral_syntax::parts::{Problem, ProblemKind, Word};
use neutral_syntax::{Span, quoted};
use rustc_hash::FxHashSet;

use crate::base::spelling::{self, Suggestion};
use crate::base::{Diagnostic, Rule};
use crate::flow::Trust;
use crate::flow::interpreter::{Flow, Interpreted};
use crate::lints::rules::{
    INCLUDE_CYCLE, INVALID_ARGUMENTS, MISREAD_SYNTAX, MISSING_FILE, ORPHANED_BRANCH, PARTIAL_INTERPOLATION,
    SYNTAX_ERROR, UNKNOWN_NAME, UNKNOWN_VARIABLE, UNSUPPORTED_PHP,
};
use crate::model::samples::Need;
use crate::model::variables::{PLACEHOLDERS, ROW, rooted, trust, values_at};
use crate::model::{Binding, Dialect, File, Link, LinkKind, Read};

/// A dialect with rules of its own.
pub(crate) trait Checked: Interpreted {
    fn check(lint: &mut Lint<Self>);
}

pub(crate) struct Lint<'a, D: Dialect> {
    pub(crate) file: File<'a, D>,
    pub(crate) found: Vec<Diagnostic>,
    guesses: usize,
}

pub(crate) fn check<D: Checked>(file: File<D>) -> Vec<Diagnostic> {
    let mut lint = Lint { file, found: Vec::new(), guesses: 0 };
    file.tree().parts().problems().iter().for_each(|problem| lint.problem(problem));
    file.facts().foreign.iter().for_each(|(category, name)| lint.foreign_name(*category, name));
    file.facts().links.iter().for_each(|link| lint.link(link));
    if knows_variables(file) {
        let page = file.descendants();
        // A component or a layout has what its callers give it, not the page's data.
        let own = file.facts().names.iter().filter(|_| D::PROFILE.has_global_names).filter_map(|name| name.definition);
        let mut own = Vec::from_iter(own);
        own.sort_by_key(|span| (span.start(), std::cmp::Reverse(span.end())));
        own.dedup_by(|inner, outer| outer.covers(*inner));
        let is_inside = |span: Span| {
            own[..own.partition_point(|own| own.start() <= span.start())].last().is_some_and(|own| own.covers(span))
        };
        file.facts().reads.iter().filter(|read| !is_inside(read.span())).for_each(|read| lint.variable(read, &page));
    }
    D::check(&mut lint);
    lint.found
}

/// Only schemas tell which variables there are, and only for a page: any other file also has its callers'.
pub(crate) fn knows_variables<D: Dialect>(file: File<D>) -> bool {
    file.cx.settings.has_schema && file.is_page()
}

pub(crate) fn syntax_errors<D: Dialect>(file: File<D>) -> Vec<Diagnostic> {
    let mut lint = Lint { file, found: Vec::new(), guesses: 0 };
    file.tree()
        .parts()
        .problems()
        .iter()
        .filter(|problem| problem.stops_rendering())
        .for_each(|problem| lint.problem(problem));
    lint.found
}

impl<'a, D: Interpreted> Lint<'a, D> {
    /// An interpreter for the file, whose findings are added to these.
    pub(crate) fn flow(&mut self) -> Flow<'a, '_, D> {
        Flow::new(self.file, &mut self.found)
    }
}

impl<D: Dialect> Lint<'_, D> {
    pub(crate) fn report(&mut self, rule: &'static Rule, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.found.push_mut(Diagnostic::new(rule, self.file.place(span), message))
    }

    /// Reports a word that is wrong, and offers the nearest of `names`. It is never changed unasked, because the
    /// application may know the word as it is.
    pub(crate) fn report_word<'n>(
        &mut self,
        rule: &'static Rule,
        word: &Word,
        message: String,
        names: impl IntoIterator<Item = &'n str>,
        advice: &str,
    ) -> &mut Diagnostic {
        self.guesses += 1;
        let near = (self.guesses <= spelling::MOST_GUESSES).then(|| spelling::suggest(&word.text, names)).flatten();
        let near = near.map(|near| Suggestion { is_certain: false, ..near });
        self.found.push_mut(Diagnostic::for_word(rule, self.file.place(word.span), message, near, advice))
    }

    fn problem(&mut self, problem: &Problem) {
        let rule = match problem.kind {
            ProblemKind::Syntax | ProblemKind::TooDeep => &SYNTAX_ERROR,
            ProblemKind::Arguments => &INVALID_ARGUMENTS,
            ProblemKind::Misread | ProblemKind::ReferenceBug => &MISREAD_SYNTAX,
            ProblemKind::Orphan => &ORPHANED_BRANCH,
            ProblemKind::PartlyComputed => &PARTIAL_INTERPOLATION,
            ProblemKind::Unsupported => &UNSUPPORTED_PHP,
        };
        let found = self.report(rule, problem.span, &problem.message);
        if let Some((span, text)) = &problem.repair {
            found.fix(format!("Change to {}", quoted(text)), *span, text, problem.stops_rendering());
        }
    }

    fn foreign_name(&mut self, category: Category, name: &Word) {
        let (custom, noun) = (self.file.cx.settings.config.custom.of(category), category.noun());
        if !custom.iter().any(|known| *known == *name.text) {
            let known =
                D::PROFILE.catalogue.of(category).map(|builtin| builtin.name).chain(custom.iter().map(String::as_str));
            let advice = match category {
                Category::Attribute => "it is copied to the page as it is".to_owned(),
                _ => format!("if your application adds it, list it under `custom.{noun}s` in neutral.toml"),
            };
            self.report_word(&UNKNOWN_NAME, name, format!("there is no {noun} {}", quoted(&name.text)), known, &advice);
        }
    }

    fn link(&mut self, link: &Link) {
        let (file, shown) = (self.file, quoted(&link.name));
        file.cx.give_way();
        if link.kind != LinkKind::Likely && file.resolve(&link.name).is_none() {
            let candidates = D::candidates(file.cx.settings, file.path(), &link.name);
            // What lies outside the project has not been seen.
            if candidates.iter().all(|path| path.starts_with(&file.cx.settings.root)) {
                let places = spelling::one_of(candidates.iter().map(|path| file.cx.shown(path)));
                let advice = if places.is_empty() {
                    "a name cannot lead out of its folder".to_owned()
                } else {
                    format!("it would be {places}")
                };
                self.report(&MISSING_FILE, link.span, format!("there is no file {shown}; {advice}"));
            }
        } else if link.cannot_recur && file.template(&link.name).is_some_and(|next| leads_to(next, file)) {
            self.report(
                &INCLUDE_CYCLE,
                link.span,
                format!("{shown} leads back to this file, so rendering fails; remove one of the links"),
            );
        }
    }

    fn variable(&mut self, read: &Read, page: &[File<D>]) {
        let (file, settings) = (self.file, self.file.cx.settings);
        file.cx.give_way();
        let path = rooted(&[(file, read.span().start())], page, Binding::path_of(&read.keys));
        let Some(path) = path.filter(|_| read.need > Need::Optional) else { return };
        let is_given = &*path[0] == PLACEHOLDERS || D::PROFILE.catalogue.find(Category::Variable, &path[0]).is_some();
        let known = (1..=path.len()).take_while(|&len| !values_at(&settings.data, &path[..len]).is_empty()).count();
        let Some(key) = (known + read.keys.len()).checked_sub(path.len()).and_then(|index| read.keys.get(index)) else {
            return;
        };
        let parents = values_at(&settings.data, &path[..known]);
        let has_fallback =
            D::PROFILE.sigil == "$" && path.len() > read.keys.len() && settings.data.get(&*read.keys[0].text).is_some();
        let is_method = ["items", "keys", "values"].contains(&&*key.text) || spelling::is_computed(&key.text);
        let is_request = trust::<D>(settings, &path.join(".")) == Trust::RawRequest;
        if !(is_given || has_fallback || is_method || is_request)
            && parents.iter().all(|parent| parent.as_object().is_some_and(|keys| known == 0 || !keys.is_empty()))
            && !(key.span == read.keys[0].span && is_key_of_a_row(file, page, key))
        {
            let names =
                parents.iter().filter_map(|parent| parent.as_object()).flat_map(|keys| keys.keys().map(String::as_str));
            let message = format!("the schemas have no {} here", quoted(&key.text));
            self.report_word(&UNKNOWN_VARIABLE, key, message, names, "add it to one, if the application gives it");
        }
    }
}

/// Whether a [`ROW`] around a variable has its name as a key, or is not known.
fn is_key_of_a_row<'a, D: Dialect>(file: File<'a, D>, page: &[File<'a, D>], name: &Word) -> bool {
    let around = |offset| file.local(ROW, offset);
    std::iter::successors(around(name.span.start()), |inner| around(inner.construct.start())).any(|binding| {
        let path = rooted(&[(file, binding.construct.start())], page, binding.source.clone());
        let rows = path.map(|path| values_at(&file.cx.settings.data, &path)).unwrap_or_default();
        rows.is_empty() || rows.iter().any(|row| row.get(&*name.text).is_some())
    })
}

/// Whether links that cannot recur lead from `start` to `goal`.
fn leads_to<'a, D: Dialect>(start: File<'a, D>, goal: File<'a, D>) -> bool {
    let (mut seen, mut waiting) = (FxHashSet::default(), vec![start]);
    while let Some(file) = waiting.pop() {
        if file == goal {
            return true;
        } else if seen.insert(file.path()) {
            waiting.extend(
                file.facts().links.iter().filter(|link| link.cannot_recur).filter_map(|link| file.template(&link.name)),
            );
        }
    }
    false
}
