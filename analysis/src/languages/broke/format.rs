//! The spacing that Django's own templates have: `{{ a|upper }}`, `{% for key, value in map.items %}`.

use neutral_syntax::broke::CATALOGUE;
use neutral_syntax::catalogue::Category;
use neutral_syntax::parts::Kind;

use crate::ide::format::{Spacing, Style};
use crate::model::tokens::Token;

#[derive(PartialEq, Eq)]
pub(super) enum TagStyle {
    /// A printed value or the `filter` tag. Only there can a `|` have spaces around it.
    Filters,
    Loop,
    Words,
    /// The spaces between its words may count.
    Verbatim,
}

impl Style for TagStyle {
    fn of_tag(tokens: &[Token], written: &str) -> Option<TagStyle> {
        if written.starts_with("{{") {
            return Some(TagStyle::Filters);
        }
        let name = tokens[1].text;
        let opener = name.strip_prefix("end").unwrap_or(name);
        // An application's tag gets its source, and can split that in any way.
        let is_foreign = CATALOGUE.find(Category::Tag, opener).is_none();
        let has_unread_string = tokens.iter().any(|token| token.kind == Kind::Text && token.text.contains(['"', '\'']));
        // The tokens of a tag that cannot be read are guesses, and may hold a delimiter or an open string.
        let inner = &tokens[1..tokens.len() - 1];
        if inner.iter().any(|token| token.kind == Kind::Delimiter || token.open_string().is_some()) {
            return None;
        }
        if is_foreign || has_unread_string || opener == "verbatim" {
            return Some(TagStyle::Verbatim);
        }
        // With one more word before it, a list of this name would be taken for the flag.
        let last = tokens[tokens.len() - 2];
        let ends_like_a_flag = last.kind == Kind::Variable && last.text == "reversed";
        Some(match name {
            "filter" => TagStyle::Filters,
            "for" if !ends_like_a_flag => TagStyle::Loop,
            _ => TagStyle::Words,
        })
    }

    fn between(&self, left: Token, right: Token) -> Spacing {
        if left.kind == Kind::Delimiter || right.kind == Kind::Delimiter {
            return Spacing::OneSpace;
        }
        let are_apart = left.span.end() < right.span.start();
        match self {
            TagStyle::Verbatim => Spacing::AsWritten,
            TagStyle::Filters if left.is_operator("|") || right.is_operator("|") => Spacing::Tight,
            TagStyle::Loop if right.text == "," => Spacing::Tight,
            TagStyle::Loop if left.text == "," => Spacing::OneSpace,
            _ if are_apart => Spacing::OneSpace,
            _ => Spacing::Tight,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::languages::broke::tests::BROKE;

    #[test]
    fn tags_get_the_usual_spacing() {
        BROKE.formats(&[
            ("é {{a | default:\"b  | c\" |upper}}  x", "é {{ a|default:\"b  | c\"|upper }}  x"),
            ("{%if  a\t==  1%}\r\n  {%else%}{%  endif%}", "{% if a == 1 %}\r\n  {% else %}{% endif %}"),
            ("{%for a ,b in  l reversed%}{%endfor%}", "{% for a, b in l reversed %}{% endfor %}"),
            ("{%with a=b  c='d  e'%}{%endwith%}", "{% with a=b c='d  e' %}{% endwith %}"),
            ("{%filter upper | lower%}{%endfilter%}", "{% filter upper|lower %}{% endfilter %}"),
            ("{%verbatim  a%}{{b}}{%endverbatim  a%}", "{% verbatim  a %}{{b}}{% endverbatim  a %}"),
            ("{%load own%}{%own  a  b%}", "{% load own %}{% own  a  b %}"),
        ]);
    }

    #[test]
    fn what_could_change_the_page_stays() {
        BROKE.leaves_as_written(&[
            "{#a  {{b}}#}{% comment %}{{a}}{% endcomment %}",
            "{{a\n}}{%if a",
            "{% for a,b in reversed %}{% endfor %}",
            "{% load 'a  b' %}",
            "{% blocktrans %}{{a | upper}}{% endblocktrans %}",
        ]);
        BROKE.refuses_to_format(&["{{a}}{% if a %}", "{{a|cut: 'b'}}"]);
    }

    #[test]
    fn formatting_keeps_any_page_and_is_done_in_one_run() {
        let pieces = r#"a~é~{~}~%~{{~{%~{#·c·#}~{{·a·}}~{{·a·|·default:"é | "·|·upper·}}~{{·_("a  b")·}}~{%·if ·not ·a ·or ·n ·>= ·1·%}x{%·elif ·l·%}y{%·else·%}z{%·endif·%}~{%·for ·a·,·b ·in ·m.items ·reversed·%}{{·b·}}{%·empty·%}{%·endfor·%}~{%·for ·a·,·b ·in ·reversed·%}{%·endfor·%}~{%·with ·a=n ·b='c · d'·%}{{·b·}}{%·endwith·%}~{%·filter ·upper·|·cut:" "·%}é a{%·endfilter·%}~{%·verbatim·%}{{·a·}}{%·endverbatim·%}~{%·verbatim  a·%}{%·endverbatim a·%}{%·endverbatim  a·%}~{%·comment·%}{{·a·}}{%·endcomment·%}~{%·cycle ·"a" ·b ·as ·c·%}{%·cycle ·c·%}~{%·blocktrans ·trimmed ·with ·b=n·%}·{{·b·}}·{%·endblocktrans·%}~{%·block ·a·%}b{%·endblock ·a·%}~{%·templatetag ·openblock·%}~{%·firstof ·z ·"a · b"·%}~·"#;
        BROKE.formats_any_text(&neutral_engine::Broke::new(), pieces);
    }

    #[test]
    fn formatting_keeps_every_recorded_page() {
        BROKE.formats_recorded_cases(&neutral_engine::Broke::new());
    }
}
