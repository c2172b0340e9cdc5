// Closes blocks, types over closers and indents, as the server says. No key waits for that: `languages/*.json` gives a
// first answer at once, and this corrects it afterwards, however much has been typed in between.

import * as vscode from 'vscode';
import type { TextEdit } from 'vscode-languageclient';

import { LANGUAGES, type Server } from './server';

interface Answer {
  edits: TextEdit[];
  ahead?: TextEdit;
  triggers: string[];
}

/** A key that has had no reaction yet. Its offsets follow later edits. */
interface Keystroke {
  editor: vscode.TextEditor;
  key: string;
  /** Behind its character. */
  end: number;
  /** The start of what followed it, and so the cursor while the user types on. */
  rest: number;
}

/** Where an offset is after a change. Text that is put right there goes before it only if it `isPushed`. */
function follow(offset: number, change: vscode.TextDocumentContentChangeEvent, isPushed: boolean): number {
  const { rangeOffset, rangeLength, text } = change;
  if (offset < rangeOffset || (offset === rangeOffset && !isPushed)) return offset;
  return Math.max(offset - rangeLength, rangeOffset) + text.length;
}

function rangeOf({ range: { start, end } }: TextEdit): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** The cursor stays in front only of text that replaces something, so an insertion writes the next character again. */
function withNextCharacter(document: vscode.TextDocument, edit: TextEdit): vscode.TextEdit {
  const range = rangeOf(edit);
  if (!range.isEmpty) return vscode.TextEdit.replace(range, edit.newText);
  const [next] = document.lineAt(range.end).text.slice(range.end.character);
  const widened = range.with({ end: next ? range.end.translate(0, next.length) : new vscode.Position(range.end.line + 1, 0) });
  return vscode.TextEdit.replace(widened, edit.newText + document.getText(widened));
}

export class Typing implements vscode.Disposable {
  readonly #server: Server;
  readonly #subscription: vscode.Disposable;
  /** By language. Each answer brings them. */
  readonly #triggers = new Map<string, string[]>();
  #waiting: Keystroke[] = [];
  #isReacting = false;
  /** The texts of our own edit, until it has been seen. */
  #ownEdit: string[] = [];

  constructor(server: Server) {
    this.#server = server;
    this.#subscription = vscode.workspace.onDidChangeTextDocument((event) => { this.#notice(event); });
  }

  dispose(): void {
    this.#subscription.dispose();
  }

  /** The selected lines, or with no selection all. */
  async reindent(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    if (!editor) return;
    const { document, selection } = editor;
    const range = selection.isEmpty ? new vscode.Range(0, 0, document.lineCount, 0) : selection;
    const endsBeforeLine = !selection.isEmpty && selection.end.character === 0;
    const version = document.version;
    const answer = await this.#ask(editor, endsBeforeLine ? range.with({ end: range.end.translate(-1) }) : range, {});
    if (!answer || document.version !== version || !await this.#apply(editor, answer.edits, undefined, true)) {
      void vscode.window.showWarningMessage('Nothing was indented: the file changed, or the server gave no answer.');
    }
  }

  #notice({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
    const [change] = contentChanges;
    if (!change || !LANGUAGES.includes(document.languageId)) return;
    const isOwn = contentChanges.every(({ text }) => this.#ownEdit.includes(text));
    if (isOwn) this.#ownEdit = [];
    if (reason !== undefined) this.#waiting = [];
    for (const keystroke of this.#waiting.filter(({ editor }) => editor.document === document)) {
      // They come last first, so each has the offsets that the one before has left.
      for (const each of contentChanges) {
        keystroke.end = follow(keystroke.end, each, false);
        const isIndentation = each.rangeLength === 0 && /^[ \t]+$/.test(each.text);
        keystroke.rest = Math.max(keystroke.end, follow(keystroke.rest, each, !isOwn || isIndentation));
      }
    }

    const editor = vscode.window.activeTextEditor;
    if (isOwn || reason !== undefined || editor?.document !== document || editor.selections.length > 1) return;
    const keystroke = this.#keystrokeOf(editor, contentChanges);
    if (!keystroke) return;
    this.#waiting.push(keystroke);
    void this.#react();
  }

  #keystrokeOf(editor: vscode.TextEditor, changes: readonly vscode.TextDocumentContentChangeEvent[]): Keystroke | undefined {
    // A key may also take away the indentation of a blank line that it leaves.
    const [change, ...others] = changes.filter(({ text }) => text !== '');
    if (!change || others.length > 0) return undefined;
    const removedBefore = changes.filter(({ rangeOffset }) => rangeOffset < change.rangeOffset).reduce((sum, { rangeLength }) => sum + rangeLength, 0);
    const start = change.rangeOffset - removedBefore;

