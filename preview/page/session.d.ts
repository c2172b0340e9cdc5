// Generated from `src/messages.rs`. Rewrite it with `UPDATE_DOCS=1 cargo test --workspace`.

export type Subject = { "kind": "named", "name": string } | { "kind": "alone" } | { "kind": "gallery" };

export type RequestData = { route: string, get: Record<string, unknown>, post: Record<string, unknown>, cookies: Record<string, unknown>, };

export type Command = { "type": "ready" } | { "type": "show", subject: Subject, } | { "type": "locale", locale: string, } | { "type": "request", request: RequestData | null, } | { "type": "placeholders", isOn: boolean, } | { "type": "pin", isOn: boolean, } | { "type": "reload" } | { "type": "init" } | { "type": "asset", url: string, } | { "type": "requestKeys" } | { "type": "pick", version: number, offset: number, } | { "type": "openFault", index: number, };

export type Report = { "type": "state" } & State | { "type": "outline", version: number, ranges: Array<[number, number]>, } | { "type": "asset", url: string, content: Content | null, } | { "type": "staleAssets", urls: Array<string>, } | { "type": "requestKeys", request: RequestData, } | { "type": "excerpt", place: string, firstLine: number, before: string, marked: string, after: string, } | { "type": "notice", message: string, };

export type State = {
/**
 * The file that `subject` is about, and the one that the user is in.
 */
file: string, focused: string, subject: Subject | null, previews: Array<string>, faults: Array<Fault>,
/**
 * Whether the page is older than the source, which is broken.
 */
isHeld: boolean, isPinned: boolean, isRequestEdited: boolean, showsPlaceholders: boolean, hasSettings: boolean, hasEditor: boolean, allowsNetwork: boolean, runsPageScripts: boolean, outcome: Outcome | null,
/**
 * Left out if the other side has it already.
 */
page: Markup | null, };

export type Fault = { message: string, place: string | null, };

export type Outcome = { statusCode: string, statusText: string, statusParam: string, isRedirect: boolean, milliseconds: number, request: RequestData, locale: string, locales: Array<string>, hasSchema: boolean, };

export type Markup = { version: number,
/**
 * Changes when this is another page, not an edit of the last one.
 */
visit: number, html: string,
/**
 * The `<` of each start tag, which can take one more attribute.
 */
tags: string,
/**
 * Where visible text from another source begins, and a comment can stand.
 */
texts: string, };

export type Content = { mediaType: string, text: string, } | { mediaType: string, base64: string, };
