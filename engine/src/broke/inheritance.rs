//! `extends`, `block` and `include`.

use neutral_syntax::broke::{Node, Tag, TagKind};
use neutral_syntax::paths::normalize;
use neutral_syntax::{Span, quoted};
use rustc_hash::FxHashMap;

use super::render::Renderer;
use super::value::{Fields, Value};
use crate::causes::Spot;
use crate::error::Outcome;
use crate::meter;
use crate::run::{Ending, Interpreter, Unit, missing_file};

/// One chain of templates that extend each other.
#[derive(Default)]
pub(super) struct Blocks<'r> {
    files: Vec<u32>,
    /// The versions of each block, the child's first.
    versions: FxHashMap<&'r str, Vec<(Unit<'r>, &'r Tag)>>,
    /// The blocks that are running, each with the index of its version.
    running: Vec<(&'r str, usize)>,
    /// Where each block that has run began, if causes are noted.
    shown: Vec<(&'r str, Spot)>,
}

impl Blocks<'_> {
    pub(super) fn is_inside(&self) -> bool {
        !self.running.is_empty()
    }
}

impl<'r> Renderer<'r> {
    /// Runs the current file.
    pub(super) fn template(&mut self) -> Outcome<()> {
        let (template, unit) = (self.checked()?, self.run.unit);
        self.blocks.files.push(unit.id);
        meter::work(unit.file.text.len() / 256);
        for block in template.blocks() {
            self.blocks.versions.entry(block.label()).or_default().push((unit, block));
        }
        // Nothing after `extends` runs but through a block.
        let end = template.extends().and_then(|_| template.nodes.iter().position(|node| node.as_tag().is_some()));
        self.nodes(&template.nodes[..end.map_or(template.nodes.len(), |end| end + 1)])
    }

    fn find(&mut self, tag: &Tag, skipped: &[u32]) -> Outcome<(Unit<'r>, String)> {
        let name = self.evaluate(&tag.arguments[0])?.printed()?.to_string();
        let found = match name.starts_with("./") || name.starts_with("../") {
            true if tag.arguments[0].as_text().is_some() => {
                self.run.open(&normalize(&self.run.unit.folder().join(&name)))?
            }
            _ if skipped.is_empty() => self.find_in_folders(&name)?,
            _ => {
                let own = normalize(self.run.unit.path);
                let is_wanted = |unit: Unit| !skipped.contains(&unit.id) && normalize(unit.path) != own;
                self.run.search(&self.language.folders, &name, is_wanted)?
            }
        };
        if found.is_none() && !skipped.is_empty() && self.run.search(&self.language.folders, &name, |_| true)?.is_some()
        {
            return Err(format!("{} would extend itself", quoted(&name)).into());
        }
        Ok((found.ok_or_else(|| missing_file(&name))?, name))
    }

    fn find_in_folders(&mut self, name: &str) -> Outcome<Option<Unit<'r>>> {
        // Steps tell where each `include` has looked.
        if let Some(&known) = self.included.get(name).filter(|_| self.run.causes.is_none()) {
            return Ok(Some(known));
        }
        let found = self.run.search(&self.language.folders, name, |_| true)?;
        // A template can spell one file's name in endless ways.
        if let Some(unit) = found.filter(|unit| unit.path.as_os_str().as_encoded_bytes().ends_with(name.as_bytes())) {
            self.included.insert(name.to_owned(), unit);
        }
        Ok(found)
    }

    /// A file may extend one of the same name in a later folder, but not itself.
    pub(super) fn extend(&mut self, tag: &Tag) -> Outcome<()> {
        let (parent, name) = self.find(tag, &self.blocks.files.clone())?;
        self.calling("extends", &name, tag.span, |this| this.within(parent, Self::template))?;
        if self.run.causes.is_some() {
            self.note_unshown_blocks();
        }
        Ok(())
    }

    /// Notes the current file's blocks that no parent has. Each was most likely meant for a block of a similar name
    /// that it leaves as it is.
    fn note_unshown_blocks(&mut self) {
        let unit = self.run.unit;
        for tag in unit.file.broke().nodes.iter().filter_map(Node::as_tag).filter(|tag| tag.kind == TagKind::Block) {
            let name = tag.label();
            let versions = &self.blocks.versions;
            if versions[name].last().is_none_or(|(home, _)| home.id != unit.id) {
                continue;
            }
            let left_alone = self.blocks.shown.iter().filter(|(other, _)| versions[other][0].0.id != unit.id);
            let likeness = |other: &str| name.chars().zip(other.chars()).take_while(|(own, its)| own == its).count();
            let meant = left_alone.max_by_key(|(other, _)| likeness(other)).map(|(_, spot)| *spot);
            self.run.note_missing(tag.span, meant, || format!("no parent has a block {}", quoted(name)));
        }
    }

    pub(super) fn include(&mut self, tag: &Tag) -> Outcome<()> {
        let ((unit, name), variables) = (self.find(tag, &[])?, self.named_values(tag)?);
        let hidden = tag.is_flagged.then(|| std::mem::take(&mut self.scopes));
        let outer = (std::mem::take(&mut self.blocks), self.memory.enter(tag));
        let outcome = self.calling("include", &name, tag.span, |this| {
            this.scoped(variables, |this| this.within(unit, Self::template))
        });
        (self.blocks, self.memory.inclusion) = outer;
        hidden.into_iter().for_each(|scopes| self.scopes = scopes);
        outcome
    }

    pub(super) fn named_values(&mut self, tag: &Tag) -> Outcome<Fields> {
        tag.named.iter().map(|(name, value)| Ok((name.text.clone(), self.evaluate(value)?))).collect()
    }

    pub(super) fn block(&mut self, name: &'r str, version: usize, caller: Span) -> Outcome<()> {
        let Some(&(unit, tag)) = self.blocks.versions.get(name).and_then(|versions| versions.get(version)) else {
            return Ok(());
        };
        if self.run.causes.is_some() && self.blocks.shown.iter().all(|(known, _)| *known != name) {
            self.blocks.shown.push((name, Spot::at_end_of(&self.run.out)));
        }
        self.blocks.running.push((name, version));
        let body =
            |this: &mut Self| this.scoped(Fields::default(), |this| this.within(unit, |this| this.nodes(&tag.body)));
        let outcome = if tag.span == caller && unit.id == self.run.unit.id {
            body(self)
        } else {
            let start = self.run.begin();
            let outcome = self.calling("block", name, caller, body);
            if let Some(start) = start {
                // The tag that is running is a parent's, so this one has no steps of its own yet.
                self.within(unit, |this| this.run.end_steps(start, tag.span, Ending::Relayed));
            }
            outcome
        };
        self.blocks.running.pop();
        outcome
    }

    /// `block.super`.
    pub(super) fn inherited_block(&mut self, span: Span) -> Outcome<Value> {
        if self.blocks.files.len() < 2 {
            let message = "`block.super` needs a parent, and this template extends none";
            return self.run.at(span, Err(message.into()));
        }
        let (name, version) = self.blocks.running.last().copied().unwrap_or_default();
        let output = self.captured(|this| this.nested(|this| this.block(name, version + 1, span)))?;
        Ok(Value::text(output, true))
    }
}
