//! The names of HTML's elements and attributes, and how the WHATWG parser treats each element.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

/// A set of the constants below.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Traits(u32);

impl Traits {
    pub(crate) fn has(self, any: Traits) -> bool {
        self.0 & any.0 != 0
    }

    pub(crate) const fn and(self, other: Traits) -> Traits {
        Traits(self.0 | other.0)
    }
}

pub(crate) const HTML: Traits = Traits(1);
/// Of SVG or MathML.
pub(crate) const FOREIGN: Traits = Traits(1 << 1);
pub(crate) const VOID: Traits = Traits(1 << 2);
pub(crate) const OPTIONAL_END: Traits = Traits(1 << 3);
/// Its content is text up to its end tag.
pub(crate) const RAW_TEXT: Traits = Traits(1 << 4);
pub(crate) const ENDS_PARAGRAPH: Traits = Traits(1 << 5);
/// What is open around it does not matter to what is inside.
pub(crate) const SCOPE: Traits = Traits(1 << 6);
/// A new `li`, `dd` or `dt` looks no further out for the one before.
pub(crate) const HOLDS_ITEMS: Traits = Traits(1 << 7);
pub(crate) const HEADING: Traits = Traits(1 << 8);
/// It stands only in a table.
pub(crate) const TABLE_PART: Traits = Traits(1 << 9);
/// It holds only parts of a table.
pub(crate) const TABLE_FRAME: Traits = Traits(1 << 10);
/// It ends the SVG or MathML around it.
pub(crate) const ENDS_FOREIGN: Traits = Traits(1 << 11);
/// In SVG or MathML, it holds HTML.
pub(crate) const HOLDS_HTML: Traits = Traits(1 << 12);
/// A variable that is printed right inside it may well be HTML.
pub(crate) const CONTAINER: Traits = Traits(1 << 13);
/// The parser or a rule does something of its own at its start tag.
pub(crate) const HAS_RULES: Traits = Traits(1 << 14);

const CURRENT: &str = "a abbr address area article aside audio b base bdi bdo blockquote body br button canvas caption \
    cite code col colgroup data datalist dd del details dfn dialog div dl dt em embed fieldset figcaption figure footer \
    form h1 h2 h3 h4 h5 h6 head header hgroup hr html i iframe img input ins kbd label legend li link main map mark math \
    menu meta meter nav noscript object ol optgroup option output p picture pre progress q rp rt ruby s samp script \
    search section select selectedcontent slot small source span strong style sub summary sup svg table tbody td \
    template textarea tfoot th thead time title tr track u ul var video wbr";

const ELEMENTS: [(Traits, &str); 16] = [
    (HTML, CURRENT),
    (
        HTML,
        "acronym applet basefont bgsound big blink center content dir font frame frameset isindex keygen listing marquee \
         menuitem nobr noembed noframes param plaintext rb rtc shadow spacer strike tt xmp",
    ),
    (
        FOREIGN,
        "animate animatemotion animatetransform circle clippath defs desc ellipse feblend fecolormatrix \
         fecomponenttransfer fecomposite feconvolvematrix fediffuselighting fedisplacementmap fedistantlight fedropshadow \
         feflood fefunca fefuncb fefuncg fefuncr fegaussianblur feimage femerge femergenode femorphology feoffset \
         fepointlight fespecularlighting fespotlight fetile feturbulence filter foreignobject g image line lineargradient \
         marker mask math metadata mpath path pattern polygon polyline radialgradient rect set stop svg switch symbol text \
         textpath tspan use view annotation maction merror mfrac mi mmultiscripts mn mo mover mpadded mphantom \
         mprescripts mroot mrow ms mspace msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover semantics",
    ),
    (VOID, "area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr"),
    (
        OPTIONAL_END,
        "body caption colgroup dd dt head html li optgroup option p rb rp rt rtc tbody td tfoot th thead tr",
    ),
    (RAW_TEXT, "iframe noembed noframes script style textarea title xmp"),
    (
        ENDS_PARAGRAPH,
        "address article aside blockquote center dd details dialog dir div dl dt fieldset figcaption figure footer form \
         h1 h2 h3 h4 h5 h6 header hgroup hr li listing main menu nav ol p pre search section summary table ul xmp",
    ),
    (SCOPE, "applet caption foreignobject html marquee object table td template th"),
    (
        HOLDS_ITEMS,
        "applet article aside blockquote body button caption center dd details dir dl dt fieldset figcaption figure \
         footer foreignobject form h1 h2 h3 h4 h5 h6 header hgroup li listing main marquee menu nav noscript object ol \
         pre search section select summary table tbody td template tfoot th thead tr ul",
    ),
    (HEADING, "h1 h2 h3 h4 h5 h6"),
    (TABLE_PART, "caption col colgroup tbody td tfoot th thead tr"),
    (TABLE_FRAME, "colgroup table tbody tfoot thead tr"),
    (
        ENDS_FOREIGN,
        "b big blockquote body br center code dd div dl dt em embed h1 h2 h3 h4 h5 h6 head hr i img li listing menu meta \
         nobr ol p pre ruby s small span strike strong sub sup table tt u ul var",
    ),
    (HOLDS_HTML, "annotation-xml desc foreignobject mi mn mo ms mtext title"),
    (CONTAINER, "article aside body dialog div fieldset footer form head header html main nav section"),
    (
        HAS_RULES,
        "a area body button caption col colgroup dd dt form frame h1 h2 h3 h4 h5 h6 head html iframe img input label li \
         meta optgroup option rb rp rt script select style summary tbody td textarea tfoot th thead title tr",
    ),
];

