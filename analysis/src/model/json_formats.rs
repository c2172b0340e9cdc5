//! The keys of schemas, locale files and data files. The lint, the editor and the JSON Schemas all read these tables.

mod json_schema;

use super::json_files::JsonKind;
pub use json_schema::json_schema;

pub(crate) struct Field {
    pub(crate) name: &'static str,
    pub(crate) form: Form,
    pub(crate) doc: &'static str,
}

/// What a value must be.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    Any,
    Text,
    /// One of [`SWITCHES`].
    Switch,
    /// A whole number that is not negative.
    Count,
    Choice(&'static [&'static str]),
    /// An object or an array. A file with anything else cannot be loaded, which `invalid-json` reports.
    Collection,
    /// An object with any keys.
    Names,
    /// Likewise, but no value is an array.
    Lists,
    /// An object with a table of texts for each language.
    Languages,
    /// An object with these keys, and with comments.
    Fields(&'static [Field]),
}

/// The engine takes other values too, but not as they read: `"no"` is true.
pub(crate) const SWITCHES: [&str; 6] = ["true", "false", "\"true\"", "\"false\"", "0", "1"];
/// The key under which a file silences findings.
pub(crate) const SUPPRESSIONS: &str = "neutral-lint";
/// JSON has no comments, so a key that starts with one of these counts as one.
const COMMENT_STARTS: [&str; 4] = ["_", "$", "#", "//"];

pub(crate) fn is_comment(key: &str) -> bool {
    key == "comment" || COMMENT_STARTS.iter().any(|start| key.starts_with(start))
}

/// Whether a key is written like `es`, `pt-BR` or `zh_Hans`.
pub(crate) fn is_language_code(key: &str) -> bool {
    let mut parts = key.split(['-', '_']);
    parts.next().is_some_and(|first| first.len() == 2 && first.bytes().all(|it| it.is_ascii_lowercase()))
        && parts.all(|part| (2..=4).contains(&part.len()) && part.bytes().all(|it| it.is_ascii_alphanumeric()))
}

pub(crate) fn of(kind: JsonKind) -> &'static [Field] {
    match kind {
        JsonKind::Schema => SCHEMA,
        JsonKind::Locale => LOCALE_FILE,
        JsonKind::Data => DATA_FILE,
        JsonKind::Samples => SAMPLES,
    }
}

/// The field that keys lead to.
pub(crate) fn find(fields: &[&'static Field], path: &[String]) -> Option<&'static Field> {
    let (first, rest) = path.split_first()?;
    let top = *fields.iter().find(|field| field.name == first)?;
    rest.iter().try_fold(top, |field, key| field.inner().iter().find(|inner| inner.name == key))
}

impl Field {
    pub(crate) fn inner(&self) -> &'static [Field] {
        if let Form::Fields(fields) = self.form { fields } else { &[] }
    }
}

const fn field(name: &'static str, form: Form, doc: &'static str) -> Field {
    Field { name, form, doc }
}

const SILENCED: Field = field(
    SUPPRESSIONS,
    Form::Any,
    "Findings to leave out in this file, by rule and key: `{\"ignore\": {\"unused-translation\": [\"Pay\"]}}`. \
     The engine passes over it.",
);

const TRANS: Field = field(
    "trans",
    Form::Languages,
    "A table for each language, from a key to its text: `{\"es\": {\"Cart\": \"Cesta\"}}`. \
     An empty text awaits translation, and the page shows the key.",
);

const LOCALE_FILE: &[Field] = &[TRANS, SILENCED];

const DATA_FILE: &[Field] = &[
    field("data", Form::Collection, "Local variables, read as `{:;local::name:}` once `data` has loaded the file."),
    SILENCED,
];

const SAMPLES: &[Field] = &[field("data", Form::Any, "The variables that the application gives to a page."), SILENCED];

const SCHEMA: &[Field] = &[
    field("config", Form::Fields(CONFIG), "The engine's settings. Templates cannot read them."),
    field("inherit", Form::Fields(INHERIT), "What a page starts with, and what templates can then add to or replace."),
    field("data", Form::Names, "The variables, read as `{:;name:}`. The request goes under `CONTEXT`."),
    field("version", Form::Any, "The engine's version. It sets this itself."),
    SILENCED,
];

const INHERIT: &[Field] = &[
    field("locale", Form::Fields(LOCALE), "The page's language, and the translations that all pages have."),
    field("data", Form::Names, "Local variables, read as `{:;local::name:}`. `data` in a template can replace them."),
    field("snippets", Form::Names, "The code of snippets, by name."),
    field("snippets_set_dir", Form::Names, "The folder that `#/` stands for in each of those snippets."),
    field("declare", Form::Lists, "Lists for `allow`, by name. Each is one text, with spaces between its words."),
    field("params", Form::Names, "The value of each param that no `code` sets."),
];

const LOCALE: &[Field] = &[
    field("current", Form::Text, "The page's language, which `{:lang;:}` prints. It must be a key of `trans` exactly."),
    TRANS,
];

const CONFIG: &[Field] = &[
    field("comments", Form::Choice(&["remove", "keep"]), "With `keep`, code that is shown as text has its comments."),
    field("filter_all", Form::Switch, "Escapes every variable for HTML, not only the request's. Off by default."),
    field("disable_js", Form::Switch, "Leaves out the script that `fetch` needs. Off by default."),
    field("infinite_loop_max_bifs", Form::Count, "How many BIFs one render may run. The default is 555000."),
    field("cache_disable", Form::Switch, "Makes `cache` keep nothing. Off by default."),
    field("cache_dir", Form::Text, "The cache's folder. If it is empty, that is the system's temporary one."),
    field("cache_prefix", Form::Text, "The folder inside that one. The default is `neutral-cache`."),
    field("cache_on_get", Form::Switch, "Caches requests that have a query too. On by default."),
    field("cache_on_post", Form::Switch, "Caches requests that post a form too. Off by default."),
    field("cache_on_cookies", Form::Switch, "Caches requests that have cookies too. On by default."),
    field("debug_file", Form::Text, "`debug` prints only while this file exists and is new enough."),
    field("debug_expire", Form::Count, "For how many seconds after a change that file counts. The default is 3600."),
    field("obj_python_venv", Form::Text, "The virtual environment for Python scripts that name none."),
    field("obj_php_venv", Form::Text, "The environment for PHP scripts that name none."),
    field("obj_php_fpm", Form::Text, "The address of the PHP-FPM that runs PHP scripts."),
    field("error", Form::Fields(ERROR), "What becomes of a template's errors."),
    field("app", Form::Any, "Room for the application's own settings."),
];

const ERROR: &[Field] = &[field("show", Form::Switch, "Writes errors to standard error. On by default.")];
