//! What a language must tell for the editor features to work. They are written once, in `ide`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::catalogue::Catalogue;
use rowan::SyntaxNode;
use rustc_hash::FxHashSet;

use super::answers::{Assist, Completion, CompletionKind, Hint, Rename, Signature, Symbol, Token, Usages};
use super::cursor::{Cursor, Written};
use super::{File, Indexed, Key, Namesakes, Namespace, Occurrence, Subject};
use crate::base::{Edit, Place, paths};

/// What a node or a token of any language's tree is to the editor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    /// A BIF, a block from its opening tag to its closing one, or a statement with its body.
    Construct,
    /// One tag, which may open, divide or close a construct.
    Tag,
    Keyword,
    /// A token that can end a construct, a tag or a comment.
    Closer,
    Comment,
    Other,
}

/// Files and folders that move, each from the first path to the second.
#[derive(Clone, Copy)]
pub(crate) struct Moves<'a>(pub(crate) &'a [(PathBuf, PathBuf)]);

impl Moves<'_> {
    /// Where a path will be afterwards.
    pub(crate) fn of(self, path: &Path) -> PathBuf {
        for (from, to) in self.0 {
            if let Ok(inside) = path.strip_prefix(from) {
                return paths::normalize(&to.join(inside));
            }
        }
        path.to_owned()
    }
}

/// What moves mean for one name of a file.
pub(crate) enum Respelling {
    Unchanged,
    Replaced(Vec<Span>, String),
    /// It may mean a file that moves, and no other spelling is certain to be right.
    Doubtful,
}

pub(crate) trait Frontend: Indexed {
    type Syntax: rowan::Language;

    // The tree.

    /// It is built when it is first asked for, and kept with the document.
    fn tree(file: File<Self>) -> SyntaxNode<Self::Syntax>;

    /// A tree that need only be right where it touches `detail`, if that is quicker to get.
    fn tree_within(file: File<Self>, detail: Span) -> SyntaxNode<Self::Syntax>;

    fn part(kind: <Self::Syntax as rowan::Language>::Kind) -> Part;

    /// Whether a keyword starts another branch of what came before, as `else` does.
    fn is_branch(keyword: &str) -> bool;

    /// What to show at the distant end of a construct. `head` is its first tag, or else its first line.
    fn caption(file: File<Self>, construct: Span, head: Span) -> Option<String>;

    // Names.

    /// In the order of the text.
    fn occurrences(file: File<Self>) -> Vec<Occurrence>;

    fn subject_at(file: File<Self>, offset: usize) -> Option<Subject>;

    fn namesakes(file: File<Self>, subject: &Subject, space: Namespace) -> Namesakes;

    /// Puts the most likely of a subject's definitions first. It may drop or add some.
    fn rank(file: File<Self>, subject: &Subject, definitions: &mut Vec<Place>);

    /// Whether two names, of which either may have holes, can be the same.
    fn may_meet(left: &str, right: &str) -> bool;

    /// The definitions of what is neither a name nor a variable of a template's, such as a stored field.
    fn other_definitions(_file: File<Self>, _offset: usize) -> Vec<Place> {
        Vec::new()
    }

    // Variables.

    /// The most likely first.
    fn variable_definitions(file: File<Self>, subject: &Subject) -> Vec<Place>;

    fn variable_usages(file: File<Self>, subject: &Subject) -> Usages;

    /// Whether a template sets the variable, as opposed to the application.
    fn is_local(file: File<Self>, subject: &Subject) -> bool;

    // Files.

    /// The existing files that a name can stand for.
    fn targets(file: File<Self>, name: &str) -> Arc<[Arc<Path>]>;

    fn respell(file: File<Self>, name: &Occurrence, moves: Moves) -> Respelling;

    // Renaming. An `Err` says why a name cannot be changed.

    fn check_name(space: Namespace, name: &str) -> Result<(), String>;

    /// The language's own reasons against writing `new` in all these places.
    fn check_rename(file: File<Self>, subject: &Subject, places: &[Place], new: &str) -> Result<(), String>;

    /// Whether a computed name that fits `name` is likely enough to be it that the user must look at it.
    fn is_plausible(file: File<Self>, computed: &Occurrence, usages: &[&Occurrence], name: &str) -> bool;

    /// Adds what else has to change with a name, or may have to.
    fn extend_rename(_file: File<Self>, _subject: &Subject, _new: &str, _rename: &mut Rename) -> Result<(), String> {
        Ok(())
    }

    /// If the subject is a file's name too: that file, and the path that it must get.
    fn file_to_move(_file: File<Self>, _subject: &Subject, _new: &str) -> Result<Option<[Arc<Path>; 2]>, String> {
        Ok(None)
    }

    // Completion.

    fn cursor(file: File<Self>, offset: usize) -> Option<Cursor>;

    /// `None` for a language that lists its built-ins itself.
    fn catalogue() -> Option<&'static Catalogue>;

    /// The keys after a path, or with none the variables, each with a line about it.
    fn variables(file: File<Self>, span: Span, path: &[Key]) -> Vec<(String, String)>;

    /// Says what each of the project's names is, and puts the likely ones first. It may drop or add some.
    fn describe_names(file: File<Self>, offset: usize, space: Namespace, names: Vec<Completion>) -> Vec<Completion>;

    /// The names that a part of the file writes out, of all the kinds that can be completed.
    fn written_names(file: File<Self>, within: Span) -> Vec<Written>;

    /// The names of one kind that are known to be defined, or asked for, at an offset.
    fn in_scope(file: File<Self>, offset: usize, kind: CompletionKind) -> FxHashSet<String>;

    /// What must be written before a file's name, and the folders that the typed start of a name can mean.
    fn folders(file: File<Self>, typed: &str) -> (&'static str, Vec<PathBuf>);

    fn may_load(_space: Namespace, _file_name: &str) -> bool {
        true
    }

    // Help and colours.

    /// What is described, and its description in Markdown.
    fn hover(file: File<Self>, offset: usize) -> Option<(Span, String)>;

    fn signature(file: File<Self>, offset: usize) -> Option<Signature>;

    /// The names of arguments that are given by position: at least those `within`.
    fn argument_hints(file: File<Self>, within: Span) -> Vec<Hint>;

    /// Those that touch `within`, in order, and not overlapping.
    fn tokens(file: File<Self>, within: Span) -> Vec<Token>;

    // Optional.

    /// The names of any of these files that stand outside templates.
    fn file_names_elsewhere(_file: File<Self>, _targets: &[Arc<Path>]) -> Vec<Place> {
        Vec::new()
    }

    /// Symbols that are no definitions, not nested.
    fn landmarks(_file: File<Self>) -> Vec<Symbol> {
        Vec::new()
    }

    fn assists(_file: File<Self>, _selection: Span) -> Vec<Assist> {
        Vec::new()
    }

    /// Edits in order that cannot change the page. `None` for a file with syntax errors.
    fn format(_file: File<Self>) -> Option<Vec<Edit>> {
        Some(Vec::new())
    }
}
