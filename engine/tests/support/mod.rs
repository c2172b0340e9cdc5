//! The ways in which a page uses another file, in all five languages.

use neutral_engine::{Brindille, Broke, Ebi, Engine, Language, LayoutProcessor, Rendered, Schema};
use serde_json::json;

/// `page` prints the `WORD` in the `content` of `file`, and nothing else.
pub(crate) struct Use {
    pub(crate) page: &'static str,
    pub(crate) file: &'static str,
    pub(crate) content: &'static str,
    pub(crate) render: fn(&Engine, &str) -> Rendered,
}

pub(crate) const USES: [Use; 9] = [
    Use { page: "{:include; part :}", file: "part", content: "WORD", render: neutral },
    Use { page: "{:data; part :}{:;local::a:}", file: "part", content: r#"{"data": {"a": "WORD"}}"#, render: neutral },
    Use {
        page: "{:locale; part :}{:trans; a :}",
        file: "part",
        content: r#"{"trans": {"en": {"a": "WORD"}}}"#,
        render: neutral,
    },
    Use { page: r#"{{:include file="part"}}"#, file: "part", content: "WORD", render: other::<Brindille> },
    Use { page: r#"{{:read file="part"}}"#, file: "part", content: "WORD", render: other::<Brindille> },
    Use { page: r#"{% include "part" %}"#, file: "part", content: "WORD", render: other::<Broke> },
    Use { page: r#"{% extends "part" %}"#, file: "part", content: "WORD", render: other::<Broke> },
    Use { page: "<my-part />", file: "my-part.html", content: "WORD", render: other::<Ebi> },
    Use { page: "Part", file: "Part.layout", content: "'WORD", render: other::<LayoutProcessor> },
];

fn neutral(engine: &Engine, page: &str) -> Rendered {
    engine.render_source("page", page, &Schema::new())
}

pub(crate) fn other<L: Language + Default>(engine: &Engine, page: &str) -> Rendered {
    engine.render_source_as(&L::default(), "page", page, &json!({}))
}
