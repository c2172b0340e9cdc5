// Starting, stopping and talking to the language server.

import { setTimeout as sleep } from 'node:timers/promises';

import * as vscode from 'vscode';
import { LanguageClient, type ShowDocumentParams, State } from 'vscode-languageclient/node';

import { endAtRequest, matchFromOpener } from './completion';
import { type Search, findServer } from './executable';

export const LANGUAGES = ['neutral', 'brindille', 'broke', 'ebi', 'layout'];
const LATE_FOCUS_MILLISECONDS = 2000;
const POLL_MILLISECONDS = 20;

export class Server {
  readonly log = vscode.window.createOutputChannel('Neutral TS');
  readonly #started = new vscode.EventEmitter<LanguageClient>();
  /** Fires for each new server process, which knows nothing of the one before. */
  readonly onDidStart = this.#started.event;
  readonly #extensionFolder: string;
  #client: LanguageClient | undefined;
  /** Starts and stops wait for each other. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(extensionFolder: string) {
    this.#extensionFolder = extensionFolder;
  }

  get client(): LanguageClient | undefined {
    return this.#client?.isRunning() ? this.#client : undefined;
  }

  locate(): Search {
    const setting = vscode.workspace.getConfiguration('neutral').get('server.path', '');
    const project = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
    return findServer(setting, this.#extensionFolder, project);
  }

  /** Tells the user what to do if it cannot start. */
  async ensureStarted(): Promise<boolean> {
    await this.#inTurn(async () => {
      if (!this.client) await this.#replace(true);
    });
    return this.client !== undefined;
  }

  restart(): Promise<void> {
    return this.#inTurn(() => this.#replace(true));
  }

  stop(): Promise<void> {
    return this.#inTurn(() => this.#replace(false));
  }

  /** A notification that is lost with its server needs no handling. */
  notify(method: string, params: unknown): void {
    this.client?.sendNotification(method, params).catch(() => undefined);
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(step);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  async #replace(startsAnother: boolean): Promise<void> {
    await this.#client?.dispose().catch(() => undefined);
    this.#client = undefined;
    if (!startsAnother) return;
    const found = this.locate();
    if ('problem' in found) {
      void advise(`The Neutral language server cannot start. ${found.problem}`);
      return;
    }
    const client: LanguageClient = new LanguageClient('neutral', 'Neutral TS', { command: found.command }, {
      documentSelector: LANGUAGES.flatMap((language) => ['file', 'untitled'].map((scheme) => ({ language, scheme }))),
      outputChannel: this.log,
      middleware: {
        window: { showDocument: (params) => showBesidePreview(client, params) },
        async provideCompletionItem(document, position, context, token, next) {
          const found = await next(document, position, context, token);
          for (const item of (Array.isArray(found) ? found : found?.items) ?? []) {
            endAtRequest(document, item, position);
            matchFromOpener(document, item);
          }
          return found;
        },
      },
    });
    client.onDidChangeState(({ newState }) => {
      // Not at once: the client sends its open documents after it has said that it runs.
      if (newState === State.Running) void client.start().then(() => { this.#started.fire(client); });
    });
    this.#client = client;
    await client.start().catch(() => {
      void advise('The Neutral language server did not answer. It may be built for another system: name one for this system in neutral.server.path.');
    });
  }
}

async function advise(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, 'Open Settings')) {
    await vscode.commands.executeCommand('workbench.action.openSettings', 'neutral.server.path');
  }
}

/** The default would open the file over the preview in which the user has just clicked. */
async function showBesidePreview(client: LanguageClient, params: ShowDocumentParams): Promise<{ success: boolean }> {
  const uri = client.protocol2CodeConverter.asUri(params.uri);
  const editors = vscode.window.visibleTextEditors.filter((editor) => editor.viewColumn !== undefined);
  const near = editors.find((editor) => editor.document.uri.toString() === uri.toString()) ?? editors[0];
  const selection = client.protocol2CodeConverter.asRange(params.selection);
  const shown = await vscode.window.showTextDocument(uri, { viewColumn: near?.viewColumn ?? vscode.ViewColumn.Beside, selection, preserveFocus: true });
  // VS Code learns of the click late, and then makes the preview active. A focus taken before that would be lost again.
  const deadline = Date.now() + LATE_FOCUS_MILLISECONDS;
  while (vscode.window.activeTextEditor && Date.now() < deadline) await sleep(POLL_MILLISECONDS);
  const active = vscode.window.activeTextEditor;
  if (!active || active.document === shown.document) await vscode.window.showTextDocument(shown.document, shown.viewColumn);
  return { success: true };
}
