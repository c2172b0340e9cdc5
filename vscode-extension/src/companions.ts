// Sends the server the unsaved text of files that are no templates: schemas, locales, settings and, for a preview,
// anything else. Listing them with the client would also offer our formatter and completion in them.

import * as vscode from 'vscode';

import { LANGUAGES, type Server } from './server';

export class Companions implements vscode.Disposable {
  readonly #server: Server;
  readonly #isPreviewing: () => boolean;
  readonly #sent = new Set<vscode.TextDocument>();
  readonly #subscriptions: vscode.Disposable;

  constructor(server: Server, isPreviewing: () => boolean) {
    this.#server = server;
    this.#isPreviewing = isPreviewing;
    this.#subscriptions = vscode.Disposable.from(
      server.onDidStart(() => {
        this.#sent.clear();
        this.sendUnsaved();
      }),
      vscode.workspace.onDidChangeTextDocument((change) => { this.#change(change); }),
      vscode.workspace.onDidCloseTextDocument((document) => { this.#close(document); }),
    );
  }

  dispose(): void {
    this.#subscriptions.dispose();
  }

  sendUnsaved(): void {
    for (const document of vscode.workspace.textDocuments) if (document.isDirty) this.#open(document);
  }

  #open(document: vscode.TextDocument): void {
    const { client } = this.#server;
    const isWanted = this.#isPreviewing() || /(\.json|\/neutral\.toml)$/.test(document.uri.path);
    const isCompanion = document.uri.scheme === 'file' && !LANGUAGES.includes(document.languageId);
    if (!client || !isWanted || !isCompanion || this.#sent.has(document)) return;
    this.#sent.add(document);
    this.#server.notify('textDocument/didOpen', client.code2ProtocolConverter.asOpenTextDocumentParams(document));
  }

  #change(change: vscode.TextDocumentChangeEvent): void {
    const { document, contentChanges } = change;
    const converter = this.#server.client?.code2ProtocolConverter;
    if (!converter || contentChanges.length === 0) return;
    if (!this.#sent.has(document)) this.#open(document);
    else this.#server.notify('textDocument/didChange', converter.asChangeTextDocumentParams(change, document.uri, document.version));
  }

  #close(document: vscode.TextDocument): void {
    if (!this.#sent.delete(document)) return;
    this.#server.notify('textDocument/didClose', { textDocument: { uri: document.uri.toString() } });
  }
}
