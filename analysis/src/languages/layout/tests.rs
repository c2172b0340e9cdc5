//! LayoutProcessor through a whole project.

mod editor;
mod findings;
mod subset;

use neutral_syntax::layout::{self, Template};

use crate::testing::tester::Tester;

const LAYOUT: Tester = Tester { language: "layout", page: "page.layout" };

#[test]
fn the_reference_page_is_current() {
    let functions = Vec::from_iter(layout::functions().map(|name| format!("`{name}`"))).join(", ");
    let constants = Vec::from_iter(layout::constants().map(|name| format!("`{name}`"))).join(", ");
    crate::testing::reference::check_page_with::<Template>(
        "layout",
        "LayoutProcessor",
        &format!("\n## PHP functions\n\n{functions}\n\n## PHP constants\n\n{constants}\n"),
    );
}

#[test]
fn any_text_is_survived() {
    let pieces = r#"é😀¦ ¦$$¦:¦"¦'¦(¦[¦{$¦\¦; # c¦⏎  ¦⏎'a⏎¦⏎<b>é⏎¦⏎# c⏎¦⏎"é $_GET[é] \u{e9}⏎¦⏎"{$a['é']}$$¦⏎$a = [1, 'é' => 2.5]⏎¦⏎$a .= (int) "$b->c" ?? f(...$d)¦⏎=t:¦⏎=t:"[$$]⏎t:é⏎¦⏎=u:⏎  !param string comma(1-2):$a,$b⏎  "$a⏎u:1,$_GET[q]⏎¦⏎t¦⏎part:é$a¦⏎!if 1:⏎  'a⏎¦⏎!if $a:⏎  ¦⏎!else: ¦⏎!elseif 0:⏎  ¦⏎!loop [1] as $k => $v:⏎  "$v¦⏎!while 0:⏎  ¦!break¦!return⏎¦⏎!scope from t: $a¦⏎!scope global $a⏎¦⏎!param ¦$a: expr¦⏎!php ¦⏎!php echo 1;¦function f(&$a = 1) { return fn() => $a; }¦class A { public $é; function b() { $this->é++; } }¦foreach ([] as [$a]) { if (1): break; endif; }¦switch (1) { case 1: default: }¦`a`¦match(1) { 1, 2 => 3 }¦/* c¦⏎!é"#;
    LAYOUT.survives_any_text::<Template>(&Vec::from_iter(pieces.replace('⏎', "\n").split('¦').chain(["\n\t", "\r\n"])));
}
