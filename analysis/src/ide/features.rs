//! What an editor can ask about a file, whatever its language.

use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;

use super::{branches, completion, hints, navigation, recorded, rename, structure};
use crate::base::{Edit, Place};
use crate::model::answers::{Assist, Completion, Fold, Hint, Reference, Rename, Signature, Symbol, Token, Usages};
use crate::model::{Definition, File, Frontend};

pub(crate) trait Features {
    fn complete(&self, offset: usize) -> Vec<Completion>;
    fn definitions(&self, offset: usize) -> Vec<Place>;
    fn usages(&self, offset: usize) -> Usages;
    fn highlights(&self, offset: usize) -> Vec<Reference>;
    fn renamable(&self, offset: usize) -> Option<Span>;
    fn rename(&self, offset: usize, name: &str) -> Result<Rename, String>;
    fn hover(&self, offset: usize) -> Option<(Span, String)>;
    fn signature(&self, offset: usize) -> Option<Signature>;
    fn hints(&self, within: Span) -> Vec<Hint>;
    fn tokens(&self, within: Span) -> Vec<Token>;
    fn symbols(&self) -> Vec<Symbol>;
    fn folds(&self) -> Vec<Fold>;
    fn enclosing(&self, offset: usize) -> Vec<Span>;
    fn constructs_around(&self, offset: usize) -> Vec<Span>;
    fn constructs_to_explain(&self, offset: usize) -> Vec<Span>;
    fn links(&self) -> Vec<(Span, Arc<Path>)>;
    fn assists(&self, selection: Span) -> Vec<Assist>;
    fn format(&self) -> Option<Vec<Edit>>;
}

impl<L: Frontend> Features for File<'_, L> {
    fn complete(&self, offset: usize) -> Vec<Completion> {
        completion::complete(*self, offset)
    }

    fn definitions(&self, offset: usize) -> Vec<Place> {
        let others = L::other_definitions(*self, offset);
        if !others.is_empty() {
            return others;
        }
        let subject = L::subject_at(*self, offset);
        let written = subject.as_ref().map(|subject| navigation::definitions(*self, subject)).unwrap_or_default();
        let seen = recorded::seen_definitions(*self, offset);
        // On a variable inside a computed name, the variable itself is what was asked for.
        let is_variable = subject.is_some_and(|subject| matches!(subject.definition, Definition::Variable));
        let (mut places, others) = if is_variable { (written, seen) } else { (seen, written) };
        for place in others {
            if !places.contains(&place) {
                places.push(place);
            }
        }
        places
    }

    fn usages(&self, offset: usize) -> Usages {
        L::subject_at(*self, offset).map(|subject| navigation::usages(*self, &subject)).unwrap_or_default()
    }

    fn highlights(&self, offset: usize) -> Vec<Reference> {
        let keywords = branches::keywords_with(*self, offset);
        if !keywords.is_empty() {
            return keywords
                .into_iter()
                .map(|span| Reference { place: self.place(span), is_definition: false })
                .collect();
        }
        let mut references = self.usages(offset).places;
        references.retain(|found| found.place.path == *self.path());
        references
    }

    fn renamable(&self, offset: usize) -> Option<Span> {
        rename::subject_at(*self, offset).map(|subject| subject.span)
    }

    fn rename(&self, offset: usize, name: &str) -> Result<Rename, String> {
        rename::rename(*self, offset, name)
    }

    fn hover(&self, offset: usize) -> Option<(Span, String)> {
        match (L::hover(*self, offset), recorded::describe_seen_names(*self, offset)) {
            (Some((span, own)), Some((_, seen))) => Some((span, format!("{own}\n\n{seen}"))),
            (own, seen) => own.or(seen),
        }
    }

    fn signature(&self, offset: usize) -> Option<Signature> {
        L::signature(*self, offset)
    }

    fn hints(&self, within: Span) -> Vec<Hint> {
        hints::hints(*self, within)
    }

    fn tokens(&self, within: Span) -> Vec<Token> {
        L::tokens(*self, within)
    }

    fn symbols(&self) -> Vec<Symbol> {
        structure::symbols(*self)
    }

    fn folds(&self) -> Vec<Fold> {
        structure::folds(*self)
    }

    fn enclosing(&self, offset: usize) -> Vec<Span> {
        structure::enclosing(*self, offset)
    }

    fn constructs_around(&self, offset: usize) -> Vec<Span> {
        structure::constructs_around(*self, offset)
    }

    fn constructs_to_explain(&self, offset: usize) -> Vec<Span> {
        let mut constructs = structure::constructs_around(*self, offset);
        // A branch of Neutral's is a construct of its own, and has no tags.
        if L::catalogue().is_some()
            && let Some(first) = branches::keywords_with(*self, offset).first()
            && let Some(whole) = constructs.iter().position(|construct| construct.covers(*first))
        {
            constructs.drain(..whole);
        }
        constructs
    }

    fn links(&self) -> Vec<(Span, Arc<Path>)> {
        structure::links(*self)
    }

    fn assists(&self, selection: Span) -> Vec<Assist> {
        L::assists(*self, selection)
    }

    fn format(&self) -> Option<Vec<Edit>> {
        L::format(*self)
    }
}
