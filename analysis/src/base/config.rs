//! `neutral.toml`. Paths in it are relative to its folder.
//!
//! A test writes the file's JSON schema from [`File`], so editors show the comments on the fields that it holds.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use indexmap::IndexMap;
use neutral_syntax::Span;
use neutral_syntax::brindille::MODULE_FILE;
use neutral_syntax::catalogue::Category;
use serde::Deserialize;
use serde_json::{Map, Value, json};
use toml::Spanned;

use crate::base::levels::{self, Levels};
use crate::base::{Severity, Vocabulary};

pub const FILE_NAME: &str = "neutral.toml";
const FORMAT_VERSION: u32 = 1;

/// These have a say in which other files are templates.
pub(crate) const SHAPING_FILES: [&str; 4] = [".gitignore", ".ignore", FILE_NAME, MODULE_FILE];

pub(crate) fn shapes_projects(path: &Path) -> bool {
    SHAPING_FILES.iter().any(|name| path.ends_with(name))
}

#[derive(Debug, Default)]
pub(crate) struct Config {
    pub(crate) schemas: Vec<PathBuf>,
    /// Where relative paths without `#` start.
    pub(crate) working_folder: Option<PathBuf>,
    /// Variables that hold request data outside `CONTEXT`.
    pub(crate) untrusted: Vec<String>,
    pub(crate) levels: Levels,
    pub(crate) previews: IndexMap<String, Preview>,
    /// Folders that the site serves files from.
    pub(crate) assets: Vec<PathBuf>,
    /// Where the names of templates start, in the languages that have a loader.
    pub(crate) template_folders: Vec<PathBuf>,
    pub(crate) custom: Custom,
    pub(crate) database: Option<PathBuf>,
    pub(crate) recordings: Option<PathBuf>,
    /// Further keys whose values a recording replaces.
    pub(crate) secrets: Vec<String>,
    pub(crate) source_language: Option<String>,
    pub(crate) excluded: Vec<GlobMatcher>,
    pub(crate) languages: Vec<LanguagePattern>,
    /// The languages that `neutral fmt` formats besides those that it always does.
    pub(crate) formatted_languages: Vec<&'static str>,
}

/// An entry of `[languages]`.
#[derive(Debug)]
pub(crate) struct LanguagePattern {
    pub(crate) written: String,
    pub(crate) span: Span,
    glob: GlobMatcher,
    language: &'static str,
}

impl LanguagePattern {
    pub(crate) fn fits(&self, path: &Path) -> bool {
        self.glob.is_match(path)
    }
}

/// The names that the application adds to its language.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Custom {
    /// The application's own filters.
    pub(crate) filters: Vec<String>,
    /// The application's own functions.
    pub(crate) functions: Vec<String>,
    /// The application's own sections.
    pub(crate) sections: Vec<String>,
    /// The application's own tags.
    pub(crate) tags: Vec<String>,
    /// The application's own components.
    pub(crate) components: Vec<String>,
    /// The application's own layouts.
    pub(crate) layouts: Vec<String>,
    /// The application's own commands.
    pub(crate) commands: Vec<String>,
    /// The application's own transformations.
    pub(crate) transformations: Vec<String>,
    /// The application's own prefixes.
    pub(crate) prefixes: Vec<String>,
    /// The PHP constants that the application defines, with their values.
    pub(crate) constants: Map<String, Value>,
}

