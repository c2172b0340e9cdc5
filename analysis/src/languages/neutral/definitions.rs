//! Adding a snippet or a list to a project, for fixes and refactorings.

use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::neutral::{BifKind, names};

use super::File;
use crate::base::{Change, Place};
use crate::model::{Namespace, Role};

impl File<'_> {
    /// `stem`, with a number if the project has that name already.
    pub(super) fn unused_name(self, kind: Namespace, stem: &str) -> String {
        let is_free = |name: &String| {
            [Role::Defines, Role::Uses].into_iter().all(|role| self.index.count(self.cx, kind, role, name) == 0)
        };
        std::iter::once(stem.to_owned())
            .chain((2..).map(|number| format!("{stem}-{number}")))
            .find(is_free)
            .unwrap_or_default()
    }

    /// Puts a definition in scope for the whole file: at its top, where the line break after it is trimmed, or in a new
    /// file beside it if this one may not define. `None` if that file exists, or if a leading `else` would then test the definition.
    pub(super) fn define_at_top(self, name: &str, definition: &str) -> Option<Change> {
        let (top, newline) = (self.place(Span::default()), self.document.source.newline());
        if self.document.root().bifs().next().is_some_and(|first| first.kind() == Some(BifKind::Else)) {
            return None;
        } else if names::is_snippet_file(&self.cx.shown(self.path())) {
            return Some(Change::edit(top, format!("{definition}{newline}")));
        }
        let name = format!("{name}-snippets.ntpl");
        let path: Arc<Path> = Some(self.path().with_file_name(&name)).filter(|path| !self.cx.exists(path))?.into();
        let change = Change {
            created: vec![path.clone()],
            ..Change::edit(Place { path, span: top.span }, format!("{definition}{newline}"))
        };
        Some(change.and(top, format!("{{:include; {{:flg; require :}} >> #/{name} :}}{newline}")))
    }
}
