//! A page that shows each snippet of a file.

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};
use neutral_analysis::Exhibit;
use neutral_engine::Rendered;

use crate::page::Output;

const STYLE: &str = include_str!("../page/gallery.css");

/// `sample_page` is a page of the same site, or empty.
pub(crate) fn write(output: &mut Output, exhibits: Vec<(Exhibit, Rendered)>, locale: &str, sample_page: &str) {
    output.html += &format!(
        "<!DOCTYPE html>\n<html lang=\"{}\">\n<head>\n{}<style>\n{STYLE}</style>\n</head>\n<body>\n",
        escape(locale),
        stylesheets(sample_page),
    );
    for (Exhibit { name, place, note, .. }, mut rendered) in exhibits {
        let note = note.map(|note| format!(" <neutral-note>{}</neutral-note>", escape(&note))).unwrap_or_default();
        let heading =
            format!("<neutral-exhibit><neutral-label>{}{note}</neutral-label>\n<neutral-stage>", escape(&name));
        output.push_for(&heading, &place.path, place.span);
        if rendered.status_code != "200" || !rendered.status_param.is_empty() {
            let status = format!("{} {} {}", rendered.status_code, rendered.status_text, rendered.status_param);
            output.push_for(
                &format!("<neutral-note>Ends the page: {}</neutral-note>", escape(&status)),
                &place.path,
                place.span,
            );
        } else if rendered.output.is_empty() {
            output.push_for("<neutral-note>Prints nothing with this data.</neutral-note>", &place.path, place.span);
        } else {
            // A template element ends whatever a snippet leaves open, and may hold table rows. The frame unwraps it.
            output.html += "<template data-neutral-exhibit>";
            output.push_rendered(&mut rendered);
            output.html += "</template>";
        }
        output.html += "</neutral-stage></neutral-exhibit>\n";
    }
    output.html += "</body>\n</html>";
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

/// A page's `<link>` and `<style>` elements, as they are written.
fn stylesheets(html: &str) -> String {
    let (mut open, mut found) = (None, String::new());
    let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, span: Span<usize>| {
        match (event, open) {
            (CallbackEvent::OpenStartTag { name }, _) => {
                open = matches!(name, b"link" | b"style").then_some((span.start, name == b"link"));
            }
            (CallbackEvent::CloseStartTag { .. }, Some((start, true)))
            | (CallbackEvent::EndTag { .. }, Some((start, _))) => {
                found.extend([html.get(start..span.end).unwrap_or_default(), "\n"]);
                open = None;
            }
            _ => {}
        }
        None::<()>
    });
    emitter.naively_switch_states(true);
    Tokenizer::new_with_emitter(html, emitter).for_each(drop);
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_stylesheets_are_taken_from_a_page() {
        let page = "<title>a</title><LINK href='a>b.css'><!-- <link> --><p>x<style>p > b { }</style></p>";
        assert_eq!(super::stylesheets(page), "<LINK href='a>b.css'>\n<style>p > b { }</style>\n");
    }
}
