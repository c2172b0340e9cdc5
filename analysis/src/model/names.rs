//! What templates name.

/// Two names mean the same thing only in the same one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Namespace {
    Snippet,
    List,
    Param,
    /// What a Broke template overrides in its parent.
    Block,
    Component,
    /// What the user of an Ebi component passes to it.
    Slot,
    Layout,
    Function,
    Variable,
    Translation,
    // The rest are files.
    Template,
    DataFile,
    LocaleFile,
    ScriptFile,
}

impl Namespace {
    pub(crate) fn is_file(self) -> bool {
        self >= Namespace::Template
    }

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Namespace::Snippet => "snippet",
            Namespace::List => "list",
            Namespace::Param => "param",
            Namespace::Block | Namespace::Slot => "block",
            Namespace::Component => "component",
            Namespace::Layout => "layout",
            Namespace::Function => "function",
            Namespace::Variable => "variable",
            Namespace::Translation => "translation",
            Namespace::Template | Namespace::DataFile | Namespace::LocaleFile | Namespace::ScriptFile => "file",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Role {
    Defines,
    Uses,
}
