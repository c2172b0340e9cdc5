//! `debug`.

use std::path::Path;

use neutral_syntax::neutral::{Modifier, names};
use serde_json::Value;

use super::errors::refuse;
use super::{BLANK, Flow, Renderer, Site};
use crate::neutral::document::Document;
use crate::neutral::scope::SnippetBody;
use crate::neutral::{data, escape};

impl<'r> Renderer<'r> {
    pub(super) fn debug(&mut self, site: &Site<'r>) -> Flow {
        let is_on = self.debugging_is_on()?;
        if site.bif.is_negated() {
            self.out.push(if is_on { BLANK } else { "" });
            return Ok(());
        } else if !is_on {
            return refuse("debugging is off; remove this `debug`, or touch the file that `config.debug_file` names");
        }
        let key = site.frame.text(site.call.code.span);
        let (root, path) = match key.strip_prefix(names::LOCAL_PREFIX) {
            Some(path) => (self.local_state(), path),
            None => (self.global_state(), if key == "full-schema" { "/" } else { key }),
        };
        let state = Document::from_value(&root);
        let root = state.root();
        self.out.work += root.weight();
        let text = match root.descend(names::keys(path)) {
            _ if key.is_empty() => data::find(root, "version").text().into_owned(),
            Some(node) => format!("{:#}", node.to_value()),
            None => format!("Undefined: '{key}'"),
        };
        match site.bif.modifiers.contains(Modifier::Filter) {
            true => self.write_result(site, &escape::apply(&text, escape::html(&text))),
            false => self.write_result(site, &text),
        }
        Ok(())
    }

    fn debugging_is_on(&self) -> Flow<bool> {
        let (file, host) = (self.schema.setting("debug_file").text(), &self.engine.host);
        let lifetime: u64 = self.schema.setting("debug_expire").text().parse().unwrap_or_default();
        let is_fresh = |modified| host.now().duration_since(modified).unwrap_or_default().as_secs() < lifetime;
        if file.is_empty() {
            return Ok(false);
        }
        let stamp = self.engine.look_for(Path::new(&*file), |host, path| host.stamp(path))?;
        Ok(stamp.is_some_and(|stamp| is_fresh(stamp.modified)))
    }

    pub(super) fn global_state(&self) -> Value {
        let mut root = self.schema.root().to_value();
        if let Some(variables) = root["data"].as_object_mut() {
            for &(name, value) in &self.bindings {
                variables.insert(name.to_owned(), value.to_json());
            }
        }
        root["__moveto"] = self.moves.iter().map(|(text, (target, _))| (target.as_str(), text.as_str())).collect();
        root["__error"] = self.errors.iter().map(|(_, error)| error.to_string()).collect();
        root
    }

    fn local_state(&self) -> Value {
        let scope = &self.scope;
        let snippets = scope.snippets.in_order().map(|(name, snippet)| match snippet.body {
            SnippetBody::Code { code, block, .. } => (name, &code.unit.content.text[block.span.range()]),
            SnippetBody::Output(output) => (name, output.text.as_str()),
        });
        let merged = |layers| {
            data::find_in_layers(layers, std::iter::empty()).map_or(Value::Null, |found| found.node().to_value())
        };
        let defined = Value::from_iter([
            ("locale", merged(&scope.locales)),
            ("snippets", snippets.collect()),
            ("snippets_set_dir", scope.snippets.in_order().map(|(name, snippet)| (name, snippet.folder)).collect()),
            ("declare", scope.lists.in_order().collect()),
            ("params", scope.params.in_order().map(|(name, param)| (name, param.text())).collect()),
            ("data", merged(&scope.data)),
        ]);
        let mut root = self.schema.root().at("inherit").to_value();
        data::merge(&mut root, defined);
        root
    }
}
