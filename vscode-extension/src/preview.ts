// The preview's panel. Its page comes from the server, and its messages travel over LSP, so it works remotely too.

import * as vscode from 'vscode';

import type { Server } from './server';

export const VIEW_TYPE = 'neutral.preview';
const LAST_FILE = 'neutral.preview.file';
const WEBVIEW: vscode.WebviewOptions = { enableScripts: true, enableForms: true, localResourceRoots: [] };

interface Relayed {
  id: number;
  message: unknown;
}

export class Preview implements vscode.Disposable {
  readonly #server: Server;
  readonly #memory: vscode.Memento;
  readonly #used = new vscode.EventEmitter<void>();
  readonly onDidOpen = this.#used.event;
  readonly #subscriptions: vscode.Disposable;
  #panel: vscode.WebviewPanel | undefined;
  #session: number | undefined;
  #isInBrowser = false;

  constructor(server: Server, memory: vscode.Memento) {
    this.#server = server;
    this.#memory = memory;
    this.#subscriptions = vscode.Disposable.from(
      server.onDidStart((client) => {
        client.onNotification('neutral/preview/message', ({ id, message }: Relayed) => {
          if (id === this.#session) void this.#panel?.webview.postMessage(message);
        });
        [this.#session, this.#isInBrowser] = [undefined, false];
        void this.#connect();
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => { this.#sendCursor(textEditor); }),
      vscode.window.onDidChangeActiveTextEditor((editor) => { this.#sendCursor(editor); }),
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.#connect()),
      vscode.workspace.onDidChangeConfiguration(async (change) => {
        if (change.affectsConfiguration('neutral.preview')) await this.#connect();
      }),
    );
  }

  dispose(): void {
    this.#subscriptions.dispose();
  }

  get isInUse(): boolean {
    return this.#panel !== undefined || this.#isInBrowser;
  }

  /** There is one panel, which follows the user from file to file. */
  async open(uri: vscode.Uri, viewColumn: vscode.ViewColumn): Promise<void> {
    await this.#memory.update(LAST_FILE, uri.toString());
    const preserveFocus = viewColumn === vscode.ViewColumn.Beside;
    if (this.#panel) {
      this.#panel.reveal(preserveFocus ? undefined : viewColumn, preserveFocus);
    } else {
      const options = { ...WEBVIEW, retainContextWhenHidden: true };
      this.#adopt(vscode.window.createWebviewPanel(VIEW_TYPE, 'Preview', { viewColumn, preserveFocus }, options));
    }
    await this.#connect();
  }

  /** Takes over the panel of a window that has been reopened. */
  async revive(panel: vscode.WebviewPanel): Promise<void> {
    this.#panel?.dispose();
    panel.webview.options = WEBVIEW;
    this.#adopt(panel);
    await this.#connect();
  }

  async openInBrowser(uri: vscode.Uri): Promise<void> {
    const served = await vscode.commands.executeCommand<{ url: string }>('neutral.servePreview', openParams(uri.toString()));
    this.#isInBrowser = true;
    this.#used.fire();
    await vscode.env.openExternal(vscode.Uri.parse(served.url));
  }

  #adopt(panel: vscode.WebviewPanel): void {
    this.#panel = panel;
    panel.webview.onDidReceiveMessage((message: unknown) => {
      if (this.#session !== undefined) this.#server.notify('neutral/preview/message', { id: this.#session, message });
    });
    panel.onDidDispose(() => {
      this.#panel = undefined;
      this.#endSession();
    });
  }

  async #connect(): Promise<void> {
    const [{ client }, file] = [this.#server, this.#memory.get<string>(LAST_FILE)];
    if (!client || !this.#panel || file === undefined) return;
    this.#used.fire();
    const { id, html } = await client.sendRequest<{ id: number; html: string }>('neutral/preview/open', openParams(file));
    this.#endSession();
    this.#session = id;
    // The panel may have been closed in the meantime.
    const panel = this.#panel as vscode.WebviewPanel | undefined;
    // The comment makes the text differ from the last session's, without which the page would not load again.
    if (panel) panel.webview.html = `${html}<!-- ${String(Date.now())} -->`;
    else this.#endSession();
  }

  #endSession(): void {
    if (this.#session !== undefined) this.#server.notify('neutral/preview/close', { id: this.#session });
    this.#session = undefined;
  }

  #sendCursor(editor: vscode.TextEditor | undefined): void {
    if (!editor || !this.isInUse || !['file', 'untitled'].includes(editor.document.uri.scheme)) return;
    // The start, since a click in the preview selects a whole BIF and its end may be the start of the next.
    const { line, character } = editor.selection.start;
    this.#server.notify('neutral/preview/cursor', { textDocument: { uri: editor.document.uri.toString() }, position: { line, character } });
  }
}

function openParams(uri: string): object {
  const [settings, { isTrusted }] = [vscode.workspace.getConfiguration('neutral.preview'), vscode.workspace];
  return {
    textDocument: { uri },
    allowNetwork: isTrusted && settings.get<boolean>('allowNetwork', false),
    allowScripts: isTrusted && settings.get<boolean>('allowScripts', false),
    runPageScripts: isTrusted && settings.get<boolean>('runPageScripts', true),
  };
}
