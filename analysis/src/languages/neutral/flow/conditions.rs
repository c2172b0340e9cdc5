//! What Neutral's conditions ask.

use std::borrow::Cow;
use std::mem::discriminant;

use neutral_syntax::neutral::{Bif, BifKind, Modifier, names};

use super::Flow;
use super::scope::Slot;
use crate::base::context::fingerprint;
use crate::base::spelling;
use crate::flow::{Condition, Kind, Value};
use crate::languages::neutral::File;
use crate::model::Namespace;

impl Flow {
    /// `bif` asks what a BIF of this kind asks about a variable, which can have these names.
    pub(super) fn variable_condition(
        &mut self,
        file: File,
        bif: Bif,
        kind: BifKind,
        spellings: &[Cow<str>],
    ) -> Option<Condition> {
        let [name] = spellings else { return None };
        if spelling::is_computed(name) {
            return None;
        }
        // A variable only changes by being bound anew.
        let binding = self.scope.get(Slot::new(Namespace::Variable, names::keys(name).next()?));
        Some(condition(file, bif, fingerprint((discriminant(&kind), name, binding))))
    }
}

/// `bif` is a `same` or a `contains`, and these are its arguments.
pub(super) fn comparison(file: File, bif: Bif, left: &Value, right: &Value) -> Condition {
    let written = bif.parameters().map(|arguments| arguments.source());
    let kind = bif.kind().as_ref().map(discriminant);
    condition(file, bif, fingerprint((kind, written, identity(left), identity(right))))
}

/// Tells apart arguments that are written alike, such as one param in two calls.
fn identity(argument: &Value) -> &str {
    match argument.kind() {
        Some(Kind::Text(text)) => text.as_str(),
        Some(Kind::Data(data)) => &data.name,
        _ => "",
    }
}

fn condition(file: File, bif: Bif, key: u64) -> Condition {
    Condition { key, is_negated: bif.has(Modifier::Not), place: file.place(bif.span()) }
}
