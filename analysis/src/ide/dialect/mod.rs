//! The [`Frontend`] of any [`Dialect`], worked out from its facts.

mod completion;
mod data_reads;
mod descriptions;
pub(crate) mod hover;
mod links;
mod names;
pub(crate) mod nesting;
mod refactoring;
pub(crate) mod samples;
mod structure;
mod target;
mod variables;
mod written;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::catalogue::Catalogue;
use neutral_syntax::parts::{Kind, SyntaxNode, Templates};
use rustc_hash::FxHashSet;

use crate::base::{Edit, Place};
use crate::model::answers::{Assist, Completion, CompletionKind, Hint, Rename, Signature, Symbol, Token, Usages};
use crate::model::cursor::{Cursor, Written};
use crate::model::{Dialect, File, Frontend, Key, Moves, Namesakes, Namespace, Occurrence, Part, Respelling, Subject};

impl<D: Dialect> Frontend for D {
    type Syntax = Templates;

    fn tree(file: File<D>) -> SyntaxNode {
        file.syntax()
    }

    fn tree_within(file: File<D>, detail: Span) -> SyntaxNode {
        file.syntax_within(detail)
    }

    fn part(kind: Kind) -> Part {
        match kind {
            Kind::Block => Part::Construct,
            Kind::Tag => Part::Tag,
            Kind::Keyword => Part::Keyword,
            Kind::Delimiter => Part::Closer,
            Kind::Comment => Part::Comment,
            _ => Part::Other,
        }
    }

    fn is_branch(keyword: &str) -> bool {
        D::PROFILE.branches.iter().any(|branch| branch.eq_ignore_ascii_case(keyword))
    }

    fn caption(file: File<D>, construct: Span, head: Span) -> Option<String> {
        structure::caption(file, construct, head)
    }

    fn occurrences(file: File<D>) -> Vec<Occurrence> {
        names::occurrences(file)
    }

    fn subject_at(file: File<D>, offset: usize) -> Option<Subject> {
        target::subject_at(file, offset)
    }

    fn namesakes(file: File<D>, subject: &Subject, space: Namespace) -> Namesakes {
        names::namesakes(file, subject, space)
    }

    fn rank(file: File<D>, subject: &Subject, definitions: &mut Vec<Place>) {
        names::rank(file, subject, definitions);
    }

    fn may_meet(left: &str, right: &str) -> bool {
        left == right
    }

    fn variable_definitions(file: File<D>, subject: &Subject) -> Vec<Place> {
        variables::definitions(file, subject)
    }

    fn other_definitions(file: File<D>, offset: usize) -> Vec<Place> {
        D::describe(file, offset).map(|described| described.places).unwrap_or_default()
    }

    fn variable_usages(file: File<D>, subject: &Subject) -> Usages {
        variables::usages(file, subject)
    }

    fn is_local(file: File<D>, subject: &Subject) -> bool {
        variables::is_local(file, subject)
    }

    fn targets(file: File<D>, name: &str) -> Arc<[Arc<Path>]> {
        file.resolve(name).into_iter().collect()
    }

    fn respell(file: File<D>, name: &Occurrence, moves: Moves) -> Respelling {
        links::respell(file, name, moves)
    }

    fn check_name(space: Namespace, name: &str) -> Result<(), String> {
        names::check::<D>(space, name)
    }

    fn check_rename(file: File<D>, subject: &Subject, places: &[Place], new: &str) -> Result<(), String> {
        variables::check_rename(file, subject, places, new)
    }

    fn extend_rename(file: File<D>, subject: &Subject, _: &str, rename: &mut Rename) -> Result<(), String> {
        rename.doubts.extend(variables::doubts(file, subject));
        Ok(())
    }

    fn is_plausible(_: File<D>, computed: &Occurrence, usages: &[&Occurrence], _: &str) -> bool {
        names::is_plausible(computed, usages)
    }

    fn file_to_move(file: File<D>, subject: &Subject, new: &str) -> Result<Option<[Arc<Path>; 2]>, String> {
        links::file_to_move(file, subject, new)
    }

    fn cursor(file: File<D>, offset: usize) -> Option<Cursor> {
        completion::cursor(file, offset)
    }

    fn catalogue() -> Option<&'static Catalogue> {
        Some(D::PROFILE.catalogue)
    }

    fn variables(file: File<D>, span: Span, path: &[Key]) -> Vec<(String, String)> {
        completion::variables(file, span, path)
    }

    fn describe_names(file: File<D>, _: usize, _: Namespace, names: Vec<Completion>) -> Vec<Completion> {
        completion::describe_names(file, names)
    }

    fn written_names(file: File<D>, within: Span) -> Vec<Written> {
        written::written_names(file, within)
    }

    fn in_scope(file: File<D>, offset: usize, kind: CompletionKind) -> FxHashSet<String> {
        written::in_scope(file, offset, kind)
    }

    fn folders(file: File<D>, typed: &str) -> (&'static str, Vec<PathBuf>) {
        ("", completion::folders(file, typed))
    }

    fn hover(file: File<D>, offset: usize) -> Option<(Span, String)> {
        hover::hover(file, offset)
    }

    fn signature(file: File<D>, offset: usize) -> Option<Signature> {
        descriptions::signature(file, offset, hover::signature(file, offset))
    }

    fn argument_hints(file: File<D>, within: Span) -> Vec<Hint> {
        let hint = |&(offset, name): &(usize, &str)| Hint { offset, label: format!("{name}:"), is_argument_name: true };
        file.facts().arguments.iter().filter(|(offset, _)| within.touches(*offset)).map(hint).collect()
    }

    fn tokens(file: File<D>, within: Span) -> Vec<Token> {
        structure::tokens(file, within)
    }

    fn landmarks(file: File<D>) -> Vec<Symbol> {
        structure::landmarks(file)
    }

    fn assists(file: File<D>, selection: Span) -> Vec<Assist> {
        refactoring::assists(file, selection)
    }

    fn format(file: File<D>) -> Option<Vec<Edit>> {
        <D as Dialect>::format(file)
    }
}
