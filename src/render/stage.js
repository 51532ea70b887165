// Zooms and pans a drawing of a board, by wheel, drag and pinch, and draws coordinates that stay in sight.
"use strict";

/** @typedef {{square: number, columns: number, rows: number, above: number, below: number}} StageSize */
/** @typedef {{clientX: number, clientY: number}} ScreenPoint */

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function svgElement(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  made.append(...children);
  return made;
}

/**
 * @param {number} column
 * @returns {string}
 */
function columnName(column) {
  const letter = String.fromCharCode(97 + (column % 26));
  return column < 26 ? letter : columnName(Math.floor(column / 26) - 1) + letter;
}

class Stage {
  /** The room for coordinates, in pixels. */
  static RULER = 20;
  static ZOOM_STEP = 1.5;
  static LARGEST_SCALE = 3.5;
  static LARGEST_FITTED_SCALE = 2.4;

  /** @type {StageSize} */
  size = { square: 1, columns: 1, rows: 1, above: 0, below: 0 };
  /** The squares of room round a fitted board. */
  margin = 1;
  // A point p of the drawing is at (x, y) + scale * p on the stage.
  x = 0;
  y = 0;
  scale = 1;
  isFitted = true;
  /** Whether two fingers have been down since the last time that none was. */
  hasPinched = false;
  /** @type {Map<number, PointerEvent>} */
  pointers = new Map();

  /** @type {(event: PointerEvent) => boolean} */
  mayPan = () => true;
  /** @type {(event: WheelEvent) => boolean} */
  mayZoom = () => true;
  /** @type {(scale: number) => void} */
  onChange = () => {};

