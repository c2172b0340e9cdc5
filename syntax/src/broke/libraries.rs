//! The libraries that come with Django, and what `load` says about the others.

use std::collections::HashMap;

use crate::ShortText;
use crate::catalogue::Category;
use crate::parts::Word;

struct Library {
    name: &'static str,
    tags: &'static [&'static str],
    filters: &'static [&'static str],
}

/// The catalogue describes each of these names.
const LIBRARIES: [Library; 5] = [
    Library { name: "cache", tags: &["cache"], filters: &[] },
    Library {
        name: "i18n",
        tags: &[
            "blocktrans",
            "blocktranslate",
            "get_available_languages",
            "get_current_language",
            "get_current_language_bidi",
            "get_language_info",
            "get_language_info_list",
            "language",
            "plural",
            "trans",
            "translate",
        ],
        filters: &["language_bidi", "language_name", "language_name_local", "language_name_translated"],
    },
    Library { name: "l10n", tags: &["localize"], filters: &["localize", "unlocalize"] },
    Library { name: "static", tags: &["get_media_prefix", "get_static_prefix", "static"], filters: &[] },
    Library {
        name: "tz",
        tags: &["get_current_timezone", "localtime", "timezone"],
        filters: &["localtime", "timezone", "utc"],
    },
];

/// Which of Django's libraries has this tag or filter.
pub fn library_of(category: Category, name: &str) -> Option<&'static str> {
    let has_it = |library: &&Library| match category {
        Category::Filter => library.filters.contains(&name),
        _ => library.tags.contains(&name),
    };
    LIBRARIES.iter().find(has_it).map(|library| library.name)
}

/// The `load` tags of one file. Each holds from its place to the file's end, and in no other file.
#[derive(Debug, Default)]
pub struct Loads {
    /// Django's own libraries, each with where it is first loaded.
    known: HashMap<ShortText, usize>,
    /// The other libraries, in order.
    unknown: Vec<Word>,
    /// The names that `load … from` takes from another library, each with that library.
    picked: HashMap<ShortText, Word>,
}

impl Loads {
    /// Takes the words after `load`.
    pub(super) fn add(&mut self, words: Vec<Word>) {
        let is_known = |word: &Word| LIBRARIES.iter().any(|library| *library.name == *word.text);
        if let [names @ .., keyword, library] = &words[..]
            && &*keyword.text == "from"
            && !names.is_empty()
        {
            for name in names.iter().filter(|_| !is_known(library)) {
                self.picked.entry(name.text.clone()).or_insert_with(|| library.clone());
            }
            return;
        }
        for library in words {
            if is_known(&library) {
                self.known.entry(library.text).or_insert(library.span.start());
            } else {
                self.unknown.push(library);
            }
        }
    }

    /// The libraries that this use of a name may come from, and whose contents are not known.
    pub fn unknown_sources(&self, category: Category, name: &Word) -> &[Word] {
        let at = name.span.start();
        if let Some(library) = self.picked.get(&name.text).filter(|library| library.span.start() < at) {
            return std::slice::from_ref(library);
        }
        let own_load = library_of(category, &name.text).and_then(|library| self.known.get(library));
        if own_load.is_some_and(|&start| start < at) {
            return &[];
        }
        &self.unknown[..self.unknown.partition_point(|library| library.span.start() < at)]
    }
}

#[test]
fn the_catalogue_has_every_name_of_a_library() {
    for library in LIBRARIES {
        for (category, names) in [(Category::Tag, library.tags), (Category::Filter, library.filters)] {
            for name in names {
                assert!(super::CATALOGUE.find(category, name).is_some(), "{name}");
            }
        }
    }
}
