use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;

use crate::base::Rule;
use crate::base::spelling::Suggestion;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Info,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "info",
            Severity::Hint => "hint",
        }
    }

    pub fn fails_the_run(self) -> bool {
        self <= Severity::Warning
    }
}

/// A span of a file, whose path is absolute.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub path: Arc<Path>,
    pub span: Span,
}

/// Paths are normalised here, and their bytes are much quicker to hash than their parts.
impl std::hash::Hash for Place {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        hasher.write(self.path.as_os_str().as_encoded_bytes());
        self.span.hash(hasher);
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Related {
    pub place: Place,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub place: Place,
    pub text: String,
}

/// Edits to the project. Files in `created` are made, empty, before `edits` apply.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    pub created: Vec<Arc<Path>>,
    pub edits: Vec<Edit>,
    /// Files that move afterwards, each from the first path to the second.
    pub moved: Vec<[Arc<Path>; 2]>,
}

impl Change {
    pub(crate) fn edit(place: Place, text: impl Into<String>) -> Change {
        Change::default().and(place, text)
    }

    pub(crate) fn and(mut self, place: Place, text: impl Into<String>) -> Change {
        self.edits.push(Edit { place, text: text.into() });
        self
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub change: Change,
    /// Whether it keeps the meaning or repairs a certain error, so that it may be applied unasked.
    /// A safe fix is a single edit of the diagnostic's own file.
    pub is_safe: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub rule: &'static Rule,
    pub severity: Severity,
    pub message: String,
    pub place: Place,
    pub related: Vec<Related>,
    /// Whether `related` is the path that data takes to get here, from its source.
    pub is_flow: bool,
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    pub(crate) fn new(rule: &'static Rule, place: Place, message: impl Into<String>) -> Diagnostic {
        let (related, fixes) = (Vec::new(), Vec::new());
        Diagnostic { rule, severity: rule.severity, message: message.into(), place, related, is_flow: false, fixes }
    }

    /// For a word that is wrong. With a suggestion, the message ends in it and a fix writes it; else in `advice`.
    pub(crate) fn for_word(
        rule: &'static Rule,
        place: Place,
        message: String,
        near: Option<Suggestion>,
        advice: &str,
    ) -> Diagnostic {
        let Some(Suggestion { name, is_certain }) = near else {
            return Diagnostic::new(rule, place, format!("{message}; {advice}"));
        };
        let mut found = Diagnostic::new(rule, place.clone(), format!("{message}; did you mean `{name}`?"));
        found.fix(format!("Change to `{name}`"), place.span, name, is_certain);
        found
    }

    pub(crate) fn at_level(&mut self, severity: Severity) -> &mut Diagnostic {
        self.severity = severity;
        self
    }

    pub(crate) fn relate(&mut self, place: Place, message: impl Into<String>) -> &mut Diagnostic {
        self.related.push(Related { place, message: message.into() });
        self
    }

    pub(crate) fn offer(&mut self, title: impl Into<String>, change: Change, is_safe: bool) -> &mut Diagnostic {
        self.fixes.push(Fix { title: title.into(), change, is_safe });
        self
    }

    /// Offers to replace a span of the diagnostic's own file.
    pub(crate) fn fix(
        &mut self,
        title: impl Into<String>,
        span: Span,
        text: impl Into<String>,
        is_safe: bool,
    ) -> &mut Diagnostic {
        let place = Place { path: self.place.path.clone(), span };
        self.offer(title, Change::edit(place, text), is_safe)
    }

    /// Makes a suggested name also replace its twin in a closing tag, if there is one.
    pub(crate) fn repeat_fix_at(&mut self, twin: Option<Span>) -> &mut Diagnostic {
        if let (Some(span), Some(fix)) = (twin, self.fixes.first_mut()) {
            let text = fix.change.edits[0].text.clone();
            fix.change.edits.push(Edit { place: Place { path: self.place.path.clone(), span }, text });
            fix.is_safe = false;
        }
        self
    }
}

/// The edits of the safe fixes among one file's diagnostics, in order. Of edits that touch, only the first is taken.
pub fn safe_edits(diagnostics: &[Diagnostic]) -> Vec<Edit> {
    let fixes = diagnostics.iter().filter_map(|diagnostic| diagnostic.fixes.iter().find(|fix| fix.is_safe));
    let mut edits: Vec<Edit> = fixes.flat_map(|fix| &fix.change.edits).cloned().collect();
    edits.sort_by_key(|edit| edit.place.span);
    edits.dedup_by(|next, kept| next.place.span.start() <= kept.place.span.end());
    edits
}

/// `edits` must be in order, and must not overlap.
pub fn apply_edits(text: &str, edits: &[Edit]) -> String {
    let (mut edited, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        edited.extend([&text[copied..edit.place.span.start()], &edit.text]);
        copied = edit.place.span.end();
    }
    edited + &text[copied..]
}
