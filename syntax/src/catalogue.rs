//! The built-ins of Brindille, Broke, Ebi and LayoutProcessor. Each language lists its own in a `catalogue.txt`:
//!
//! ```text
//! [filter] a-trait-of-all
//! truncate(value: scalar, length?: number, more...: text) a-trait another
//!   What it does.
//!   length: What this parameter is.
//!   usage: How it is written, with ‹placeholders› and \n.
//!   gives: the variables that it sets
//! ```

use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Category {
    Filter,
    Function,
    Section,
    Tag,
    Attribute,
    Command,
    Transformation,
    Separator,
    Variable,
}

impl Category {
    const ALL: [Category; 9] = {
        use Category::*;
        [Filter, Function, Section, Tag, Attribute, Command, Transformation, Separator, Variable]
    };

    pub fn noun(self) -> &'static str {
        ["filter", "function", "section", "tag", "attribute", "command", "transformation", "separator", "variable"]
            [self as usize]
    }
}

/// What a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Any,
    /// Anything but an array, turned into text.
    Text,
    /// Anything but an array, left as it is.
    Scalar,
    Number,
    Integer,
    Flag,
    Array,
    Date,
    /// Text that is pasted into a query.
    Sql,
    /// Text that is printed unescaped.
    Html,
    /// The name of a template, which is run.
    Template,
    /// The name of a file of the project, which is read.
    File,
    /// The name of something that the application holds.
    Path,
    /// Where a link leads.
    Link,
    /// Where the visitor is sent.
    Redirect,
    /// The name of a variable to set.
    Name,
    /// A regular expression.
    Pattern,
    /// One of some words, with `|` between them.
    Choice(&'static str),
}

const TYPES: [(&str, Type); 17] = [
    ("any", Type::Any),
    ("text", Type::Text),
    ("scalar", Type::Scalar),
    ("number", Type::Number),
    ("integer", Type::Integer),
    ("flag", Type::Flag),
    ("array", Type::Array),
    ("date", Type::Date),
    ("sql", Type::Sql),
    ("html", Type::Html),
    ("template", Type::Template),
    ("file", Type::File),
    ("path", Type::Path),
    ("link", Type::Link),
    ("redirect", Type::Redirect),
    ("name", Type::Name),
    ("pattern", Type::Pattern),
];

impl Type {
    pub fn name(self) -> &'static str {
        match self {
            Type::Choice(words) => words,
            _ => TYPES.iter().find(|(_, known)| *known == self).map_or("", |(name, _)| name),
        }
    }

    pub fn choices(self) -> impl Iterator<Item = &'static str> {
        let words = if let Type::Choice(words) = self { words } else { "" };
        words.split('|').filter(|word| !word.is_empty())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trait {
    /// Nothing of the input shows in the result but digits, or a yes or no.
    Numeric,
    EscapesHtml,
    EscapesScript,
    EscapesUrl,
    EscapesSql,
    /// The result counts as safe from escaping if the input did.
    KeepsSafe,
    /// The result is markup of its own making, with the input escaped in it.
    MakesHtml,
    /// It needs the application, so a render here only stands in for it.
    Host,
    /// It changes something in the application. A render here leaves it out.
    Effect,
    /// It takes parameters of any name, besides those that are listed.
    Open,
    /// It runs a query, and takes the parameters of the section `sql` too.
    Query,
    /// It has a body and a closing tag.
    Paired,
    /// It stands between another tag and its end.
    Inner,
    /// Its arguments stand in parentheses.
    Called,
}

const TRAITS: [(&str, Trait); 14] = [
    ("numeric", Trait::Numeric),
    ("escapes-html", Trait::EscapesHtml),
    ("escapes-script", Trait::EscapesScript),
    ("escapes-url", Trait::EscapesUrl),
    ("escapes-sql", Trait::EscapesSql),
    ("keeps-safe", Trait::KeepsSafe),
    ("makes-html", Trait::MakesHtml),
    ("host", Trait::Host),
    ("effect", Trait::Effect),
    ("open", Trait::Open),
    ("query", Trait::Query),
    ("paired", Trait::Paired),
    ("inner", Trait::Inner),
    ("called", Trait::Called),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: &'static str,
    pub takes: Type,
    pub is_required: bool,
    /// Whether it stands for any number of arguments.
    pub repeats: bool,
    pub summary: &'static str,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Builtin {
    pub name: &'static str,
    pub category: Category,
    /// A filter's first is the value on its left.
    pub parameters: Vec<Parameter>,
    pub summary: String,
    pub usage: Option<&'static str>,
    pub gives: Vec<&'static str>,
    traits: Vec<Trait>,
}

impl Builtin {
    pub fn is(&self, wanted: Trait) -> bool {
        self.traits.contains(&wanted)
    }

