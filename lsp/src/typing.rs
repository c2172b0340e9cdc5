//! `neutral/typing`: closing and indenting. A question brings its text, so it never queues behind the worker.

use std::io::{self, BufRead, Write};
use std::path::Path;

use neutral_analysis::editor::{Indent, Keystroke, Reaction, Replacement};
use neutral_analysis::{REGISTRY, Source};
use neutral_syntax::MAX_FILE_BYTES;
use neutral_syntax::encoding::Encoding;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp_server::ls_types::{Range, TextEdit};

use crate::positions::Unit;

/// No editor indents by more, and each level costs this many bytes on a line.
const WIDEST_STEP: u32 = 64;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Question {
    language_id: String,
    text: String,
    /// With a key, from behind it to the cursor. With none, the lines to indent.
    range: Range,
    key: Option<char>,
    closes: Option<bool>,
    options: Options,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Options {
    tab_size: u32,
    indent_size: Option<u32>,
    insert_spaces: bool,
}

#[derive(Serialize)]
pub(crate) struct Answer {
    edits: Vec<TextEdit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ahead: Option<TextEdit>,
    triggers: Vec<String>,
}

pub(crate) fn indent(step: u32, tab_width: u32, uses_spaces: bool) -> Indent {
    let bounded = |columns: u32| columns.clamp(1, WIDEST_STEP) as usize;
    Indent { step: bounded(step), tab_width: bounded(tab_width), uses_tabs: !uses_spaces }
}

pub(crate) fn answer(question: Question, unit: Unit) -> Result<Answer, String> {
    let Question { language_id, text, range, key, closes, options } = question;
    let typing = REGISTRY.named(&language_id)?.typing;
    if text.len() > MAX_FILE_BYTES {
        return Err(format!("the text is over {} MiB", MAX_FILE_BYTES >> 20));
    }
    let source = Source::new(Path::new("").into(), text.into(), Encoding::Utf8);
    let span = unit.span(&source, range);
    let indent = indent(options.indent_size.unwrap_or(options.tab_size), options.tab_size, options.insert_spaces);
    let Reaction { behind, ahead } = match key {
        Some(key) => {
            let keystroke = Keystroke { key, since: span, closes: closes.unwrap_or(true) };
            typing.react(&source.text, keystroke, indent)
        }
        None => Reaction { behind: typing.reindent(&source.text, span, indent), ahead: None },
    };
    let edit = |(span, text): Replacement| TextEdit::new(unit.range(&source, span), text);
    Ok(Answer { edits: behind.into_iter().map(edit).collect(), ahead: ahead.map(edit), triggers: typing.triggers() })
}

/// Answers each line of standard input with one line, for an editor that must have the answer before its next key.
pub fn serve_typing() -> io::Result<()> {
    let mut output = io::stdout().lock();
    for line in io::stdin().lock().split(b'\n') {
        let question = serde_json::from_slice(&line?).map_err(|cause| cause.to_string());
        let reply = match question.and_then(|question| answer(question, Unit::Utf8)) {
            Ok(answer) => json!(answer),
            Err(reason) => json!({"error": reason}),
        };
        output.write_all(format!("{reply}\n").as_bytes())?;
        output.flush()?;
    }
    Ok(())
}
