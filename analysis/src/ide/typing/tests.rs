use std::path::Path;

use neutral_syntax::Span;

use super::{Indent, Keystroke, Replacement, Typing};
use crate::languages::REGISTRY;
use crate::testing::Fixture;

const TWO_SPACES: Indent = Indent { step: 2, tab_width: 8, uses_tabs: false };
const TABS: Indent = Indent { step: 4, tab_width: 4, uses_tabs: true };

fn typing(language: &str) -> &'static Typing {
    REGISTRY.named(language).unwrap().typing
}

fn applied(text: &str, edits: &[Replacement]) -> String {
    let mut text = text.to_owned();
    for (span, new) in edits.iter().rev() {
        text.replace_range(span.range(), new);
    }
    text
}

fn reindented(language: &str, text: &str, indent: Indent) -> String {
    applied(text, &typing(language).reindent(text, Span::new(0, text.len()), indent))
}

fn flattened(text: &str) -> String {
    text.split('\n').map(|line| line.trim_start_matches([' ', '\t'])).collect::<Vec<_>>().join("\n")
}

/// An editor that keeps the indentation on Enter, and asks only after a trigger.
struct Editor {
    typing: &'static Typing,
    before: String,
    after: String,
    /// Like an auto-pairs plugin: `{` brings its `}`, and `}` steps over one.
    pairs_braces: bool,
    indent: Indent,
}

impl Editor {
    fn new(language: &str, text: &str, pairs_braces: bool) -> Editor {
        let (before, after) = text.split_once('¦').unwrap_or((text, ""));
        Editor {
            typing: typing(language),
            before: before.into(),
            after: after.into(),
            pairs_braces,
            indent: TWO_SPACES,
        }
    }

    fn press(&mut self, key: char) {
        let line = self.before.rsplit('\n').next().unwrap();
        let indentation = line[..line.len() - line.trim_start().len()].to_owned();
        self.before.push(key);
        match key {
            '{' if self.pairs_braces => return self.after.insert(0, '}'),
            '}' if self.pairs_braces && self.after.starts_with('}') => return self.after.replace_range(..1, ""),
            '\n' => self.before += &indentation,
            _ if !self.typing.triggers().iter().any(|trigger| self.before.ends_with(trigger)) => return,
            _ => {}
        }
        let cursor = self.before.len();
        let keystroke = Keystroke { key, since: Span::at(cursor, 0), closes: true };
        let text = format!("{}{}", self.before, self.after);
        let reaction = self.typing.react(&text, keystroke, self.indent);
        self.after = applied(&text, &Vec::from_iter(reaction.ahead))[cursor..].to_owned();
        self.before = applied(&self.before, &reaction.behind);
    }

    fn typed(mut self, keys: &str) -> String {
        keys.chars().for_each(|key| self.press(key));
        format!("{}¦{}", self.before, self.after)
    }
}

