// Finding the language server.

import { accessSync, chmodSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import * as path from 'node:path';

const NAME = 'neutral-lsp';
const SUFFIX = process.platform === 'win32' ? '.exe' : '';

export type Search = { command: string } | { problem: string };

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function onPath(name: string): string[] {
  // A relative entry would lead into whatever project is open.
  const folders = (process.env.PATH ?? '').split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  return folders.map((folder) => path.join(folder, name));
}

function bundled(extensionFolder: string): string {
  const file = path.join(extensionFolder, 'dist', NAME + SUFFIX);
  try {
    // Some ways of unpacking an extension drop the permission.
    if (!isExecutable(file)) chmodSync(file, 0o755);
  } catch {
    // This package has no server inside.
  }
  return file;
}

/** `projectFolder` is where a relative setting starts. It is left out if the workspace is not trusted. */
export function findServer(setting: string, extensionFolder: string, projectFolder?: string): Search {
  const expanded = setting.trim().replace(/^~(?=[\\/])/, () => homedir()).replace(/^\$\{workspaceFolder\}/, '.');
  let candidates: string[];
  if (expanded === '') candidates = [bundled(extensionFolder), ...onPath(NAME)];
  else if (path.isAbsolute(expanded)) candidates = [expanded];
  else if (!/[\\/]/.test(expanded)) candidates = onPath(expanded);
  else candidates = projectFolder === undefined ? [] : [path.join(projectFolder, expanded)];

  const command = candidates.flatMap((file) => [file, file + SUFFIX]).find(isExecutable);
  if (command !== undefined) return { command };
  // A notification turns `[text](address)` into a link, which the setting's text must not become.
  const shown = setting.replaceAll('](', '] (');
  return {
    problem: expanded === ''
      ? `${NAME} is neither inside this extension nor on PATH. Install it from its wheel, npm package or archive, or set neutral.server.path.`
      : `No program was found at “${shown}”. Correct neutral.server.path, or clear it to use the server inside this extension.`,
  };
}
