//! What a session tells its page and the editor.

use std::sync::Arc;

use neutral_analysis::{Source, relative};
use neutral_syntax::Span;

use super::Session;
use crate::messages::{self, Markup, Report, State};
use crate::page::Page;

/// Of the text around a place, this many bytes are shown on each side where there is no editor.
const EXCERPT_MARGIN: usize = 20_000;

impl Session {
    pub(super) fn reveal(&self, source: Arc<Source>, span: Span) {
        if self.link.editor.can_reveal() {
            return self.link.editor.reveal(source, span);
        }
        let text = &*source.text;
        let marked = if span.is_empty() {
            Span::new(span.start(), source.line_at(span.start()).end().max(span.start()))
        } else {
            span
        };
        let start = text.floor_char_boundary(marked.start().saturating_sub(EXCERPT_MARGIN));
        self.link.send(&Report::Excerpt {
            place: self.describe(&source, span.start()),
            first_line: source.position(start).line,
            before: &text[start..marked.start()],
            marked: &text[marked],
            after: &text[marked.end()..text.floor_char_boundary(marked.end() + EXCERPT_MARGIN)],
        });
    }

    fn describe(&self, source: &Source, offset: usize) -> String {
        let at = source.position(offset);
        format!("{}:{}:{}", relative(&source.path, &self.selection.settings.root), at.line, at.column)
    }

    pub(super) fn send_state(&self, with_markup: bool) {
        let faults = self.display.faults.iter().map(|fault| messages::Fault {
            message: &fault.message,
            place: fault.place.as_ref().map(|(source, offset)| self.describe(source, *offset)),
        });
        let markup = self.display.page.as_ref().filter(|_| with_markup);
        self.link.send(&Report::State(Box::new(State {
            file: relative(&self.selection.file, &self.selection.settings.root),
            focused: relative(&self.selection.focused, &self.selection.settings.root),
            subject: self.selection.subject.as_ref(),
            previews: self.selection.settings.previews.iter().map(|(name, _)| &**name).collect(),
            faults: faults.collect(),
            is_held: self.display.is_held,
            is_pinned: self.selection.is_pinned,
            is_request_edited: self.choices.request.is_some(),
            shows_placeholders: self.choices.shows_placeholders,
            has_settings: self.selection.settings.exist,
            has_editor: self.link.editor.can_reveal(),
            allows_network: self.permissions.allow_network,
            runs_page_scripts: self.permissions.run_page_scripts,
            outcome: self.display.page.as_ref().map(Page::outcome),
            page: markup.map(|page| Markup {
                version: self.display.version,
                visit: self.display.visit,
                html: &page.output.html,
                anchors: &page.anchors,
            }),
        })));
    }

    pub(super) fn send_outline(&self) {
        let Some(page) = &self.display.page else { return };
        let Some((path, offset)) = &self.cursor else { return };
        // A held page was made from other text than the cursor is in.
        let ranges = if self.display.is_held || !page.files.has(path) {
            Vec::new()
        } else {
            page.outline(path, *offset, || {
                let (path, offset) = (path.clone(), *offset);
                self.ask(move |project, _| project.constructs_around(&path, offset)).unwrap_or_default()
            })
        };
        self.link.send(&Report::Outline { version: self.display.version, ranges: &ranges });
    }
}
