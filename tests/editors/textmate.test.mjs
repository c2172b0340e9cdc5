// The TextMate grammars, over the HTML, CSS and JavaScript grammars that VS Code ships.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { test } from 'node:test';

import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';

import { codeServer, root } from './support.mjs';

const builtIn = (file) => path.join(codeServer, 'lib/vscode/extensions', file);
const own = (file) => path.join(root, 'vscode-extension', file);
const { contributes } = JSON.parse(readFileSync(own('package.json'), 'utf8'));
const GRAMMARS = {
  ...Object.fromEntries(contributes.grammars.map((grammar) => [grammar.scopeName, own(grammar.path)])),
  'text.html.derivative': builtIn('html/syntaxes/html-derivative.tmLanguage.json'),
  'text.html.basic': builtIn('html/syntaxes/html.tmLanguage.json'),
  'source.css': builtIn('css/syntaxes/css.tmLanguage.json'),
  'source.js': builtIn('javascript/syntaxes/JavaScript.tmLanguage.json'),
};

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => GRAMMARS[scope] && JSON.parse(readFileSync(GRAMMARS[scope], 'utf8')),
});

/** Each token's text with its innermost scope, and whether all that was opened is closed at the end. */
function tokenize(grammar, source) {
  let state = textmate.INITIAL;
  const tokens = source.split('\n').flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.map(({ startIndex, endIndex, scopes }) => [line.slice(startIndex, endIndex).trim(), scopes.at(-1)]);
  });
  return { tokens, isClosed: state.depth === 1 };
}

/** `expected` gives, for a token's text, how the scope of the last such token starts. */
async function check(scopeName, source, expected) {
  const { tokens, isClosed } = tokenize(await registry.loadGrammar(scopeName), source);
  for (const [text, scope] of Object.entries(expected)) {
    assert.ok(tokens.findLast(([found]) => found === text)?.[1].startsWith(scope), `${text} in ${JSON.stringify(tokens)}`);
  }
  assert.deepEqual(tokens.filter(([, scope]) => scope.startsWith('invalid')), []);
  assert.ok(isClosed, JSON.stringify(tokens));
}

for (const [name, source, expected] of [
  ['text', '<p>{:&;local::user->name:}</p>', { '&': 'keyword.operator.modifier', user: 'variable.other.neutral', p: 'entity.name.tag' }],
  ['code', '{:each; list k v >>\n<li class="a">{:;v:}</li>\n:}', { each: 'keyword.control', list: 'variable.other', li: 'entity.name.tag' }],
  ['attribute values', '<a href="/{:;to:}" style="top: {:;top:}" onclick="go({:;id:})">x</a>', { to: 'variable.other.neutral', top: 'variable.other.neutral', id: 'variable.other.neutral' }],
  ['a tag', '<input {:bool; on >> checked :} name="n"><b></b>', { '>>': 'punctuation.section.embedded', checked: 'entity.other.attribute-name', b: 'entity.name.tag' }],
  ['a tag with no quotes or spaces', '<input{:bool; on >> {:;:} checked:} data-{:;key:}=a{:;value:} x-{:;y:}="1 2" id=c><b></b>', { bool: 'keyword.control', key: 'variable.other.neutral', value: 'variable.other.neutral', b: 'entity.name.tag' }],
  ['scripts', '<script>let a = {:;count:}, b = "{:trans; Hi :}"; {:bool; on >> go(); :} // {:lang;:}\n</script><b></b>', { count: 'variable.other.neutral', trans: 'support.function', go: 'entity.name.function.js', lang: 'support.function', b: 'entity.name.tag' }],
  ['styles', '<style>{:include; #/a.css :} p { color: {:;ink:}; top: 1px }</style><b></b>', { '#/a.css': 'string.unquoted', ink: 'variable.other.neutral', top: 'support.type.property-name', b: 'entity.name.tag' }],
  ['comments', '{:* a {:* {:;b:} *:} <i> *:}<!-- {:;c:} -->', { '{:;b:}': 'comment.block', '<i>': 'comment.block', c: 'variable.other.neutral' }],
  ['parameters', '{:eval; {:filled; a >> x :} >> <b></b> :}{:code; {:flg; safe :} >> <i></i> :}', { b: 'entity.name.tag', safe: 'constant.language', i: 'entity.name.tag' }],
  ['tags that span BIFs', '{:bool; a >> <a href="x"> :}{:else; <a> :}t</a>{:snip; card :}', { href: 'entity.other.attribute-name', else: 'keyword.control', card: 'entity.name.function' }],
]) {
  test(`BIFs are coloured in ${name}`, () => check('text.html.neutral', source, expected));
}

