//! How many of a project's scripts and styles have a nonce.

/// Which of the two usually have one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Habit {
    pub(crate) scripts: bool,
    pub(crate) styles: bool,
}

/// For scripts, and for styles.
#[derive(Clone, Copy, Default)]
pub(super) struct Nonces {
    with: [usize; 2],
    without: [usize; 2],
}

impl Nonces {
    /// It is a census and no check, so it reads tags as they are written, whatever the language.
    pub(super) fn in_text(text: &str) -> Nonces {
        const LONGEST_TAG: usize = 400;
        let mut counts = Nonces::default();
        for start in memchr::memmem::find_iter(text.as_bytes(), "<s") {
            let kind = match text.as_bytes()[start + 1..] {
                [b's', b'c', b'r', b'i', b'p', b't', ..] => 0,
                [b's', b't', b'y', b'l', b'e', ..] => 1,
                _ => continue,
            };
            let rest = &text[start + 1..text.floor_char_boundary(start + LONGEST_TAG)];
            // The `>` of `->` and `>>` belongs to the template.
            let ends_tag =
                |&(at, _): &(usize, &str)| !rest[..at].ends_with(['-', '>']) && !rest[at..].starts_with(">>");
            let tag = rest.match_indices('>').find(ends_tag).map_or(rest, |(end, _)| &rest[..end]);
            if tag.contains("nonce") {
                counts.with[kind] += 1;
            } else if !tag.contains("src=") && !tag.contains("json") && !tag.contains("template") {
                counts.without[kind] += 1;
            }
        }
        counts
    }

    pub(super) fn replace(&mut self, old: Nonces, new: Nonces) {
        for kind in 0..2 {
            self.with[kind] = self.with[kind] + new.with[kind] - old.with[kind];
            self.without[kind] = self.without[kind] + new.without[kind] - old.without[kind];
        }
    }

    /// A third of them make a habit.
    pub(super) fn habit(&self) -> Habit {
        let is_usual = |kind: usize| self.with[kind] > 0 && 2 * self.with[kind] >= self.without[kind];
        Habit { scripts: is_usual(0), styles: is_usual(1) }
    }
}
