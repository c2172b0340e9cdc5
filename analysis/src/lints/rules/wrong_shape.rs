use neutral_syntax::{Span, quoted};

use crate::base::{Change, Note, Rule, Severity, spelling};
use crate::lints::Lint;
use crate::model::Indexed;
use crate::model::known::{Kind, Known};

macro_rules! with_stock {
    ($page:literal) => {
        concat!(
            $page,
            "\n//- neutral.toml\nschemas = [\"data.json\"]\n",
            "//- data.json\n{\"data\": {\"stock\": [{\"name\": \"Rye\"}]}}"
        )
    };
}

pub(crate) static WRONG_SHAPE: Rule = Rule {
    name: "wrong-shape",
    severity: Severity::Warning,
    summary: "A variable is used as a kind of value that it is not.",
    explanation: "That is a loop over a text, a list or an object that is printed, an item's key asked of the whole \
                  list, or a key asked of a loop's key, as when key and value are swapped. The kinds are known from the \
                  schemas and data files. Where only recorded pages have the variable, the level is `info`, since \
                  other requests may give it another shape.",
    notes: &[
        Note {
            text: "It is also any key of a text, and a list's `length`.",
            bad: with_stock!("//- page.ntpl\n{:each; stock product index >> {:;product->name:} :}"),
            good: with_stock!("//- page.ntpl\n{:each; stock index product >> {:;product->name:} :}"),
            ..Note::on("neutral")
        },
        Note {
            text: "It is also any key of a text, and a list's `length`.",
            bad: with_stock!("//- page.html\n{{$stock.name|trim}}"),
            good: with_stock!("//- page.html\n{{$stock.0.name|trim}}"),
            ..Note::on("brindille")
        },
        Note {
            text: "A printed object is `info`, since the application's own may print itself. A list of numbers, or of \
                   a form's `errors`, may be printed. The keys of `items` may be objects, so a swap is only reported \
                   if the data or the two names show it.",
            bad: with_stock!("//- page.html\n{{ stock.name }}"),
            good: with_stock!("//- page.html\n{{ stock.0.name }}"),
            ..Note::on("broke")
        },
        Note {
            text: "A printed object is `info`, since the application's own may print itself.",
            bad: with_stock!("//- page.html\n<p>{stock.name}</p>"),
            good: with_stock!("//- page.html\n<ul x-each=\"stock\"><li>{name}</li></ul>"),
            ..Note::on("ebi")
        },
        Note {
            text: "It is also any key of a text, and a list's `length`.",
            bad: with_stock!("//- page.layout\n\"{$stock['name']}"),
            good: with_stock!("//- page.layout\n\"{$stock[0]['name']}"),
            ..Note::on("layout")
        },
    ],
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Usage {
    Printed,
    Looped,
    Other,
}

/// What values can do in a language.
#[derive(Clone, Copy)]
pub(crate) struct Abilities {
    /// Whether texts and lists have methods and properties.
    pub(crate) has_methods: bool,
    /// Whether what the data shows as an object may be one of the application's, with a text of its own.
    pub(crate) prints_objects: bool,
    /// Whether a list of numbers is printed as a script would write it.
    pub(crate) prints_numbers: bool,
    /// Whether the keys that a loop goes through may be objects.
    pub(crate) has_object_keys: bool,
    /// What a loop's key has, though it is only a text or a number.
    pub(crate) members_of_keys: &'static [&'static str],
}

impl Abilities {
    pub(crate) const NONE: Abilities = Abilities {
        has_methods: false,
        prints_objects: false,
        prints_numbers: false,
        has_object_keys: false,
        members_of_keys: &[],
    };
}

/// One use of a variable.
pub(crate) struct Use<'u> {
    pub(crate) span: Span,
    /// From the root of the data.
    pub(crate) keys: &'u [&'u str],
    pub(crate) usage: Usage,
    pub(crate) abilities: Abilities,
}

pub(crate) fn check<L: Indexed>(lint: &mut Lint<L>, used: &Use, known: &Known) {
    let Some(kind) = known.kind.filter(|_| known.depth > 0) else { return };
    let is_read_whole = used.keys.len() == known.depth;
    let fits = if kind == Kind::Text { used.usage != Usage::Looped } else { used.usage != Usage::Printed };
    if is_read_whole && fits {
        return;
    }
    let owner = match used.keys[known.depth - 1] {
        key if spelling::is_computed(key) => "each item".to_owned(),
        key => quoted(key),
    };
    let mut is_certain = known.is_declared;
    let message = match (used.keys.get(known.depth), kind, used.usage) {
        (None, Kind::Text, Usage::Looped) => format!("{owner} is a text, not a list to loop over; print it instead"),
        (None, Kind::List, Usage::Printed) if used.abilities.prints_numbers && known.has_numbers => return,
        (None, Kind::Object, Usage::Printed) if used.abilities.prints_objects => {
            is_certain = false;
            format!(
                "{owner} is an object, which is printed well only if it has a text of its own; name one of its keys"
            )
        }
        (None, Kind::List, Usage::Printed) => format!("{owner} is a list, which cannot be printed; loop over it"),
        (None, Kind::Object, Usage::Printed) => {
            format!("{owner} is an object, which cannot be printed; name one of its keys")
        }
        (None, ..) | (_, Kind::Object, _) => return,
        (Some(key), ..) if spelling::is_computed(key) || key.parse::<usize>().is_ok() => return,
        (Some(key), Kind::List, _) if known.item_keys.contains(key) => {
            format!("{owner} is a list, and only its items have {}; loop over it, or pick one by number", quoted(key))
        }
        _ if used.abilities.has_methods => return,
        (Some(key), Kind::List, _) => {
            format!("{owner} is a list, so it has no key {}; its items go by number, from 0", quoted(key))
        }
        (Some(key), Kind::Text, _) => format!("{owner} is a text, so it has no key {}; leave that out", quoted(key)),
    };
    let level = if is_certain { Severity::Warning } else { Severity::Info };
    lint.report(&WRONG_SHAPE, used.span, message).at_level(level);
}

/// Reports a variable that asks a loop's key for `member`. `key` and `value` are where the loop names them.
pub(crate) fn report_swapped<L: Indexed>(lint: &mut Lint<L>, span: Span, member: &str, key: Span, value: Option<Span>) {
    let (file, text) = (lint.file, lint.file.text());
    let advice = match value {
        Some(value) => format!("ask {} for it, or swap the loop's two names", quoted(&text[value])),
        None => "ask the loop's value for it".to_owned(),
    };
    let message = format!("{} is the loop's key, so it has no {}; {advice}", quoted(&text[key]), quoted(member));
    let found = lint.report(&WRONG_SHAPE, span, message).relate(file.place(key), "it is set here");
    if let Some(value) = value {
        let swap = Change::edit(file.place(key), &text[value]).and(file.place(value), &text[key]);
        found.offer("Swap the key and the value", swap, false);
    }
}
