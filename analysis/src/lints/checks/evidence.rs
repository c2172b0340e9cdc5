//! What the rest of a project says about a word in a variable's name, where no schema has the last word.

use std::cell::LazyCell;

use neutral_syntax::{Span, quoted};
use rustc_hash::FxHashMap;

use crate::base::likeness::{self, Likeness, Slip};
use crate::base::{Severity, spelling, words};
use crate::lints::Lint;
use crate::lints::rules::{MISSPELT_DEFINITION, UNKNOWN_VARIABLE};
use crate::model::{File, Indexed, Namespace, Role};

type Counts<'a> = FxHashMap<&'a str, usize>;

/// The keys that one file reads.
pub(crate) struct Evidence<'a, L: Indexed> {
    file: File<'a, L>,
    /// How often each is read. Only a doubtful word needs them counted.
    reads: LazyCell<Counts<'a>, Box<dyn FnOnce() -> Counts<'a> + 'a>>,
    /// The word that is being judged as if it were read once.
    supposed: Option<&'a str>,
    /// Names that the language itself gives.
    built_in: Vec<&'static str>,
    /// For each key that was looked up in the whole project, what it is a slip of.
    verdicts: FxHashMap<&'a str, Option<(&'a str, Severity)>>,
    /// How many more words may be compared with others.
    patience: usize,
}

impl<'a, L: Indexed> Evidence<'a, L> {
    pub(crate) fn new(
        file: File<'a, L>,
        keys: impl FnOnce() -> Vec<&'a str> + 'a,
        built_in: Vec<&'static str>,
    ) -> Self {
        let count = || {
            let mut reads = Counts::default();
            for key in keys() {
                *reads.entry(key).or_default() += 1;
            }
            reads
        };
        Evidence {
            file,
            reads: LazyCell::new(Box::new(count)),
            supposed: None,
            built_in,
            verdicts: FxHashMap::default(),
            patience: spelling::MOST_GUESSES,
        }
    }

    fn reads_here(&self, word: &str) -> usize {
        if self.supposed == Some(word) { 1 } else { self.reads.get(word).copied().unwrap_or_default() }
    }

    /// In how many files it is read, up to two.
    fn readers(&self, word: &str) -> usize {
        self.file.index.spread(self.file.cx, Namespace::Word, Role::Uses, word)
    }

    pub(crate) fn is_given(&self, word: &str) -> bool {
        self.file.index.spread(self.file.cx, Namespace::Word, Role::Defines, word) > 0
            || self.built_in.contains(&word)
            || self.file.cx.application_words().has(word)
    }

    /// Whether the file has the word where it is not read: in a query, say, or in its prose.
    fn is_written_besides(&self, word: &str) -> bool {
        words::count(self.file.text(), word) > self.reads_here(word)
    }

    fn may_compare(&mut self) -> bool {
        self.patience = self.patience.saturating_sub(1);
        self.patience > 0
    }

