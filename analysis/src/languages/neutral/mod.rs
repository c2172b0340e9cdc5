//! Neutral TS.

mod bodies;
mod definitions;
mod document;
mod editor;
mod files;
mod flow;
mod index;
mod json;
mod json_files;
mod mentions;
mod reach;
mod rules;
mod slips;
mod translations;
mod typing;
mod variables;

use std::path::Path;
use std::sync::Arc;

use neutral_engine::Schema;
use neutral_syntax::Span;
use neutral_syntax::bodies::Bodies;
use neutral_syntax::neutral::Bif;
use serde_json::Value;

use crate::base::context::{Context, Settings};
use crate::base::{Diagnostic, Place, Rule, Source};
use crate::ide::{Features, moves};
use crate::languages::{Language, LanguageInfo};
use crate::lints::markup;
use crate::model::answers::{Comment, Gallery, Moved};
use crate::model::fields::FieldStyle;
use crate::model::request::Hosting;
use crate::model::samples::Samples;
use crate::model::{Moves, Namespace, Role, Update};
use document::Document;
use editor::{gallery, pages, samples};

pub(crate) static LANGUAGE: LanguageInfo = LanguageInfo {
    names: &["neutral", "ntpl"],
    extensions: &["ntpl"],
    shared_extensions: &[],
    recognises: |_, text| has_bif_or_comment(text),
    completion_triggers: &[":", ";", ">", "/", "#", "!", "^", "+", "&", "|", " "],
    typing: &typing::TYPING,
    formatter: super::Formatter::Always,
    rules: rules::ALL,
    hosting: Hosting {
        fields: FieldStyle::Lists,
        variables: &[("GET", "CONTEXT->GET"), ("POST", "CONTEXT->POST"), ("COOKIES", "CONTEXT->COOKIES")],
        separator: "->",
        route_of: |_| None,
    },
    schema: Schema::new,
    render: |job| match job.source {
        Some(source) => Ok(job.engine.render_source_with(job.path, source, job.schema, job.options)),
        None => job.engine.render_file_with(job.path, job.schema, job.options),
    },
    start: || Box::new(Index::default()),
};

fn has_bif_or_comment(text: &str) -> bool {
    let outline = neutral_syntax::neutral::Outline::recovering(text);
    outline.comments().next().is_some() || outline.bifs(text).any(|bif| bif.has_semicolon())
}

pub(crate) struct Neutral;

type File<'a> = crate::model::File<'a, Neutral>;
type Index = crate::model::Index<Neutral>;

impl<'a> File<'a> {
    /// The BIFs that can load the file at this slashed path: those that spell it out, then the computed names.
    fn loaders_of(self, kind: Namespace, path: &'a str) -> impl Iterator<Item = (&'a Document, Bif<'a>)> {
        let File { cx, index, .. } = self;
        let patterns = index.computed_names(cx, kind, Role::Uses).patterns_for(path);
        std::iter::once(path).chain(patterns).flat_map(move |name| index.find(cx, kind, Role::Uses, name))
    }

    /// The innermost BIF around a place in any template. For editor features: the read is not recorded.
    fn bif_around(self, place: &Place) -> Option<Bif<'a>> {
        let home = self.index.untracked(&place.path)?;
        home.outline.bif_at(&home.source.text, place.span.start())
    }
}

impl Language for Index {
    fn update(&mut self, settings: &Settings, files: Vec<(Arc<Path>, Option<Arc<Source>>)>) -> Update {
        self.replace(settings, files)
    }

    fn includers(&self, cx: &Context, path: &Path) -> Vec<Arc<Path>> {
        Index::includers(self, cx, path).into_iter().cloned().collect()
    }

    fn check(&self, cx: &Context, path: &Path) -> Vec<Diagnostic> {
        let Some(file) = self.file(cx, path) else { return Vec::new() };
        let (mut found, from_flow) = file.side_by_side(rules::check, flow::check);
        found.extend(from_flow);
        found
    }

    fn covers(&self, cx: &Context, path: &Path, rule: &Rule) -> bool {
        self.file(cx, path).is_some_and(|file| rules::coverage::is_complete(file, rule))
    }

    fn unchecked(&self, cx: &Context, path: &Path) -> Vec<crate::lints::checks::unchecked::Unchecked> {
        self.file(cx, path).map(slips::unchecked::list).unwrap_or_default()
    }

    fn comments(&self, path: &Path) -> Vec<Comment> {
        let Some(document) = self.untracked(path) else { return Vec::new() };
        let closed =
            document.outline.comments().filter(|&span| span.len() >= 6 && document.source.text[span].ends_with("*:}"));
        closed.map(|span| Comment { span, content: Span::new(span.start() + 3, span.end() - 3) }).collect()
    }

    fn comment(&self, text: &str) -> String {
        format!("{{:* {text} *:}}")
    }

    fn features<'a>(&'a self, cx: &'a Context<'a>, path: &Path) -> Option<Box<dyn Features + 'a>> {
        Some(Box::new(self.file(cx, path)?))
    }

    fn tag_partners(&self, cx: &Context, path: &Path, offset: usize) -> Vec<Span> {
        self.file(cx, path).map(|file| markup::partners(file, offset, flow::outputs)).unwrap_or_default()
    }

    fn follow_moves(&self, cx: &Context, moves: Moves, result: &mut Moved) {
        moves::follow(self, cx, moves, result);
    }

    fn syntax_errors(&self, cx: &Context, path: &Path) -> Vec<Diagnostic> {
        let broken = self.file(cx, path).filter(|file| !file.document.outline.problems().is_empty());
        broken.map(rules::check_delimiters).unwrap_or_default()
    }

    fn locales(&self, cx: &Context, path: &Path) -> Vec<String> {
        self.file(cx, path).map(|file| file.translations().languages.clone()).unwrap_or_default()
    }

    fn samples(&self, cx: &Context, path: &Path) -> Samples {
        self.file(cx, path).map(samples::samples).unwrap_or_default()
    }

    fn starter_data(&self, cx: &Context) -> Value {
        let (mut uses, mut documents) = (samples::Uses::default(), Vec::from_iter(self.documents()));
        documents.sort_by_key(|document| &document.source.path);
        documents.into_iter().for_each(|document| uses.add_file(File { cx, index: self, document }, false));
        uses.data.to_data("->")
    }

    fn gallery(&self, cx: &Context, path: &Path) -> Gallery {
        self.file(cx, path).map(gallery::gallery).unwrap_or_default()
    }

    fn bodies(&self, path: &Path) -> Bodies {
        self.untracked(path).map(bodies::bodies).unwrap_or_default()
    }

    fn is_page(&self, cx: &Context, path: &Path) -> bool {
        self.file(cx, path).is_some_and(pages::is_page)
    }
}
