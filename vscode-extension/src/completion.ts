// VS Code ranks a suggestion by how much typed text it matches. Emmet reads all of `user->na` as an abbreviation, and
// would so come before our `name`. Matching from the start of the tag puts ours first.

import * as vscode from 'vscode';

/** VS Code matches only so many characters. */
const LONGEST_PREFIX = 64;

export function matchFromOpener(document: vscode.TextDocument, item: vscode.CompletionItem): void {
  const { range, insertText } = item;
  if (!(range instanceof vscode.Range) || insertText === undefined) return;
  const before = document.lineAt(range.start.line).text.slice(0, range.start.character);
  const opener = document.languageId === 'neutral' ? '{:' : '{';
  const prefix = before.slice(Math.max(before.lastIndexOf(opener), 0)).trimStart();
  if (prefix.length > LONGEST_PREFIX) return;
  item.range = range.with(range.start.translate(0, -prefix.length));
  item.filterText = prefix + (item.filterText ?? (typeof item.label === 'string' ? item.label : item.label.label));
  item.insertText = typeof insertText === 'string'
    ? prefix + insertText
    : new vscode.SnippetString(new vscode.SnippetString().appendText(prefix).value + insertText.value);
}
