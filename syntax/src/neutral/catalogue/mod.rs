//! What the language offers: each BIF's name, forms, modifiers, flags, arguments and documentation.
//! The parser, the compiler, the lint rules and the editor all read it.

mod builtins;

pub use builtins::BUILTINS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Modifier {
    /// `^`
    Upline = 1,
    /// `!`
    Not = 2,
    /// `+`
    Scope = 4,
    /// `&`
    Filter = 8,
}

impl Modifier {
    pub const ALL: [Modifier; 4] = [Modifier::Upline, Modifier::Not, Modifier::Scope, Modifier::Filter];

    pub(crate) fn from_symbol(symbol: char) -> Option<Modifier> {
        Modifier::ALL.into_iter().find(|modifier| modifier.symbol() == symbol)
    }

    pub fn symbol(self) -> char {
        match self {
            Modifier::Upline => '^',
            Modifier::Not => '!',
            Modifier::Scope => '+',
            Modifier::Filter => '&',
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Modifier::Upline => "upline",
            Modifier::Not => "not",
            Modifier::Scope => "scope",
            Modifier::Filter => "filter",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modifiers(u8);

impl Modifiers {
    pub fn with(self, modifier: Modifier) -> Modifiers {
        Modifiers(self.0 | modifier as u8)
    }

    #[inline]
    pub fn contains(self, modifier: Modifier) -> bool {
        self.0 & modifier as u8 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Modifier> {
        Modifier::ALL.into_iter().filter(move |&modifier| self.contains(modifier))
    }
}

macro_rules! bif_kinds {
    ($($kind:ident = $($name:literal)|+),* $(,)?) => {
        /// The BIFs, in the order of [`BUILTINS`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum BifKind { $($kind),* }

        impl BifKind {
            pub fn from_name(name: &str) -> Option<BifKind> {
                match name {
                    $($($name)|+ => Some(BifKind::$kind),)*
                    _ => None,
                }
            }

            /// The name, then any alias.
            pub fn names(self) -> &'static [&'static str] {
                match self { $(BifKind::$kind => &[$($name),+]),* }
            }
        }
    };
}

bif_kinds! {
    Variable = "", Allow = "allow", Array = "array", Bool = "bool", Cache = "cache", Coalesce = "coalesce",
    Code = "code", Contains = "contains", Count = "count", Data = "data", Date = "date", Debug = "debug",
    Declare = "declare", Defined = "defined", Each = "each", Else = "else", Eval = "eval", Exit = "exit",
    Fetch = "fetch", Filled = "filled", Flg = "flg", For = "for", Hash = "hash", Include = "include", Join = "join",
    Lang = "lang", Locale = "locale", Moveto = "moveto", Neutral = "neutral", Obj = "obj", Param = "param",
    Rand = "rand", Redirect = "redirect", Replace = "replace", Same = "same", Snippet = "snippet" | "snip",
    Sum = "sum", Trans = "trans",
}

impl BifKind {
    pub fn builtin(self) -> &'static Builtin {
        &BUILTINS[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    /// How messages refer to the BIF.
    pub fn label(self) -> String {
        if self == BifKind::Variable { "a variable".to_owned() } else { format!("`{}`", self.name()) }
    }
}

/// A word with a meaning: a flag, an argument, an event.
#[derive(Debug)]
pub struct Term {
    pub name: &'static str,
    pub doc: &'static str,
}

#[derive(Debug)]
pub struct Builtin {
    pub kind: BifKind,
    pub doc: &'static str,
    /// What follows the `;` in each way to write the BIF. `<name>` stands for something to fill in.
    pub forms: &'static [&'static str],
    /// The modifiers other than `^`, with what each does here.
    pub modifiers: &'static [(Modifier, &'static str)],
    pub(crate) accepts_upline: bool,
    pub flags: &'static [Term],
    /// Delimited arguments; empty if the BIF takes none.
    pub arguments: &'static [Term],
    pub required_arguments: usize,
    /// Whether `>>` separates parameters from code. Otherwise it is ordinary text.
    pub splits_at_arrow: bool,
    /// Whether the form without `>>` holds a single name.
    pub(crate) holds_a_name: bool,
    pub is_deprecated: bool,
    pub example: &'static str,
}

impl Builtin {
    /// What a modifier does on this BIF, or `None` if the BIF refuses it.
    pub fn modifier_doc(&self, modifier: Modifier) -> Option<&'static str> {
        if modifier == Modifier::Upline {
            return self.accepts_upline.then_some("Removes the whitespace before the BIF.");
        }
        self.modifiers.iter().find(|(accepted, _)| *accepted == modifier).map(|(_, doc)| *doc)
    }

