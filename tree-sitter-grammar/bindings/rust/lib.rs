//! The tree-sitter grammar for Neutral TS. This crate is internal to the Neutral tools, and has no stable API.

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_neutral() -> *const ();
}

// SAFETY: the function is the one that the tree-sitter generator wrote for this grammar.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_neutral) };
