//! Neutral TS.

mod completion;
mod document;
mod files;
mod flow;
mod index;
mod json_files;
mod mentions;
mod rules;
mod variables;

use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;

use crate::context::{Context, Settings};
use crate::editor::Completion;
use crate::language::{Comment, Language, LanguageInfo, Update};
use crate::{Diagnostic, Source};
use document::Document;
use index::Index;

pub(crate) static LANGUAGE: LanguageInfo = LanguageInfo {
    names: &["neutral", "ntpl"],
    extensions: &["ntpl"],
    completion_triggers: &[":", ";", ">", "/", "#", "!", "^", "+", "&", "|", " "],
    rules: rules::ALL,
    render: |engine, path, schema| engine.render_file(path, schema),
    start: || Box::new(Index::default()),
};

/// A file, with all that is needed to reason about it.
#[derive(Clone, Copy)]
struct File<'a> {
    cx: &'a Context<'a>,
    index: &'a Index,
    document: &'a Document,
}

impl<'a> File<'a> {
    fn text(self) -> &'a str {
        &self.document.source.text
    }

    fn path(self) -> &'a Arc<Path> {
        &self.document.source.path
    }

    fn place(self, span: Span) -> crate::Place {
        self.document.source.place(span)
    }

    fn with(self, document: &'a Document) -> File<'a> {
        File { document, ..self }
    }
}

impl Index {
    fn file<'a>(&'a self, cx: &'a Context<'a>, path: &Path) -> Option<File<'a>> {
        Some(File { cx, index: self, document: self.document(cx, path)? })
    }
}

impl Language for Index {
    fn update(&mut self, settings: &Settings, files: Vec<(Arc<Path>, Option<Arc<Source>>)>) -> Update {
        self.replace(settings, files)
    }

    fn check(&self, cx: &Context, path: &Path) -> Vec<Diagnostic> {
        self.file(cx, path).map(|file| [rules::check(file), flow::check(file)].concat()).unwrap_or_default()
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

    fn complete(&self, cx: &Context, path: &Path, offset: usize) -> Vec<Completion> {
        self.file(cx, path).map(|file| completion::complete(file, offset)).unwrap_or_default()
    }
}