/// Each row has a language, a text with its cursor, the keys, and the result. A plugin makes no difference.
#[track_caller]
fn check_typing(rows: &[(&str, &str, &str, &str)]) {
    let mut wrong = Vec::new();
    for &(language, text, keys, expected) in rows {
        for pairs_braces in [false, true] {
            let found = Editor::new(language, text, pairs_braces).typed(keys);
            if found != expected {
                wrong.push(format!("{keys:?} in {text:?}, with a plugin {pairs_braces}: {found:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_delimiter_is_closed_and_padded_as_the_formatter_has_it() {
    check_typing(&[
        ("neutral", "é", "{:;a", "é{:;a¦:}"),
        ("neutral", "", "{:^include; a", "{:^include; a¦ :}"),
        ("neutral", "", "{:* note", "{:* note¦ *:}"),
        ("neutral", "", "{:;a->{:;b", "{:;a->{:;b¦:}:}"),
        ("neutral", "", "{:;local::a", "{:;local::a¦:}"),
        ("neutral", "<script>f(() => { ¦})", "{:;a", "<script>f(() => { {:;a¦:}})"),
        ("neutral", "{:code;\n  a\n:}¦", "{:else; b", "{:code;\n  a\n:}{:else; b¦ :}"),
        ("neutral", "{:code; a¦:}", "; ", "{:code; a; ¦:}"),
        ("brindille", "", "{{$a", "{{$a¦}}"),
        ("brindille", "", "{{* note", "{{* note¦ *}}"),
        ("broke", "", "{{ a", "{{ a¦ }}"),
        ("broke", "", "{% if a", "{% if a¦ %}"),
        ("broke", "", "{# note", "{# note¦ #}"),
        ("ebi", "<p>¦</p>", "{a", "<p>{a¦}</p>"),
        ("ebi", "", "<!-- note", "<!-- note¦ -->"),
    ]);
    // Text that is being wrapped, and a tag that has its end.
    assert_eq!(Editor::new("neutral", "¦Hello", false).typed("{:"), "{:¦Hello");
    assert_eq!(Editor::new("broke", "¦ a }}", false).typed("{{"), "{{¦ a }}");
}

#[test]
fn a_closer_is_never_doubled() {
    for (language, keys) in [
        ("neutral", "{:;a:}"),
        ("neutral", "{:;a->{:;b:}:}"),
        ("neutral", "{:filled; a >> {:trans; b :} :}{:else; c:}"),
        ("neutral", "{:code; {:* a *:} :} <!-- b -->"),
        ("brindille", "{{if $a}}{{$b}}{{/if}}{{* c *}}"),
        ("broke", "{% if a %}{{ b }}{{c}}{% endif %}{# d #}"),
        ("ebi", "<p class=\"{{on: a}}\">{b}</p>"),
    ] {
        check_typing(&[(language, "", keys, &format!("{keys}¦"))]);
    }
    assert_eq!(Editor::new("brindille", "{{$a}¦}", false).typed("}"), "{{$a}}¦");
    check_typing(&[
        ("neutral", "{:each; a k v >>\n  <p>¦", "{:;v:}", "{:each; a k v >>\n  <p>{:;v:}¦"),
        ("brindille", "<script>a = {b: {c: ¦}}</script>", "{{$d}}", "<script>a = {b: {c: {{$d}}¦}}</script>"),
        // These closers are needed.
        ("neutral", "{:code; {:;a¦ :}", ":}", "{:code; {:;a:}¦ :}"),
        (
            "broke",
            "{% if a %}\n  {% if b %}c¦\n{% endif %}",
            "{% endif %}",
            "{% if a %}\n  {% if b %}c{% endif %}¦\n{% endif %}",
        ),
        ("brindille", "{{#load}}\n  {{if $b}}c¦\n{{/load}}", "{{/if}}", "{{#load}}\n  {{if $b}}c{{/if}}¦\n{{/load}}"),
        ("neutral", "¦\n</div>", "<div>a</div>", "<div>a</div>¦\n</div>"),
    ]);
}

#[test]
fn enter_opens_a_body_and_gives_a_block_its_end() {
    check_typing(&[
        ("neutral", "<ul>\n  ¦", "{:each; a k v >> \n", "<ul>\n  {:each; a k v >>\n    ¦\n  :}"),
        ("neutral", "{:code;¦", "\n", "{:code;\n  ¦\n:}"),
        ("neutral", "<p>¦</p>", "\n", "<p>\n  ¦\n</p>"),
        ("neutral", "<p>a¦ b</p>", "\n", "<p>a\n  ¦b</p>"),
        ("neutral", "<p>\n<br>¦", "\n", "<p>\n<br>\n¦"),
        ("neutral", "<pre>¦</pre>", "\n", "<pre>\n¦</pre>"),
        ("brindille", "", "{{#foreach from=$a}}\n", "{{#foreach from=$a}}\n  ¦\n{{/foreach}}"),
        ("brindille", "", "{{:save\n", "{{:save\n  ¦\n}}"),
        ("brindille", "{{if $a}}\n  ¦\n{{/if}}", "{{if $b}}\n", "{{if $a}}\n  {{if $b}}\n    ¦\n  {{/if}}\n{{/if}}"),
        ("brindille", "{{if $a}}¦\n{{/if}}", "\n", "{{if $a}}\n  ¦\n{{/if}}"),
        ("broke", "", "{% for a in b %}\nc\n{% empty %}\n", "{% for a in b %}\n  c\n{% empty %}\n  ¦\n{% endfor %}"),
        ("broke", "{% if a %}¦\n  b", "\n", "{% if a %}\n  ¦\n  b"),
        ("broke", "{% if a %}\n  b\n  {% endif %}¦", "\n", "{% if a %}\n  b\n{% endif %}\n¦"),
        ("broke", "", "{% comment %}\na\n{% endcomment %}", "{% comment %}\n  a\n{% endcomment %}¦"),
        ("ebi", "<div>\n  ¦\n</div>", "<div x-if=\"a\">\n", "<div>\n  <div x-if=\"a\">\n    ¦\n  </div>\n</div>"),
        ("layout", "", "=Row:\n!if $a:\n'b\n!else:\n", "=Row:\n  !if $a:\n    'b\n  !else:\n    ¦"),
    ]);
    let keystroke = Keystroke { key: '\n', since: Span::at(9, 0), closes: true };
    let reaction = typing("neutral").react("{:code;\r\n :}", keystroke, TWO_SPACES);
    assert_eq!(reaction.ahead, Some((Span::at(9, 1), "\r\n".to_owned())));
}

#[test]
fn a_late_reaction_goes_by_what_followed_the_key() {
    let keystroke = Keystroke { key: '}', since: Span::new(6, 10), closes: true };
    assert_eq!(
        typing("neutral").react("{:;a:}</p>:}", keystroke, TWO_SPACES).ahead,
        Some((Span::at(10, 2), String::new()))
    );
    let opener = Keystroke { key: ':', since: Span::new(2, 4), closes: true };
    assert_eq!(typing("neutral").react("{:;a", opener, TWO_SPACES).ahead, Some((Span::at(4, 0), ":}".to_owned())));
    assert_eq!(typing("neutral").react("{:;a:}", opener, TWO_SPACES).ahead, None);
    let unwanted = Keystroke { closes: false, ..keystroke };
    assert_eq!(typing("neutral").react("{:;a:}</p>:}", unwanted, TWO_SPACES).ahead, None);
}

#[test]
fn html_and_constructs_are_indented_together() {
    for (language, text) in [
        ("neutral", "<ul>{:each; a k v >>\n  <li>a\n  <li class=\"{:;v->b:}\"\n    id=\"c\">\n    b\n:}</ul>\n<hr>"),
        ("neutral", "{:eval;\n  {:;a:}\n  {:;b:}\n  >>\n  c\n:}"),
        ("neutral", "{:snip; top >>\n  <div>\n:}\n{:moveto; </head >>\n  <meta>\n:}\n<p>"),
        ("neutral", "<div>\n  {:bool; a >>\n    <div a>\n  :}{:else;\n    <div b>\n  :}\n  c\n  </div>\n  d\n</div>"),
        ("neutral", "<div>\n  {:each; a k v >>\n    <p>\n      {:trans;\n        Hello\n      :}\n"),
        ("neutral", "{:data; {:flg; inline :} >>\n  {\n    \"a\": [\n      \"}\"\n    ]\n  }\n:}"),
        ("neutral", "<script>\n  if (a &&\n    b) { // {\n    {:bool; c >>\n      f('(')\n    :}\n  }\n</script>\n<p>"),
        (
            "brindille",
            "<tbody>\n  {{if $a > 1}}\n    </tbody><tbody>\n  {{elseif $b}}\n    {{:save\n      a=1\n    }}\n  {{/if}}\n  <tr>\n</tbody>",
        ),
        ("brindille", "<div>\n  {{if $a}}\n    </div>\n  {{else}}\n    </div>\n  {{/if}}\n<hr>"),
        ("broke", "{% mine %}\n  <DIV>\n    <svg><path /></svg>\n  </div>\n{% endmine %}\n{% cache 1 a %}\n  b"),
        ("ebi", "<ul x-each=\"a\">\n  <a-b />\n  <li>{a <b}</li>\n</ul>"),
    ] {
        assert_eq!(reindented(language, &flattened(text), TWO_SPACES), text);
        assert_eq!(reindented(language, &text.replace('\n', "\r\n"), TWO_SPACES), text.replace('\n', "\r\n"));
    }
}

#[test]
fn whitespace_that_means_something_stays() {
    for (language, text) in [
        ("neutral", "<div>\n  <pre>\n a {:bool; b >>\nc\n     :}\n      </pre>\n  <textarea>\n a\n</textarea>\n</div>"),
        ("neutral", "<p title=\"a\n       b\">\n  {:trans; one\n         two :}\n  {:neutral; a\nb :}\n</p>"),
        ("neutral", "{:*\n * a\n *:}\n<script>\n  a = `\nb`\n    .trim()\n</script>"),
        ("brindille", "{{:assign a=\"b\n      c\"\n          d=1}}"),
        ("broke", "<p>\n  {% blocktranslate %}\n a\n      {% endblocktranslate %}\n</p>"),
        ("layout", "=A:\n      'a\n         b\n'c"),
    ] {
        assert_eq!(reindented(language, text, TWO_SPACES), text);
    }
}

#[test]
fn some_lines_are_indented_to_fit_those_above() {
    let text = "<p>\n     a\nb\nc";
    assert_eq!(applied(text, &typing("broke").reindent(text, Span::at(11, 0), TWO_SPACES)), "<p>\n     a\n     b\nc");
}

fn examples() -> Vec<(&'static str, Indent, String)> {
    let mut found = Vec::new();
    for (folder, language, indent) in [
        ("site", "neutral", TWO_SPACES),
        ("unsafe", "neutral", TWO_SPACES),
        ("brindille", "brindille", TABS),
        ("broke", "broke", TWO_SPACES),
        ("ebi", "ebi", TWO_SPACES),
    ] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("examples").join(folder);
        for path in ignore::Walk::new(folder).map(|entry| entry.unwrap().into_path()) {
            if path.extension().is_some_and(|extension| extension == "ntpl" || extension == "html") {
                found.push((language, indent, std::fs::read_to_string(path).unwrap().replace("\r\n", "\n")));
            }
        }
    }
    assert!(found.len() > 10);
    found
}

#[test]
fn typing_an_example_without_its_indentation_gives_the_example() {
    for (language, indent, text) in examples() {
        // That example leaves some bodies level with their elements.
        let expected = if language == "brindille" { reindented(language, &text, indent) } else { text.clone() };
        assert_eq!(reindented(language, &flattened(&text), indent), expected);
        for pairs_braces in [false, true] {
            let editor = Editor { indent, ..Editor::new(language, "", pairs_braces) };
            let typed = editor.typed(&flattened(&text));
            let lines: Vec<&str> = typed.split('\n').map(str::trim_end).collect();
            assert_eq!(lines.join("\n"), format!("{expected}¦"), "with a plugin: {pairs_braces}");
        }
    }
}

#[test]
fn the_formatter_agrees_with_the_indentation() {
    const SHAPES: [&str; 6] = [
        "{:code;\n%\n:}",
        "{:bool; a >>\n%\n:}{:else;\n%\n:}",
        "<div>\n%\n</div>",
        "<p>{:each; a k v >>\n%\n:}</p>",
        "<a {:bool; a >>\nhidden\n:}>\n%\n</a>",
        "%\n{:trans;\na\n:}",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..12 {
        let mut text = "%".to_owned();
        for _ in 0..10 {
            text = text.replacen('%', SHAPES[random.usize(..SHAPES.len())], 1);
        }
        let text = reindented("neutral", &text.replace('%', "x"), TWO_SPACES);
        let fixture = Fixture::new(&text);
        assert_eq!(fixture.project().format(&fixture.path("page.ntpl")).unwrap().len(), 0, "{text}");
    }
}

#[test]
fn any_text_survives_and_reindenting_changes_only_indentation() {
    let pieces: Vec<&str> = "{: :} {:code; >> {:else; {:* *:} {:trans; {:; {{ }} {{if·$a}} {{else}} {{/if}} {{#a}} {{/ {{* *}} \
        {{literal}} {% %} {%·if·a·%} {%·else·%} {%·endif·%} {%·end {%·comment·%} {%·endcomment·%} {# #} { } ( ) <div> </div> <a-b> \
        </a-b> <li> <pre> <script> </script> <a =\" \" ' ` > <!-- --> /* // \\ é · ·· \n \n \n \n \r\n \t !if·a: !else"
        .split(' ')
        .collect();
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let text: String = (0..random.usize(1..25)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let text = text.replace('·', " ");
        for language in REGISTRY.languages.iter().map(|language| language.name()) {
            assert_eq!(flattened(&reindented(language, &text, TABS)), flattened(&text), "{language}");
            Editor::new(language, "", random.bool()).typed(&text);
            let (offset, key) = random.choice(text.char_indices().collect::<Vec<_>>()).unwrap();
            let start = offset + key.len_utf8();
            let since = Span::new(start, text.floor_char_boundary(random.usize(start..=text.len())));
            let reaction = typing(language).react(&text, Keystroke { key, since, closes: true }, TABS);
            let edits: Vec<_> = reaction.behind.into_iter().chain(reaction.ahead).collect();
            assert!(edits.is_sorted_by(|left, right| left.0.end() <= right.0.start()), "{text:?}: {edits:?}");
            applied(&text, &edits);
        }
    }
}
