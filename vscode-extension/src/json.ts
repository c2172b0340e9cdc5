// Serves the project's schemas, locales and data files beside VS Code's own JSON support. Only the server can tell them
// from other JSON, so each is registered by its path, and only for the features that add something.

import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';

import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';

import type { Server } from './server';

const PATIENCE_MILLISECONDS = 10_000;

/** The server answers `null` for a file outside the projects that it has loaded. */
type Answer = { kind: string | null } | null;

export class JsonFiles implements vscode.Disposable {
  readonly #server: Server;
  readonly #start: () => Promise<void>;
  /** By path. */
  readonly #served = new Map<string, vscode.Disposable>();
  /** Those that the server's program has been run on since they were saved. */
  readonly #detected = new WeakSet<vscode.TextDocument>();
  readonly #subscriptions: vscode.Disposable;
  /** One question at a time, since a search and replace may open hundreds of files. */
  #turn: Promise<void> = Promise.resolve();

  /** `start` starts the server, if that is not done. */
  constructor(server: Server, start: () => Promise<void>) {
    this.#server = server;
    this.#start = start;
    this.#subscriptions = vscode.Disposable.from(
      server.onDidStart(() => {
        // The client before took its registrations with it.
        this.#served.clear();
        this.#reviewVisible();
      }),
      vscode.window.onDidChangeVisibleTextEditors(() => { this.#reviewVisible(); }),
      // A template may have begun to load the file.
      vscode.window.onDidChangeActiveTextEditor(() => { this.#reviewVisible(); }),
      vscode.workspace.onDidSaveTextDocument((document) => {
        this.#detected.delete(document);
        this.#reviewVisible();
      }),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => {
        if (uri.scheme !== 'file') return;
        this.#served.get(uri.fsPath)?.dispose();
        this.#served.delete(uri.fsPath);
      }),
    );
    this.#reviewVisible();
  }

  dispose(): void {
    this.#subscriptions.dispose();
  }

  #reviewVisible(): void {
    for (const { document } of vscode.window.visibleTextEditors) {
      if (document.uri.scheme !== 'file' || !['json', 'jsonc'].includes(document.languageId)) continue;
      // A failure is only logged, since the file is most likely none of ours.
      this.#turn = this.#turn.then(() => this.#review(document)).catch((failure: unknown) => {
        this.#server.log.appendLine(`It is unknown whether templates use ${document.uri.fsPath}: ${String(failure)}`);
      });
    }
  }

  async #review(document: vscode.TextDocument): Promise<void> {
    const file = document.uri.fsPath;
    if (this.#served.has(file) || !await this.#isOurs(document)) return;
    await this.#start();
    const { client } = this.#server;
    if (client && !document.isClosed) this.#served.set(file, register(client, file));
  }

  async #isOurs(document: vscode.TextDocument): Promise<boolean> {
    const textDocument = { uri: document.uri.toString() };
    const answer = await this.#server.client?.sendRequest<Answer>('neutral/jsonKind', { textDocument });
    if (answer) return answer.kind !== null;
    const found = this.#server.locate();
    if ('problem' in found || this.#detected.has(document)) return false;
    this.#detected.add(document);
    const cwd = vscode.workspace.getWorkspaceFolder(document.uri)?.uri.fsPath ?? path.dirname(document.uri.fsPath);
    const options = { cwd, timeout: PATIENCE_MILLISECONDS, windowsHide: true };
    const { stdout } = await promisify(execFile)(found.command, ['--detect-json', document.uri.fsPath], options);
    return stdout.trim() !== '';
  }
}

function register(client: LanguageClient, file: string): vscode.Disposable {
  // VS Code takes a pattern that equals the path as a match, whatever characters it has.
  const documentSelector = [{ scheme: 'file', pattern: file }];
  const id = `json ${file}`;
  const registerOptions = { documentSelector, prepareProvider: true, triggerCharacters: ['"', ';', '>'], codeActionKinds: ['quickfix', 'refactor.rewrite'] };
  const features = [
    client.getFeature('textDocument/hover'),
    client.getFeature('textDocument/definition'),
    client.getFeature('textDocument/references'),
    client.getFeature('textDocument/rename'),
    client.getFeature('textDocument/completion'),
    client.getFeature('textDocument/codeAction'),
  ];
  for (const feature of features) feature.register({ id, registerOptions });
  return new vscode.Disposable(() => {
    for (const feature of features) feature.unregister(id);
  });
}
