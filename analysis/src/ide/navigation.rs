//! Definitions and references.

use neutral_syntax::Span;

use crate::base::Place;
use crate::base::spelling::HOLE;
use crate::model::answers::{Reference, Usages};
use crate::model::{Definition, File, Frontend, Namespace, Role, Subject};

/// Every definition that can apply, the most likely first.
pub(crate) fn definitions<L: Frontend>(file: File<L>, subject: &Subject) -> Vec<Place> {
    let mut places = Vec::new();
    match &subject.definition {
        Definition::Variable => return L::variable_definitions(file, subject),
        Definition::File(name) => {
            for path in L::targets(file, name).iter().filter(|path| !path.is_dir()) {
                places.push(Place { path: path.clone(), span: Span::default() });
            }
        }
        Definition::Named(space, name) => {
            for found in L::namesakes(file, subject, *space).occurrences {
                let is_closing_tag = !found.construct.covers(found.place.span);
                if found.role == Role::Defines && !is_closing_tag && L::may_meet(name, &found.name) {
                    places.push(found.place);
                }
            }
            places.sort();
        }
    }
    L::rank(file, subject, &mut places);
    places
}

/// In the order of their places.
pub(crate) fn usages<L: Frontend>(file: File<L>, subject: &Subject) -> Usages {
    let mut usages = match &subject.definition {
        Definition::Variable => L::variable_usages(file, subject),
        Definition::File(name) => file_usages(file, subject, name),
        Definition::Named(space, name) => named_usages(file, subject, *space, name),
    };
    usages.places.sort();
    // What both reads and sets a variable counts as setting it.
    usages.places.dedup_by(|next, kept| {
        kept.is_definition |= next.place == kept.place && next.is_definition;
        next.place == kept.place
    });
    usages
}

fn named_usages<L: Frontend>(file: File<L>, subject: &Subject, space: Namespace, name: &str) -> Usages {
    let namesakes = L::namesakes(file, subject, space);
    let mut usages = Usages { gap: namesakes.gap, ..Usages::default() };
    for found in namesakes.occurrences {
        if L::may_meet(name, &found.name) {
            usages.places.push(Reference { place: found.place, is_definition: found.role == Role::Defines });
        } else if is_wholly_computed(&found.name) {
            usages.doubtful.push(found.place);
        }
    }
    usages
}

pub(crate) fn is_wholly_computed(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|character| character == HOLE)
}

fn file_usages<L: Frontend>(file: File<L>, subject: &Subject, name: &str) -> Usages {
    let wanted = L::targets(file, name);
    let mut places = vec![file.place(subject.span)];
    for home in file.project().filter(|_| !wanted.is_empty()) {
        for found in L::occurrences(home) {
            if found.space.is_file() && L::targets(home, &found.name).iter().any(|path| wanted.contains(path)) {
                places.push(found.place);
            }
        }
    }
    places.extend(L::file_names_elsewhere(file, &wanted));
    Usages::of(Vec::new(), places)
}
