//! The formatter. It changes only whitespace that the engine throws away: at the two ends of a BIF's parameters and
//! of its code, and between the words of a loop. The lines inside a body are part of the page, so they never move.

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Block, Item, Modifier};

use super::snippets::comments_of;
use crate::base::{Edit, paths};
use crate::ide::format::switches::SwitchedOff;
use crate::languages::neutral::{File, document};
use crate::model::Namespace;

pub(super) fn format(file: File) -> Option<Vec<Edit>> {
    let outline = &file.document.outline;
    if !outline.problems().is_empty() || outline.bifs(file.text()).any(|bif| !bif.has_semicolon()) {
        return None;
    }
    let mut formatter = Formatter {
        file,
        edits: Vec::new(),
        switched_off: SwitchedOff::new(file.text(), &comments_of(file.document)),
        copied: 0,
        indentation: file.document.source.indentation_at(0).to_owned(),
    };
    if !is_shown_as_text(file) {
        formatter.block(file.document.root(), false);
    }
    Some(formatter.edits)
}

/// Whether some template prints this file's source.
fn is_shown_as_text(file: File) -> bool {
    let path = paths::slashed(file.path());
    file.loaders_of(Namespace::Template, &path)
        .any(|(_, include)| include.has_flag("noparse") || include.has_flag("safe"))
}

struct Formatter<'a> {
    file: File<'a>,
    edits: Vec<Edit>,
    switched_off: SwitchedOff,
    /// How far the text has been read.
    copied: usize,
    /// The indentation of the current line, once the edits so far are applied.
    indentation: String,
}

fn is_break(character: char) -> bool {
    character == '\n' || character == '\r'
}

impl<'a> Formatter<'a> {
    fn text(&self, span: Span) -> &'a str {
        &self.file.text()[span]
    }

    fn note(&mut self, written: &str) {
        if let Some(at) = written.rfind(is_break) {
            self.indentation =
                written[at + 1..].chars().take_while(|character| matches!(character, ' ' | '\t')).collect();
        }
    }

    fn read_to(&mut self, offset: usize) {
        self.note(self.text(Span::new(self.copied, offset)));
        self.copied = offset;
    }

    fn set_gap(&mut self, gap: Span, text: String) {
        if self.switched_off.touches(gap) || !self.file.document.source.can_take(gap, &text) {
            return self.read_to(gap.end());
        }
        self.read_to(gap.start());
        self.note(&text);
        self.copied = gap.end();
        if self.text(gap) != text {
            self.edits.push(Edit { place: self.file.place(gap), text });
        }
    }

    /// `is_read` is whether the block's output is examined as text and not just printed.
    fn block(&mut self, block: Block, is_read: bool) {
        for bif in block.bifs().filter(|&bif| can_change(bif, is_read)) {
            self.bif(bif, is_read);
        }
    }

    fn bif(&mut self, bif: Bif, is_read: bool) {
        self.read_to(bif.span().start());
        let (indentation, kind) = (self.indentation.clone(), bif.kind());
        let reads_code = is_read
            || matches!(kind, Some(BifKind::Replace | BifKind::Hash | BifKind::Allow | BifKind::Trans))
            || bif.has_flag("encode_tags_after");
        match bif.parameters().filter(|_| kind.is_some_and(|kind| kind.builtin().splits_at_arrow)) {
            Some(parameters) => {
                self.part(bif, parameters, &indentation, true);
                if runs_as_written(bif) {
                    self.part(bif, bif.code(), &indentation, reads_code);
                }
            }
            None => self.part(bif, bif.content(), &indentation, reads_code),
        }
    }

    /// Formats the parameters or the code of a BIF whose line has this indentation.
    fn part(&mut self, bif: Bif, part: Block, indentation: &str, is_read: bool) {
        let (inner, whole) = (part.trim(), part.span());
        let is_code = whole.end() + 2 == bif.span().end();
        let is_tight =
            bif.kind() == Some(BifKind::Variable) || (bif.kind() == Some(BifKind::Lang) && inner.span().is_empty());
        if inner.span().is_empty() {
            let kept = Some(self.text(whole)).filter(|gap| is_code && gap.contains(is_break));
            return self.set_gap(
                whole,
                kept.map_or(if is_tight { "" } else { " " }.to_owned(), |gap| line_breaks(gap) + indentation),
            );
        }
        let (before, after) =
            (Span::new(whole.start(), inner.span().start()), Span::new(inner.span().end(), whole.end()));
        let starts_line = self.text(before).contains(is_break);
        let source = inner.source();
        // `{:; {:allow; … :} :}` reads better with its spaces, and without them `{` or `*` could join the `:}`.
        let keeps_space = |gap: Span| {
            (source.starts_with("{:") && !gap.is_empty()) || source.ends_with(['{', '*']) || source.starts_with('}')
        };
        let space = |gap: Span| if is_tight && !keeps_space(gap) { String::new() } else { " ".to_owned() };
        let own_indentation = self.text(before).rsplit(is_break).next().unwrap_or_default();
        self.set_gap(
            before,
            match starts_line {
                // Only a body of one line can be indented as a whole.
                true if !source.contains(is_break) && own_indentation.len() <= indentation.len() => {
                    line_breaks(self.text(before)) + indentation + self.indentation_step()
                }
                true => line_breaks(self.text(before)) + own_indentation,
                false => space(before),
            },
        );
        if matches!(bif.kind(), Some(BifKind::Each | BifKind::For | BifKind::Flg))
            && is_code == (bif.kind() == Some(BifKind::Flg))
        {
            self.words(inner, bif.kind() == Some(BifKind::Flg));
        } else if !has_fragile_arguments(bif, part) {
            self.block(inner, is_read);
        }
        let ending = self.text(after);
        self.set_gap(
            after,
            match ending.contains(is_break) {
                true if is_code => line_breaks(ending) + indentation,
                true => line_breaks(ending) + ending.rsplit(is_break).next().unwrap_or_default(),
                false if is_code && starts_line => self.file.document.source.newline().to_owned() + indentation,
                false => space(after),
            },
        );
    }

    /// One space between words. Among flags, a tab is not a separator, so it stays.
    fn words(&mut self, part: Block, only_spaces: bool) {
        let text = self.file.text();
        for item in part.items() {
            match item {
                Item::Bif(bif) if can_change(bif, true) => self.bif(bif, true),
                Item::Text(run) => {
                    let words: Vec<Span> = run.words(text).collect();
                    for gap in words.windows(2).map(|pair| Span::new(pair[0].end(), pair[1].start())) {
                        if text[gap].chars().all(|character| character == ' ' || (character == '\t' && !only_spaces)) {
                            self.set_gap(gap, " ".to_owned());
                        }
                    }
                }
                _ => {}
            }
        }
    }

    /// The indentation of the file's first indented line, or two spaces.
    fn indentation_step(&self) -> &'a str {
        let lines = self.file.text().lines().filter(|line| !line.trim().is_empty()).take(200);
        let mut steps = lines.map(|line| &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]);
        steps.find(|step| !step.is_empty()).filter(|step| *step == "\t" || *step == "    ").unwrap_or("  ")
    }
}

