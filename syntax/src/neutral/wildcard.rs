//! The patterns of `declare` lists.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Literal(char),
    /// `*`
    AnyRun,
    /// `?`
    One,
    /// `.`
    OneOrNone,
    /// `~`: the text must end here, whatever follows in the pattern.
    End,
    /// A `\` with nothing after it, which no text matches.
    Dangling,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    elements: Vec<Element>,
}

/// The places in a pattern that the text read so far can have reached.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Progress(Vec<bool>);

impl Progress {
    pub fn is_dead(&self) -> bool {
        !self.0.contains(&true)
    }
}

/// Whether a word only matches itself.
pub fn is_plain(word: &str) -> bool {
    !word.contains(['*', '?', '.', '~', '\\'])
}

/// What `allow` prints for a word under its `replace` flag.
pub fn without_wildcards(word: &str) -> String {
    word.replace(['*', '?', '.', '~'], "")
}

impl Pattern {
    pub fn new(word: &str) -> Pattern {
        let mut characters = word.chars();
        let elements = std::iter::from_fn(|| {
            Some(match characters.next()? {
                '*' => Element::AnyRun,
                '?' => Element::One,
                '.' => Element::OneOrNone,
                '~' => Element::End,
                '\\' => characters.next().map_or(Element::Dangling, Element::Literal),
                other => Element::Literal(other),
            })
        });
        Pattern { elements: elements.collect() }
    }

    /// A word as `allow` uses it: `anywhere` for the flags `partial` and `replace`, `lower_case` for `casein`.
    pub fn with_flags(word: &str, anywhere: bool, lower_case: bool) -> Pattern {
        let word = if anywhere { format!("*{word}*") } else { word.to_owned() };
        Pattern::new(&if lower_case { word.to_lowercase() } else { word })
    }

    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// Takes time in proportion to the pattern's length times the text's, never more.
    pub fn matches(&self, text: &str) -> bool {
        let mut progress = self.start();
        for character in text.chars() {
            self.advance(&mut progress, character);
            if progress.is_dead() {
                return false;
            }
        }
        self.accepts(&progress)
    }

    pub fn start(&self) -> Progress {
        let mut progress = Progress(vec![false; self.elements.len() + 1]);
        progress.0[0] = true;
        self.skip_optional(&mut progress);
        progress
    }

    pub fn advance(&self, progress: &mut Progress, character: char) {
        let reached = &mut progress.0;
        reached[self.elements.len()] = false;
        for (index, element) in self.elements.iter().enumerate().rev() {
            let was_here = reached[index];
            reached[index] = was_here && *element == Element::AnyRun;
            reached[index + 1] |= was_here
                && match element {
                    Element::Literal(literal) => *literal == character,
                    Element::One | Element::OneOrNone => true,
                    Element::AnyRun | Element::End | Element::Dangling => false,
                };
        }
        self.skip_optional(progress);
    }

    pub fn accepts(&self, progress: &Progress) -> bool {
        let at_end = |index: usize| matches!(self.elements.get(index), None | Some(Element::End));
        progress.0.iter().enumerate().any(|(index, &reached)| reached && at_end(index))
    }

    fn skip_optional(&self, progress: &mut Progress) {
        for (index, element) in self.elements.iter().enumerate() {
            progress.0[index + 1] |= progress.0[index] && matches!(element, Element::AnyRun | Element::OneOrNone);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_wildcard_has_its_meaning() {
        for (word, matching, other) in [
            ("*.ntpl", &["a.ntpl", "antpl", "../a.ntpl"][..], &["a.ntpl2"][..]),
            ("en-??", &["en-GB", "en-éñ"], &["en-G", "en-GBR"]),
            ("en.", &["en", "enx"], &["enxx"]),
            (r"a\.b", &["a.b"], &["axb", "ab"]),
            ("b~c", &["b"], &["bc", "b~c"]),
            (r"a\", &[], &["a", r"a\"]),
        ] {
            let pattern = Pattern::new(word);
            assert!(matching.iter().all(|text| pattern.matches(text)), "{word}");
            assert!(!other.iter().any(|text| pattern.matches(text)), "{word}");
        }
    }

    #[test]
    fn many_stars_do_not_backtrack() {
        assert!(!Pattern::new(&format!("{}b", "*a".repeat(60))).matches(&"a".repeat(2000)));
    }
}
