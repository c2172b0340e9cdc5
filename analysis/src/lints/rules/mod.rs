//! One file for each rule that languages share, or that stands for a problem which the shared parsers report. It holds
//! the rule's documentation, and its check where that needs only a file's facts.

mod dangerous_php;
mod discarded_text;
mod double_escaping;
pub(crate) mod include_cycle;
mod incomplete_analysis;
mod insecure_file_name;
mod insecure_varname;
mod invalid_arguments;
mod leftover_debug;
mod misread_syntax;
pub(crate) mod missing_file;
mod open_redirect;
mod orphaned_branch;
mod partial_interpolation;
mod syntax_error;
mod unescaped_data;
mod unescaped_request_data;
pub(crate) mod unknown_name;
pub(crate) mod unknown_variable;
mod unsupported_php;

pub(crate) use dangerous_php::DANGEROUS_PHP;
pub(crate) use discarded_text::DISCARDED_TEXT;
pub(crate) use double_escaping::DOUBLE_ESCAPING;
pub(crate) use include_cycle::INCLUDE_CYCLE;
pub(crate) use incomplete_analysis::INCOMPLETE_ANALYSIS;
pub(crate) use insecure_file_name::INSECURE_FILE_NAME;
pub(crate) use insecure_varname::INSECURE_VARNAME;
pub(crate) use invalid_arguments::INVALID_ARGUMENTS;
pub(crate) use leftover_debug::LEFTOVER_DEBUG;
pub(crate) use misread_syntax::MISREAD_SYNTAX;
pub(crate) use missing_file::MISSING_FILE;
pub(crate) use open_redirect::OPEN_REDIRECT;
pub(crate) use orphaned_branch::ORPHANED_BRANCH;
pub(crate) use partial_interpolation::PARTIAL_INTERPOLATION;
pub(crate) use syntax_error::SYNTAX_ERROR;
pub(crate) use unescaped_data::UNESCAPED_DATA;
pub(crate) use unescaped_request_data::UNESCAPED_REQUEST_DATA;
pub(crate) use unknown_name::UNKNOWN_NAME;
pub(crate) use unknown_variable::UNKNOWN_VARIABLE;
pub(crate) use unsupported_php::UNSUPPORTED_PHP;