/// Of any element, obsolete ones and those of RDFa and of single browsers included.
const ATTRIBUTES: &str = "abbr about accept accept-charset accesskey action align alink allow allowfullscreen \
    allowtransparency alpha alt archive as async autocapitalize autocomplete autocorrect autofocus autoplay axis background \
    bgcolor blocking border bordercolor capture cellpadding cellspacing char charoff charset checked cite class classid \
    clear closedby code codebase color colorspace cols colspan command commandfor compact content contenteditable \
    controls controlslist coords credentialless crossorigin csp data datatype datetime decoding default defer dir dirname \
    disabled download draggable elementtiming enctype enterkeyhint exportparts face fetchpriority for form formaction \
    formenctype formmethod formnovalidate formtarget frame frameborder headers height hidden high href hreflang hspace \
    http-equiv id imagesizes imagesrcset importance incremental inert inlist inputmode integrity is ismap itemid itemprop \
    itemref itemscope itemtype kind label lang language link list loading longdesc loop low manifest marginheight \
    marginwidth max maxlength media method min minlength multiple muted name nohref nomodule nonce noresize noshade \
    novalidate nowrap open optimum orient part pattern ping placeholder playsinline popover popovertarget \
    popovertargetaction poster prefix preload profile property readonly referrerpolicy rel required resource results rev \
    reversed role rows rowspan rules sandbox scheme scope scoped scrolling seamless selected shadowrootmode shape size sizes \
    slot span spellcheck src srcdoc srclang srcset start step style summary switch tabindex target text title translate \
    type typeof usemap valign value version vlink vocab vspace width wrap writingsuggestions xmlns \
    onabort onafterprint onanimationend onauxclick onbeforeinput onbeforeprint onbeforetoggle onbeforeunload onblur \
    oncancel oncanplay onchange onclick onclose oncontextmenu oncopy oncut ondblclick ondrag ondragend ondragenter \
    ondragleave ondragover ondragstart ondrop onended onerror onfocus onfocusin onfocusout onformdata onhashchange \
    oninput oninvalid onkeydown onkeypress onkeyup onload onloadeddata onloadend onloadstart onmessage onmousedown \
    onmouseenter onmouseleave onmousemove onmouseout onmouseover onmouseup onoffline ononline onpagehide onpageshow \
    onpaste onpause onplay onplaying onpointerdown onpointerenter onpointerleave onpointermove onpointerout \
    onpointerover onpointerup onpopstate onprogress onreset onresize onscroll onscrollend onsearch onseeked onselect \
    onselectstart onstorage onsubmit ontimeupdate ontoggle ontouchcancel ontouchend ontouchmove ontouchstart \
    ontransitionend onunload onwheel";

/// `name` is in lower case. An element that is not known has no traits.
pub(crate) fn traits_of(name: &str) -> Traits {
    static TRAITS: LazyLock<FxHashMap<&str, Traits>> = LazyLock::new(|| {
        let mut all: FxHashMap<&str, Traits> = FxHashMap::default();
        for (traits, names) in ELEMENTS {
            for name in names.split(' ') {
                all.entry(name).or_default().0 |= traits.0;
            }
        }
        all
    });
    TRAITS.get(name).copied().unwrap_or_default()
}

pub(crate) fn current_elements() -> impl Iterator<Item = &'static str> {
    CURRENT.split(' ')
}

pub(crate) fn attributes() -> impl Iterator<Item = &'static str> {
    ATTRIBUTES.split(' ')
}

pub(crate) fn is_attribute(name: &str) -> bool {
    static KNOWN: LazyLock<FxHashSet<&str>> = LazyLock::new(|| attributes().collect());
    KNOWN.contains(name)
}
