//! The files that a run starts from, and the text that it types.

use std::collections::BTreeMap;
use std::path::Path;

use fastrand::Rng;
use serde_json::Value;

use crate::support::files_under;

/// One of the examples. Each is a project of its own inside the workspace.
pub(crate) struct Example {
    pub(crate) folder: &'static str,
    pub(crate) language: &'static str,
    /// Templates that come and go.
    pub(crate) spare_names: &'static [&'static str],
    /// Text that ties files together, which the recorded cases rarely do.
    ties: &'static [&'static str],
}

pub(crate) const EXAMPLES: [Example; 5] = [
    Example {
        folder: "site",
        language: "neutral",
        spare_names: &["extra-snippets.ntpl", "pages/new-snippets.ntpl", "drafts/old-snippets.ntpl", "parts/list.txt"],
        ties: &[
            "{:include; {:flg; require :} >> #/extra-snippets.ntpl :}",
            "{:include; #/drafts/old-snippets.ntpl :}",
            "{:include; {:flg; require :} >> #/parts/list.txt :}",
            "{:include; #/../site/snippets.ntpl :}",
            "{:include; #/pages/{:;CONTEXT->GET->page:}-snippets.ntpl :}",
            "{:snip; extra >> <a href={:param; to :}>{:include; #/{:param; to :} :}</a> :}",
            "{:code; {:param; to >> {:;CONTEXT->GET->to:} :}{:snip; extra :} :}",
            "{:declare; tabs >> a b :}",
            "{:allow; tabs >> {:;CONTEXT->ROUTE:} :}",
            "{:locale; #/locale/es.json :}{:trans; Visit us :}",
            "{:data; #/spanish.json :}{:;local::site:}",
            "{:* neutral-lint: ignore unknown-snippet *:}",
        ],
    },
    Example {
        folder: "brindille",
        language: "brindille",
        spare_names: &["_extra.html", "parts/_row.html", "drafts/_old.html"],
        ties: &[
            "{{:include file=\"./_extra.html\" shown=$_GET.q}}",
            "{{:include file=\"./parts/_row.html\" keep=\"shown\"}}",
            "{{:include file=\"./drafts/_old.html\"}}",
            "{{:assign shown=$_POST.q}}",
            "{{$shown|raw}}",
        ],
    },
    Example {
        folder: "broke",
        language: "broke",
        spare_names: &["templates/extra.html", "templates/parts/row.html", "templates/drafts/old.html"],
        ties: &[
            "{% include \"extra.html\" with shown=request.GET.q %}",
            "{% include \"drafts/old.html\" %}",
            "{% extends \"parts/row.html\" %}",
            "{% block extra %}{{ shown|safe }}{% endblock %}",
        ],
    },
    Example {
        folder: "ebi",
        language: "ebi",
        spare_names: &["extra-card.html", "parts/a-row.html"],
        ties: &[
            "<extra-card x-with=\"packets\" />",
            "<p x-component=\"a-row\">{plant}</p>",
            "<a-row />",
            "<seed-packet />",
        ],
    },
    Example {
        folder: "layout",
        language: "layout",
        spare_names: &["Extra.layout", "parts/Row.layout", "drafts/Old.layout"],
        ties: &["\nExtra:$_GET['q']\n", "\n=Row:\n  \"<b>$$</b>\n", "\nRow:$day\n", "\nLoaf:1\n"],
    },
];

const FRAGMENTS: &[&str] = &[
    "😀", "é", "e\u{301}", "𝒳😀", "\u{2028}", "\u{85}", "\r\n", "\r", "\n", "\n  ", "\t", " ", "a", "{:", ":}", ";",
    ">>", "{:*", "{{", "}}", "{%", "%}", "{", "}", "<", ">", "\"", "'", "$", "|", "->", "#/", ",", "[", "\\",
    "<script>",
];