    /// Reports a key that the data lacks, if it is a slip. `siblings` are the keys that are known in its place, and
    /// `are_declared` says that a schema lists them.
    pub(crate) fn check_key(
        &mut self,
        lint: &mut Lint<'a, L>,
        (key, span): (&'a str, Span),
        siblings: &[&str],
        are_declared: bool,
    ) {
        if !words::can_be_misspelt(key) || self.patience == 0 {
            return;
        }
        let sibling = likeness::nearest(key, siblings.iter().copied(), Likeness::Faint);
        if let Some(slip) = sibling.filter(|slip| self.means_sibling(key, slip, are_declared)) {
            let message = format!("nothing gives {} here", quoted(key));
            lint.report_slip(&UNKNOWN_VARIABLE, span, message, slip.meant);
            return;
        }
        if !self.verdicts.contains_key(key) {
            let verdict = self.slip_in_project(key);
            self.verdicts.insert(key, verdict);
        }
        if let Some((meant, level)) = self.verdicts[key] {
            let message = format!("nothing in the project gives {}, and no other file reads it", quoted(key));
            lint.report_slip(&UNKNOWN_VARIABLE, span, message, meant).at_level(level);
        }
    }

    /// What a word in some other kind of name is a slip of, and how sure that is.
    pub(crate) fn meant_by_word(&mut self, word: &'a str) -> Option<(&'a str, Severity)> {
        if !words::can_be_misspelt(word) || self.readers(word) > 0 {
            return None;
        }
        self.supposed = Some(word);
        let verdict = self.slip_in_project(word);
        self.supposed = None;
        verdict
    }

    fn means_sibling(&mut self, key: &str, slip: &Slip, are_declared: bool) -> bool {
        if !self.may_compare() {
            return false;
        }
        if are_declared && key.eq_ignore_ascii_case(slip.meant) {
            return true;
        }
        let is_habit = self.readers(key) > 1 && !(are_declared && slip.likeness == Likeness::Clear);
        let blames_definition = !are_declared && self.is_definition_at_fault(slip.meant, key);
        !is_habit && !blames_definition && !self.is_given(key) && !self.is_written_besides(key)
    }

    /// Of a name that is only set and one that is only read, the rarer is the slip.
    fn is_definition_at_fault(&self, set: &str, read: &str) -> bool {
        self.reads_here(read) > 1 && self.readers(set) == 0 && words::count(self.file.text(), set) == 1
    }

    fn slip_in_project(&mut self, key: &'a str) -> Option<(&'a str, Severity)> {
        let File { cx, index, .. } = self.file;
        if self.readers(key) > 1 || self.is_given(key) || !self.may_compare() {
            return None;
        }
        let mut candidates = index.alike(cx, Namespace::Word, Role::Defines, key);
        candidates.extend(index.alike(cx, Namespace::Word, Role::Uses, key));
        candidates.extend(cx.application_words().given.neighbours(key).chain(self.built_in.iter().copied()));
        // Constants and texts have the same words in other cases.
        candidates.retain(|meant| likeness::likeness(key, meant).is_some() && !meant.eq_ignore_ascii_case(key));
        if candidates.is_empty() || self.is_written_besides(key) {
            return None;
        }
        candidates.retain(|meant| !self.is_definition_at_fault(meant, key));
        let is_established = |meant: &&str| {
            self.readers(meant) > 1 || self.reads_here(meant) > self.reads_here(key) || self.is_given(meant)
        };
        let (established, others): (Vec<&str>, Vec<&str>) = candidates.into_iter().partition(is_established);
        if let Some(Slip { meant, likeness }) = likeness::nearest(key, established, Likeness::Faint) {
            let is_sure = likeness == Likeness::Clear || self.reads_here(meant) > 0;
            return Some((meant, if is_sure { Severity::Warning } else { Severity::Info }));
        }
        // Either of the two may be the wrong one.
        let rivals = others.into_iter().filter(|meant| self.reads_here(key) == 1 || self.reads_here(meant) > 1);
        Some((likeness::nearest(key, rivals, Likeness::Clear)?.meant, Severity::Info))
    }

    /// Reports a variable that is set and never read, if it is a slip of one for which `is_read_in_reach` holds.
    pub(crate) fn check_binding(
        &mut self,
        lint: &mut Lint<'a, L>,
        (name, span): (&str, Span),
        is_read_in_reach: impl Fn(&str) -> bool,
    ) {
        let File { cx, index, .. } = self.file;
        if !words::can_be_misspelt(name) || self.readers(name) > 0 || !self.may_compare() {
            return;
        }
        let mut candidates = index.alike(cx, Namespace::Word, Role::Uses, name);
        // A lone read of a name that nothing gives is reported where it stands.
        let is_lone = |read: &str| self.reads_here(read) == 1 && self.readers(read) == 1 && !self.is_given(read);
        candidates.retain(|read| !is_lone(read) && is_read_in_reach(read));
        if let Some(slip) = likeness::nearest(name, candidates, Likeness::Faint)
            && words::count(self.file.text(), name) == 1
        {
            lint.report_slip(&MISSPELT_DEFINITION, span, format!("nothing reads {}", quoted(name)), slip.meant);
        }
    }
}
