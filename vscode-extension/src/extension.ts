import * as vscode from 'vscode';

import { Companions } from './companions';
import { Detection } from './detection';
import { keepEnterFromEmmet } from './emmet';
import { JsonFiles } from './json';
import { Preview, VIEW_TYPE } from './preview';
import { LANGUAGES, Server } from './server';
import { Typing } from './typing';

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const running = new Server(context.extensionPath);
  const preview = new Preview(running, context.workspaceState);
  const companions = new Companions(running, () => preview.isInUse);
  const detection = new Detection(running, context.workspaceState);
  const typing = new Typing(running);
  server = running;

  // Any HTML, JSON or text file activates the extension, so the server waits for a sign that it is needed.
  let isNeeded = false;
  const start = async (): Promise<void> => {
    if (isNeeded) return;
    isNeeded = true;
    // It serves the languages that ask for it, but starts by itself only for HTML.
    void vscode.extensions.getExtension('vscode.html-language-features')?.activate();
    await running.ensureStarted();
  };
  const isTemplate = (document: vscode.TextDocument): boolean => LANGUAGES.includes(document.languageId);

  /** Menus pass the file; the palette and keys do not. */
  const onTemplate = (act: (uri: vscode.Uri) => Promise<void>) => async (given: unknown) => {
    const uri = given instanceof vscode.Uri ? given : vscode.window.activeTextEditor?.document.uri;
    if (!uri) void vscode.window.showInformationMessage('Open a template first.');
    else if (await running.ensureStarted()) await act(uri);
  };
  const commands = {
    openPreview: onTemplate((uri) => preview.open(uri, vscode.ViewColumn.Active)),
    openPreviewToSide: onTemplate((uri) => preview.open(uri, vscode.ViewColumn.Beside)),
    openPreviewInBrowser: onTemplate((uri) => preview.openInBrowser(uri)),
    reindentLines: onTemplate(() => typing.reindent()),
    restartServer: () => running.restart(),
    showLog: () => { running.log.show(); },
  };
  context.subscriptions.push(
    preview,
    companions,
    detection,
    new JsonFiles(running, start),
    typing,
    keepEnterFromEmmet(),
    preview.onDidOpen(() => { companions.sendUnsaved(); }),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(`neutral.${name}`, run)),
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
      async deserializeWebviewPanel(panel) {
        await preview.revive(panel);
        await start();
      },
    }),
    vscode.workspace.onDidOpenTextDocument(async (document) => {
      if (isTemplate(document)) await start();
    }),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (!change.affectsConfiguration('neutral.server.path')) return;
      detection.reviewAll();
      if (isNeeded || running.client) await running.restart();
    }),
  );

  if (vscode.workspace.textDocuments.some(isTemplate) || await isConfigured()) await start();
}

async function isConfigured(): Promise<boolean> {
  const files = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => vscode.Uri.joinPath(uri, 'neutral.toml'));
  const found = await Promise.allSettled(files.map((file) => vscode.workspace.fs.stat(file)));
  return found.some(({ status }) => status === 'fulfilled');
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
