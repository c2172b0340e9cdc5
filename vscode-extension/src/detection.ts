// Gives a template its language when its name does not show it. The server's program decides, so that the editor and
// the linter agree.

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

import * as vscode from 'vscode';

import { LANGUAGES, type Server } from './server';

/** What VS Code takes a template for. Each is also an activation event. */
const GUESSES = ['html', 'plaintext', 'smarty'];
const DECIDING_FILES = ['neutral.toml', 'module.ini'];
const PATIENCE_MILLISECONDS = 10_000;

interface Followed {
  /** The language to go back to if the file stops being a template. */
  readonly guess: string;
  /** Any other language is the user's choice. */
  expected: string;
}

export class Detection implements vscode.Disposable {
  readonly #server: Server;
  readonly #memory: vscode.Memento;
  /** A change of language opens the same document again. */
  readonly #seen = new WeakSet<vscode.TextDocument>();
  readonly #followed = new WeakMap<vscode.TextDocument, Followed>();
  readonly #subscriptions: vscode.Disposable;
  /** One process at a time, since a search and replace may open hundreds of files. */
  #turn: Promise<void> = Promise.resolve();

  constructor(server: Server, memory: vscode.Memento) {
    this.#server = server;
    this.#memory = memory;
    const watcher = vscode.workspace.createFileSystemWatcher(`**/{${DECIDING_FILES.join(',')}}`);
    const causes: vscode.Event<unknown>[] = [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete, vscode.workspace.onDidGrantWorkspaceTrust];
    this.#subscriptions = vscode.Disposable.from(
      watcher,
      ...causes.map((cause) => cause(() => { this.reviewAll(); })),
      vscode.workspace.onDidOpenTextDocument((document) => { this.#open(document); }),
      vscode.workspace.onDidSaveTextDocument((document) => { this.#save(document); }),
    );
    for (const document of vscode.workspace.textDocuments) this.#open(document);
  }

  dispose(): void {
    this.#subscriptions.dispose();
  }

  reviewAll(): void {
    for (const document of vscode.workspace.textDocuments) this.#review(document);
  }

  #open(document: vscode.TextDocument): void {
    const { languageId, uri } = document;
    if (uri.scheme !== 'file') return;
    const choice = `neutral.language.${uri.toString()}`;
    if (!this.#seen.has(document)) {
      this.#seen.add(document);
      if (!GUESSES.includes(languageId) || this.#memory.get(choice) === languageId) return;
      this.#followed.set(document, { guess: languageId, expected: languageId });
      this.#review(document);
    } else if (this.#followed.get(document)?.expected !== languageId) {
      this.#followed.delete(document);
      // When the file is opened again, such a choice would look like a guess.
      void this.#memory.update(choice, GUESSES.includes(languageId) ? languageId : undefined);
    }
  }

  #save(document: vscode.TextDocument): void {
    // The watcher sees nothing outside the workspace.
    if (DECIDING_FILES.some((name) => document.uri.path.endsWith(`/${name}`))) this.reviewAll();
    // A page may have got its first tag. A template that loses its last is likely to get another.
    else if (GUESSES.includes(document.languageId)) this.#review(document);
  }

  #review(document: vscode.TextDocument): void {
    if (!this.#followed.has(document)) return;
    // A failure is only logged, since the file is most likely no template.
    this.#turn = this.#turn.then(() => this.#detect(document)).catch((failure: unknown) => {
      this.#server.log.appendLine(`The language of ${document.uri.fsPath} is unknown: ${String(failure)}`);
    });
  }

  async #detect(document: vscode.TextDocument): Promise<void> {
    const found = this.#server.locate();
    if ('problem' in found) throw new Error(found.problem);
    const options = { timeout: PATIENCE_MILLISECONDS, windowsHide: true };
    const { stdout } = await promisify(execFile)(found.command, ['--detect', document.uri.fsPath], options);
    const followed = this.#followed.get(document);
    if (!followed || document.isClosed) return;
    followed.expected = LANGUAGES.find((language) => language === stdout.trim()) ?? followed.guess;
    if (followed.expected !== document.languageId) await vscode.languages.setTextDocumentLanguage(document, followed.expected);
  }
}
