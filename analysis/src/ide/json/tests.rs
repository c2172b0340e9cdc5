//! The variables of the data, in all five languages.

mod same_page;

use neutral_syntax::Span;

use crate::model::answers::{Completion, Piece};
use crate::testing::tester::Tester;

const BRINDILLE: Tester = Tester { language: "brindille", page: "page.html" };
const BROKE: Tester = Tester { language: "broke", page: "page.html" };
const EBI: Tester = Tester { language: "ebi", page: "page.html" };
const LAYOUT: Tester = Tester { language: "layout", page: "page.layout" };
const NEUTRAL: Tester = Tester { language: "neutral", page: "page.ntpl" };

/// Each reads `shop.name`, and `price` of each of `rows`. `«…»` marks the latter.
const PAGES: [(&Tester, &str); 5] = [
    (&NEUTRAL, "{:;shop->name:}{:;price:}{:each; rows k row >> {:;row->«price»:} :}"),
    (&BRINDILLE, "{{$shop.name}}{{$price}}{{#foreach from=$rows item=\"row\"}}{{$row.«price»}}{{/foreach}}"),
    (&BROKE, "{{ shop.name }}{{ price }}{% for row in rows %}{{ row.«price» }}{% endfor %}"),
    (&EBI, "{shop.name}{price}<p x-each=\"rows\" x-as=\"row\">{row.«price»}</p>"),
    (&LAYOUT, "\"$shop[name] $price\n!foreach $rows as $row:\n  \"$row[«price»]"),
];

fn with_schema(page: &str, data: &str) -> String {
    format!("{page}\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{{\"data\": {data}}}")
}

fn unmarked(text: &str) -> String {
    text.replace(['«', '»'], "")
}

/// The files after the rename at the cursor, and the reasons for doubt.
fn planned(tester: &Tester, project: &str, name: &str) -> Result<(String, String), String> {
    let fixture = tester.fixture(project);
    let rename = fixture.project().plan_rename(&fixture.cursor.0, fixture.cursor.1, name)?;
    let reasons: Vec<String> = rename.doubts.into_iter().map(|doubt| doubt.reason).collect();
    Ok((fixture.after(&rename.change), reasons.join("; ")))
}

/// Just the marked ranges change. Returns the reasons for doubt.
#[track_caller]
fn check_rename(tester: &Tester, project: &str) -> String {
    let fixture = tester.fixture(project);
    let rename = fixture.project().plan_rename(&fixture.cursor.0, fixture.cursor.1, "fresh").expect(project);
    let edited = rename.change.edits.iter().map(|edit| (fixture.name(&edit.place.path), edit.place.span));
    assert_eq!(Vec::from_iter(edited), fixture.marked, "in {project}");
    Vec::from_iter(rename.doubts.into_iter().map(|doubt| doubt.reason)).join("; ")
}

fn accepted(text: &str, item: &Completion) -> String {
    let piece = |piece: &Piece| if let Piece::Text(text) = piece { text.clone() } else { "¦".to_owned() };
    let mut text = text.to_owned();
    text.replace_range(item.span.range(), &String::from_iter(item.insert.iter().map(piece)));
    if let Some((span, earlier)) = &item.earlier_edit {
        text.replace_range(span.range(), earlier);
    }
    text
}

#[test]
fn a_key_leads_to_its_reads_and_is_renamed_from_either_end() {
    let data = r#"{"price": 0, "shop": {"name": "a"}, "rows": [{"«pri¦ce»": 1}, {"«price»": 2}]}"#;
    for (tester, page) in PAGES {
        let project = with_schema(page, data);
        tester.references(&[&project]);
        tester.hovers(&[(&project, "Used once:\n\n- `page.")]);
        for project in [project.clone(), project.replace('¦', "").replacen("«price", "«pr¦ice", 1)] {
            let doubts = check_rename(tester, &project);
            // Only Neutral's engine reads the schema itself.
            assert_eq!(doubts.contains("what the application gives"), tester.language != "neutral", "{doubts}");
            assert!(!doubts.contains(';'), "{doubts}");
        }
    }
}