for (const [name, source, expected] of [
  ['text', '<p>{{$user.name|truncate:20:"…"}} {{"a"|raw}}</p>', { '$user.name': 'variable.other', truncate: 'support.function.filter', 20: 'constant.numeric', raw: 'support.function', p: 'entity.name.tag' }],
  ['blocks', '{{#foreach from=$list\n item="a"}}{{if $a > 1 || !$b}}<li>{{else}}{{:assign x=null}}{{/if}}{{/foreach}}', { '#foreach': 'keyword.control', item: 'entity.other.attribute-name', '||': 'keyword.operator.brindille', ':assign': 'support.function', null: 'constant.language', '/if': 'keyword.control', li: 'entity.name.tag' }],
  ['attribute values', '<a href="/{{$to|or:"x"}}" style="top: {{$top}}" onclick="go({{$id}})">x</a>', { or: 'support.function', $top: 'variable.other.brindille', $id: 'variable.other.brindille', a: 'entity.name.tag' }],
  ['a tag', '<input{{if $a > 1}} checked{{/if}} data-{{$key}}="1 2" id={{$id}}><b></b>', { if: 'keyword.control', checked: 'entity.other.attribute-name', $key: 'variable.other', $id: 'variable.other', b: 'entity.name.tag' }],
  ['scripts and styles', '<script>let a = {{$n}}, b = "{{$s}}"; go();</script><style>p { color: {{$ink}}; top: 1px }</style><b></b>', { $n: 'variable.other.brindille', $s: 'variable.other.brindille', go: 'entity.name.function.js', $ink: 'variable.other.brindille', top: 'support.type.property-name', b: 'entity.name.tag' }],
  ['queries', '{{#select id FROM @users WHERE a = {$a} AND b = {!$b}; :c=1}}{{/select}}{{#select {$d}}}<b></b>', { FROM: 'keyword.other.sql', $b: 'variable.other', ':c': 'entity.other.attribute-name', $d: 'variable.other', b: 'entity.name.tag' }],
  ['what is no tag', '{{* a\n{{$b}} *}}{{literal}}{{$c}}{{/literal}}<i>{{bird}}</i>{{$d|cat:"open}}<b></b>', { '{{$b}}': 'comment.block', '{{$c}}': 'string.unquoted', '{{bird}}': 'text.html', b: 'entity.name.tag' }],
]) {
  test(`Brindille is coloured in ${name}`, () => check('text.html.brindille', source, expected));
}

for (const [name, source, expected] of [
  ['text', '<p>{{ user.name|default:"none"|truncatewords:3 }}</p>', { 'user.name': 'variable.other', default: 'support.function.filter', '"none"': 'string.quoted', 3: 'constant.numeric', p: 'entity.name.tag' }],
  ['blocks', '{% block body %}{% for a in list reversed %}<li>{% with n=1 %}{% endwith %}{% endfor %}{% endblock %}', { body: 'entity.name.function', in: 'keyword.control', list: 'variable.other', n: 'entity.other.attribute-name', endblock: 'keyword.control', li: 'entity.name.tag' }],
  ['attribute values', '<a href="{% url "home" %}" style="top: {{ top }}" onclick="go({{ id }})">x</a>', { url: 'keyword.control', top: 'variable.other.broke', id: 'variable.other.broke', a: 'entity.name.tag' }],
  ['a tag', '<input{% if a > 1 %} checked{% endif %} data-{{ key }}="1 2" id={{ value }}><b></b>', { if: 'keyword.control', checked: 'entity.other.attribute-name', key: 'variable.other', value: 'variable.other', b: 'entity.name.tag' }],
  ['scripts and styles', '<script>let a = {{ n }}, b = "{{ s }}"; go();</script><style>p { color: {{ ink }}; top: 1px }</style><b></b>', { n: 'variable.other.broke', s: 'variable.other.broke', go: 'entity.name.function.js', ink: 'variable.other.broke', top: 'support.type.property-name', b: 'entity.name.tag' }],
  ['what is no tag', '{# a #}{% comment %}\n{{ b }}\n{% endcomment %}{% verbatim %}{{ c }}{% endverbatim %}{{ d\n}}<i></i>', { '{# a #}': 'comment.block', '{{ b }}': 'comment.block', '{{ c }}': 'string.unquoted', '{{ d': 'text.html', i: 'entity.name.tag' }],
]) {
  test(`Broke is coloured in ${name}`, () => check('text.html.broke', source, expected));
}

