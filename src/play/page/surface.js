// Draws what the server describes, and reports what the player points at. It knows no rule.

/** @typedef {"play" | "squares" | "rails"} SurfaceMode In play, or offering the places round the board, or its edges. */
/** @typedef {{square: string, rating: Rating | null, isCentred: boolean}} Badge */
/**
 * @typedef {object} SurfaceHandlers
 * @property {(spot: Spot) => void} tap
 * @property {(from: string) => void} grab
 * @property {(from: string, to: Spot) => void} drop
 * @property {(square: Spot, side: string) => void} edge
 */

/** @param {string} id */
const layer = (id) => byId(id, SVGElement);

const surface = {
  /** A pointer that goes less far than this, in pixels, has tapped. */
  TAP_PIXELS: 14,
  stage: new Stage(byId("stage", SVGSVGElement)),
  /** @type {Board | null} */
  board: null,
  /** @type {SurfaceMode} */
  mode: "play",
  /** @type {Piece[]} */
  pieces: [],
  /** @type {Map<Element, Spot>} */
  spots: new Map(),
  /** @type {Map<string, {x: number, y: number, place: Element}>} */
  squares: new Map(),
  /** @type {{event: PointerEvent, spot: Spot, isMovable: boolean, hasTravelled: boolean} | null} */
  press: null,
  /** @type {SurfaceHandlers | null} */
  handlers: null,

  get side() {
    return this.stage.size.square;
  },

  /**
   * @param {Board} board
   * @param {SurfaceMode} mode
   * @param {[number, number]} [shift] How far an edit has moved the old squares. They then stay where they are on the screen.
   */
  showBoard(board, mode, shift) {
    if (board === this.board && mode === this.mode) return;
    const focused = document.activeElement?.getAttribute("data-place");
    this.board = board;
    this.mode = mode;
    // The server has escaped all text in these.
    layer("definitions").innerHTML = board.drawing.definitions;
    layer("tiles").innerHTML = board.drawing.tiles;
    layer("marks").innerHTML = board.drawing.marks;
    layer("pieces").replaceChildren();
    this.drawPlaces(board);
    layer("edges").replaceChildren(...(mode === "rails" ? board.squares.flatMap((square) => this.edgesOf(square)) : []));
    this.stage.margin = mode === "play" ? 0.7 : 2.1;
    if (shift) {
      this.stage.size = board.size;
      this.stage.pan(-shift[0] * this.side * this.stage.scale, -shift[1] * this.side * this.stage.scale);
    } else {
      const { square, columns, rows, above, below } = board.size;
      const room = 2 * this.stage.margin;
      byId("frame").style.aspectRatio = String((columns + room) / (rows + room + (above + below) / square));
      this.stage.show(board.size);
    }
    const moved = focused?.replace(/^(-?\d+),(-?\d+)/, (_, x, y) => `${+x + (shift?.[0] ?? 0)},${+y + (shift?.[1] ?? 0)}`);
    const again = moved ? this.stage.svg.querySelector(`[data-place="${moved}"]`) : null;
    (again ?? this.squares.values().next().value?.place)?.setAttribute("tabindex", "0");
    if (again instanceof SVGElement) again.focus({ preventScroll: true });
  },

  /** @param {Board} board */
  drawPlaces({ squares, size }) {
    const known = new Map(squares.map((square) => [`${square.x},${square.y}`, square.name]));
    const ring = this.mode === "squares" ? 1 : 0;
    this.spots.clear();
    this.squares.clear();
    for (let y = -ring; y < size.rows + ring; y++) {
      for (let x = -ring; x < size.columns + ring; x++) {
        const name = known.get(`${x},${y}`);
        if (!name && !ring) continue;
        const box = { x: x * size.square, y: y * size.square, width: size.square, height: size.square };
        const names = { "data-place": `${x},${y}`, "data-square": name ?? "", "aria-label": "off the board" };
        const place = svgElement("rect", { class: name ? "place" : "place ghost", role: "button", tabindex: -1, ...box, ...names });
        this.spots.set(place, { x, y, name });
        if (name) this.squares.set(name, { x, y, place });
      }
    }
    layer("places").replaceChildren(...this.spots.keys());
  },

  /** @param {BoardSquare} square */
  edgesOf(square) {
    /** @type {Record<string, number>} */
    const degrees = { right: 0, down: 90, left: 180, up: 270 };
    const side = this.board?.size.square ?? 0;
    return [...square.rails, ...square.open].map((name) => {
      const isRail = square.rails.includes(name);
      const edge = svgElement("rect", {
        class: isRail ? "edge rail" : "edge",
        x: 0.3 * side,
        y: -0.36 * side,
        width: 0.5 * side,
        height: 0.72 * side,
        transform: `translate(${(square.x + 0.5) * side} ${(square.y + 0.5) * side}) rotate(${degrees[name]})`,
        role: "button",
        tabindex: 0,
        "aria-label": `${square.name} ${name}, ${isRail ? "rail" : "open"}`,
        "data-place": `${square.x},${square.y} ${name}`,
      });
      edge.addEventListener("click", () => this.handlers?.edge(square, name));
      return edge;
    });
  },

  /** @param {Piece[]} pieces */
  showPieces(pieces) {
    this.pieces = pieces;
    const drawn = layer("pieces");
    while (drawn.children.length > pieces.length) drawn.lastChild?.remove();
    while (drawn.children.length < pieces.length) drawn.append(svgElement("use", {}));
    const { columns, rows } = this.stage.size;
    /** A fallen piece stays in sight, tipped over the edge. @type {(at: number, size: number) => number} */
    const near = (at, size) => Math.min(Math.max(at, -0.72), size - 0.28);
    pieces.forEach((piece, number) => {
      drawn.children[number].setAttribute("href", `#piece-${piece.letter}`);
      drawn.children[number].setAttribute("class", piece.square ? "piece" : "piece fallen");
      this.putPiece(number, near(piece.x, columns), near(piece.y, rows));
    });
    const standing = new Map(pieces.map((piece) => [piece.square, piece.name]));
    for (const [name, { place }] of this.squares) place.setAttribute("aria-label", `${name}, ${standing.get(name) ?? "empty"}`);
  },

  /**
   * @param {number} number
   * @param {number} x
   * @param {number} y
   */
  putPiece(number, x, y) {
    const drawn = layer("pieces").children[number];
    if (drawn instanceof SVGElement) drawn.style.transform = `translate(${x * this.side}px, ${y * this.side}px)`;
  },

  /**
   * @param {Record<string, (string | null)[]>} classes The squares that have each class.
   * @param {Badge[]} badges
   */
  mark(classes, badges) {
    for (const [name, squares] of Object.entries(classes)) {
      const marked = new Set(squares);
      for (const [square, { place }] of this.squares) place.classList.toggle(name, marked.has(square));
    }
    layer("badges").replaceChildren(...badges.map((badge) => this.badge(badge)));
  },

  /** @param {Badge} badge */
  badge({ square, rating, isCentred }) {
    const { x = 0, y = 0 } = this.squares.get(square) ?? {};
    const transform = `translate(${(x + (isCentred ? 0.5 : 0.72)) * this.side} ${(y + (isCentred ? 0.5 : 0.18)) * this.side})`;
    if (!rating) return svgElement("circle", { class: "dot", r: isCentred ? this.side / 8 : 0, transform });
    const text = valueLetters(rating);
    const width = 7 + 5.5 * text.length;
    const back = svgElement("rect", { x: -width / 2, y: -6, width, height: 12, rx: 6 });
    return svgElement("g", { class: `badge ${rating.answer}`, transform }, back, svgElement("text", {}, text));
  },

  /**
   * Rings the piece that moved last. The ring keeps its width at any zoom.
   * @param {string | undefined} square
   */
  ring(square) {
    const at = this.squares.get(square ?? "");
    const box = at && { x: at.x * this.side, y: at.y * this.side, width: this.side, height: this.side };
    layer("moved").replaceChildren(...(box ? [svgElement("rect", box)] : []));
    if (box) this.stage.reveal(box.x, box.y);
  },

  /** @param {LegalStep[]} steps */
  point(steps) {
    /** @param {LegalStep} step */
    const arrow = ([start, end, kind]) => {
      const from = this.squares.get(start);
      const to = this.squares.get(end);
      if (!to) return [];
      if (!from) return [svgElement("use", { href: `#piece-${start}`, x: to.x * this.side, y: to.y * this.side })];
      const length = Math.hypot(to.x - from.x, to.y - from.y);
      const degrees = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
      const outline = `M.2 -.06H${length - 0.36}V-.19L${length - 0.06} 0 ${length - 0.36} .19V.06H.2z`;
      const transform = `scale(${this.side}) translate(${from.x + 0.5} ${from.y + 0.5}) rotate(${degrees})`;
      return [svgElement("path", { class: kind, d: outline, transform })];
    };
    layer("arrows").replaceChildren(...steps.flatMap(arrow));
  },

  /** @param {ScreenPoint} point */
  spotAt(point) {
    const { x, y } = this.stage.placeAt(point);
    return [...this.spots.values()].find((spot) => spot.x === Math.floor(x) && spot.y === Math.floor(y));
  },

  /** @param {PointerEvent} event */
  startPress(event) {
    this.endPress();
    const spot = event.target instanceof Element && this.spots.get(event.target);
    if (!spot || event.button !== 0 || this.stage.hasPinched) return;
    const isMovable = Boolean(this.squares.get(spot.name ?? "")?.place.classList.contains("movable"));
    this.press = { event, spot, isMovable, hasTravelled: false };
  },

  /** @param {PointerEvent} event */
  follow(event) {
    const { press } = this;
    if (press?.event.pointerId !== event.pointerId) return;
    const isFar = Math.hypot(event.clientX - press.event.clientX, event.clientY - press.event.clientY) > this.TAP_PIXELS;
    if (isFar && !press.hasTravelled && press.isMovable) this.handlers?.grab(press.spot.name ?? "");
    press.hasTravelled ||= isFar;
    if (!press.hasTravelled || !press.isMovable) return;
    const number = this.pieces.findIndex((piece) => piece.square === press.spot.name);
    const { x, y } = this.stage.placeAt(event);
    layer("pieces").children[number]?.classList.add("dragged");
    this.putPiece(number, x - 0.5, y - 0.5);
  },

  /** Ends a press with no effect. */
  endPress() {
    if (this.press?.hasTravelled) this.showPieces(this.pieces);
    this.press = null;
  },

  /** @param {PointerEvent} event */
  release(event) {
    if (this.press?.event.pointerId !== event.pointerId) return;
    const { spot, isMovable, hasTravelled } = this.press;
    const end = this.spotAt(event);
    const isDrop = hasTravelled && isMovable && end && end !== spot;
    // A piece that is dropped on a target stays there until the server has answered.
    if (isDrop && this.squares.get(end.name ?? "")?.place.classList.contains("target")) this.press = null;
    this.endPress();
    if (isDrop) this.handlers?.drop(spot.name ?? "", end);
    else if (!hasTravelled || (!isMovable && end === spot && this.stage.isFitted)) this.handlers?.tap(spot);
  },

  /**
   * Goes to the next place in a direction, over any gap, or else to the nearest one that lies that way.
   * @param {Spot} from
   * @param {number[]} way
   */
  focusBeside(from, [right, down]) {
    /** @param {Spot} spot */
    const cost = ({ x, y }) => {
      const ahead = (x - from.x) * right + (y - from.y) * down;
      return ahead > 0 ? ahead + 1000 * Math.abs((x - from.x) * down + (y - from.y) * right) : Infinity;
    };
    const [place, spot] = [...this.spots].reduce((best, each) => (cost(each[1]) < cost(best[1]) ? each : best));
    if (cost(spot) === Infinity || !(place instanceof SVGElement)) return;
    place.focus({ preventScroll: true });
    this.stage.reveal(spot.x * this.side, spot.y * this.side);
  },

  /** @param {KeyboardEvent} event */
  takeKey(event) {
    /** @type {Record<string, number[]>} */
    const ways = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
    const spot = event.target instanceof Element && this.spots.get(event.target);
    if (event.key === "Enter" || event.key === " ") event.target?.dispatchEvent(new MouseEvent("click", { bubbles: true }));
    else if (spot && ways[event.key]) this.focusBeside(spot, ways[event.key]);
    else return;
    event.preventDefault();
  },

  /** @param {SurfaceHandlers} handlers */
  listen(handlers) {
    this.handlers = handlers;
    const { stage } = this;
    stage.mayPan = () => !stage.isFitted && (!this.press || (this.press.hasTravelled && !this.press.isMovable));
    // Until the board is zoomed, the wheel scrolls the page.
    stage.mayZoom = (event) => event.ctrlKey || !stage.isFitted;
    stage.svg.addEventListener("pointerdown", (event) => this.startPress(event));
    addEventListener("pointermove", (event) => this.follow(event));
    addEventListener("pointerup", (event) => this.release(event));
    addEventListener("pointercancel", () => this.endPress());
    stage.svg.addEventListener("keydown", (event) => this.takeKey(event));
    // A click that no pointer made comes from a key, or from a screen reader.
    stage.svg.addEventListener("click", (event) => {
      const spot = event.target instanceof Element && this.spots.get(event.target);
      if (spot && event.detail === 0) this.handlers?.tap(spot);
    });
    byId("frame").addEventListener("focusin", ({ target }) => {
      if (!(target instanceof Element) || !this.spots.has(target)) return;
      layer("places").querySelector('[tabindex="0"]')?.setAttribute("tabindex", "-1");
      target.setAttribute("tabindex", "0");
    });
  },
};
