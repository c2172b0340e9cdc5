//! Snippets, params and lists.

use std::borrow::Cow;

use neutral_syntax::Span;
use neutral_syntax::neutral::wildcard::{self, Pattern};
use neutral_syntax::neutral::{BifKind, names};
use rustc_hash::FxHashMap;

use super::errors::{refuse, shorten};
use super::page::{FETCH_SNIPPET, fetch_script};
use super::steps::in_quotes;
use super::{Flow, Frame, Renderer, Site};
use crate::fragment::Origin;
use crate::neutral::program::Form;
use crate::neutral::scope::{Code, Param, Snippet, SnippetBody};
use crate::neutral::{compile, data};

/// A name is read as a path, but set as it is written: one with a separator inside can never be found again.
/// `Some(None)` means that a definition hides the schema's, but has nothing further down the path.
fn defined<'r, T: Copy>(table: &FxHashMap<&'r str, T>, name: &str) -> Option<Option<(&'r str, T)>> {
    if !names::has_separator(name) {
        return table.get_key_value(name).map(|(name, value)| Some((*name, *value)));
    }
    let mut keys = names::keys(name);
    let (name, value) = table.get_key_value(keys.next()?)?;
    Some(keys.next().is_none().then_some((*name, *value)))
}

impl<'r> Renderer<'r> {
    fn inherited(&self, table: &str, name: &str) -> Cow<'r, str> {
        data::find(self.schema.inherited(table), name).text()
    }

    pub(super) fn snippet(&mut self, site: &Site<'r>, outer: &mut Frame<'r>) -> Flow {
        if site.call.has_arrow { self.set_snippet(site, outer) } else { self.play_snippet(site, outer) }
    }

    fn set_snippet(&mut self, site: &Site<'r>, outer: &Frame<'r>) -> Flow {
        let (name, flags) = self.parameters_and_flags(site)?;
        if !outer.in_snippet_file && outer.owner != Some(BifKind::Snippet) {
            return refuse(
                "a snippet can only be set in a file whose path contains `snippet`, or directly inside another snippet",
            );
        }
        let is_static = flags.checked(BifKind::Snippet)?.has("static");
        let body = if is_static {
            let output = self.capture(&site.call.code, &site.frame, false)?;
            match compile::runnable_text(&output, "{:") {
                Some(runnable) => {
                    let unit = &*self.store.units.alloc(compile::output(output, &runnable));
                    let code = Code { unit, origin: self.origin(site) };
                    SnippetBody::Code { code, block: &unit.root, shares_definitions: runnable.contains("{:snip") }
                }
                None => SnippetBody::Output(self.store.fragments.alloc(output)),
            }
        } else {
            let shares_definitions = site.call.mentions_snippets;
            SnippetBody::Code { code: site.frame.code, block: &site.call.code, shares_definitions }
        };
        let name = self.keep_text(name);
        self.scope.set_snippet(name, Snippet { body, folder: site.frame.folder }, is_static);
        Ok(())
    }

    fn play_snippet(&mut self, site: &Site<'r>, outer: &mut Frame<'r>) -> Flow {
        let name = self.evaluate_code(site)?;
        self.begin_traced_call(site, &name);
        let found = match defined(&self.scope.snippets.entries, &name) {
            Some(found) => found,
            None => self.schema_snippet(site, name),
        };
        if self.causes.is_some()
            && let Some((name, snippet)) = found
        {
            self.note_snippet(name, snippet);
        }
        match found {
            Some((name, Snippet { body: SnippetBody::Code { code, block, shares_definitions }, folder })) => {
                // As in production, the snippet's folder stays in force for the rest of the caller's block.
                if block.form != Form::Plain && !folder.is_empty() {
                    outer.folder = folder;
                }
                let frame = Frame { code, folder: outer.folder, ..site.frame };
                self.calling(site, name, |renderer| renderer.run(block, &frame, shares_definitions))?;
            }
            Some((_, Snippet { body: SnippetBody::Output(output), .. })) => self.write_kept(site, output),
            None => {}
        }
        self.end_traced_call(None);
        Ok(())
    }

    /// A snippet from `inherit.snippets`. One without BIFs is printed here and now.
    fn schema_snippet(&mut self, site: &Site<'r>, name: Cow<'r, str>) -> Option<(&'r str, Snippet<'r>)> {
        let text = if name == FETCH_SNIPPET { fetch_script().into() } else { self.inherited("snippets", &name) };
        if text.is_empty() && !data::find(self.schema.inherited("snippets"), &name).is_defined() {
            self.note_missing(site, || format!("no snippet `{}` is set at this point", shorten(&name)));
        }
        if !text.contains("{:") || text.len() > neutral_syntax::MAX_FILE_BYTES {
            self.write_result(site, &text);
            return None;
        }
        let name = self.keep_text(name);
        let code = self.schema_snippets.get(name).copied().unwrap_or_else(|| {
            let file = &**self.store.files.alloc(self.engine.files.intern(&text));
            let origin = self.register(self.keep_text(format!("schema:inherit.snippets.{name}").into()), file);
            let stretches = self.copied_stretches(name);
            let unit = if stretches.is_empty() {
                file.neutral.unit(&file.text, false)
            } else {
                self.store.units.alloc(compile::joined(file.text.to_string(), stretches))
            };
            *self.schema_snippets.entry(name).or_insert(Code { unit, origin })
        });
        let body = SnippetBody::Code { code, block: &code.unit.root, shares_definitions: text.contains("{:snip") };
        Some((name, Snippet { body, folder: self.keep_text(self.inherited("snippets_set_dir", name)) }))
    }

    /// The parts of a schema's snippet that the caller knows to be copies from files.
    fn copied_stretches(&mut self, snippet: &str) -> Vec<(Span, Origin)> {
        let mut stretches = Vec::new();
        for copy in self.options.copied_text.map(|find| find(snippet)).unwrap_or_default() {
            if let Ok(Some(file)) = self.file_at(&copy.path.to_string_lossy()) {
                let origin = Origin { span: Span::at(copy.start, copy.range.len()), ..file.origin };
                stretches.push((Span::new(copy.range.start, copy.range.end), origin));
            }
        }
        stretches
    }

    pub(super) fn param(&mut self, site: &Site<'r>, outer: &Frame<'r>) -> Flow {
        if !site.call.has_arrow {
            let name = self.evaluate_code(site)?;
            match defined(&self.scope.params.entries, &name) {
                Some(Some((_, Param::Text(text)))) => self.write_result(site, text),
                Some(Some((_, Param::Output(output)))) => self.write_kept(site, output),
                Some(None) => {}
                None => {
                    let text = self.inherited("params", &name);
                    if text.is_empty() {
                        self.note_decision(true, || format!("no param `{}` is set at this point", shorten(&name)));
                    }
                    self.write_result(site, &text);
                }
            }
            return Ok(());
        }
        let name = self.parameters(site)?;
        if outer.owner != Some(BifKind::Code) {
            return refuse("a param can only be set directly inside `{:code; … :}`");
        }
        let value = match site.call.code.form {
            Form::Plain if !self.engine.records_source_map => Param::Text(site.frame.text(site.call.code.span)),
            _ => Param::Output(self.store.fragments.alloc(self.capture(&site.call.code, &site.frame, false)?)),
        };
        let name = self.keep_text(name);
        self.scope.set_param(name, value);
        Ok(())
    }

    pub(super) fn declare(&mut self, site: &Site<'r>) -> Flow {
        let name = self.parameters(site)?;
        if !site.frame.in_snippet_file {
            return refuse("a list can only be declared in a file whose path contains `snippet`");
        }
        let words = self.evaluate_code(site)?;
        let words = if words.contains(super::BLANK) { words.replace(super::BLANK, "").into() } else { words };
        let (name, words) = (self.keep_text(name), self.keep_text(words));
        self.scope.set_list(name, words);
        Ok(())
    }

    pub(super) fn allow(&mut self, site: &Site<'r>) -> Flow {
        let (name, flags) = self.checked_parameters(site)?;
        let list = match defined(&self.scope.lists.entries, &name) {
            Some(found) => found.map_or("", |(_, words)| words).into(),
            None => self.inherited("declare", &name),
        };
        if list.is_empty() {
            return refuse(format!("the list `{}` is empty, or not declared at this point", shorten(&name)));
        }
        let value = self.capture(&site.call.code, &site.frame, false)?;
        let (replaces, ignores_case) = (flags.has("replace"), flags.has("casein"));
        let anywhere = replaces || flags.has("partial");
        let text = if ignores_case { Cow::Owned(value.text.to_lowercase()) } else { Cow::Borrowed(&*value.text) };
        self.out.work +=
            list.len().saturating_mul(text.len() + 1) / if anywhere || list.contains('*') { 1 } else { text.len() + 1 };
        self.check_size(&site.frame, site.bif.span, 0)?;
        let found = list.split_whitespace().find(|word| match !anywhere && !ignores_case && wildcard::is_plain(word) {
            true => *word == text,
            false => Pattern::with_flags(word, anywhere, ignores_case).matches(&text),
        });
        self.note_decision(found.is_some() == site.bif.is_negated(), || {
            let verb = if found.is_some() { "is" } else { "is not" };
            format!("{} {verb} in the list `{}`", in_quotes(&value.text), shorten(&name))
        });
        match (found, site.bif.is_negated(), replaces) {
            (Some(word), false, true) => self.write_result(site, &wildcard::without_wildcards(word)),
            (Some(_), false, false) | (None, true, false) => self.out.push_all(&value),
            _ => {}
        }
        Ok(())
    }
}
