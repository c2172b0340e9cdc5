//! The spacing that Paheko's own modules have: `{{$a|trim}}`, `{{:link href=$a label="b"}}`, `{{if !$a && $b > 1}}`.

use neutral_syntax::parts::Kind;

use crate::ide::format::{Spacing, Style};
use crate::model::tokens::Token;

pub(super) enum TagStyle {
    Print,
    Condition,
    /// A function, a section, `else` or an end.
    Call {
        has_several_lines: bool,
    },
}

impl Style for TagStyle {
    fn of_tag(tokens: &[Token], written: &str) -> Option<TagStyle> {
        let head = tokens[1];
        // Most likely it lacks its own `}}`, and has swallowed a part of the page.
        let holds_another_tag = written[2..].contains("{{");
        if holds_another_tag {
            return None;
        }
        match (head.kind, head.text) {
            (Kind::Keyword, "if" | "elseif") => Some(TagStyle::Condition),
            (Kind::Keyword | Kind::Function, _) => Some(TagStyle::Call { has_several_lines: written.contains('\n') }),
            _ => Some(TagStyle::Print),
        }
    }

    fn between(&self, left: Token, right: Token) -> Spacing {
        if left.kind == Kind::Delimiter {
            return Spacing::Tight;
        }
        if right.kind == Kind::Delimiter {
            // Next to the `}}`, these would end the tag sooner, or end a comment.
            let could_join = left.text.ends_with(['}', '*']);
            return if could_join { Spacing::AsWritten } else { Spacing::Tight };
        }
        match *self {
            TagStyle::Print if left.is_operator("|") || right.is_operator("|") => Spacing::Tight,
            TagStyle::Print => Spacing::AsWritten,
            TagStyle::Condition => in_condition(left, right),
            TagStyle::Call { has_several_lines } => in_call(left, right, has_several_lines),
        }
    }
}

fn in_condition(left: Token, right: Token) -> Spacing {
    let joins_values = |token: Token| token.kind == Kind::Operator && !matches!(token.text, "|" | ":" | "!");
    if left.is_operator("!") {
        Spacing::Tight
    } else if left.kind == Kind::Keyword || joins_values(left) || joins_values(right) {
        Spacing::OneSpace
    } else {
        Spacing::AsWritten
    }
}

/// The SQL of `select` has no parameters in it, so it stays as it is.
fn in_call(left: Token, right: Token, has_several_lines: bool) -> Spacing {
    let is_at_equals = left.is_operator("=") || right.is_operator("=");
    let are_apart = left.span.end() < right.span.start();
    if is_at_equals {
        // People line up the values of a long list.
        if has_several_lines { Spacing::AsWritten } else { Spacing::Tight }
    } else if are_apart && (right.kind == Kind::Parameter || left.text == ":continue") {
        Spacing::OneSpace
    } else {
        Spacing::AsWritten
    }
}

#[cfg(test)]
mod tests {
    use crate::languages::brindille::tests::BRINDILLE;

    #[test]
    fn tags_get_the_usual_spacing() {
        BRINDILLE.formats(&[
            ("é {{ $a | trim |cat:\"b  | c\" }}  x", "é {{$a|trim|cat:\"b  | c\"}}  x"),
            ("{{:link   href = $a\tlabel='b  c' }}", "{{:link href=$a label='b  c'}}"),
            (
                "{{ if! $a&&$b|count>1 }}{{elseif  $c==-1}}{{ else }}{{ /if }}",
                "{{if !$a && $b|count > 1}}{{elseif $c == -1}}{{else}}{{/if}}",
            ),
            ("{{#load }}{{:continue  1 }}{{/load }}", "{{#load}}{{:continue 1}}{{/load}}"),
            ("{{#select a  FROM {$b} ;  c = 1 }}{{/select}}", "{{#select a  FROM {$b} ; c=1}}{{/select}}"),
            ("{{:assign  \r\n\ta   = 1 \r\n\r\n\tbcd = 2\t\r\n  }}", "{{:assign\r\n\ta   = 1\r\n\r\n\tbcd = 2\r\n  }}"),
        ]);
    }

    #[test]
    fn what_could_change_the_page_stays() {
        BRINDILLE.leaves_as_written(&[
            "{{literal}}{{ $a }}{{/literal}}{{* {{ $a }} *}}{{ bird }}",
            "{{ #strip }} a {{ /strip }}",
            "{{ $a[0] }}{{ $a",
            "{{#select {$a} }}{{/select}}",
            "{{* {{:assign a=* }}",
            "{{:assign a=\u{a0} b=1}}",
            "{{ $a }}\n//- other.html\n{{:read file=\"page.html\"}}",
        ]);
        BRINDILLE.refuses_to_format(&["{{ $a }}{{if $a}}", "{{ $a| }}", &"{{ $a[0] }}".repeat(2_000)]);
    }

    #[test]
    fn formatting_keeps_any_page_and_is_done_in_one_run() {
        let pieces = r#"a~é~<~?~>~{~}~{{*~*}}~{{* c *}}~{{·$a·}}~{{·$a·|·cat·:·"é |"·:·$b·|·raw·}}~{{·"a"·|·cat:b*·}}~{{·$l·|·implode:}·}}~{{·if·!·$a·&&·$n·>=·-1·||·$a|strlen·==·"1"·}}x{{·elseif·$l·}}y{{·else·}}z{{·/if·}}~{{·#foreach ·from·=·$l ·item·=·"a"·}}·{{·$a·}}{{·:continue ·1·}}{{·/foreach·}}~{{·:assign ·a·=·$b|cat:' ' ·b·=·c\·}}~{{:assign ·a·=·"x · | it's"·}}~{{:assign ·a·=·"b·}}~{{:assign ·a·=·*·}}~{{·#select ·*·{·$a·}·;·b·=·1·}}r{{/select}}~{{·#strip·}}·{{·/strip·}}~{{·literal·}}{{·$a·}}{{·/literal·}}~{{·#capture ·assign·=·"b"·}}·é{{·/capture·}}~{{·:link ·href·=·$a ·label·=·é·}}~{{·$a·~·"#;
        BRINDILLE.formats_any_text(&neutral_engine::Brindille::new(), pieces);
    }

    #[test]
    fn formatting_keeps_every_recorded_page() {
        BRINDILLE.formats_recorded_cases(&neutral_engine::Brindille::new());
    }
}
