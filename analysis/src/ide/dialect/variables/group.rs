//! Which variables of one name are the same, across files.
//!
//! An included template sees the variables of whatever includes it. So a loop in one file, a loop in another, and the
//! template that both include all speak of one variable, and none can be renamed alone.

use neutral_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Binding, Dialect, File, Scoping};

/// The addresses of its document and of its extent.
type RegionId = (usize, usize);

/// A stretch of code in which the name means one thing.
pub(super) struct Region<'a, D: Dialect> {
    pub(super) file: File<'a, D>,
    pub(super) extent: Extent<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Extent<'a> {
    /// Where no binding with a scope holds.
    Free,
    Bound(&'a Binding),
    /// A layout's definition or, with `None`, what lies outside all definitions.
    Frame(Option<Span>),
}

impl<D: Dialect> Clone for Region<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D: Dialect> Copy for Region<'_, D> {}

impl<'a, D: Dialect> Region<'a, D> {
    fn free(file: File<'a, D>) -> Region<'a, D> {
        Region { file, extent: Extent::Free }
    }

    /// The region of the name at this offset.
    pub(super) fn at(file: File<'a, D>, name: &str, offset: usize) -> Region<'a, D> {
        if D::PROFILE.scoping == Scoping::Frames {
            let frame = Region { file, extent: Extent::Frame(frame_at(file, offset)) };
            return if frame.bindings(name).next().is_some() { frame } else { Region::free(file) };
        }
        Region { file, extent: file.local(name, offset).map_or(Extent::Free, Extent::Bound) }
    }

    pub(super) fn of(file: File<'a, D>, binding: &'a Binding) -> Region<'a, D> {
        let extent = match binding.scope {
            _ if D::PROFILE.scoping == Scoping::Frames => Extent::Frame(frame_at(file, binding.name.span.start())),
            Some(_) => Extent::Bound(binding),
            None => Extent::Free,
        };
        Region { file, extent }
    }

    pub(super) fn holds(self, name: &str, offset: usize) -> bool {
        match self.extent {
            Extent::Frame(frame) => frame_at(self.file, offset) == frame,
            _ => Region::at(self.file, name, offset).id() == self.id(),
        }
    }

    /// What sets the variable here.
    pub(super) fn bindings(self, name: &str) -> impl Iterator<Item = &'a Binding> {
        let named = self.file.facts().bindings.iter().filter(move |binding| *binding.name.text == *name);
        named.filter(move |binding| Region::of(self.file, binding).id() == self.id())
    }

    fn id(self) -> RegionId {
        let extent = match self.extent {
            Extent::Free => 0,
            Extent::Bound(binding) => std::ptr::from_ref(binding).addr(),
            Extent::Frame(frame) => frame.map_or(1, |frame| frame.start() + 2),
        };
        (std::ptr::from_ref(self.file.document).addr(), extent)
    }
}

fn frame_at<D: Dialect>(file: File<D>, offset: usize) -> Option<Span> {
    // The binding with no name hides the data from a definition.
    file.local("", offset).map(|hiding| hiding.construct)
}

/// Which regions share the variable of one name, in the whole project.
pub(super) struct Sharing<'a, D: Dialect> {
    neighbours: FxHashMap<RegionId, Vec<Region<'a, D>>>,
    /// The files that read or set it where nothing of their own binds it, or that include such a file there.
    needing: FxHashSet<RegionId>,
}

impl<'a, D: Dialect> Sharing<'a, D> {
    pub(super) fn of(project: File<'a, D>, name: &str) -> Sharing<'a, D> {
        let mut waiting: Vec<File<D>> = project.project().filter(|&file| has_free_use(file, name)).collect();
        let needing = waiting.iter().map(|&file| Region::free(file).id()).collect();
        let mut sharing = Sharing { neighbours: FxHashMap::default(), needing };
        let mut includes: FxHashMap<RegionId, Vec<(Span, File<D>)>> = FxHashMap::default();
        while let Some(file) = waiting.pop() {
            for includer in file.includers().filter(|_| D::PROFILE.scoping != Scoping::Frames) {
                let id = Region::free(includer).id();
                let links = includes.entry(id).or_insert_with(|| includer.included().collect());
                let links = links.iter().filter(|(_, included)| *included == file);
                for giver in links.flat_map(|(link, _)| sharers_at(includer, name, link.start())) {
                    if giver.id() == id && sharing.needing.insert(id) {
                        waiting.push(includer);
                    }
                    sharing.join(giver, Region::free(file));
                }
            }
            for around in around_overridden_blocks(file, name) {
                sharing.join(around, Region::free(file));
            }
        }
        sharing
    }

    fn join(&mut self, one: Region<'a, D>, other: Region<'a, D>) {
        self.neighbours.entry(one.id()).or_default().push(other);
        self.neighbours.entry(other.id()).or_default().push(one);
    }

    pub(super) fn is_needed_by(&self, file: File<'a, D>) -> bool {
        self.needing.contains(&Region::free(file).id())
    }

    /// The region, and all that share its variable.
    pub(super) fn group(&self, start: Region<'a, D>) -> Vec<Region<'a, D>> {
        let mut group = vec![start];
        let mut seen = FxHashSet::from_iter([start.id()]);
        let mut next = 0;
        while let Some(region) = group.get(next) {
            let neighbours = self.neighbours.get(&region.id()).into_iter().flatten();
            group.extend(neighbours.filter(|other| seen.insert(other.id())));
            next += 1;
        }
        group
    }
}

/// Where each read or mention of the name looks for its meaning.
pub(super) fn uses<'a, D: Dialect>(file: File<'a, D>, name: &'a str) -> impl Iterator<Item = usize> {
    let facts = file.facts();
    let reads = facts.reads.iter().filter(move |read| *read.keys[0].text == *name).map(|read| read.span().start());
    reads.chain(facts.mentions.iter().filter(move |mention| *mention.word.text == *name).map(|mention| mention.at))
}

fn has_free_use<D: Dialect>(file: File<D>, name: &str) -> bool {
    file.assignments(name).next().is_some() || uses(file, name).any(|offset| file.local(name, offset).is_none())
}

/// The region whose variable an included file gets, and the one that takes it back, as `keep` does.
fn sharers_at<'a, D: Dialect>(includer: File<'a, D>, name: &str, link: usize) -> Vec<Region<'a, D>> {
    let is_passed = |binding: &&Binding| D::PROFILE.scoping == Scoping::Inherited || binding.is_argument;
    let Some(binding) = includer.local(name, link).filter(is_passed) else { return vec![Region::free(includer)] };
    let mut regions = vec![Region::of(includer, binding)];
    for mention in &includer.facts().mentions {
        if *mention.word.text == *name && binding.construct.covers(mention.word.span) {
            regions.push(Region::at(includer, name, mention.at));
        }
    }
    regions
}

/// A block runs where its parent has it, and so inside the parent's loops.
fn around_overridden_blocks<'a, D: Dialect>(file: File<'a, D>, name: &str) -> Vec<Region<'a, D>> {
    let mut regions = Vec::new();
    let free_uses: Vec<usize> = uses(file, name).filter(|&offset| file.local(name, offset).is_none()).collect();
    for parent in file.with_ancestors().into_iter().skip(1) {
        for block in &file.facts().names {
            if !block.definition.is_some_and(|whole| free_uses.iter().any(|&offset| whole.touches(offset))) {
                continue;
            }
            for original in parent.definitions(&block.word.text) {
                let binding = parent.local(name, original.word.span.start());
                regions.extend(binding.map(|binding| Region::of(parent, binding)));
            }
        }
    }
    regions
}
