//! What Neutral tells the editor features.

mod assists;
mod calls;
mod completion;
mod computed;
mod format;
pub(super) mod gallery;
mod hints;
mod hover;
pub(super) mod kept_texts;
pub(super) mod loops;
mod moves;
mod navigation;
mod occurrences;
mod origins;
pub(super) mod pages;
mod passed;
mod ranking;
mod refactoring;
pub(super) mod rename;
pub(super) mod samples;
mod snippets;
pub(super) mod target;
mod tokens;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::catalogue::Catalogue;
use neutral_syntax::neutral::ast::AstNode;
use neutral_syntax::neutral::tree::{self, SyntaxKind, SyntaxNode};
use rustc_hash::FxHashSet;

use super::{File, Neutral};
use crate::base::{Edit, Place, spelling};
use crate::model::answers::{Assist, Completion, CompletionKind, Hint, Rename, Signature, Token, Usages};
use crate::model::cursor::{Cursor, Written};
use crate::model::{Definition, Frontend, Key, Moves, Namesakes, Namespace, Occurrence, Part, Respelling, Subject};

impl Frontend for Neutral {
    type Syntax = tree::Neutral;

    fn tree(file: File) -> SyntaxNode {
        file.document.tree().syntax().clone()
    }

    fn tree_within(file: File, detail: Span) -> SyntaxNode {
        file.document.tree_within(detail).syntax().clone()
    }

    fn part(kind: SyntaxKind) -> Part {
        match kind {
            SyntaxKind::Bif => Part::Construct,
            SyntaxKind::Name => Part::Keyword,
            SyntaxKind::Close | SyntaxKind::CommentClose => Part::Closer,
            SyntaxKind::Comment => Part::Comment,
            _ => Part::Other,
        }
    }

    fn is_branch(keyword: &str) -> bool {
        keyword == "else"
    }

    fn caption(file: File, construct: Span, _: Span) -> Option<String> {
        hints::caption(file, construct)
    }

    fn occurrences(file: File) -> Vec<Occurrence> {
        occurrences::in_document(file)
    }

    fn subject_at(file: File, offset: usize) -> Option<Subject> {
        let Some(target) = target::at(file, offset) else { return super::json::keys::subject_at(file, offset) };
        let definition = match target.mention.kind {
            Namespace::Variable => Definition::Variable,
            space if space.is_file() => Definition::File(target.name),
            space => Definition::Named(space, target.name),
        };
        Some(Subject { offset, span: target.span, definition })
    }

    fn namesakes(file: File, subject: &Subject, space: Namespace) -> Namesakes {
        let mut occurrences = occurrences::in_project(file, space);
        if let Definition::Named(_, name) = &subject.definition {
            let certain = passed::find(file, space, name).into_iter().filter(|passed| passed.is_certain);
            occurrences.extend(certain.map(|passed| passed.occurrence));
        }
        Namesakes { occurrences, gap: None }
    }

    fn rank(file: File, subject: &Subject, definitions: &mut Vec<Place>) {
        if let Some(target) = target::at(file, subject.offset) {
            ranking::rank(file, target.mention, definitions);
        }
    }

    fn may_meet(left: &str, right: &str) -> bool {
        occurrences::may_meet(left, right)
    }

    fn variable_definitions(file: File, subject: &Subject) -> Vec<Place> {
        target::at(file, subject.offset).map(|target| navigation::definitions(file, &target)).unwrap_or_default()
    }

    fn variable_usages(file: File, subject: &Subject) -> Usages {
        target::at(file, subject.offset).map(|target| navigation::usages(file, &target)).unwrap_or_default()
    }

    fn is_local(file: File, subject: &Subject) -> bool {
        target::at(file, subject.offset).is_some_and(|target| loops::group(file, &target).is_some())
    }

    fn targets(file: File, name: &str) -> Arc<[Arc<Path>]> {
        file.targets(name)
    }

    fn respell(file: File, name: &Occurrence, moves: Moves) -> Respelling {
        moves::respell(file, name, moves)
    }

    fn check_name(space: Namespace, name: &str) -> Result<(), String> {
        rename::check_spelling(space, name)
    }

    fn check_rename(file: File, subject: &Subject, places: &[Place], new: &str) -> Result<(), String> {
        rename::check(file, subject, places, new)
    }

    fn is_plausible(file: File, computed: &Occurrence, usages: &[&Occurrence], name: &str) -> bool {
        computed::is_plausible(file, computed, usages, name)
    }

    fn extend_rename(file: File, subject: &Subject, new: &str, rename: &mut Rename) -> Result<(), String> {
        rename::extend(file, subject, new, rename)
    }

    fn cursor(file: File, offset: usize) -> Option<Cursor> {
        completion::cursor(file, offset)
    }

    fn catalogue() -> Option<&'static Catalogue> {
        None
    }

    fn variables(file: File, span: Span, path: &[Key]) -> Vec<(String, String)> {
        completion::variables(file, span, path)
    }

    fn describe_names(file: File, offset: usize, space: Namespace, names: Vec<Completion>) -> Vec<Completion> {
        completion::describe_names(file, offset, space, names)
    }

    fn written_names(file: File, within: Span) -> Vec<Written> {
        completion::written_names(file, within)
    }

    fn in_scope(file: File, offset: usize, kind: CompletionKind) -> FxHashSet<String> {
        completion::in_scope(file, offset, kind)
    }

    fn folders(file: File, typed: &str) -> (&'static str, Vec<PathBuf>) {
        // With no folder typed yet, offer what lies beside the file, since `#/` works wherever the application runs.
        let prefix = if typed.is_empty() { "#/" } else { "" };
        let folder = super::files::resolve(file.cx.settings, file.path(), &format!("{prefix}{typed}"));
        (prefix, if spelling::is_computed(&folder) { Vec::new() } else { vec![folder.into()] })
    }

    fn may_load(space: Namespace, file_name: &str) -> bool {
        file_name.ends_with(".json") == (space != Namespace::Template)
    }

    fn hover(file: File, offset: usize) -> Option<(Span, String)> {
        hover::hover(file, offset)
    }

    fn signature(file: File, offset: usize) -> Option<Signature> {
        hints::signature(file, offset)
    }

    fn argument_hints(file: File, within: Span) -> Vec<Hint> {
        hints::of_arguments(file, within)
    }

    fn tokens(file: File, within: Span) -> Vec<Token> {
        tokens::tokens(file, within)
    }

    fn file_names_elsewhere(file: File, targets: &[Arc<Path>]) -> Vec<Place> {
        occurrences::file_names_in_json(file, targets)
    }

    fn assists(file: File, selection: Span) -> Vec<Assist> {
        assists::assists(file, selection)
    }

    fn format(file: File) -> Option<Vec<Edit>> {
        format::format(file)
    }
}