    // With a second line break, VS Code has moved a closer below the cursor.
    const lineBreak = /^(\r?\n[ \t]*)(\r?\n[ \t]*)?$/.exec(change.text);
    if (lineBreak?.[1]) {
      const end = start + lineBreak[1].length;
      return { editor, key: '\n', end, rest: end };
    }
    // A key that ends a closer may make VS Code write its whole line anew.
    const isOneKey = change.text.length === 1 || (change.rangeLength > 0 && change.range.start.character === 0 && !change.text.includes('\n'));
    const end = start + change.text.length;
    const keystroke = { editor, key: change.text.slice(-1), end, rest: end };
    return isOneKey && this.#canMatter(keystroke) ? keystroke : undefined;
  }

  #canMatter({ editor: { document }, key, end }: Keystroke): boolean {
    const triggers = this.#triggers.get(document.languageId);
    if (!triggers || key === '\n') return true;
    const position = document.positionAt(end);
    const before = document.lineAt(position).text.slice(0, position.character);
    return triggers.some((trigger) => before.endsWith(trigger));
  }

  async #react(): Promise<void> {
    if (this.#isReacting) return;
    this.#isReacting = true;
    for (let keystroke = this.#waiting[0]; keystroke; keystroke = this.#waiting[0]) {
      const isSettled = !this.#canMatter(keystroke) || await this.#settle(keystroke);
      if (isSettled) this.#waiting = this.#waiting.filter((other) => other !== keystroke);
    }
    this.#isReacting = false;
  }

  /** False if the server must be asked again, as when the text has changed in the meantime. */
  async #settle({ editor, key, end, rest }: Keystroke): Promise<boolean> {
    const { document } = editor;
    const version = document.version;
    const settings = vscode.workspace.getConfiguration('editor', document);
    const range = new vscode.Range(document.positionAt(end), document.positionAt(rest));
    const answer = await this.#ask(editor, range, { key, closes: settings.get('autoClosingBrackets') !== 'never' });
    if (!answer) return true;
    if (document.version !== version) return false;
    // "Insert Line Above" writes a line break too, but the line behind it is not the one that is being typed.
    if (key === '\n' && editor.selection.active.line < range.start.line) return true;
    const edits = ['none', 'keep'].includes(settings.get('autoIndent', '')) ? [] : answer.edits;
    const { ahead } = answer;
    if (edits.length === 0 && !ahead) return true;

    // Accepting a suggestion deletes what has been put behind the cursor since they opened, so they are opened anew.
    const isInWord = !range.isEmpty && document.getWordRangeAtPosition(document.validatePosition(editor.selection.active)) !== undefined;
    const wasSuggesting = isInWord || /^.+$/.test(ahead?.newText ?? '');
    if (ahead) void vscode.commands.executeCommand('hideSuggestWidget');
    // A tag's surplus closer may have hidden an end tag that is now there twice.
    const mayLeaveMore = ahead?.newText === '' && /^ ?%?\}+$/.test(document.getText(rangeOf(ahead)));

    const isAtEnd = ahead !== undefined && document.offsetAt(rangeOf(ahead).start) === document.getText().length;
    let isDone: boolean;
    if (!isAtEnd) {
      isDone = await this.#apply(editor, edits, ahead);
    } else if (edits.length === 0) {
      isDone = await this.#append(document, ahead);
    } else {
      await this.#apply(editor, edits);
      isDone = false;
    }
    if (isDone && wasSuggesting && settings.get('suggestOnTriggerCharacters')) {
      void vscode.commands.executeCommand('editor.action.triggerSuggest', { auto: true });
    }
    // An edit that is refused although the text is the same would be refused again.
    return isDone ? !mayLeaveMore : document.version === version;
  }

  async #ask({ document, options }: vscode.TextEditor, range: vscode.Range, more: object): Promise<Answer | undefined> {
    const { client } = this.#server;
    const question = {
      languageId: document.languageId,
      text: document.getText(),
      range: client?.code2ProtocolConverter.asRange(range),
      options: { tabSize: options.tabSize, indentSize: options.indentSize, insertSpaces: options.insertSpaces },
      ...more,
    };
    const answer = await client?.sendRequest<Answer>('neutral/typing', question).catch(() => undefined);
    if (answer) this.#triggers.set(question.languageId, answer.triggers);
    return answer;
  }

  /** VS Code refuses the edit if the text has changed in the meantime. */
  async #apply(editor: vscode.TextEditor, edits: TextEdit[], ahead?: TextEdit, isOwnUndoStep = false): Promise<boolean> {
    const replacement = ahead && withNextCharacter(editor.document, ahead);
    const write = (builder: vscode.TextEditorEdit): void => {
      for (const edit of edits) {
        // An insertion pushes the cursor, and a replacement does not.
        if (!rangeOf(edit).isEmpty) builder.delete(rangeOf(edit));
        if (edit.newText) builder.insert(rangeOf(edit).end, edit.newText);
      }
      if (replacement) builder.replace(replacement.range, replacement.newText);
    };
    const texts = ['', replacement?.newText ?? '', ...edits.map(({ newText }) => newText)];
    return this.#asOwnEdit(texts, () => editor.edit(write, { undoStopBefore: isOwnUndoStep, undoStopAfter: isOwnUndoStep }));
  }

  /** At the end of the file, only a snippet can leave the cursor in front of its text. */
  async #append(document: vscode.TextDocument, ahead: TextEdit): Promise<boolean> {
    // VS Code would take the indentation from a blank line that the text goes below, so that is written again.
    const line = document.lineAt(ahead.range.start.line);
    const [range, indentation] = line.isEmptyOrWhitespace ? [line.range, line.text] : [rangeOf(ahead), ''];
    const snippet = vscode.SnippetTextEdit.replace(range, new vscode.SnippetString(`${indentation}$0`).appendText(ahead.newText));
    snippet.keepWhitespace = true;
    const edit = new vscode.WorkspaceEdit();
    edit.set(document.uri, [snippet]);
    return this.#asOwnEdit([indentation + ahead.newText], () => vscode.workspace.applyEdit(edit));
  }

  async #asOwnEdit(texts: string[], edit: () => Thenable<boolean>): Promise<boolean> {
    this.#ownEdit = texts;
    try {
      return await edit();
    } catch {
      // The editor has been closed.
      return false;
    } finally {
      this.#ownEdit = [];
    }
  }
}