for (const [name, source, expected] of [
  ['text', "<p>{ucase(user.name) ~ '!'} {@title} <i>{ spaced }</i></p><!-- {no} -->", { ucase: 'support.function', name: 'variable.other', "'!'": 'string.quoted', '@title': 'variable.language', '{ spaced }': 'text.html', '{no}': 'comment.block' }],
  ['directives', '<ul x-each="rows" x-as="i row"><li x-if="a > 1 and b">x</li><x x-else x-component="my-card"></x></ul><b></b>', { 'x-each': 'keyword.control', rows: 'variable.other', row: 'variable.other', and: 'keyword.operator', 'x-else': 'keyword.control', 'my-card': 'entity.name.function', ul: 'entity.name.tag' }],
  ['attribute values', '<a class="{{on: isOn}}" style="{look}" href="/a/{id}">x</a>', { isOn: 'variable.other.ebi', look: 'variable.other.ebi', '/a/{id}': 'string.quoted.double.html' }],
  ['scripts and styles', '<script x-as="sum">\nmax(total, 2)\n</script><script>if (a) { go("{js}") }\n</script><style>p { top: {css} }</style><b></b>', { sum: 'variable.other.ebi', max: 'support.function.ebi', go: 'entity.name.function.js', js: 'variable.other.ebi', css: 'variable.other.ebi', b: 'entity.name.tag' }],
  ['literals', '<code x-literal><i>{kept}</i></code>{after}', { '{kept}': 'meta.literal', i: 'entity.name.tag', after: 'variable.other' }],
]) {
  test(`Ebi is coloured in ${name}`, () => check('text.html.ebi', source, expected));
}

for (const [name, source, expected] of [
  ['output', '# note\n  more\n"Dear $name\\n\n\n  again\n\'raw $kept\n<p class="a"\n  id="b">$plain\nMenu:$item', { more: 'comment', $name: 'variable.other', '\\n': 'constant.character', again: 'string', 'raw $kept': 'string', id: 'entity.other.attribute-name', $plain: 'source.layout', Menu: 'entity.name.function.call', $item: 'variable.other' }],
  ['definitions', '=My card:"Hi $$\n  !param string colon(2): $a, $b\n  Footer', { 'My card': 'entity.name.function', $$: 'variable.language', colon: 'support.constant', $b: 'variable.other', Footer: 'entity.name.function.call' }],
  ['commands', '!if count($list) >\n    1:\n  !loop $list as $row:\n    Row\n!ELSE: "none', { count: 'support.function', 1: 'constant.numeric', as: 'keyword.control', Row: 'entity.name.function.call', '!ELSE': 'keyword.control', none: 'string' }],
  ['PHP', '$a = "x $b" .\n  trim($c); # why\n!php\n  return null;\n$d = \'open\nNext', { $b: 'variable.other', trim: 'support.function', '# why': 'comment', null: 'constant.language', Next: 'entity.name.function.call' }],
]) {
  // A block ends only where the next one starts.
  test(`LayoutProcessor is coloured in ${name}`, () => check('source.layout', `${source}\n=End:`, expected));
}
