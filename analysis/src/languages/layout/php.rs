//! What PHP's functions mean for safety.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::Effect;

const RUN_CODE: &str = "eval assert create_function include include_once require require_once unserialize extract call_user_func call_user_func_array";
const RUN_COMMANDS: &str = "exec system passthru shell_exec popen proc_open pcntl_exec";
const CHANGE_FILES: &str = "file_put_contents unlink rename copy rmdir mkdir chmod move_uploaded_file";
const READ_FILES: &str = "fopen file file_get_contents readfile highlight_file show_source scandir glob parse_ini_file";
const GIVE_NUMBERS: &str = "abs array_key_exists array_sum boolval ceil count crc32 date empty floatval floor gmdate hexdec in_array \
    intdiv intval isset mb_strlen md5 number_format ord pow preg_match round sha1 sizeof sqrt str_contains str_word_count \
    strcmp strlen strpos strtotime substr_count time bin2hex hash gettype";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Danger {
    RunsCode,
    RunsCommand,
    ChangesFile,
    ReadsFile,
}

/// `name` is in lower case.
pub(super) fn danger(name: &str) -> Option<Danger> {
    static DANGERS: LazyLock<FxHashMap<&str, Danger>> = LazyLock::new(|| {
        let kinds = [
            (RUN_CODE, Danger::RunsCode),
            (RUN_COMMANDS, Danger::RunsCommand),
            (CHANGE_FILES, Danger::ChangesFile),
            (READ_FILES, Danger::ReadsFile),
        ];
        kinds.into_iter().flat_map(|(list, danger)| list.split(' ').map(move |name| (name, danger))).collect()
    });
    DANGERS.get(name).copied()
}

pub(super) fn effect(name: &str) -> Option<Effect> {
    static NUMERIC: LazyLock<FxHashSet<&str>> = LazyLock::new(|| GIVE_NUMBERS.split(' ').collect());
    Some(match name {
        "htmlspecialchars" | "htmlentities" | "unhtml" => Effect::Escaped,
        "urlencode" | "rawurlencode" | "http_build_query" | "base64_encode" | "urlify" => Effect::EscapedForUrl,
        "json_encode" => Effect::Json,
        _ if name.ends_with("decode") => Effect::Decoded,
        _ if NUMERIC.contains(name) || name.starts_with("is_") || name.starts_with("ctype_") => Effect::Numeric,
        _ => return None,
    })
}

/// Which argument of a function names another function.
pub(super) fn callback_position(name: &str) -> Option<usize> {
    match name {
        "array_map" | "call_user_func" | "call_user_func_array" | "function_exists" => Some(0),
        "array_filter" | "array_reduce" | "preg_replace_callback" | "uasort" | "uksort" | "usort" => Some(1),
        _ => None,
    }
}
