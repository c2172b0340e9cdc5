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
  const start = range.start.translate(0, -prefix.length);
  const kept = takeEarlierEdit(document, item, new vscode.Range(start, range.start));
  item.range = range.with(start);
  item.filterText = prefix + (item.filterText ?? (typeof item.label === 'string' ? item.label : item.label.label));
  item.insertText = typeof insertText === 'string'
    ? kept + insertText
    : new vscode.SnippetString(new vscode.SnippetString().appendText(kept).value + insertText.value);
}

/**
 * The server may have seen keys that were typed after the request's position, and taken them for the rest of a name.
 * VS Code would delete as many characters behind the cursor.
 */
export function endAtRequest(document: vscode.TextDocument, item: vscode.CompletionItem, position: vscode.Position): void {
  const editor = vscode.window.activeTextEditor;
  const hasTypedOn = editor?.document === document && editor.selection.start.isAfter(position);
  if (hasTypedOn && item.range instanceof vscode.Range && item.range.contains(position)) item.range = item.range.with({ end: position });
}

/** An item's edits may not overlap, so one that lies in the prefix is taken out. Returns the prefix with it applied. */
function takeEarlierEdit(document: vscode.TextDocument, item: vscode.CompletionItem, prefix: vscode.Range): string {
  const edit = item.additionalTextEdits?.find(({ range }) => prefix.contains(range));
  if (!edit) return document.getText(prefix);
  item.additionalTextEdits = item.additionalTextEdits?.filter((other) => other !== edit);
  const before = document.getText(new vscode.Range(prefix.start, edit.range.start));
  const after = document.getText(new vscode.Range(edit.range.end, prefix.end));
  return before + edit.newText + after;
}
