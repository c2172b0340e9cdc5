//! Ebi through a whole project.

mod editor;
mod findings;

use neutral_syntax::ebi::Template;

use super::detection::recognises;
use crate::testing::tester::Tester;

const EBI: Tester = Tester { language: "ebi", page: "page.html" };

#[test]
fn the_reference_page_is_current() {
    crate::testing::reference::check_page::<Template>("ebi", "Ebi");
}

#[test]
fn only_unmistakable_files_are_claimed() {
    for own in [
        r#"<ul x-each="a"></ul>"#,
        r#"<x x-if="a">b</x>"#,
        r#"<script type="ebi">1</script>"#,
        r#"<p x-with="a" class="{{ b: 1 }}">"#,
    ] {
        assert!(recognises(own), "{own}");
    }
    for foreign in [
        "<p>{a}</p>",
        r#"<template x-if="open"><p>a</p></template>"#,
        r#"<div x-data="{a: 1}"><p x-component="b" x-on:click.once="a++"></p></div>"#,
        r#"<p x-tag="a" @click="b"></p>"#,
        r#"{% if a %}<p x-with="a">{% endif %}"#,
        r#"<p>Write <code>x-each="a"</code> to repeat.</p><!-- <p x-each="a"> -->"#,
        r#"<p class="box-block flex-empty" data-x-as="1">"#,
    ] {
        assert!(!recognises(foreign), "{foreign}");
    }
}

#[test]
fn any_text_is_survived() {
    let pieces = r#"a¦é😀¦ ¦{¦}¦<¦>¦"¦&lt;¦<!-- c -->¦<!--¦{a}¦{@é.b[0] ~ 'é\x41' ?: 1..3}¦{a<b}¦{unescape(a &amp;&amp; b)}¦{round(1.5, a-b)}¦{this.a}¦<p>¦</p>¦<div>¦</div>¦<pre> ¦<br/>¦<a href="{a}" b=é c>¦<b class="{{a: [b]}}" style="x{a}">¦<b x-if="a">é</b>¦<i x-else x-if="b">¦<i x-else>¦<ul x-each="[1, l]" x-as="k v">{k.first}¦<li x-empty>¦<x x-with="a">¦<x x-with x-as>¦<x x-each>¦</x>¦<b x-component="c-d" x-children="e"/>¦<c-d a="{é}">¦<c-d/>¦</c-d>¦<i x-block="e">¦<part x-with="a"/>¦<x x-include="a"/>¦<x x-tag="a" x-literal>¦<script x-as="q">[1]</script>¦<script type="ebi">¦<script>¦</script>¦<!DOCTYPE html><html>¦<body>"#;
    EBI.survives_any_text::<Template>(&Vec::from_iter(pieces.split('¦').chain(["\n", "\r\n"])));
}
