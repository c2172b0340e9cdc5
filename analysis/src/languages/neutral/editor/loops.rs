//! Loop variables. They are scoped dynamically: a snippet or file that a loop runs can read them too.

use neutral_syntax::Span;
use neutral_syntax::neutral::{Block, names};
use rustc_hash::FxHashSet;

use super::occurrences::may_meet;
use super::target::{self, Target};
use crate::base::Place;
use crate::languages::neutral::mentions::{self, Mention};
use crate::languages::neutral::{File, variables};
use crate::model::{Namespace, Role};

/// A variable's first key, somewhere that a loop's code can reach.
pub(in crate::languages::neutral) struct Seen {
    pub(in crate::languages::neutral) place: Place,
    /// With holes.
    pub(super) name: String,
    /// Whether it stands in the loop's own text.
    pub(super) is_inside: bool,
    /// Whether it reads the variable that this loop sets, should it have that name.
    pub(super) is_free: bool,
}

/// The loops that set one variable, with all that their code can reach.
#[derive(Default)]
pub(in crate::languages::neutral) struct Group {
    pub(in crate::languages::neutral) bindings: Vec<Place>,
    pub(super) seen: Vec<Seen>,
}

impl Group {
    pub(in crate::languages::neutral) fn reads<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Seen> {
        self.seen.iter().filter(move |seen| seen.is_free && seen.name == name)
    }
}

/// The loops whose variable the target is or reads. Loops that share a reader are in one group.
pub(in crate::languages::neutral) fn group(file: File, target: &Target) -> Option<Group> {
    let name = Some(&target.name).filter(|_| target.is_variable_root())?;
    let mut others: Vec<Group> = Vec::new();
    for (document, bif) in file.index.find(file.cx, Namespace::Variable, Role::Defines, name) {
        let bindings = mentions::of(bif).filter(|binding| binding.role == Role::Defines && binding.spelling() == *name);
        others.extend(bindings.map(|binding| reach(file.with(document), binding, name)));
    }
    let (mut group, mut places) = (Group::default(), FxHashSet::from_iter([file.place(target.span)]));
    let shares = |other: &mut Group, places: &FxHashSet<Place>| {
        other.bindings.iter().chain(other.reads(name).map(|seen| &seen.place)).any(|place| places.contains(place))
    };
    loop {
        let joined: Vec<Group> = others.extract_if(.., |other| shares(other, &places)).collect();
        if joined.is_empty() {
            return Some(group).filter(|group| !group.bindings.is_empty());
        }
        for other in joined {
            places.extend(other.reads(name).map(|seen| seen.place.clone()));
            group.bindings.extend(other.bindings);
            group.seen.extend(other.seen);
        }
    }
}

fn reach(file: File, binding: Mention, name: &str) -> Group {
    let mut group = Group { bindings: vec![file.place(binding.name.span())], seen: Vec::new() };
    let mut entered = FxHashSet::default();
    let mut pending: Vec<(File, Block, bool)> = vec![(file, binding.bif.code(), true)];
    while let Some((home, block, is_inside)) = pending.pop() {
        let covers = |span: Span| block.span().covers(span);
        for mention in home.document.mentions().filter(|mention| covers(mention.bif.span())) {
            let mut inner = variables::bindings_at(mention.bif, mention.name.span().start())
                .filter(|inner| covers(inner.bif.span()));
            let is_hidden = inner.any(|inner| inner.name.source() == name);
            let spelling = mention.spelling();
            let mut bodies = Vec::new();
            match (mention.kind, mention.role) {
                (Namespace::Variable, role) => {
                    let first = names::keys(&spelling).next().unwrap_or_default().to_owned();
                    let span = target::keys_of(mention).next().map_or(mention.name.span(), |key| key.span);
                    group.seen.push(Seen {
                        place: home.place(span),
                        name: first,
                        is_inside,
                        is_free: role == Role::Uses && !is_hidden,
                    });
                }
                (Namespace::Snippet, Role::Uses) if !is_hidden => {
                    for played in file
                        .index
                        .fixed_names(file.cx, Namespace::Snippet, Role::Defines)
                        .like(&spelling)
                        .into_iter()
                        .filter(|played| may_meet(&spelling, played))
                    {
                        let definitions = file.index.find(file.cx, Namespace::Snippet, Role::Defines, played);
                        bodies.extend(definitions.into_iter().map(|(document, bif)| (document, bif.code())));
                    }
                }
                (Namespace::Template, _) if !is_hidden => {
                    bodies.extend(
                        home.targets(&spelling)
                            .iter()
                            .filter_map(|path| file.index.untracked(path))
                            .map(|document| (document, document.root())),
                    );
                }
                _ => {}
            }
            bodies.retain(|(document, body)| entered.insert(document.source.place(body.span())));
            pending.extend(bodies.into_iter().map(|(document, body)| (file.with(document), body, false)));
        }
    }
    // The loop's other variable is in force too, though it is never read as this one.
    for sibling in mentions::of(binding.bif).filter(|other| other.role == Role::Defines) {
        group.seen.push(Seen {
            place: file.place(sibling.name.span()),
            name: sibling.spelling(),
            is_inside: true,
            is_free: false,
        });
    }
    group
}
