//! Template code that stands in JSON: the snippets of a schema, and the text of translations.

use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::neutral::Bif;

use super::Flow;
use crate::flow::sinks::SCHEMA_SNIPPET;
use crate::flow::{Effect, Step, StepKind, Value};
use crate::languages::neutral::File;
use crate::languages::neutral::json_files::string_content;

/// What the text at `span` prints. In a JSON file it is the inside of a string.
pub(super) fn printed_text(file: File, span: Span) -> Value {
    let text = &file.text()[span];
    if file.path().as_os_str().as_encoded_bytes().ends_with(b".json")
        && text.contains('\\')
        && let Ok(decoded) = serde_json::from_str::<String>(&format!("\"{text}\""))
    {
        return Value::made(&decoded, Some(file.place(span)));
    }
    Value::text(&file.document.source, span)
}

impl Flow {
    /// What `play` prints, if a configured schema defines a snippet of this name that has BIFs.
    pub(super) fn play_from_schema(&mut self, file: File, play: Bif, name: &str) -> Option<Value> {
        let settings = file.cx.settings;
        settings.schema["inherit"]["snippets"][name].as_str().filter(|code| code.contains("{:"))?;
        for schema in settings.schema_files.iter().rev().filter_map(|source| file.json_file(&source.path, true)) {
            let entries = schema.json.entries();
            let Some(entry) = entries.iter().find(|entry| entry.path == ["inherit", "snippets", name]) else {
                continue;
            };
            let code = string_content(schema.document.root(), entry)?;
            let home = file.with(&schema.document);
            let output = self.call(home, u32::try_from(code.span().start()).ok()?, code, true);

            let place = file.place(play.span());
            for mut finding in self.scope.take_findings_in(home.path()) {
                let inside = std::mem::replace(&mut finding.place, place.clone());
                if file.path() != home.path() {
                    finding.message.insert_str(0, &format!("in `{}`, ", file.cx.shown(&inside.path)));
                }
                finding.relate(inside, "it does its harm here");
                self.scope.report(Arc::new(finding));
            }
            let step = Step { kind: StepKind::Returned, place, carrier: (SCHEMA_SNIPPET, name.into()) };
            return Some(output.through(|| Effect::Step(step)));
        }
        None
    }
}
