//! The preview's page, put together from the files in `page/`.

macro_rules! files {
    ($($name:literal),* $(,)?) => { [$(include_str!(concat!("../page/", $name))),*] };
}

/// Each list is in an order in which no file's top level needs a later one.
const SHELL: [&str; 8] = files![
    "shell/dom.js",
    "shell/link.js",
    "shell/stage.js",
    "shell/request.js",
    "shell/drawer.js",
    "shell/banners.js",
    "shell/toolbar.js",
    "shell/main.js",
];
const FRAME: [&str; 9] = files![
    "frame/port.js",
    "frame/storage.js",
    "frame/model.js",
    "frame/assets.js",
    "frame/patch.js",
    "frame/scripts.js",
    "frame/overlay.js",
    "frame/pointer.js",
    "frame/main.js",
];

/// One self-contained document, for a browser or for an editor's web view.
pub fn shell_page() -> String {
    // Escaped so that nothing in it can end the script element.
    let frame = serde_json::Value::from(bundle(&FRAME)).to_string().replace('<', "\\u003c");
    let [page, style] = files!["shell.html", "shell.css"];
    let script = format!("const FRAME_SCRIPT = {frame};\n{}", bundle(&SHELL));
    page.replace("/* style */", style).replace("/* script */", &script)
}

/// Joins modules into one script, so that building needs no JavaScript tools and a page can import none of them.
/// It relies on each import being one line, and on top-level names being unique.
fn bundle(modules: &[&str]) -> String {
    let lines = modules.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    let body: Vec<&str> = lines.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect();
    format!("(() => {{\n'use strict';\n{}\n}})();", body.join("\n"))
}