  /** @param {SVGSVGElement} svg It holds the groups `world` and `rulers`, and fills its parent. */
  constructor(svg) {
    this.svg = svg;
    svg.addEventListener("wheel", (event) => this.turnWheel(event), { passive: false });
    svg.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      this.pointers.set(event.pointerId, event);
      this.hasPinched = this.pointers.size > 1;
    });
    addEventListener("pointermove", (event) => this.follow(event));
    addEventListener("pointerup", (event) => this.pointers.delete(event.pointerId));
    addEventListener("pointercancel", (event) => this.pointers.delete(event.pointerId));
    new ResizeObserver(() => (this.isFitted ? this.fit() : this.update())).observe(svg.parentElement ?? svg);
  }

  /** @param {StageSize} size */
  show(size) {
    this.size = size;
    this.fit();
  }

  /** @param {WheelEvent} event */
  turnWheel(event) {
    if (!this.mayZoom(event)) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    this.zoom(Stage.ZOOM_STEP ** (-pixels / 200), event);
  }

  /** @param {PointerEvent} event */
  follow(event) {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    this.pointers.set(event.pointerId, event);
    const other = [...this.pointers.values()].find((pointer) => pointer !== event);
    if (other) {
      /** @param {ScreenPoint} point */
      const spread = (point) => Math.max(1, Math.hypot(point.clientX - other.clientX, point.clientY - other.clientY));
      this.zoom(spread(event) / spread(before), other);
    } else if (this.mayPan(event)) {
      this.pan(event.clientX - before.clientX, event.clientY - before.clientY);
    }
  }

  /** The scale that shows the whole board, with the regions' names and the coordinates. */
  fittingScale() {
    const { width, height } = this.svg.getBoundingClientRect();
    const { square, columns, rows, above, below } = this.size;
    /** @type {(pixels: number, length: number) => number} */
    const fitting = (pixels, length) =>
      Math.min(Math.max(pixels - 2.5 * Stage.RULER, 1) / length, pixels / (length + 2 * this.margin * square));
    const scale = Math.min(fitting(width, columns * square), fitting(height, rows * square + above + below));
    return Math.max(Math.min(scale, Stage.LARGEST_FITTED_SCALE), 1e-6);
  }

  fit() {
    const { square, columns, rows, above, below } = this.size;
    this.scale = this.fittingScale();
    this.isFitted = true;
    this.centre((columns * square) / 2, (rows * square + below - above) / 2);
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  centre(x, y) {
    const { width, height } = this.svg.getBoundingClientRect();
    this.x = width / 2 - x * this.scale;
    this.y = height / 2 - y * this.scale;
    this.update();
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    this.x += right;
    this.y += down;
    this.isFitted = false;
    this.update();
  }

  zoomIn() {
    this.zoom(Stage.ZOOM_STEP);
  }

  zoomOut() {
    this.zoom(1 / Stage.ZOOM_STEP);
  }

  /**
   * @param {number} factor
   * @param {ScreenPoint} [about] By default, the middle of the stage.
   */
  zoom(factor, about) {
    const box = this.svg.getBoundingClientRect();
    const x = about ? about.clientX - box.x : box.width / 2;
    const y = about ? about.clientY - box.y : box.height / 2;
    const change = Math.min(Math.max(this.scale * factor, this.fittingScale() / 2), Stage.LARGEST_SCALE) / this.scale;
    this.scale *= change;
    this.pan((x - this.x) * (1 - change), (y - this.y) * (1 - change));
  }

  /**
   * Brings the square with this top-left corner into sight.
   * @param {number} x
   * @param {number} y
   */
  reveal(x, y) {
    const { width, height } = this.svg.getBoundingClientRect();
    const { square } = this.size;
    /** @type {(at: number, length: number) => boolean} */
    const isSeen = (at, length) => at >= Stage.RULER && at + square * this.scale <= length - Stage.RULER;
    if (this.isFitted || (isSeen(this.x + x * this.scale, width) && isSeen(this.y + y * this.scale, height))) return;
    this.centre(x + square / 2, y + square / 2);
  }

  /**
   * A point of the screen, in squares from the board's top left.
   * @param {ScreenPoint} point
   */
  placeAt(point) {
    const box = this.svg.getBoundingClientRect();
    const side = this.scale * this.size.square;
    return { x: (point.clientX - box.x - this.x) / side, y: (point.clientY - box.y - this.y) / side };
  }

  /** @param {ScreenPoint} point */
  nameAt(point) {
    const { x, y } = this.placeAt(point);
    const isInside = x >= 0 && x < this.size.columns && y >= 0 && y < this.size.rows;
    return isInside ? columnName(Math.floor(x)) + (this.size.rows - Math.floor(y)) : "";
  }

  /** Draws the view, keeping the board within reach of the stage's middle. */
  update() {
    const { width, height } = this.svg.getBoundingClientRect();
    const { square, columns, rows } = this.size;
    const side = square * this.scale;
    /** @type {(at: number, pixels: number, squares: number) => number} */
    const near = (at, pixels, squares) => Math.min(Math.max(at, Math.min(0, pixels / 2 - squares * side)), Math.max(pixels / 2, pixels - squares * side));
    this.x = near(this.x, width, columns);
    this.y = near(this.y, height, rows);
    this.svg.querySelector("#world")?.setAttribute("transform", `translate(${this.x} ${this.y}) scale(${this.scale})`);
    this.svg.querySelector("#rulers")?.replaceChildren(...this.rulers(width, height));
    this.onChange(this.scale);
  }

  /**
   * The indices from `low` to `high` to label, so that labels are `room` pixels apart.
   * @param {number} low
   * @param {number} high
   * @param {number} room
   */
  labelled(low, high, room) {
    let stride = 1;
    for (let step = 0; stride * this.size.square * this.scale < room; step++) stride *= [2, 2.5, 2][step % 3];
    const indices = [];
    for (let number = Math.ceil((low + 1) / stride) * stride; number <= high + 1; number += stride) indices.push(number - 1);
    return indices;
  }

  /**
   * The letters go below the regions' names. Where there is no room, coordinates get a strip at the stage's edge.
   * @param {number} width
   * @param {number} height
   */
  rulers(width, height) {
    const { RULER } = Stage;
    const { x, y } = this;
    const { square, columns, rows, below } = this.size;
    const side = square * this.scale;
    const across = Math.max(RULER, 8 * String(rows).length + 4);
    const gap = Math.min(side / 5, 14);
    const left = Math.max(0, x - gap - across);
    const top = Math.min(height - RULER, y + rows * side + Math.max(gap, below * this.scale));
    const parts = [];
    if (x < across) parts.push(svgElement("rect", { width: across, height }));
    if (y + rows * side + below * this.scale > top + 1) parts.push(svgElement("rect", { y: top, width, height: RULER }));
    const room = 8 * columnName(columns - 1).length + 8;
    for (const column of this.labelled(Math.max(0, (across - x) / side - 0.5), Math.min(columns - 1, (width - x) / side), room)) {
      parts.push(svgElement("text", { x: x + (column + 0.5) * side, y: top + RULER / 2 }, columnName(column)));
    }
    for (const row of this.labelled(Math.max(0, rows - 0.5 - (top - y) / side), Math.min(rows - 1, rows + y / side), 18)) {
      parts.push(svgElement("text", { x: left + across / 2, y: y + (rows - row - 0.5) * side }, String(row + 1)));
    }
    return parts;
  }
}
