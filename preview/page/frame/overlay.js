// What is drawn over the page: outlines for the cursor and the pointer, marks for missing output, and the tint of placeholders.

import { everyNode } from './model.js';
import { tell } from './port.js';

/** @import { ByteRange, Gap } from '../messages' */
/** @import { Point } from './gaps.js' */
/** @import { Model } from './model.js' */
/** @typedef {Element | Range} Shape */

const OVERLAY_STYLE = `
  :host { all: initial !important; position: fixed !important; inset: 0 !important; z-index: 2147483647 !important; pointer-events: none !important; }
  div { position: absolute; border-radius: 3px; }
  .cursor { outline: 2px solid #2f81f7; outline-offset: 1px; background: #2f81f714; }
  .pointer { outline: 1px dashed #2f81f7; outline-offset: 1px; }
  button { position: absolute; left: 50%; translate: -50%; padding: 4px 12px; border: 0; border-radius: 12px; background: #1f6feb;
    color: #fff; font: 12px system-ui, sans-serif; box-shadow: 0 2px 8px #0005; cursor: pointer; pointer-events: auto; }
  button.gap { max-width: min(32em, 90%); overflow: hidden; translate: none; padding: 2px 8px; border: 1px dashed #946200; border-radius: 4px;
    background: #fff3cd; color: #5c3d00; box-shadow: none; text-overflow: ellipsis; white-space: nowrap; }`;
const GAP_HEIGHT = 22;

export const overlay = document.createElement('neutral-overlay');
const layer = overlay.attachShadow({ mode: 'open' });
/** @type {{ cursor: Shape[], pointer: Shape[] }} */
const shapes = { cursor: [], pointer: [] };
/** @type {{ point: Point, button: HTMLButtonElement }[]} */
let gapMarks = [];

/**
 * @param {Model} text
 * @param {number} segment
 */
export function segmentRange({ live, segments }, segment) {
  const range = new Range();
  const content = live?.nodeValue ?? '';
  const start = Math.min(segments[segment]?.index ?? 0, content.length);
  if (live) {
    range.setStart(live, start);
    range.setEnd(live, start + content.slice(start, segments[segment + 1]?.index).trimEnd().length);
  }
  return range;
}

/**
 * The outermost things that start in each range or, where there are none, the element that the range lies in.
 * @param {Model} root
 * @param {ByteRange[]} ranges
 */
export function outlineCursor(root, ranges) {
  const nodes = ranges.length > 0 ? everyNode(root) : [];
  const anchors = nodes.flatMap((model) => model.segments.map(({ offset }, segment) => ({ offset, segment, model })));
  anchors.sort((left, right) => left.offset - right.offset);
  /** @type {Set<Shape>} */
  const found = new Set();
  let next = 0;
  for (const [start, end] of ranges.toSorted(([left], [right]) => left - right)) {
    while ((anchors[next]?.offset ?? Infinity) < start + (start === end ? 1 : 0)) next++;
    const [before, first] = [anchors[next - 1]?.model.live, next];
    /** @type {Element | undefined} */
    let outer;
    for (let anchor; (anchor = anchors[next]) && anchor.offset < end; next++) {
      const { live } = anchor.model;
      if (live && !outer?.contains(live)) found.add(live instanceof Element ? (outer = live) : segmentRange(anchor.model, anchor.segment));
    }
    const holder = before instanceof Element ? before : before?.parentElement;
    if (next === first && holder) found.add(holder);
  }
  // A frame around the whole page says nothing.
  shapes.cursor = [...found].filter((shape) => shape !== document.documentElement && shape !== document.body);
  shapes.pointer = [];
  drawOverlay();
}

/** @param {Shape | undefined} shape */
export function outlinePointer(shape) {
  shapes.pointer = shape ? [shape] : [];
  drawOverlay();
}

/** @param {(Gap & { point: Point })[]} gaps */
export function markGaps(gaps) {
  for (const { button } of gapMarks) button.remove();
  gapMarks = gaps.map(({ point, index, message }) => {
    const title = message.replaceAll('`', '');
    const button = Object.assign(document.createElement('button'), { className: 'gap', title, textContent: `Missing here: ${title}` });
    button.onclick = () => tell({ type: 'openFault', index });
    layer.append(button);
    return { point, button };
  });
  drawOverlay();
}

function placeGapMarks() {
  /** @type {Set<number>} */
  const takenRows = new Set();
  for (const { point, button } of gapMarks) {
    // What is missing from the head, or from something hidden, has no place of its own.
    const { x, y } = point() ?? { x: 8, y: 8 - scrollY };
    let top = y;
    while (takenRows.has(Math.round(top / GAP_HEIGHT))) top += GAP_HEIGHT;
    takenRows.add(Math.round(top / GAP_HEIGHT));
    button.style.left = `${String(Math.max(0, Math.min(x, innerWidth - button.offsetWidth)))}px`;
    button.style.top = `${String(top)}px`;
  }
}

export function drawOverlay() {
  const boxesOf = (/** @type {Shape} */ shape) => [...shape.getClientRects()].filter((box) => box.width > 0 || box.height > 0);
  const isInView = (/** @type {DOMRect} */ box) => box.bottom > 0 && box.top < innerHeight;
  const drawn = Object.entries(shapes).flatMap(([className, list]) =>
    list.flatMap(boxesOf).filter(isInView).map(({ left, top, width, height }) => {
      const box = Object.assign(document.createElement('div'), { className });
      for (const [side, length] of Object.entries({ left, top, width, height })) box.style.setProperty(side, `${String(length)}px`);
      return box;
    }),
  );
  // The page never scrolls by itself. If the cursor's output is out of view, this leads there.
  const first = shapes.cursor.find((shape) => boxesOf(shape).length > 0);
  const isAbove = (first?.getBoundingClientRect().top ?? 0) < 0;
  jump.hidden = !first || drawn.some(({ className }) => className === 'cursor');
  jump.textContent = `${isAbove ? '↑' : '↓'} Go to the cursor's output`;
  jump.style.inset = isAbove ? '10px auto auto 50%' : 'auto auto 10px 50%';
  jump.onclick = () => (first instanceof Range ? first.startContainer.parentElement : first)?.scrollIntoView({ block: 'center', behavior: 'smooth' });
  boxes.replaceChildren(...drawn);
  if (!overlay.isConnected) document.documentElement.append(overlay);
  placeGapMarks();
}

/** @param {Model} root */
export function tintPlaceholders(root) {
  if (typeof Highlight === 'undefined') return;
  const highlight = new Highlight();
  for (const { live, text } of everyNode(root)) {
    if (!text.includes('‹') || !(live instanceof Text)) continue;
    for (const { index, 0: label } of live.data.matchAll(/‹[^‹›\s]+( \d+)?›/g)) {
      highlight.add(new StaticRange({ startContainer: live, startOffset: index, endContainer: live, endOffset: index + label.length }));
    }
  }
  CSS.highlights.set('neutral-placeholder', highlight);
}

const [boxes, jump, tint] = [document.createElement('span'), document.createElement('button'), new CSSStyleSheet()];
layer.append(Object.assign(document.createElement('style'), { textContent: OVERLAY_STYLE }), boxes, jump);
tint.replaceSync('::highlight(neutral-placeholder) { background-color: #2f81f72e; }');
document.adoptedStyleSheets = [tint];
