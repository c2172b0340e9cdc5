// What the session (`src/messages.rs`), the shell and the sandboxed frame say to each other.

export type Subject = { kind: 'named'; name: string } | { kind: 'alone' } | { kind: 'gallery' };
export type Pairs = Record<string, unknown>;
export type Content = { mediaType: string; text: string } | { mediaType: string; base64: string };
/** Bytes of the page's HTML. An empty range stands for the element at that place. */
export type ByteRange = [start: number, end: number];

export interface RequestData {
  route: string;
  get: Pairs;
  post: Pairs;
  cookies: Pairs;
}

export interface Markup {
  version: number;
  visit: number;
  html: string;
  /** Byte offsets with spaces between them. */
  tags: string;
  texts: string;
}

export interface Outcome {
  statusCode: string;
  statusText: string;
  statusParam: string;
  isRedirect: boolean;
  milliseconds: number;
  request: RequestData;
  locale: string;
  locales: string[];
  hasSchema: boolean;
}

export interface State {
  file: string;
  focused: string;
  subject: Subject | null;
  previews: string[];
  faults: { message: string; place: string | null }[];
  isHeld: boolean;
  isPinned: boolean;
  isRequestEdited: boolean;
  showsPlaceholders: boolean;
  hasSettings: boolean;
  hasEditor: boolean;
  allowsNetwork: boolean;
  runsPageScripts: boolean;
  outcome: Outcome | null;
  page: Markup | null;
}

export interface Excerpt {
  place: string;
  firstLine: number;
  before: string;
  marked: string;
  after: string;
}

export type Command =
  | { type: 'ready' | 'reload' | 'init' | 'requestKeys' }
  | { type: 'show'; subject: Subject }
  | { type: 'locale'; locale: string }
  | { type: 'request'; request: RequestData | null }
  | { type: 'placeholders' | 'pin'; isOn: boolean }
  | { type: 'asset'; url: string }
  | { type: 'pick'; version: number; offset: number }
  | { type: 'openFault'; index: number };

export type Report =
  | ({ type: 'state' } & State)
  | ({ type: 'excerpt' } & Excerpt)
  | { type: 'outline'; version: number; ranges: ByteRange[] }
  | { type: 'asset'; url: string; content: Content | null }
  | { type: 'staleAssets'; urls: string[] }
  | { type: 'requestKeys'; request: RequestData }
  | { type: 'notice'; message: string };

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
