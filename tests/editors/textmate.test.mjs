// The TextMate grammar, over the HTML, CSS and JavaScript grammars that VS Code ships.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { test } from 'node:test';

import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';

import { codeServer, root } from './support.mjs';

const builtIn = (file) => path.join(codeServer, 'lib/vscode/extensions', file);
const GRAMMARS = {
  'text.html.neutral': path.join(root, 'vscode-extension/syntaxes/neutral.tmLanguage.json'),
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
const grammar = await registry.loadGrammar('text.html.neutral');

/** Each token's text with its innermost scope, and whether all that was opened is closed at the end. */
function tokenize(source) {
  let state = textmate.INITIAL;
  const tokens = source.split('\n').flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.map(({ startIndex, endIndex, scopes }) => [line.slice(startIndex, endIndex).trim(), scopes.at(-1)]);
  });
  return { tokens, isClosed: state.depth === 1 };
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
  test(`BIFs are coloured in ${name}`, () => {
    const { tokens, isClosed } = tokenize(source);
    for (const [text, scope] of Object.entries(expected)) {
      assert.ok(tokens.findLast(([found]) => found === text)?.[1].startsWith(scope), `${text} in ${JSON.stringify(tokens)}`);
    }
    assert.deepEqual(tokens.filter(([, scope]) => scope.startsWith('invalid')), []);
    assert.ok(isClosed, JSON.stringify(tokens));
  });
}
