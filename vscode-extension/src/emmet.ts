// To Emmet, `{:snip; card :}` is an abbreviation for the text between its braces. It suggests that as the last brace is
// typed, and the Enter that was to end the line would accept it. So behind a closer, a key binding makes Enter a line break.

import * as vscode from 'vscode';

import { LANGUAGES } from './server';

export function keepEnterFromEmmet(): vscode.Disposable {
  let wasBehindCloser = false;
  const review = (document: vscode.TextDocument, cursor: vscode.Position): void => {
    const before = LANGUAGES.includes(document.languageId) ? document.lineAt(cursor).text.slice(0, cursor.character) : '';
    const isBehindCloser = document.languageId === 'ebi' ? before.endsWith('}') : /[:%#}]\}$/.test(before);
    if (isBehindCloser === wasBehindCloser) return;
    wasBehindCloser = isBehindCloser;
    void vscode.commands.executeCommand('setContext', 'neutral.isBehindCloser', isBehindCloser);
  };
  return vscode.Disposable.from(
    // The change comes before Emmet is asked, and the cursor's move may come after.
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges: [change] }) => {
      if (change?.text === '}' && document === vscode.window.activeTextEditor?.document) review(document, change.range.start.translate(0, 1));
    }),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor: { document, selection } }) => {
      if (document === vscode.window.activeTextEditor?.document) review(document, document.validatePosition(selection.active));
    }),
  );
}
