import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
  globalIgnores(['target', '.venv', 'vscode-extension/dist', 'preview/page/bundled', 'preview/page/session.d.ts']),
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'prefer-const': ['error', { destructuring: 'all' }] } },
  { files: ['**/*.{js,mjs}'], ignores: ['engine/**', 'preview/page/**'], languageOptions: { globals: globals.node } },
  // Tests hand functions to the browser.
  { files: ['engine/**', 'preview/page/**', 'tests/**'], languageOptions: { globals: globals.browser } },
  { files: ['preview/page/**'], languageOptions: { globals: { FRAME_SCRIPT: 'readonly', acquireVsCodeApi: 'readonly' } } },
  {
    files: ['tree-sitter-grammar/grammar.js'],
    languageOptions: { globals: Object.fromEntries('grammar seq choice repeat repeat1 optional field alias token prec'.split(' ').map((name) => [name, 'readonly'])) },
  },
  { files: ['**/*.ts'], extends: [typescript.configs.strictTypeChecked], languageOptions: { parserOptions: { projectService: true } } },
);
