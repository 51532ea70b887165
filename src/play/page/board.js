// Draws what the server describes, and reports what the player points at. It knows no rule.

const byId = (id) => document.getElementById(id);

// Text goes in as text nodes, never as markup.
function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  made.className = classes;
  made.append(...children);
  return made;
}

function placed(thing, x, y) {
  thing.classList.add("placed");
  thing.style.setProperty("--x", x);
  thing.style.setProperty("--y", y);
  return thing;
}

const board = {
  // In pixels: the bounds on a square's side, and how far a pointer goes before a click becomes a drag.
  LEAST_UNIT: 24,
  MOST_UNIT: 112,
  DRAG: 6,
  // In squares: the room around the board in play, where a fallen piece shows.
  MARGIN: 0.6,
  view: null,
  shape: "",
  buttons: new Map(),
  squares: new Map(),
  unit: 0,
  margin: 0,
  drag: null,
  // Set by the rest of the page.
  onPlace() {},
  onGrab() {},
  onEdge() {},

  // `mode` is "play", "squares" to offer the places around the board, or "rails" to offer its edges.
  draw(view, mode) {
    const shape = JSON.stringify([view.squares, mode]);
    const isNew = shape !== this.shape;
    Object.assign(this, { view, shape, margin: mode === "play" ? this.MARGIN : 1.05 });
    if (isNew) this.drawSquares(view, mode);
    const layer = byId("pieces");
    // While setting up, a piece's number says nothing of which piece it was before.
    if (isNew || mode !== "play" || layer.children.length !== view.pieces.length) {
      layer.replaceChildren(...view.pieces.map(() => element("div", "")));
    }
    const standing = new Map(view.pieces.map((piece) => [piece.square, piece]));
    view.pieces.forEach((piece, number) => {
      const state = piece.square === null ? "fallen" : piece.anchored ? "anchored" : "";
      layer.children[number].className = `piece ${piece.colour} ${piece.kind} ${state}`;
      // A fallen piece stays in sight, tipped over the edge.
      const near = (at, size) => Math.min(Math.max(at, -0.72), size - 0.28);
      placed(layer.children[number], near(piece.x, view.width), near(piece.y, view.height));
    });
    for (const [name, { button }] of this.squares) {
      const piece = standing.get(name);
      const content = piece ? `${piece.anchored ? "anchored " : ""}${piece.colour} ${piece.kind}` : "empty";
      button.setAttribute("aria-label", `${name}, ${content}`);
    }
  },

  drawSquares(view, mode) {
    const had = byId("board").contains(document.activeElement) && document.activeElement.dataset.place;
    const known = new Map(view.squares.map((square) => [`${square.x},${square.y}`, square]));
    const ring = mode === "squares" ? 1 : 0;
    this.buttons.clear();
    this.squares.clear();
    for (let y = -ring; y < view.height + ring; y++) {
      for (let x = -ring; x < view.width + ring; x++) {
        const square = known.get(`${x},${y}`);
        if (!square && !ring) continue;
        const button = placed(element("button", square ? "place" : "place ghost"), x, y);
        Object.assign(button, { tabIndex: -1, ariaLabel: "off the board", spot: { x, y, name: square?.name } });
        Object.assign(button.dataset, { place: `${x},${y}`, square: square?.name ?? "" });
        this.buttons.set(`${x},${y}`, button);
        if (square) this.squares.set(square.name, { x, y, button });
      }
    }
    const edges = view.squares.flatMap(({ x, y, name, rails, open }) =>
      [...rails, ...(mode === "rails" ? open : [])].map((side) => {
        const edge = element(mode === "rails" ? "button" : "div", `edge ${side} ${rails.includes(side) ? "rail" : ""}`);
        edge.dataset.place = edge.ariaLabel = `${name} ${side}`;
        edge.onclick = () => this.onEdge({ x, y, side });
        return placed(edge, x, y);
      }),
    );
    const labels = view.columns.map((name, x) => placed(element("div", "label", name), x, view.height - 0.12));
    for (let y = 0; y < view.height; y++) labels.push(placed(element("div", "label", view.height - y), -0.88, y));
    byId("places").replaceChildren(...this.buttons.values());
    byId("edges").replaceChildren(...edges);
    byId("labels").replaceChildren(...labels);
    byId("arrows").setAttribute("viewBox", `0 0 ${view.width} ${view.height}`);
    this.fit();
    const again = [...this.buttons.values(), ...edges].find((button) => button.dataset.place === had);
    (again ?? this.buttons.values().next().value).tabIndex = 0;
    again?.focus();
  },

  fit() {
    const { width, height } = this.view;
    const across = byId("stage").offsetWidth / (width + 2 * this.margin);
    const down = Math.max(innerHeight - 260, innerHeight * 0.6) / (height + 2 * this.margin);
    this.unit = Math.floor(Math.max(Math.min(across, down, this.MOST_UNIT), this.LEAST_UNIT));
    const style = { "--unit": `${this.unit}px`, "--width": width, "--height": height, "--margin": this.margin };
    // The pieces are not to slide to their new places.
    byId("board").classList.add("still");
    for (const [name, value] of Object.entries(style)) byId("board").style.setProperty(name, value);
    byId("pieces").getBoundingClientRect();
    byId("board").classList.remove("still");
  },

  // `classes` has a list of squares for each class, and each badge is a square, classes and content.
  mark(classes, badges) {
    for (const [name, squares] of Object.entries(classes)) {
      const marked = new Set(squares);
      for (const [square, { button }] of this.squares) button.classList.toggle(name, marked.has(square));
    }
    const badge = ([square, classes, ...content]) => {
      const { x, y } = this.squares.get(square);
      return placed(element("div", `badge ${classes}`, ...content), x, y);
    };
    byId("badges").replaceChildren(...badges.map(badge));
  },

  // Each arrow is two squares, and "move" or "push".
  point(arrows) {
    const arrow = ([start, end, kind]) => {
      const [from, to] = [start, end].map((name) => this.squares.get(name));
      const length = Math.hypot(to.x - from.x, to.y - from.y);
      const degrees = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
      const path = document.createElementNS(byId("arrows").namespaceURI, "path");
      path.setAttribute("d", `M.2 -.06H${length - 0.36}V-.19L${length - 0.06} 0 ${length - 0.36} .19V.06H.2z`);
      path.setAttribute("transform", `translate(${from.x + 0.5} ${from.y + 0.5}) rotate(${degrees})`);
      path.setAttribute("class", kind);
      return path;
    };
    byId("arrows").replaceChildren(...arrows.map(arrow));
  },

  // The next place in a direction, over any gap, or else the nearest one that lies that way.
  focusBeside({ x, y }, right, down) {
    const cost = ({ spot }) => {
      const [ahead, aside] = [(spot.x - x) * right + (spot.y - y) * down, (spot.x - x) * down + (spot.y - y) * right];
      return ahead > 0 ? ahead + 1000 * Math.abs(aside) : Infinity;
    };
    const next = [...this.buttons.values()].reduce((best, button) => (cost(button) < cost(best) ? button : best));
    if (cost(next) < Infinity) next.focus();
  },

  follow(event) {
    const drag = this.drag;
    const [right, down] = [event.clientX - drag.x, event.clientY - drag.y];
    if (!drag.piece && Math.hypot(right, down) > this.DRAG) {
      this.onGrab(drag.spot);
      drag.piece = byId("pieces").children[this.view.pieces.findIndex((piece) => piece.square === drag.spot.name)];
      drag.piece?.classList.add("dragged");
    }
    if (drag.piece) placed(drag.piece, drag.spot.x + right / this.unit, drag.spot.y + down / this.unit);
  },

  release(event) {
    const { piece, spot } = this.drag;
    this.drag = null;
    if (!piece) return;
    const end = event.type === "pointerup" && document.elementFromPoint(event.clientX, event.clientY)?.spot;
    const rest = end && this.squares.get(end.name)?.button.classList.contains("target") ? end : spot;
    piece.classList.remove("dragged");
    placed(piece, rest.x, rest.y);
    this.dragEnded = event.timeStamp;
    if (rest !== spot) this.onPlace(rest);
  },

  listen() {
    const places = byId("places");
    // The end of a drag also counts as a click, at the same instant.
    places.onclick = (event) => event.timeStamp !== this.dragEnded && event.target.spot && this.onPlace(event.target.spot);
    places.onpointerdown = ({ target, button, clientX: x, clientY: y }) => {
      if (button === 0 && target.classList.contains("movable")) this.drag = { spot: target.spot, x, y };
    };
    addEventListener("pointermove", (event) => this.drag && this.follow(event));
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, (event) => this.drag && this.release(event));
    places.addEventListener("focusin", ({ target }) => {
      for (const button of this.buttons.values()) button.tabIndex = button === target ? 0 : -1;
    });
    places.onkeydown = (event) => {
      const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
      if (!way) return;
      event.preventDefault();
      this.focusBeside(event.target.spot, ...way);
    };
    addEventListener("resize", () => this.view && this.fit());
  },
};