impl Custom {
    pub(crate) fn of(&self, category: Category) -> &[String] {
        match category {
            Category::Filter => &self.filters,
            Category::Function => &self.functions,
            Category::Section => &self.sections,
            Category::Tag => &self.tags,
            Category::Command => &self.commands,
            Category::Transformation => &self.transformations,
            _ => &[],
        }
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Preview {
    /// The template that the page starts from.
    pub(crate) template: PathBuf,
    /// Schemas to merge over the project's.
    #[serde(default)]
    pub(crate) schemas: Vec<PathBuf>,
    #[serde(default)]
    pub(crate) request: Request,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Request {
    /// Becomes CONTEXT->ROUTE.
    route: Option<String>,
    /// Becomes CONTEXT->HOST.
    host: Option<String>,
    /// Becomes CONTEXT->GET.
    get: Map<String, Value>,
    /// Becomes CONTEXT->POST.
    post: Map<String, Value>,
    /// Becomes CONTEXT->COOKIES.
    cookies: Map<String, Value>,
    /// Becomes CONTEXT->HEADERS.
    headers: Map<String, Value>,
    /// Becomes CONTEXT->SESSION.
    session: Map<String, Value>,
}

impl Request {
    /// The request under the names that templates use, without the parts that were not given.
    pub(crate) fn as_context(&self) -> Value {
        let mut context = json!({
            "ROUTE": self.route, "HOST": self.host, "GET": self.get, "POST": self.post, "COOKIES": self.cookies,
            "HEADERS": self.headers, "SESSION": self.session,
        });
        if let Some(parts) = context.as_object_mut() {
            parts.retain(|_, part| !part.is_null());
        }
        context
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct File {
    /// The format of this file.
    #[cfg_attr(test, schemars(with = "u32", extend("const" = FORMAT_VERSION)))]
    version: Option<Spanned<u32>>,
    /// Schemas to merge, in order. Paths start at this file's folder.
    schemas: Vec<PathBuf>,
    /// Where the application runs, and so where a relative path without # starts.
    working_folder: Option<PathBuf>,
    /// Where the names of parents, includes, components and layouts start.
    template_folders: Vec<PathBuf>,
    /// Folders that the site serves stylesheets, images and fonts from.
    assets: Vec<PathBuf>,
    /// A Paheko backup for Brindille's queries to read. It is never written to.
    database: Option<PathBuf>,
    /// The folder of recorded pages, if not .neutral/recordings.
    recordings: Option<PathBuf>,
    /// Further keys whose values are replaced in recordings, such as email or user.phone.
    secrets: Vec<String>,
    /// The language that translation keys are written in, such as en. It needs entries only for references.
    source_language: Option<String>,
    /// Paths that are neither checked nor formatted, written as in .gitignore.
    #[cfg_attr(test, schemars(with = "Vec<String>"))]
    exclude: Vec<Spanned<String>>,
    /// More variables that hold request data. * is any one key.
    untrusted: Vec<String>,
    /// The languages that neutral fmt formats besides Neutral TS.
    #[cfg_attr(test, schemars(with = "Vec<String>"))]
    format: Vec<Spanned<String>>,
    /// The language of files, by pattern. The last match wins.
    #[cfg_attr(test, schemars(with = "IndexMap<String, String>"))]
    languages: IndexMap<Spanned<String>, Spanned<String>>,
    custom: Custom,
    /// A level for each rule. In a name, * is any text.
    #[cfg_attr(test, schemars(with = "IndexMap<String, Level>"))]
    rules: IndexMap<Spanned<String>, Level>,
    /// Other levels for some folders or files. The last entry that fits wins.
    overrides: Vec<Override>,
    /// Named ways to render.
    previews: IndexMap<String, Preview>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Override {
    /// The folders and files, written as in .gitignore.
    #[cfg_attr(test, schemars(with = "Vec<String>"))]
    paths: Vec<Spanned<String>>,
    /// A level for each rule. In a name, * is any text.
    #[cfg_attr(test, schemars(with = "IndexMap<String, Level>"))]
    rules: IndexMap<Spanned<String>, Level>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
enum Level {
    Error,
    Warning,
    Info,
    Hint,
    Off,
}

#[derive(Debug)]
pub(crate) struct ConfigError {
    pub(crate) span: Span,
    pub(crate) message: String,
}

fn span_of<T>(value: &Spanned<T>) -> Span {
    Span::new(value.span().start, value.span().end)
}

fn error_at<T>(value: &Spanned<T>, message: String) -> ConfigError {
    ConfigError { span: span_of(value), message }
}

/// As in `.gitignore`, a pattern with no `/` before its end matches at any depth.
fn glob(pattern: &Spanned<String>) -> Result<GlobMatcher, ConfigError> {
    let written = pattern.get_ref().trim_end_matches('/');
    let from_root = if written.contains('/') {
        written.strip_prefix("./").or(written.strip_prefix('/')).unwrap_or(written).to_owned()
    } else {
        format!("**/{written}")
    };
    match GlobBuilder::new(&from_root).literal_separator(true).build() {
        Ok(glob) => Ok(glob.compile_matcher()),
        Err(cause) => Err(error_at(pattern, format!("not a valid pattern: {}", cause.kind()))),
    }
}

/// Whatever their order, a name wins over a pattern, and a longer pattern over a shorter one.
fn table_of(
    rules: &IndexMap<Spanned<String>, Level>,
    vocabulary: &dyn Vocabulary,
) -> Result<levels::Table, ConfigError> {
    let mut entries = Vec::from_iter(rules);
    entries.sort_by_key(|(name, _)| (!name.get_ref().contains('*'), name.get_ref().len()));
    let mut table = levels::Table::default();
    for (name, level) in entries {
        let severity = match level {
            Level::Error => Some(Severity::Error),
            Level::Warning => Some(Severity::Warning),
            Level::Info => Some(Severity::Info),
            Level::Hint => Some(Severity::Hint),
            Level::Off => None,
        };
        for rule in vocabulary.rules_fitting(name.get_ref()).map_err(|message| error_at(name, message))? {
            // It stands for a check that was not made, so it is never switched off in passing.
            if rule.name != "unreadable-file" || rule.name == name.get_ref() {
                table.insert(rule.name, severity);
            }
        }
    }
    Ok(table)
}

impl Config {
    pub(crate) fn parse(text: &str, vocabulary: &dyn Vocabulary) -> Result<Config, ConfigError> {
        let file: File = toml::from_str(text).map_err(|cause| ConfigError {
            span: cause.span().map(|span| Span::new(span.start, span.end)).unwrap_or_default(),
            message: cause.message().replace("unknown field", "unknown key"),
        })?;
        if let Some(version) = file.version.filter(|version| *version.get_ref() != FORMAT_VERSION) {
            return Err(error_at(
                &version,
                format!("this release reads version {FORMAT_VERSION} of the file; upgrade the tools"),
            ));
        }
        let mut config = Config {
            schemas: file.schemas,
            working_folder: file.working_folder,
            untrusted: file.untrusted,
            previews: file.previews,
            assets: file.assets,
            template_folders: file.template_folders,
            custom: file.custom,
            database: file.database,
            recordings: file.recordings,
            secrets: file.secrets,
            source_language: file.source_language,
            excluded: file.exclude.iter().map(glob).collect::<Result<_, _>>()?,
            ..Config::default()
        };
        for (pattern, name) in &file.languages {
            let language = vocabulary.language_name(name.get_ref()).map_err(|message| error_at(name, message))?;
            let written = pattern.get_ref().clone();
            config.languages.push(LanguagePattern { written, span: span_of(pattern), glob: glob(pattern)?, language });
        }
        // The reader of TOML need not keep the order of a table's keys.
        config.languages.sort_by_key(|pattern| pattern.span);
        for name in &file.format {
            let language = vocabulary.language_name(name.get_ref()).map_err(|message| error_at(name, message))?;
            config.formatted_languages.push(language);
        }
        config.levels.everywhere = table_of(&file.rules, vocabulary)?;
        for entry in &file.overrides {
            let paths = entry.paths.iter().map(glob).collect::<Result<_, _>>()?;
            config.levels.overrides.push(levels::Override { paths, levels: table_of(&entry.rules, vocabulary)? });
        }
        Ok(config)
    }

    /// `path` is relative to the project's root, here and below.
    pub(crate) fn excludes(&self, path: &Path) -> bool {
        self.excluded.iter().any(|glob| path.ancestors().any(|part| glob.is_match(part)))
    }

    /// The last pattern that matches wins.
    pub(crate) fn language_of(&self, path: &Path) -> Option<&'static str> {
        self.languages.iter().rev().find(|pattern| pattern.fits(path)).map(|pattern| pattern.language)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::REGISTRY;

    #[test]
    fn a_mistake_is_named_and_located() {
        for (text, at, message) in [
            ("schemes = []", "schemes", "unknown key `schemes`"),
            ("[previews.home]\ntemplate = 'a'\nrequest.gets = {}", "gets", "unknown key `gets`"),
            ("[rules]\nunknown-biff = 'off'", "unknown-biff", "did you mean `unknown-bif`?"),
            ("[rules]\n'hmtl-*' = 'off'", "'hmtl-*'", "did you mean `html-*`?"),
            ("[[overrides]]\npaths = ['a']\nrules.unused-snippets = 'off'", "unused-snippets", "`unused-snippet`?"),
            ("[[overrides]]\npaths = ['a[']\nrules = {}", "'a['", "not a valid pattern"),
            ("[[overrides]]\npath = 'a'", "path", "unknown key `path`"),
            ("[rules]\nunknown-bif = 'loud'", "'loud'", "unknown variant `loud`"),
            ("[languages]\n'*.x' = 'jinja'", "'jinja'", "unknown language `jinja`"),
            ("format = ['jinja']", "'jinja'", "unknown language `jinja`"),
            ("exclude = ['a[']", "'a['", "not a valid pattern"),
            ("version = 2", "2", "upgrade"),
        ] {
            let error = Config::parse(text, &REGISTRY).unwrap_err();
            assert_eq!(&text[error.span], at);
            assert!(error.message.contains(message), "{}", error.message);
        }
    }

    #[test]
    fn the_last_override_and_the_narrowest_name_give_the_level() {
        let text = "rules = { html-incomplete = 'error', 'html-*' = 'hint', '*' = 'info' }\n\
                    [[overrides]]\npaths = ['site/old', 'mail']\nrules = { 'html-*' = 'off', weak-allow = 'off' }\n\
                    [[overrides]]\npaths = ['*.new.ntpl']\nrules.weak-allow = 'warning'";
        let config = Config::parse(text, &REGISTRY).unwrap();
        for (rule, path, expected) in [
            ("html-incomplete", "a.ntpl", Some(Some(Severity::Error))),
            ("html-duplicate-id", "a.ntpl", Some(Some(Severity::Hint))),
            ("weak-allow", "site/older/a.ntpl", Some(Some(Severity::Info))),
            ("unreadable-file", "a.ntpl", None),
            ("html-incomplete", "site/old/deep/a.ntpl", Some(None)),
            ("html-incomplete", "any/mail/a.new.ntpl", Some(None)),
            ("weak-allow", "any/mail/a.new.ntpl", Some(Some(Severity::Warning))),
        ] {
            assert_eq!(config.levels.of(rule, Path::new(path)), expected, "{rule} in {path}");
        }
    }

    #[test]
    fn the_last_pattern_gives_the_language() {
        let config = Config::parse("[languages]\n'mail/*' = 'broke'\n'*.tpl' = 'neutral'", &REGISTRY).unwrap();
        assert_eq!(config.language_of(Path::new("mail/a.tpl")), Some("neutral"));
    }

    #[test]
    fn patterns_work_as_in_gitignore() {
        let config = Config::parse("exclude = ['vendor/', 'site/old', '*.min.ntpl']", &REGISTRY).unwrap();
        let excluded = |path| config.excludes(Path::new(path));
        assert!(excluded("a/vendor/b.ntpl") && excluded("site/old/x.ntpl") && excluded("a/b.min.ntpl"));
        assert!(!excluded("a/site/old/x.ntpl") && !excluded("vendors/b.ntpl"));
    }
}
