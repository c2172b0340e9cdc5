//! `for`, and the tags that remember something from one pass to the next.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use neutral_syntax::broke::{Tag, TagKind, each_node};
use rustc_hash::FxHashMap;

use super::render::Renderer;
use super::value::{Fields, Pass, Value};
use crate::error::Outcome;

/// What each `ifchanged` saw last, by the way to its file and its tag.
type Seen = FxHashMap<(u64, *const Tag), Value>;

/// What lasts for one run of an included file.
#[derive(Default)]
pub(super) struct Inclusion {
    /// A hash of the `include` tags that led here. Each has a copy of the file, as in Django with no cached loader.
    way: u64,
    /// How often each cycle has run.
    cycles: FxHashMap<*const Tag, usize>,
    /// For where no loop is visible.
    seen: Seen,
}

#[derive(Default)]
pub(super) struct Memory<'r> {
    pub(super) inclusion: Inclusion,
    /// One for each running loop.
    seen_in_loops: Vec<Seen>,
    /// The cycle that a later tag refers to.
    referents: FxHashMap<*const Tag, &'r Tag>,
}

impl Memory<'_> {
    /// Starts the file that `include` names. Returns what to put back after it.
    pub(super) fn enter(&mut self, include: &Tag) -> Inclusion {
        let mut hasher = DefaultHasher::new();
        (self.inclusion.way, std::ptr::from_ref(include)).hash(&mut hasher);
        std::mem::replace(&mut self.inclusion, Inclusion { way: hasher.finish(), ..Inclusion::default() })
    }
}

impl<'r> Renderer<'r> {
    pub(super) fn for_loop(&mut self, tag: &'r Tag) -> Outcome<()> {
        let source = self.evaluate_leniently(&tag.arguments[0])?;
        if source == Value::Null || source.len() == Some(0) {
            return tag.branches.iter().try_for_each(|empty| self.nodes(&empty.body));
        }
        let items = source.items()?.ok_or("`for` needs a list, an object or text")?;
        self.run.reserve_passes(items.len())?;
        let (count, outer) = (items.len(), self.get("forloop").cloned().unwrap_or_default());
        let depth = self.memory.seen_in_loops.len();
        self.memory.seen_in_loops.push(Seen::default());
        let outcome = self.scoped(Fields::default(), |this| {
            (0..count).try_for_each(|index| {
                this.run.step()?;
                this.set("forloop", Value::Loop(Rc::new(Pass { index, count, outer: outer.clone(), depth })));
                this.bind(tag, &items[if tag.is_flagged { count - 1 - index } else { index }])?;
                this.nodes(&tag.body)
            })
        });
        self.memory.seen_in_loops.pop();
        outcome
    }

    fn bind(&mut self, tag: &Tag, item: &Value) -> Outcome<()> {
        if let [only] = &tag.words[..] {
            self.set(&only.text, item.clone());
            return Ok(());
        }
        let group = item.member("grouper").zip(item.member("list")).map(|(grouper, list)| Value::list([grouper, list]));
        let parts = group.as_ref().unwrap_or(item).items()?.filter(|parts| parts.len() == tag.words.len());
        let parts = parts.ok_or_else(|| format!("each item must have {} parts to unpack", tag.words.len()))?;
        tag.words.iter().zip(parts.iter()).for_each(|(name, part)| self.set(&name.text, part.clone()));
        Ok(())
    }

    /// The last cycle before `tag` that has this name, or any if it is empty.
    fn cycle_before(&mut self, tag: &'r Tag, name: &str) -> &'r Tag {
        let template = self.run.unit.file.broke();
        self.memory.referents.entry(tag).or_insert_with(|| {
            let mut found = tag;
            each_node(&template.nodes, &mut |node| {
                let is_it = |cycle: &&Tag| {
                    let is_named = cycle.target.as_ref().is_some_and(|target| *target.text == *name);
                    cycle.kind == TagKind::Cycle
                        && cycle.span < tag.span
                        && (is_named || (name.is_empty() && !refers(cycle)))
                };
                crate::meter::work(1);
                found = node.as_tag().filter(is_it).unwrap_or(found);
            });
            found
        })
    }

    pub(super) fn cycle(&mut self, tag: &'r Tag) -> Outcome<()> {
        let cycle = if refers(tag) {
            self.cycle_before(tag, &self.run.unit.file.text[tag.arguments[0].span.range()])
        } else {
            tag
        };
        let turns = self.memory.inclusion.cycles.entry(cycle).or_default();
        let next = &cycle.arguments[std::mem::replace(turns, *turns + 1) % cycle.arguments.len()];
        let value = self.evaluate(next)?;
        if let Some(name) = &cycle.target {
            match self.scopes.iter_mut().rev().find_map(|scope| scope.get_mut(&name.text)) {
                Some(known) => *known = value.clone(),
                None => self.set(&name.text, value.clone()),
            }
        }
        if cycle.is_flagged { Ok(()) } else { self.print(&value, tag.span) }
    }

    pub(super) fn reset_cycle(&mut self, tag: &'r Tag) {
        let cycle: *const Tag = self.cycle_before(tag, tag.label());
        self.memory.inclusion.cycles.remove(&cycle);
    }

    /// It belongs to the loop that `forloop` names, which `include … only` hides.
    fn seen(&mut self) -> &mut Seen {
        let depth = match self.get("forloop") {
            Some(Value::Loop(pass)) => Some(pass.depth),
            _ => None,
        };
        let of_loop = depth.and_then(|depth| self.memory.seen_in_loops.get_mut(depth));
        of_loop.unwrap_or(&mut self.memory.inclusion.seen)
    }

    pub(super) fn if_changed(&mut self, tag: &'r Tag) -> Outcome<()> {
        let (start, watches_output) = (self.run.out.len(), tag.arguments.is_empty());
        let watched = match watches_output {
            true => self.nodes(&tag.body).map(|()| Value::text(&self.run.out.text[start..], false))?,
            false => Value::list(
                tag.arguments.iter().map(|value| self.evaluate_leniently(value)).collect::<Outcome<Vec<_>>>()?,
            ),
        };
        let key = (self.memory.inclusion.way, std::ptr::from_ref(tag));
        if self.seen().insert(key, watched.clone()) == Some(watched) {
            self.run.out.split_off(start);
            tag.branches.iter().try_for_each(|otherwise| self.nodes(&otherwise.body))
        } else if self.run.out.len() > start {
            Ok(())
        } else {
            // Django also runs a watched body again if it printed nothing.
            self.nodes(&tag.body)
        }
    }

    pub(super) fn regroup(&mut self, tag: &Tag) -> Outcome<Value> {
        let (items, key) = (self.evaluate_leniently(&tag.arguments[0])?.items()?, &tag.arguments[1]);
        let mut groups: Vec<(Value, Vec<Value>)> = Vec::new();
        for item in items.iter().flat_map(|items| items.iter()) {
            let mut keys = self.run.unit.file.text[key.input.span.range()].split('.');
            let grouper =
                self.filtered(keys.try_fold(item.clone(), |value, key| value.member(key)).unwrap_or_default(), key)?;
            match groups.last_mut() {
                Some((last, members)) if *last == grouper => members.push(item.clone()),
                _ => groups.push((grouper, vec![item.clone()])),
            }
        }
        Ok(Value::list(
            groups
                .into_iter()
                .map(|(grouper, members)| Value::map([("grouper", grouper), ("list", Value::list(members))])),
        ))
    }
}

/// Whether a `cycle` tag only names an earlier one.
fn refers(cycle: &Tag) -> bool {
    cycle.arguments.len() == 1 && cycle.target.is_none()
}
