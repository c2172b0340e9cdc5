//! What Ebi, and the HTML 4 parser below it, know about tags.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

const HTML: &str = "a abbr acronym address area article aside audio b base bdi bdo blockquote body br button canvas caption \
    cite code col colgroup data datalist dd del details dfn dialog div dl dt em embed fieldset figcaption figure footer form \
    frame frameset h1 h2 h3 h4 h5 h6 head header hgroup hr html i iframe img input ins kbd keygen label legend li link main \
    map mark menu menuitem meta meter nav noframes noscript object ol optgroup option output p param picture pre progress q \
    rp rt rtc ruby s samp script section select slot small source span strong style sub summary sup table tbody td template \
    textarea tfoot th thead time title tr track u ul var video wbr x";
const SVG: &str = "svg animate circle defs desc discard ellipse g image line marker mask metadata mpath path pattern polygon \
    polyline rect set switch symbol text use";
const VOID: [&str; 15] = [
    "area", "base", "br", "col", "embed", "frame", "hr", "img", "input", "link", "meta", "param", "source", "track",
    "wbr",
];

pub(super) fn is_known(tag: &str) -> bool {
    static KNOWN: LazyLock<FxHashSet<&str>> = LazyLock::new(|| HTML.split(' ').chain(SVG.split(' ')).collect());
    KNOWN.contains(tag)
}

pub(super) fn is_svg(tag: &str) -> bool {
    static KNOWN: LazyLock<FxHashSet<&str>> = LazyLock::new(|| SVG.split(' ').collect());
    KNOWN.contains(tag)
}

pub(super) fn is_void(tag: &str) -> bool {
    VOID.contains(&tag)
}

/// Whether the start of `next` ends an element that is still open.
pub(super) fn is_ended_by(open: &str, next: &str) -> bool {
    let enders = match open {
        "p" => {
            "address blockquote body caption center col colgroup dd dir div dl dt fieldset form h1 h2 h3 h4 h5 h6 head hr li \
            menu ol p pre table tbody td tfoot th title tr ul"
        }
        "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => "fieldset form li p table",
        "b" | "i" | "u" => "center p td th",
        "s" | "small" => "p",
        "span" => "td th",
        "a" => "a fieldset table td th",
        "li" => "li",
        "dd" => "dt",
        "dt" => "dd dl",
        "dl" => "form li",
        "ul" => "address form menu pre",
        "ol" | "form" => "form",
        "pre" => "dd dl dt fieldset form li table ul",
        "address" => "dd dl dt form li ul",
        "option" => "optgroup option",
        "td" | "th" => "tbody td tfoot th tr",
        "tr" => "tbody tfoot tr",
        "thead" | "tbody" => "tbody tfoot",
        "tfoot" => "tbody",
        "caption" => "col colgroup tbody tfoot thead tr",
        "colgroup" => "colgroup tbody tfoot thead tr",
        "legend" => "fieldset",
        "head" => "body",
        _ => return false,
    };
    enders.as_bytes().split(|&byte| byte == b' ').any(|ender| ender == next.as_bytes())
}

/// An end tag does not reach past an open element of a higher rank.
pub(super) fn rank(tag: &str) -> u8 {
    match tag {
        "div" => 1,
        "td" | "th" => 2,
        "tr" => 3,
        "thead" | "tbody" | "tfoot" => 4,
        "table" => 5,
        "head" | "body" => 6,
        "html" => 7,
        _ => 0,
    }
}