/// The line endings of a gap, without its spaces.
fn line_breaks(gap: &str) -> String {
    gap.chars().filter(|&character| is_break(character)).collect()
}

/// Whether nothing shows the BIF's own source.
fn can_change(bif: Bif, is_read: bool) -> bool {
    match bif.kind() {
        None | Some(BifKind::Neutral | BifKind::Date | BifKind::Debug) => false,
        // Inside a cached block these print their source, to be run later, and `^!cache` may never be run.
        Some(BifKind::Cache) if bif.has(Modifier::Not) => !is_read && !bif.has(Modifier::Upline),
        Some(BifKind::Moveto | BifKind::Exit | BifKind::Redirect) => !is_read,
        Some(_) => true,
    }
}

/// Whether the code is surely run as it is written, not shown or escaped first.
fn runs_as_written(bif: Bif) -> bool {
    let is_plain_flags = |inner: Bif| inner.kind() == Some(BifKind::Flg) && inner.code().literal().is_some();
    let has_known_flags = || bif.parameters().is_none_or(|parameters| parameters.bifs().all(is_plain_flags));
    let takes_such_flags = matches!(bif.kind(), Some(BifKind::Code | BifKind::Data));
    !takes_such_flags || (document::unparsed_part(bif).is_none() && !bif.has_flag("encode_tags") && has_known_flags())
}

/// Whether the delimiter cuts through a nested BIF, whose source then becomes text.
fn has_fragile_arguments(bif: Bif, part: Block) -> bool {
    let list = bif.argument_list().filter(|list| list.span() == part.span());
    list.is_some_and(|list| {
        let delimiter = list.trim_trivia().source().chars().next().unwrap_or_default();
        list.bifs().any(|inner| inner.source().contains(delimiter))
    })
}

#[cfg(test)]
mod tests {
    use crate::base::apply_edits;
    use crate::testing::Fixture;

    fn formatted(project: &str) -> Option<String> {
        let fixture = Fixture::new(project);
        let source = fixture.project().source(&fixture.path("page.ntpl")).unwrap();
        Some(apply_edits(&source.text, &fixture.project().format(&source.path)?))
    }

    #[test]
    fn normalises_spacing_and_block_layout() {
        for (before, after) in [
            ("é{:filled;a>>{:; b :}:}  {:else;   c:}", "é{:filled; a >> {:;b:} :}  {:else; c :}"),
            (
                "{:each;  a   k\tv>>x:}{:lang; :}{:; :}{:exit;:}{:same;/a / b/>>:}",
                "{:each; a k v >> x :}{:lang;:}{:;:}{:exit; :}{:same; /a / b/ >> :}",
            ),
            (
                "  <p>\r\n  {:bool; a >>  \r\n x :}{:else;\r\n      y\r\n\r\n      z\r\n       :}",
                "  <p>\r\n  {:bool; a >>\r\n    x\r\n  :}{:else;\r\n      y\r\n\r\n      z\r\n  :}",
            ),
            (
                "{:code;{:*  keep  me *:}:}{:; {:allow;l>>a:} :}",
                "{:code; {:*  keep  me *:} :}{:; {:allow; l >> a :} :}",
            ),
        ] {
            assert_eq!(formatted(before).unwrap(), after);
        }
    }

    #[test]
    fn leaves_alone_whatever_is_shown_as_source() {
        for page in [
            "{:neutral;{:; a :}:}",
            "{:code; {:flg; safe :} >>{:; a :}:}",
            "{:same; /{:; a/b :}/c/ >> :}",
            "{:replace; / /_/ >> {:!cache;a:} :}",
        ] {
            assert_eq!(formatted(page).unwrap(), page);
        }
        assert_eq!(
            formatted("//- page.ntpl\n{:; a :}\n//- b.ntpl\n{:include; {:flg; safe :} >> #/page.ntpl :}").unwrap(),
            "{:; a :}"
        );
        assert_eq!([formatted("{:; a :}{:code;"), formatted("{:; a :}{:else: x :}")], [None, None]);
    }
}
