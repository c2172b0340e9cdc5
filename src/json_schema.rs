//! `neutral json-schema`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use neutral_analysis::{JsonKind, json_schema};

use crate::{Outcome, Verdict, output};

/// Print the JSON Schema of schemas, locale files or data files.
#[derive(clap::Args)]
#[command(after_help = "`samples` is a schema of any language but Neutral. The linter and the language server check
the same without it; it is for other editors and validators.

Examples:
  neutral json-schema schema                         # see the keys of a schema
  neutral json-schema locale > neutral-locale.json   # name that as a locale file's \"$schema\"")]
pub struct Arguments {
    /// The kind of file
    #[arg(value_parser = kinds())]
    kind: JsonKind,
}

fn kinds() -> impl TypedValueParser<Value = JsonKind> {
    let named = |name: String| JsonKind::ALL.into_iter().find(|kind| kind.name() == name).ok_or("no such kind");
    PossibleValuesParser::new(JsonKind::ALL.map(JsonKind::name)).try_map(named)
}

pub(crate) fn run(arguments: Arguments) -> Outcome {
    output::print_json(&format!("{:#}", json_schema(arguments.kind)))?;
    Ok(Verdict::Fine)
}
