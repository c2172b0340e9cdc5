//! One file for each rule: its check, fixes and tests, and its documentation unless other languages have it too.

mod ambiguous_delimiter;
pub(super) mod cached_private_data;
pub(super) mod coverage;
mod deprecated_bif;
mod discarded_text;
mod include_cycle;
pub(super) mod incomplete_analysis;
mod insecure_file_name;
mod insecure_snippet_name;
mod insecure_varname;
mod invalid_arguments;
mod invalid_flag;
pub(super) mod invalid_json;
mod invalid_modifier;
mod leftover_debug;
mod misplaced_definition;
mod missing_fallback;
mod missing_file;
pub(super) mod missing_translation;
pub(super) mod names;
pub(super) mod open_redirect;
pub(super) mod snippet_out_of_scope;
mod syntax_error;
mod translations;
pub(super) mod unbounded_loop;
mod undeclared_allow;
pub(super) mod unescaped_request_data;
mod unknown_bif;
pub(super) mod unknown_snippet;
mod unknown_variable;
mod unsupported_encoding;
pub(super) mod unused_snippet;
mod useless_else;
mod weak_allow;

use neutral_syntax::neutral::{Bif, BifKind};
use rustc_hash::FxHashSet;

use super::mentions::{self, Mention};
use super::{File, Neutral, json};
use crate::base::{Diagnostic, Rule};
use crate::lints::rules::*;

pub(super) static ALL: &[&Rule] = &[
    &INSECURE_VARNAME,
    &INSECURE_FILE_NAME,
    &undeclared_allow::RULE,
    &weak_allow::RULE,
    &insecure_snippet_name::RULE,
    &UNESCAPED_REQUEST_DATA,
    &OPEN_REDIRECT,
    &unbounded_loop::RULE,
    &cached_private_data::RULE,
    &SYNTAX_ERROR,
    &unknown_bif::RULE,
    &invalid_modifier::RULE,
    &invalid_flag::RULE,
    &INVALID_ARGUMENTS,
    &misplaced_definition::RULE,
    &MISSING_FILE,
    &INCLUDE_CYCLE,
    &invalid_json::RULE,
    &DISCARDED_TEXT,
    &ambiguous_delimiter::RULE,
    &deprecated_bif::RULE,
    &unsupported_encoding::RULE,
    &unknown_snippet::RULE,
    &snippet_out_of_scope::RULE,
    &UNKNOWN_VARIABLE,
    &MISSPELT_DEFINITION,
    &WRONG_SHAPE,
    &UNUSED_PARAMETER,
    &MISSING_PARAMETER,
    &REPEATED_PARAMETER,
    &super::slips::snippets::NOT_INCLUDED,
    &MISREAD_SYNTAX,
    &UNUSED_FILE,
    &useless_else::RULE,
    &missing_fallback::RULE,
    &LEFTOVER_DEBUG,
    &translations::unknown_translation::RULE,
    &translations::locale_not_loaded::RULE,
    &translations::untranslatable_key::RULE,
    &translations::repeated_translation::RULE,
    &missing_translation::RULE,
    &json::checks::pending_translation::RULE,
    &json::checks::bifs::BIF_IN_SCHEMA,
    &translations::unused_translation::RULE,
    &unused_snippet::RULE,
    &INCOMPLETE_ANALYSIS,
];

const FILE_CHECKS: &[fn(&mut Lint)] = &[
    syntax_error::check,
    unsupported_encoding::check,
    misplaced_definition::check,
    include_cycle::check,
    translations::check,
    super::slips::check,
];

const BIF_CHECKS: &[fn(&mut Lint, Bif, BifKind)] = &[
    invalid_modifier::check,
    invalid_flag::check,
    invalid_arguments::check,
    invalid_json::check,
    json::checks::check_inline,
    discarded_text::check,
    ambiguous_delimiter::check,
    deprecated_bif::check,
    useless_else::check,
    missing_fallback::check,
    leftover_debug::check,
    snippet_out_of_scope::check_definition,
];

/// These get each name that is written out in full.
const NAME_CHECKS: &[fn(&mut Lint, Mention, &str)] =
    &[undeclared_allow::check, missing_file::check, unknown_snippet::check, unused_snippet::check];

pub(super) type Lint<'a> = crate::lints::Lint<'a, Neutral>;

/// The BIFs and comments that are not opened or closed properly.
pub(super) fn check_delimiters(file: File) -> Vec<Diagnostic> {
    let mut lint = Lint::new(file);
    syntax_error::check(&mut lint);
    lint.found
}

/// The rules that need no data flow.
pub(super) fn check(file: File) -> Vec<Diagnostic> {
    let mut lint = Lint::new(file);
    let mut known_variables = FxHashSet::default();
    FILE_CHECKS.iter().for_each(|check| check(&mut lint));
    // A BIF that is still being typed has one error already.
    for bif in file.document.live_bifs().filter(|bif| bif.is_closed()) {
        file.cx.give_way();
        let Some(kind) = bif.kind() else {
            if bif.has_semicolon() {
                unknown_bif::check(&mut lint, bif)
            } else {
                syntax_error::check_head(&mut lint, bif)
            }
            continue;
        };
        BIF_CHECKS.iter().for_each(|check| check(&mut lint, bif, kind));
        for mention in mentions::of(bif) {
            if let Some(name) = mention.name.literal().filter(|name| !name.is_empty()) {
                NAME_CHECKS.iter().for_each(|check| check(&mut lint, mention, &name));
                unknown_variable::check(&mut lint, mention, &name, &mut known_variables);
            }
        }
    }
    lint.found
}