    pub fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.parameters.iter().find(|parameter| parameter.name == name)
    }

    pub fn parameter_at(&self, index: usize) -> Option<&Parameter> {
        self.parameters.get(index).or(self.parameters.last().filter(|last| last.repeats))
    }

    /// Why it cannot take this many positional arguments. A filter's input counts as one.
    pub fn count_mistake(&self, count: usize) -> Option<String> {
        let (name, skipped) = (self.name, usize::from(self.category == Category::Filter));
        if let Some(missing) = self.parameters.get(count).filter(|next| next.is_required) {
            return Some(format!("`{name}` lacks its argument `{}`", missing.name));
        }
        (count > 0 && self.parameter_at(count - 1).is_none()).then(|| match self.parameters.len() - skipped {
            0 => format!("`{name}` takes no argument"),
            1 => format!("`{name}` takes at most one argument"),
            most => format!("`{name}` takes at most {most} arguments"),
        })
    }
}

#[derive(Debug)]
pub struct Catalogue {
    builtins: Vec<Builtin>,
    by_name: [HashMap<&'static str, usize, rustc_hash::FxBuildHasher>; Category::ALL.len()],
}

impl Catalogue {
    /// Panics on a malformed line: the text is part of the program, and every test reads it.
    pub(crate) fn read(text: &'static str) -> Catalogue {
        let (mut builtins, mut category) = (Vec::<Builtin>::new(), Category::Filter);
        let mut shared_traits = Vec::new();
        for line in text.lines().filter(|line| !line.is_empty()) {
            if let Some((noun, traits)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
                shared_traits = read_traits(traits).expect(line);
                category = *Category::ALL.iter().find(|known| known.noun() == noun).expect(line);
            } else if let Some(note) = line.strip_prefix("  ") {
                add_note(builtins.last_mut().expect(line), note);
            } else {
                builtins.push_mut(read_heading(line, category).expect(line)).traits.extend(&shared_traits);
            }
        }
        let shared = builtins.iter().find(|builtin| builtin.name == "sql").map(|sql| sql.parameters.clone());
        let mut by_name: [HashMap<_, _, _>; _] = Default::default();
        for (index, builtin) in builtins.iter_mut().enumerate() {
            by_name[builtin.category as usize].insert(builtin.name, index);
            let inherited = shared.iter().flatten().filter(|_| builtin.traits.contains(&Trait::Query));
            let inherited: Vec<_> = inherited.filter(|shared| builtin.parameter(shared.name).is_none()).collect();
            builtin.parameters.extend(inherited.into_iter().map(|one| Parameter { is_required: false, ..one.clone() }));
        }
        Catalogue { builtins, by_name }
    }

    pub fn find(&self, category: Category, name: &str) -> Option<&Builtin> {
        self.by_name[category as usize].get(name).map(|&index| &self.builtins[index])
    }

    pub fn all(&self) -> &[Builtin] {
        &self.builtins
    }

    pub fn of(&self, category: Category) -> impl Iterator<Item = &Builtin> {
        self.builtins.iter().filter(move |builtin| builtin.category == category)
    }
}

fn read_traits(words: &str) -> Option<Vec<Trait>> {
    words
        .split_whitespace()
        .map(|word| TRAITS.iter().find(|(name, _)| *name == word).map(|(_, found)| *found))
        .collect()
}

fn read_heading(line: &'static str, category: Category) -> Option<Builtin> {
    let (name, rest) = line.split_once('(')?;
    let (parameters, traits) = rest.split_once(')')?;
    Some(Builtin {
        name,
        category,
        parameters: parameters.split(", ").filter(|one| !one.is_empty()).map(read_parameter).collect::<Option<_>>()?,
        summary: String::new(),
        usage: None,
        gives: Vec::new(),
        traits: read_traits(traits)?,
    })
}

fn read_parameter(text: &'static str) -> Option<Parameter> {
    let (written, takes) = text.split_once(": ").unwrap_or((text, "any"));
    let name = written.strip_suffix('?').or(written.strip_suffix("...")).unwrap_or(written);
    let known = TYPES.iter().find(|(name, _)| *name == takes).map(|(_, found)| *found);
    let takes = known.or(takes.contains('|').then_some(Type::Choice(takes)))?;
    Some(Parameter { name, takes, is_required: name == written, repeats: written.ends_with("..."), summary: "" })
}

fn add_note(builtin: &mut Builtin, note: &'static str) {
    let (key, text) = note.split_once(": ").unwrap_or_default();
    match builtin.parameters.iter_mut().find(|parameter| parameter.name == key) {
        Some(parameter) => parameter.summary = text,
        None if key == "usage" => builtin.usage = Some(text),
        None if key == "gives" => builtin.gives.extend(text.split(' ')),
        None => builtin.summary.extend([if builtin.summary.is_empty() { "" } else { " " }, note]),
    }
}