#[test]
fn the_keys_that_templates_read_are_completed() {
    for (tester, page) in PAGES {
        tester.completes(&[
            (&with_schema(&unmarked(page), r#"{"price": 1, "¦"}"#), "shop rows !price !row !name"),
            (&with_schema(&unmarked(page), r#"{"rows": [{"price": 1}, {¦}]}"#), "price !name"),
            (&with_schema(&unmarked(page), r#"{"price": "¦"}"#), ""),
        ]);
    }
}

#[test]
fn a_completion_writes_what_the_entry_still_lacks() {
    for (typed, label, expected) in [
        (r#"{"ti¦"}"#, "title", r#"{"title": "¦"}"#),
        (r#"{"ti¦": 1}"#, "title", r#"{"title": 1}"#),
        ("{\"a\": 1\n\"ro¦\n}", "rows", "{\"a\": 1,\n\"rows\": [¦]\n}"),
        ("{\nsh¦\n\"a\": 1}", "shop", "{\n\"shop\": {¦},\n\"a\": 1}"),
    ] {
        let fixture = NEUTRAL.fixture(&with_schema("{:;title:}{:;shop->name:}{:each; rows k v >> :}", typed));
        let (path, offset) = &fixture.cursor;
        let item = fixture.project().complete(path, *offset).into_iter().find(|item| item.label == label).expect(typed);
        assert_eq!(accepted(&fixture.project().source(path).unwrap().text, &item), format!("{{\"data\": {expected}}}"));
    }
}

#[test]
fn the_keys_of_the_format_are_completed_and_described() {
    let schema = |text: &str| format!("\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{text}");
    NEUTRAL.completes(&[
        (&schema(r#"{"data": {}, "¦"}"#), "inherit config !data"),
        (&schema(r#"{"inherit": {"locale": {"cu¦"#), "current trans !locale"),
    ]);
    NEUTRAL.hovers(&[(&schema(r#"{"config": {"filter¦_all": true}}"#), "Escapes every variable")]);
    BROKE.completes(&[(&schema(r#"{"¦"}"#), "data !inherit")]);
}

#[test]
fn a_rename_follows_loops_snippets_and_other_json() {
    for project in [
        "//- snippets.ntpl\n{:snip; row >> {:;v->«name»:} :}{:each; a k v >> {:snip; row :} :}{:each; b k v >> {:snip; row :} :}{:;c->name:}\n\
         //- schema.json\n{\"data\": {\"a\": [{\"«na¦me»\": 1}], \"b\": [{\"«name»\": 1}], \"c\": {\"name\": 1}}}",
        "{:locale; #/es.json :}{:filled; «user»/bio >> {:each; «user»->tags k user >> {:;user:} :} :}{:;local::user:}\n\
         //- es.json\n{\"trans\": {\"es\": {\"Hi\": \"Hola {:;«user»->name:}\"}}}\n\
         //- neutral.toml\nschemas = ['s.json']\nuntrusted = ['«user»->bio']\n[previews.a]\ntemplate = 'page.ntpl'\nschemas = ['p.json']\n\
         //- p.json\n{\"data\": {\"«user»\": {}}}\n\
         //- s.json\n{\"data\": {\"«us¦er»\": {}}, \"inherit\": {\"data\": {\"user\": 1}, \"snippets\": {\"s\": \"{:;«user»->a:}\"}}}",
        "{:data; #/d.json :}{:data; {:flg; inline :} >> {\"data\": {\"«si¦ze»\": 1} } :}{:;local::«size»:}{:;size:}\n\
         //- d.json\n{\"data\": {\"«size»\": 1}}\n//- schema.json\n{\"data\": {\"size\": 1}, \"inherit\": {\"data\": {\"«size»\": 1}}}",
    ] {
        assert_eq!(check_rename(&NEUTRAL, project), "");
    }
    let included = "{% include 'part.html' with who=shop.owner %}\n//- part.html\n{{ who.«name» }}{{ shop.name }}";
    check_rename(&BROKE, &with_schema(included, r#"{"shop": {"name": 1, "owner": {"«na¦me»": 1}}}"#));
}

#[test]
fn what_else_may_depend_on_the_name_is_said_first() {
    let data = r#"{"shop": {"na¦me": "a"}}"#;
    for (tester, page, reason) in [
        (&NEUTRAL, "\n//- app.py\ndata['shop']['name'] = 1", "the application may give or read `name` at app.py:1"),
        (&NEUTRAL, "{:each; shop k v >> {:;k:} :}", "`shop` at page.ntpl:1 is used with all its keys"),
        (&NEUTRAL, "{:;shop->{:;field:}:}", "is computed, and may refer to `name`"),
        (&NEUTRAL, "{:;{:;part:}->name:}", "may read this `name`, or another"),
        (&BROKE, "{{ shop|pprint }}", "is used with all its keys"),
        (&BROKE, "{% with a=shop|default:other %}{{ a.name }}{% endwith %}", "may be this key, or something else"),
    ] {
        let (_, doubts) = planned(tester, &with_schema(page, data), "title").unwrap();
        assert!(doubts.contains(reason), "{page}: {doubts}");
    }
    let unrelated = "{:;{:;part:}->other:}\n//- app.py\nuser['name'] = 1";
    assert_eq!(planned(&NEUTRAL, &with_schema(unrelated, data), "title").unwrap().1, "");
}

#[test]
fn a_rename_that_would_change_the_page_is_refused() {
    for (tester, page, data, name, reason) in [
        (&NEUTRAL, "", r#"{"a¦": 1, "b": 2}"#, "b", "already a key `b`, at s.json:1"),
        (&NEUTRAL, "{:;b:}", r#"{"a¦": 1}"#, "b", "already read at page.ntpl:1"),
        (&NEUTRAL, "{:for; i 1..2 >> {:;a:} :}", r#"{"a¦": 1}"#, "i", "a template sets `i`"),
        (&NEUTRAL, "{:same; |{:;a:}|x| >> :}", r#"{"a¦": 1}"#, "x|y", "delimiter"),
        (&NEUTRAL, "", r#"{"a¦": 1}"#, "x->y", "cannot contain"),
        (&NEUTRAL, "", r#"{"CONTEXT": {"GET": {"q¦": 1}}}"#, "b", "part of the request"),
        (
            &NEUTRAL,
            "\n//- schema.json\n{\"data\": {\"a\": 1,}}",
            r#"{"a¦": 1}"#,
            "b",
            "`schema.json` is not valid JSON",
        ),
        (&BROKE, "{{ a }}", r#"{"a¦": 1}"#, "x-y", "only letters"),
        (&BROKE, "{% for b in c %}{{ a }}{% endfor %}", r#"{"a¦": 1}"#, "b", "a template sets `b`"),
    ] {
        let refusal = planned(tester, &with_schema(page, data), name).expect_err(reason);
        assert!(refusal.contains(reason), "{refusal}");
    }
}

fn created(tester: &Tester, project: &str) -> Option<Result<String, String>> {
    let fixture = tester.fixture(project);
    let assists = fixture.project().assists(&fixture.cursor.0, Span::at(fixture.cursor.1, 0));
    let assist = assists.into_iter().find(|assist| assist.title.starts_with("Add `"))?;
    Some(assist.change.map(|change| fixture.after(&change)))
}

#[test]
fn a_missing_variable_is_created_from_its_use() {
    for (tester, page) in PAGES {
        let blank = if tester.language == "broke" { "\"\"" } else { "null" };
        let in_loop = unmarked(&page.replace("«price", "pr¦ice"));
        let after = |data: &str| Some(Ok(format!("//- s.json\n{{\"data\": {}}}", data.replace('_', blank))));
        assert_eq!(
            created(tester, &with_schema(&in_loop, r#"{"rows": [{"a": 1}, {"a": 2}]}"#)),
            after(r#"{"rows": [{"a": 1, "price": _}, {"a": 2, "price": _}]}"#),
            "{page}"
        );
        assert_eq!(created(tester, &with_schema(&in_loop, r#"{"a": 1}"#)), after(r#"{"a": 1, "rows": []}"#));
        assert_eq!(created(tester, &with_schema(&in_loop, r#"{"rows": [{"price": 1}]}"#)), None);
        let nested = unmarked(&page.replace("name", "na¦me"));
        assert_eq!(created(tester, &with_schema(&nested, r#"{"a": 1}"#)), after(r#"{"a": 1, "shop": {"name": _}}"#));
    }
    let local = "{:data; #/d.json :}{:;local::b¦:}\n//- d.json\n{\"data\": {\"a\": 1}}";
    let expected = "//- d.json\n{\"data\": {\"a\": 1, \"b\": null}}";
    assert_eq!(created(&NEUTRAL, &with_schema(local, "{}")), Some(Ok(expected.to_owned())));
}

#[test]
fn a_variable_is_not_created_where_the_page_would_notice() {
    for (page, data) in [
        ("{:filled; shop >> {:;shop->na¦me:} :}", "{}"),
        ("{:each; shop k v >> {:;k:} :}{:;shop->na¦me:}", r#"{"shop": {"a": 1}}"#),
    ] {
        let refusal = created(&NEUTRAL, &with_schema(page, data)).unwrap().unwrap_err();
        assert!(refusal.contains("would change `shop`, which page.ntpl:1"), "{refusal}");
    }
    assert_eq!(created(&NEUTRAL, &with_schema("{:;CONTEXT->GET->q¦:}", "{}")), None);
}