    pub fn accepts(&self, modifier: Modifier) -> bool {
        self.modifier_doc(modifier).is_some()
    }

    pub fn has_flag(&self, name: &str) -> bool {
        self.flags.iter().any(|flag| flag.name == name)
    }

    /// Whether one known flag makes the BIF overlook unknown ones beside it.
    pub fn ignores_unknown_flags(&self) -> bool {
        matches!(self.kind, BifKind::Data | BifKind::Locale)
    }

    /// A form as documentation shows it, such as `{:each; array key value >> code :}`.
    pub fn signature(&self, form: &str) -> String {
        let mut filled = String::new();
        for (text, is_placeholder) in form_pieces(form) {
            filled.push_str(if is_placeholder { &text[1..text.len() - 1] } else { text });
        }
        format!("{{:{};{filled}:}}", self.kind.name())
    }
}

/// Splits a form into fixed text and `<placeholders>`, telling which is which.
pub fn form_pieces(form: &str) -> impl Iterator<Item = (&str, bool)> {
    let mut rest = form;
    std::iter::from_fn(move || {
        let is_placeholder = rest.starts_with('<');
        let len = if is_placeholder { rest.find('>')? + 1 } else { rest.find('<').unwrap_or(rest.len()) };
        let piece;
        (piece, rest) = rest.split_at(len);
        (len > 0).then_some((piece, is_placeholder))
    })
}

/// What may stand before the `>>` of `redirect`.
pub const REDIRECT_KINDS: &[Term] = &[
    Term { name: "301", doc: "Moved for good; browsers remember it." },
    Term { name: "302", doc: "Moved for now." },
    Term { name: "303", doc: "Fetch the other address with GET, as after a form." },
    Term { name: "307", doc: "Moved for now; the method and body are kept." },
    Term { name: "308", doc: "Moved for good; the method and body are kept." },
    Term { name: "js:redirect:top", doc: "A script sends the whole window to the address." },
    Term { name: "js:redirect:self", doc: "A script sends this frame to the address." },
    Term { name: "js:reload:top", doc: "A script reloads the whole window. Needs no address." },
    Term { name: "js:reload:self", doc: "A script reloads this frame. Needs no address." },
];

/// What may be the second argument of `fetch`.
pub const FETCH_EVENTS: &[Term] = &[
    Term { name: "auto", doc: "Loads as soon as the page has." },
    Term { name: "click", doc: "Loads when the element is clicked." },
    Term { name: "visible", doc: "Loads when the element scrolls into view." },
    Term { name: "form", doc: "Writes a form that is posted in the background." },
    Term { name: "none", doc: "Waits for a script of yours." },
];

/// The lists that every schema declares unless it replaces them.
pub const DEFAULT_LISTS: &[(&str, &str)] = &[("any", "*"), ("traversal", r"/* \\* *\.\.*")];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn builtins_are_listed_in_the_order_of_their_kinds() {
        assert!(BUILTINS.iter().enumerate().all(|(index, builtin)| builtin.kind as usize == index));
        assert_eq!(BUILTINS.len(), BifKind::Trans as usize + 1);
    }

    #[test]
    fn a_signature_shows_placeholders_as_words() {
        let each = BifKind::Each.builtin();
        assert_eq!(each.signature(each.forms[0]), "{:each; array key value >> code :}");
    }
}
