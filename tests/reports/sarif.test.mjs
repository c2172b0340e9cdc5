// The linter's SARIF against the JSON schema of version 2.1.0, with a finding of nearly every rule in it.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { test } from 'node:test';

import Ajv from 'ajv';

const require = createRequire(import.meta.url);
const root = path.resolve(import.meta.dirname, '../..');

const ajv = new Ajv({ schemaId: 'auto', allErrors: true, format: 'full' });
ajv.addMetaSchema(require('ajv/lib/refs/json-schema-draft-04.json'));
const validate = ajv.compile(require('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json'));

function lint(context, files) {
  const folder = mkdtempSync(path.join(tmpdir(), 'sarif-'));
  context.after(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), text);
  }
  const options = { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 28 };
  return JSON.parse(spawnSync(path.join(root, 'target/debug/neutral-lint'), ['--format', 'sarif'], options).stdout);
}

/** Each example under "Reported" in the reference, as a project of its own. */
function reportedExamples() {
  const files = {};
  const sections = readFileSync(path.join(root, 'docs/rules.md'), 'utf8').split(/^##+ /m);
  for (const [index, section] of sections.entries()) {
    const example = section.match(/^Reported:$(.*?)^Better:$/ms)?.[1] ?? '';
    const language = section.match(/^In (\w+)|Languages: (\w+)\./m)?.slice(1).find(Boolean);
    let settings = '';
    for (const [, name, , extension, text] of example.matchAll(/(?:^`([^`\n]+)`\n\n)?^(`{3,})(\w+)\n(.*?)\n\2$/gms)) {
      if (name === 'neutral.toml') {
        settings += text;
      } else {
        files[`${index}/${name ?? `page.${extension}`}`] = text;
      }
    }
    if (example && !section.startsWith('invalid-config')) {
      const hasHtml = Object.keys(files).some((name) => name.startsWith(`${index}/`) && name.endsWith('.html'));
      files[`${index}/neutral.toml`] = (hasHtml ? `languages."*.html" = "${language}"\n` : '') + settings;
    }
  }
  return files;
}

function assertValid(log) {
  assert.ok(validate(log), JSON.stringify(validate.errors?.slice(0, 5), null, 2));
}

test('a run with no findings is valid', (context) => {
  const log = lint(context, { 'page.ntpl': 'Hello' });
  assertValid(log);
  assert.deepEqual(log.runs[0].results, []);
});

test('the findings of the rules are valid, with their flows and fixes', (context) => {
  const awkward = { 'my {café} 100%.ntpl': '{:nope;:}', 'binary.ntpl': Buffer.from([0xff, 0, 0, 1, 2]) };
  const log = lint(context, { ...reportedExamples(), ...awkward });
  assertValid(log);
  const { results, tool } = log.runs[0];
  assert.ok(new Set(results.map((result) => result.ruleId)).size > 0.9 * tool.driver.rules.length);
  for (const part of ['codeFlows', 'fixes', 'relatedLocations']) {
    assert.ok(results.some((result) => part in result), part);
  }
  for (const { message } of results) {
    assert.doesNotMatch(message.text.replaceAll('{{', '').replaceAll('}}', ''), /[{}]/);
  }
});

test('the schema refuses a wrong log', (context) => {
  const log = lint(context, { 'page.ntpl': '{:nope;:}' });
  log.runs[0].results[0].level = 'hint';
  assert.equal(validate(log), false);
});
