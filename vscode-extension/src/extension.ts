import * as vscode from 'vscode';

import { Companions } from './companions';
import { Preview, VIEW_TYPE } from './preview';
import { Server } from './server';

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const running = new Server(context.extensionPath);
  const preview = new Preview(running, context.workspaceState);
  const companions = new Companions(running, () => preview.isInUse);
  server = running;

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
    restartServer: () => running.restart(),
    showLog: () => { running.log.show(); },
  };
  context.subscriptions.push(
    preview,
    companions,
    preview.onDidOpen(() => { companions.sendUnsaved(); }),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(`neutral.${name}`, run)),
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, { deserializeWebviewPanel: (panel) => preview.revive(panel) }),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration('neutral.server.path')) await running.restart();
    }),
  );

  // It serves the languages that ask for it, but starts by itself only for HTML.
  void vscode.extensions.getExtension('vscode.html-language-features')?.activate();
  await running.ensureStarted();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
