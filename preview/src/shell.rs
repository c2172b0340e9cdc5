//! The preview's page, put together from the files in `page/`.
//!
//! `npm run bundle` makes the two scripts from their modules. They are committed, so that building needs no Node.js.

const PAGE: &str = include_str!("../page/shell.html");
const STYLE: &str = include_str!("../page/shell.css");
const SHELL_SCRIPT: &str = include_str!("../page/bundled/shell.js");
const FRAME_SCRIPT: &str = include_str!("../page/bundled/frame.js");

/// One self-contained document, for a browser or for an editor's web view.
pub fn shell_page() -> String {
    // Escaped so that nothing in it can end the script element.
    let frame = serde_json::Value::from(FRAME_SCRIPT).to_string().replace('<', "\\u003c");
    // After the first statement, the bundle's own `use strict` would have no effect.
    let script = format!("'use strict';\nconst FRAME_SCRIPT = {frame};\n{SHELL_SCRIPT}");
    PAGE.replace("/* style */", STYLE).replace("/* script */", &script)
}
