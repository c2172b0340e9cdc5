//! What the preview's page and its session say to each other. `page/session.d.ts` is generated from these.
//!
//! The server sends the page too, so these are no stable interface: an editor only passes them along.

use neutral_analysis::{RequestData, Subject};
use serde::{Deserialize, Serialize};

use crate::anchors::Anchors;

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(crate) enum Command {
    /// The page has loaded, for the first time or again, and knows nothing.
    Ready,
    Show {
        subject: Subject,
    },
    Locale {
        locale: String,
    },
    Request {
        request: Option<Box<RequestData>>,
    },
    Placeholders {
        is_on: bool,
    },
    Pin {
        is_on: bool,
    },
    /// Render anew, and show the result whatever is wrong with it.
    Reload,
    Init,
    Asset {
        url: String,
    },
    RequestKeys,
    Pick {
        version: u64,
        offset: usize,
    },
    OpenFault {
        index: usize,
    },
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(crate) enum Report<'a> {
    State(Box<State<'a>>),
    /// Ranges of the output. An empty one means the element at that place.
    Outline {
        version: u64,
        ranges: &'a [[usize; 2]],
    },
    Asset {
        url: &'a str,
        content: Option<Content>,
    },
    StaleAssets {
        urls: Vec<String>,
    },
    RequestKeys {
        request: RequestData,
    },
    /// Template text to show, where there is no editor to go to.
    Excerpt {
        place: String,
        first_line: usize,
        before: &'a str,
        marked: &'a str,
        after: &'a str,
    },
    Notice {
        message: String,
    },
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct State<'a> {
    /// The file that `subject` is about, and the one that the user is in.
    pub(crate) file: String,
    pub(crate) focused: String,
    pub(crate) subject: Option<&'a Subject>,
    pub(crate) previews: Vec<&'a str>,
    pub(crate) faults: Vec<Fault<'a>>,
    /// Whether the page is older than the source, which is broken.
    pub(crate) is_held: bool,
    pub(crate) is_pinned: bool,
    pub(crate) is_request_edited: bool,
    pub(crate) shows_placeholders: bool,
    pub(crate) has_settings: bool,
    pub(crate) has_editor: bool,
    pub(crate) allows_network: bool,
    pub(crate) runs_page_scripts: bool,
    pub(crate) outcome: Option<Outcome<'a>>,
    /// Left out if the other side has it already.
    pub(crate) page: Option<Markup<'a>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Fault<'a> {
    pub(crate) message: &'a str,
    pub(crate) place: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Outcome<'a> {
    pub(crate) status_code: &'a str,
    pub(crate) status_text: &'a str,
    pub(crate) status_param: &'a str,
    pub(crate) is_redirect: bool,
    pub(crate) milliseconds: f64,
    pub(crate) request: &'a RequestData,
    pub(crate) locale: &'a str,
    pub(crate) locales: &'a [String],
    pub(crate) has_schema: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Markup<'a> {
    pub(crate) version: u64,
    /// Changes when this is another page, not an edit of the last one.
    pub(crate) visit: u64,
    pub(crate) html: &'a str,
    #[serde(flatten)]
    pub(crate) anchors: &'a Anchors,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged, rename_all_fields = "camelCase")]
pub(crate) enum Content {
    Text { media_type: &'static str, text: String },
    Binary { media_type: &'static str, base64: String },
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use ts_rs::{Config, TS};

    use super::*;

    fn typescript() -> String {
        // No version or offset comes near 2^53.
        let config = Config::new().with_large_int("number");
        let declarations = [
            Subject::decl(&config),
            RequestData::decl(&config),
            Command::decl(&config),
            Report::decl(&config),
            State::decl(&config),
            Fault::decl(&config),
            Outcome::decl(&config),
            Markup::decl(&config),
            Content::decl(&config),
        ];
        let mut text = String::from(
            "// Generated from `src/messages.rs`. Rewrite it with `UPDATE_DOCS=1 cargo test --workspace`.\n",
        );
        for declaration in declarations {
            text += "\nexport ";
            for line in declaration.lines() {
                text += line.trim_end();
                text += "\n";
            }
        }
        text
    }

    #[test]
    fn the_pages_types_are_current() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("page/session.d.ts");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, typescript()).unwrap();
        }
        let committed = std::fs::read_to_string(path).unwrap();
        assert!(committed == typescript(), "page/session.d.ts is out of date; run the tests with UPDATE_DOCS=1");
    }
}
