//! How far a project is translated.

use std::path::Path;
use std::sync::Arc;

use crate::base::Place;

#[derive(Debug, Default)]
pub struct Translated {
    /// By name.
    pub languages: Vec<Progress>,
    /// How many keys are computed, and so are known only from what some language has.
    pub computed_keys: usize,
    /// The locales that cannot be read. What they may translate counts as lacking.
    pub unreadable: Vec<Arc<Path>>,
}

#[derive(Debug)]
pub struct Progress {
    pub language: String,
    /// Whether the keys are written in it, so that it needs entries only for references.
    pub is_source: bool,
    /// How many different keys it needs.
    pub needed: usize,
    /// In the order of their places.
    pub lacking: Vec<LackingText>,
}

#[derive(Debug)]
pub struct LackingText {
    pub key: String,
    /// Where a template shows it untranslated or, if none writes it out, where another language has it.
    pub place: Place,
    /// Its empty entry.
    pub pending: Option<Place>,
}
