use super::LAYOUT;

const SCHEMA: &str = "\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{\"data\": {\"rows\": [{\"size\": 7}]}}";

#[test]
fn completion_offers_what_can_stand_at_the_cursor() {
    LAYOUT.completes(&[
        ("!¦", "if loop param !string"),
        ("=t:!pa¦", "param"),
        ("=t:\n  !param string ¦", "unhtml comma !if"),
        ("!scope ¦", "caller from"),
        ("=My card:'a\n=t:!scope from ¦", "t"),
        ("=Card:'a\n!if 1:\n  Ca¦\n//- Footer.layout\n", "Card Footer !page"),
        ("$a = 1\n=t:\n  $b = 2\n\"$¦", "a _GET !b"),
        ("$a = 1\n\"one\n  two $¦", "a"),
        (&format!("!loop $rows as $r:\n  \"{{$r['¦{SCHEMA}"), "size !rows"),
        ("$a = strto¦", "strtoupper"),
        ("'plain $¦", ""),
        ("\"text ¦", ""),
        ("=Card:'a\n¦", "Card"),
        ("=Card:'a\n=t:¦", "Card"),
        ("=Card:'a\n!if 1:\n  'b\n  ¦\n  'c", "Card"),
        ("!if strto¦", "strtoupper"),
        ("!if 'strto¦", ""),
        ("$a = 1\nCard:$¦", "a"),
        ("$a = 1 // strto¦", ""),
    ]);
    LAYOUT.inserts("!wh¦", "while", "!while ‹condition›:\n  ‹›");
}

#[test]
fn hover_explains() {
    LAYOUT.hovers(&[
        ("!lo¦op [] as $a:\n  'b", "for each item"),
        ("!param unh¦tml", "Escapes for HTML"),
        ("=Card:'inside\nCa¦rd", "'inside"),
        ("\"$_G¦ET[a]", "The visitor chooses"),
        (&format!("!loop $rows as $r:\n  \"$r[si¦ze]{SCHEMA}"), "7"),
    ]);
}

#[test]
fn names_lead_to_their_definitions_and_uses() {
    LAYOUT.definitions(&[
        "=«My card»:'a\nMy ca¦rd:b",
        "Foo¦ter\n//- Footer.layout\n«»'a",
        "$a = 1\n=t:\n  !param:$«a»\n  \"$¦a",
    ]);
    LAYOUT.references(&["=«t¦»:'a\n«t»\n//- second.layout\n«t»:b", "$«a¦» = 1\n$«a»++\nt:$«a»\n=t:\n  $a = 2\n\"$«a»"]);
}

#[test]
fn the_structure_is_shown() {
    LAYOUT.symbols("=Page:\n  =Head:'a\n=Foot:'b", "Page [Head] · Foot");
    LAYOUT.folds("«=t:\n  «!if 1:\n    'a»»\n'b");
    LAYOUT.tokens("!if $_GET:\n  Card", "!if Builtin · $_GET Variable! · Card List");
}

#[test]
fn the_preview_has_placeholders_and_leads_back() {
    LAYOUT.previews(&[
        ("=t:\n  !scope caller $name\n  \"$name\n\"$title\nt", "‹title›‹name›"),
        (
            "'a\nGone<b>\n'c",
            "a<p>Layout processing error: there is no layout `Gone&lt;b&gt;`</p>c · there is no layout `Gone<b>`",
        ),
    ]);
    LAYOUT.clicks("=t:\n  <b>\n  «'Inside $$»\nt:long enough", "long");
    LAYOUT.exhibits("=A:\"[$$]\n=B:\n  !param comma:$x,$y\n  \"$y", "A: [‹parameter›] · B: ‹y›");
}
