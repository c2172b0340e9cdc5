// What the shell and the sandboxed frame say to each other, and names for parts of the session's messages.

import type { Command, Markup, Report, RequestData } from './session';

export type * from './session';

export type Pairs = RequestData['get'];
export type Excerpt = Extract<Report, { type: 'excerpt' }>;
/** Bytes of the page's HTML. An empty range stands for the element at that place. */
export type ByteRange = Extract<Report, { type: 'outline' }>['ranges'][number];

export interface Scroll {
  left: number;
  top: number;
}

export interface Mode {
  clicksReveal: boolean;
  runsScripts: boolean;
  route: string;
}

export type ToFrame =
  | { type: 'page'; page: Markup; scroll: Scroll }
  | ({ type: 'mode' } & Mode)
  | Extract<Report, { type: 'outline' | 'asset' | 'staleAssets' }>;

export type FromFrame =
  | { type: 'drawn' | 'scriptsChanged' }
  | ({ type: 'scrolled' } & Scroll)
  | { type: 'blocked'; host: string }
  | { type: 'leave'; url: string }
  | { type: 'missing'; urls: string[] }
  | { type: 'navigate'; route: string; get: Pairs; post: Pairs }
  | Extract<Command, { type: 'asset' | 'pick' }>;

declare global {
  /** The frame's modules as one script. */
  const FRAME_SCRIPT: string;
  const acquireVsCodeApi: (() => { postMessage(message: unknown): void }) | undefined;
}