/// What is added to a `neutral.toml`, or stands in a `.gitignore`.
const TABLES: [&str; 4] = [
    "",
    "\n[rules]\nunused-snippet = \"off\"\nsyntax-error = \"warning\"\n",
    "\n[custom]\nfilters = [\"price\"]\n",
    "\n[previews.added]\ntemplate = \"index.ntpl\"\nrequest.get.page = \"home\"\n",
];
const KEYS: [&str; 4] = ["", "untrusted = [\"site\"]\n", "working-folder = \".\"\n", "exclude = [\"parts\"]\n"];
pub(crate) const IGNORED: [&str; 3] = ["drafts/\n", "", "drafts/\npages/\n"];

pub(crate) struct Material {
    /// By their names in the workspace.
    pub(crate) originals: BTreeMap<String, String>,
    /// For each example, the recorded templates of its language.
    cases: Vec<Vec<String>>,
}

/// A file that is in no example counts as one of the first.
pub(crate) fn example_of(name: &str) -> usize {
    EXAMPLES.iter().position(|example| name.starts_with(example.folder)).unwrap_or_default()
}

pub(crate) fn is_template(name: &str) -> bool {
    ![".json", ".toml", ".ini", ".css", ".gitignore"].iter().any(|ending| name.ends_with(ending))
}

impl Material {
    pub(crate) fn read() -> Material {
        let repository = Path::new(env!("CARGO_MANIFEST_DIR"));
        let mut originals = BTreeMap::from([(".gitignore".to_owned(), IGNORED[0].to_owned())]);
        for path in EXAMPLES.iter().flat_map(|example| files_under(&repository.join("examples").join(example.folder))) {
            let name = path.strip_prefix(repository.join("examples")).unwrap().to_str().unwrap().replace('\\', "/");
            originals.insert(name, std::fs::read_to_string(path).unwrap());
        }
        let cases = EXAMPLES.iter().map(|example| {
            let lines = std::fs::read_to_string(repository.join(format!("tests/cases/{}.jsonl", example.language)));
            let template = |line| Some(serde_json::from_str::<Value>(line).ok()?["template"].as_str()?.to_owned());
            lines
                .unwrap()
                .lines()
                .filter_map(template)
                .filter(|text| text.len() < 300 && !text.contains('\0'))
                .collect()
        });
        Material { originals, cases: cases.collect() }
    }

    /// Something to type into the file.
    pub(crate) fn insertion(&self, name: &str, random: &mut Rng) -> String {
        let example = example_of(name);
        match random.u8(..10) {
            0..2 => "",
            2..5 if is_template(name) => random.choice(EXAMPLES[example].ties).unwrap(),
            5..7 if is_template(name) => random.choice(&self.cases[example]).unwrap(),
            _ => random.choice(FRAGMENTS).unwrap(),
        }
        .to_owned()
    }

    /// A whole text for the file. For settings and schemas it is a valid one.
    pub(crate) fn content(&self, name: &str, random: &mut Rng) -> String {
        let original = self.originals.get(name).cloned().unwrap_or_default();
        let text = match name.rsplit('.').next().unwrap() {
            "gitignore" => return random.choice(IGNORED).unwrap().to_owned(),
            "toml" => [random.choice(KEYS).unwrap(), &original, random.choice(TABLES).unwrap()].concat(),
            "json" => {
                let mut value = serde_json::from_str(&original).unwrap_or(Value::Object(Default::default()));
                drop_some_keys(&mut value, random);
                format!("{value:#}")
            }
            _ if !is_template(name) => original,
            _ => original + &(0..random.u8(..4)).map(|_| self.insertion(name, random)).collect::<String>(),
        };
        let endings: &[&str] = if name.ends_with(".toml") { &["\n", "\r\n"] } else { &["\n", "\n", "\r\n", "\r"] };
        text.replace("\r\n", "\n").replace('\n', random.choice(endings).unwrap())
    }
}

fn drop_some_keys(value: &mut Value, random: &mut Rng) {
    if let Some(keys) = value.as_object_mut() {
        keys.retain(|_, _| random.u8(..8) > 0);
        keys.values_mut().for_each(|inner| drop_some_keys(inner, random));
    }
}
