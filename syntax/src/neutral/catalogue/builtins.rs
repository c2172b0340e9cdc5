//! The entries of the catalogue.

use super::{BifKind, Builtin, Modifier, Term};

const KEEPS_DEFINITIONS: &str = "What the code defines stays defined after the BIF.";

const PLAIN: Builtin = Builtin {
    kind: BifKind::Code,
    doc: "",
    forms: &[],
    modifiers: &[],
    accepts_upline: true,
    flags: &[],
    arguments: &[],
    required_arguments: 0,
    splits_at_arrow: true,
    holds_a_name: false,
    is_deprecated: false,
    example: "",
};

const fn term(name: &'static str, doc: &'static str) -> Term {
    Term { name, doc }
}

pub static BUILTINS: &[Builtin] = &[
    Builtin {
        kind: BifKind::Variable,
        doc: "Prints a variable. `->` or `/` steps into arrays and objects, and `local::` reads what `data` \
              loaded. With no name it prints an invisible mark that protects the whitespace beside it.",
        forms: &["<name>", ""],
        modifiers: &[(Modifier::Not, "Skips HTML escaping."), (Modifier::Filter, "Escapes the value for HTML.")],
        splits_at_arrow: false,
        holds_a_name: true,
        example: "<h1>{:;shop->name:}</h1>",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Allow,
        doc: "Prints the value if it matches a word of a declared list, and nothing otherwise. Use it to check a \
              value before it becomes a file or variable name.",
        forms: &[" <list> >> <value> "],
        modifiers: &[(Modifier::Not, "Prints the value only if no word matches.")],
        flags: &[
            term("partial", "A word may match anywhere in the value."),
            term("casein", "Upper and lower case count as the same."),
            term("replace", "Matches anywhere, and prints the list's word instead of the value."),
        ],
        example: "{:allow; any >> {:;CONTEXT->GET->tab:} :}{:else; overview :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Array,
        doc: "Runs the code if the variable is an array or an object, even an empty one.",
        forms: &[" <variable> >> <code> "],
        modifiers: &[(Modifier::Not, "Runs the code if it is neither."), (Modifier::Scope, KEEPS_DEFINITIONS)],
        example: "{:array; entry->children >> <ul></ul> :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Bool,
        doc: "Runs the code if the variable is true. These are false: a missing variable, null, `false`, empty \
              text, an empty array, and numbers up to zero.",
        forms: &[" <variable> >> <code> "],
        modifiers: &[(Modifier::Not, "Runs the code if it is false."), (Modifier::Scope, KEEPS_DEFINITIONS)],
        example: "{:bool; shop->open >> Come in :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Cache,
        doc: "Keeps the code's output on disk for some seconds. The key is made of the code, the language, and the \
              request's host, route, GET, POST and cookies, but not its session or headers.",
        forms: &[" /<seconds>/ >> <code> ", " /<seconds>/<id>/ >> <code> "],
        modifiers: &[(
            Modifier::Not,
            "Takes no arguments, and runs its code on every request even inside a cached block.",
        )],
        arguments: &[
            term("seconds", "How long the output is kept."),
            term("id", "Text to add to the key."),
            term("only-id", "If true, the id is the whole key."),
        ],
        required_arguments: 1,
        example: "{:cache; /600/ >> {:snip; menu :} :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Coalesce,
        doc: "Runs the BIFs inside it until one prints something, and skips the rest.",
        forms: &[" <candidates> "],
        modifiers: &[(Modifier::Scope, KEEPS_DEFINITIONS)],
        splits_at_arrow: false,
        example: "{:coalesce; {:;user->nickname:}{:;user->name:} :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Code,
        doc: "Groups code into one block. Params are set directly inside it.",
        forms: &[" <code> "],
        modifiers: &[(Modifier::Scope, KEEPS_DEFINITIONS)],
        flags: &[
            term("safe", "Prints the code's source, escaped, without running it."),
            term("noparse", "Prints the code's source without running it."),
            term("encode_tags", "Escapes the source for HTML, then runs it."),
            term("encode_bifs", "Escapes `{:` and `:}`, so that BIFs are shown and not run."),
            term("encode_tags_after", "Runs the code, then escapes its output for HTML."),
        ],
        example: "{:code; {:param; label >> Save :}{:snip; button :} :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Contains,
        doc: "Runs the code if the first text contains the second.",
        forms: &[" /<text>/<part>/ >> <code> "],
        modifiers: &[(Modifier::Not, "Runs the code if it does not."), (Modifier::Scope, KEEPS_DEFINITIONS)],
        arguments: &[term("text", "The text to search."), term("part", "What to look for.")],
        required_arguments: 2,
        example: "{:contains; |{:;page->path:}|/docs/| >> Manual :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Count,
        doc: "Sets a counter, or prints it and adds one. Deprecated: every use is reported as an error.",
        forms: &[" <name> >> <start> ", " <name> "],
        holds_a_name: true,
        is_deprecated: true,
        example: "{:count; row >> 1 :}{:count; row :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Data,
        doc: "Loads the `data` key of a JSON file. The rest of the block reads it as `local::name`.",
        forms: &[" <file> "],
        modifiers: &[(Modifier::Not, "Skips a file that is already loaded.")],
        flags: &[
            term("require", "A missing file is an error, not an empty result."),
            term("inline", "The code is the JSON itself."),
        ],
        holds_a_name: true,
        example: "{:data; #/prices.json :}{:;local::monthly:}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Date,
        doc: "Prints the time in UTC, in a strftime format, or as Unix seconds if there is no format. BIFs in the \
              format do not run.",
        forms: &[" <format> ", " "],
        splits_at_arrow: false,
        example: "<footer>{:date; %Y :}</footer>",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Debug,
        doc: "Prints a part of the schema as JSON. It works only while the file named by `config.debug_file` is \
              fresh, and is an error otherwise.",
        forms: &[" <key> "],
        modifiers: &[
            (Modifier::Not, "Prints an invisible mark if debugging is on, and is never an error."),
            (Modifier::Filter, "Escapes the JSON for HTML."),
        ],
        holds_a_name: true,
        example: "{:!debug; :}{:!else; <pre>{:&debug; data->user :}</pre> :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Declare,
        doc: "Names a list of words for `allow`. In a word, `*` is any run of characters, `?` is one, `.` is one \
              or none, `~` is the end, and `\\` makes the next character plain. The file's path must contain \
              `snippet`.",
        forms: &[" <list> >> <words> "],
        example: "{:declare; tabs >> overview history settings :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Defined,
        doc: "Runs the code if the variable exists and is not null.",
        forms: &[" <variable> >> <code> "],
        modifiers: &[(Modifier::Not, "Runs the code if it is missing or null."), (Modifier::Scope, KEEPS_DEFINITIONS)],
        example: "{:defined; order->discount >> Reduced :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Each,
        doc: "Runs the code once for each entry of an array or object, with the key and the value in two \
              variables. The output of each pass is trimmed.",
        forms: &[" <array> <key> <value> >> <code> "],
        modifiers: &[(Modifier::Scope, KEEPS_DEFINITIONS)],
        example: "{:each; products index product >> <li>{:;product->name:}</li> :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Else,
        doc: "Runs the code if the BIF before it printed nothing. It looks at the output, not at whether a \
              condition held.",
        forms: &[" <code> "],
        modifiers: &[
            (Modifier::Not, "Runs the code if the BIF before it printed something."),
            (Modifier::Scope, KEEPS_DEFINITIONS),
        ],
        example: "{:;user->name:}{:else; Guest :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Eval,
        doc: "Runs the first part, and runs the code if that printed something. The code reads the result as \
              `__eval__`.",
        forms: &[" <test> >> <code> "],
        modifiers: &[
            (Modifier::Not, "Runs the code if the first part printed nothing."),
            (Modifier::Scope, KEEPS_DEFINITIONS),
        ],
        example: "{:eval; {:snip; sidebar :} >> <aside>{:;__eval__:}</aside> :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Exit,
        doc: "Sets the HTTP status and stops rendering. With a status from 400 to 599, or a redirect, the status \
              line replaces the page.",
        forms: &[" <status> ", " <status> >> <detail> ", " "],
        modifiers: &[(Modifier::Not, "Sets the status and goes on rendering.")],
        holds_a_name: true,
        example: "{:!defined; product >> {:exit; 404 :} :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Fetch,
        doc: "Writes an element whose content the browser loads from a URL. The code is shown until then.",
        forms: &[" |<url>|<event>| >> <code> "],
        arguments: &[
            term("url", "Where the content comes from."),
            term("event", "When to load it: auto, click, visible, form or none."),
            term("wrapper-id", "Another element to put the content in."),
            term("class", "Classes to add to the element."),
            term("id", "The element's id."),
            term("name", "The form's name."),
        ],
        required_arguments: 1,
        example: "{:fetch; |/cart|visible| >> Loading… :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Filled,
        doc: "Runs the code if the variable is not missing, null, empty text or an empty array.",
        forms: &[" <variable> >> <code> "],
        modifiers: &[(Modifier::Not, "Runs the code if it is empty."), (Modifier::Scope, KEEPS_DEFINITIONS)],
        example: "{:filled; notice >> <p>{:;notice:}</p> :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Flg,
        doc: "Sets flags for the BIF around it. It goes before that BIF's `>>`, and spaces separate the flags.",
        forms: &[" <flags> "],
        accepts_upline: false,
        example: "{:code; {:flg; safe :} >> <b>shown as source</b> :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::For,
        doc: "Runs the code once for each whole number from one to another, upwards or downwards, both included.",
        forms: &[" <variable> <from>..<to> >> <code> "],
        modifiers: &[(Modifier::Scope, KEEPS_DEFINITIONS)],
        example: "{:for; star 1..5 >> ★ :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Hash,
        doc: "Prints the MD5 hash of the text, or a random hash if the text is empty.",
        forms: &[" <text> ", " "],
        splits_at_arrow: false,
        example: "<li id=\"tag-{:hash; {:;tag:} :}\">",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Include,
        doc: "Renders another file here, and keeps what it defines. A leading `#` is the current folder; other \
              relative paths start at the working folder. A missing file prints nothing.",
        forms: &[" <file> ", " {:flg; require :} >> <file> "],
        modifiers: &[(Modifier::Not, "Skips a file that is already included.")],
        flags: &[
            term("require", "A missing file is an error, not an empty result."),
            term("noparse", "Prints the file without running it."),
            term("safe", "Prints the file escaped, without running it."),
        ],
        holds_a_name: true,
        example: "{:include; #/banner.ntpl :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Join,
        doc: "Prints the values of an array or object with a separator between them. In an array, only text values \
              are printed.",
        forms: &[" /<array>/<separator>/ "],
        arguments: &[
            term("array", "The variable to read."),
            term("separator", "What goes between the entries."),
            term("keys", "If true, joins the keys instead."),
        ],
        required_arguments: 2,
        splits_at_arrow: false,
        example: "{:join; /article->tags/, / :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Lang,
        doc: "Prints the current language, from `inherit.locale.current`.",
        forms: &[""],
        splits_at_arrow: false,
        holds_a_name: true,
        example: "<html lang=\"{:lang;:}\">",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Locale,
        doc: "Loads the translations under the `trans` key of a JSON file, for the rest of the block. BIFs in the \
              file run as it loads.",
        forms: &[" <file> "],
        modifiers: &[(Modifier::Not, "Skips a file that is already loaded.")],
        flags: &[
            term("require", "A missing file is an error, not an empty result."),
            term("noparse", "BIFs in the file do not run."),
            term("inline", "The code is the JSON itself."),
        ],
        holds_a_name: true,
        example: "{:locale; #/words-{:lang;:}.json :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Moveto,
        doc: "Moves the code's output to just inside the first matching tag of the page: `<head` for its start, \
              `</head` for its end. Equal output is moved only once.",
        forms: &[" <tag> >> <code> "],
        example: "{:moveto; </head >> <link rel=\"stylesheet\" href=\"/map.css\"> :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Neutral,
        doc: "Prints itself, delimiters included, without running anything inside.",
        forms: &[" <text> "],
        splits_at_arrow: false,
        example: "{:neutral; {:;left-for-later:} :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Obj,
        doc: "Runs the Python or PHP script that a JSON object describes. The code reads its result as \
              `local::name`.",
        forms: &[" <file> ", " <file> >> <code> "],
        modifiers: &[(Modifier::Scope, KEEPS_DEFINITIONS)],
        example: "{:obj; #/weather.json >> {:;local::forecast:} :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Param,
        doc: "Sets a param, or prints one. It is set directly inside `code`, and reaches the snippets and includes \
              in the rest of that block.",
        forms: &[" <name> ", " <name> >> <value> "],
        holds_a_name: true,
        example: "{:code; {:param; size >> large :}{:param; size :} :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Rand,
        doc: "Prints a random whole number in a range, both ends included, or a nine-digit one if there is no \
              range.",
        forms: &[" <from>..<to> ", " "],
        splits_at_arrow: false,
        example: "<img src=\"/covers/{:rand; 1..4 :}.jpg\">",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Redirect,
        doc: "Stops rendering and sends the visitor elsewhere, with an HTTP status or with a script.",
        forms: &[" <kind> >> <url> ", " js:reload:top "],
        holds_a_name: true,
        example: "{:!bool; user->signed-in >> {:redirect; 302 >> /login :} :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Replace,
        doc: "Prints the code's output with every occurrence of one text changed to another.",
        forms: &[" /<from>/<to>/ >> <code> "],
        arguments: &[term("from", "The text to find."), term("to", "What to put in its place.")],
        required_arguments: 2,
        example: "{:replace; / /-/ >> {:;article->title:} :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Same,
        doc: "Runs the code if two texts are equal.",
        forms: &[" /<left>/<right>/ >> <code> "],
        modifiers: &[(Modifier::Not, "Runs the code if they differ."), (Modifier::Scope, KEEPS_DEFINITIONS)],
        arguments: &[term("left", "One text."), term("right", "The other text.")],
        required_arguments: 2,
        example: "{:same; /{:;order->state:}/paid/ >> Thank you :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Snippet,
        doc: "Plays a named piece of template, or sets one. Playing an unknown snippet prints nothing. Snippets \
              are set in a file whose path contains `snippet`, or directly inside another snippet.",
        forms: &[" <name> ", " <name> >> <code> "],
        flags: &[term("static", "Runs the code once, when the snippet is set.")],
        holds_a_name: true,
        example: "{:snip; rule >> <hr> :}{:snip; rule :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Sum,
        doc: "Prints the sum of two numbers.",
        forms: &[" /<a>/<b>/ "],
        arguments: &[term("a", "One number."), term("b", "The other number.")],
        required_arguments: 2,
        splits_at_arrow: false,
        example: "Page {:sum; /2/1/ :}",
        ..PLAIN
    },
    Builtin {
        kind: BifKind::Trans,
        doc: "Prints the text's translation into the current language, or the text itself if there is none.",
        forms: &[" <text> "],
        modifiers: &[(Modifier::Not, "Prints nothing if there is no translation.")],
        splits_at_arrow: false,
        example: "<button>{:trans; Add to cart :}</button>",
        ..PLAIN
    },
];
