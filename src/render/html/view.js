// Zooming, panning, and coordinates that stay at the edges of the window.
"use strict";

const byId = (id) => document.getElementById(id);
const line = JSON.parse(byId("data").textContent);
const stage = byId("stage");

function shape(name, attributes, text = "") {
  const element = document.createElementNS(stage.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return element;
}

const keys = new Map();

// Runs an action for some keys, and for the button with this id if one is given.
function bind(id, names, action) {
  if (id) byId(id).addEventListener("click", action);
  for (const name of names) keys.set(name, action);
}

addEventListener("keydown", (event) => {
  const action = keys.get(event.key.toLowerCase());
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});

const view = (() => {
  const RULER = 30, LARGEST = 3, PAN = 80, ZOOM = 1.5;
  const { square, columns, rows, tags } = line;
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  // A point p of the drawing is at x + scale * p on the stage.
  let x = 0, y = 0, scale = 1, fitted = true, grip = null;

  function columnName(column) {
    const letter = String.fromCharCode(97 + (column % 26));
    return column < 26 ? letter : columnName(Math.floor(column / 26) - 1) + letter;
  }

  // The indices from `low` to `high` to label, so that labels are `room` pixels apart.
  function labelled(low, high, room) {
    let stride = 1;
    for (let i = 0; stride * square * scale < room; i++) stride *= [2, 2.5, 2][i % 3];
    const indices = [];
    for (let n = Math.ceil((low + 1) / stride) * stride; n <= high + 1; n += stride) indices.push(n - 1);
    return indices;
  }

  function drawRulers(width, height) {
    const side = square * scale, gap = side / 4;
    const across = Math.max(RULER, 8 * String(rows).length + 8);
    const left = Math.max(0, x - gap - across), top = Math.min(height - RULER, y + rows * side + gap);
    const parts = [];
    if (left === 0) parts.push(shape("rect", { width: across, height }));
    if (top === height - RULER) parts.push(shape("rect", { y: top, width, height: RULER }));
    const room = 8 * columnName(columns - 1).length + 8;
    for (const i of labelled(Math.max(0, (across - x) / side - 0.5), Math.min(columns - 1, (width - x) / side), room)) {
      parts.push(shape("text", { x: x + (i + 0.5) * side, y: top + RULER / 2 }, columnName(i)));
    }
    for (const i of labelled(Math.max(0, rows - 0.5 - (top - y) / side), Math.min(rows - 1, rows + y / side), 18)) {
      parts.push(shape("text", { x: left + across / 2, y: y + (rows - i - 0.5) * side }, i + 1));
    }
    byId("rulers").replaceChildren(...parts);
  }

  // Draws the view, keeping the board within reach of the stage's centre.
  function update() {
    const { width, height } = stage.getBoundingClientRect();
    x = clamp(x, width / 2 - columns * square * scale, width / 2);
    y = clamp(y, height / 2 - rows * square * scale, height / 2);
    byId("world").setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    byId("moves").setAttribute("stroke-width", Math.max(3, 2 / scale));
    byId("marks").querySelector(".tree")?.setAttribute("stroke-width", Math.max(14, 3 / scale));
    drawRulers(width, height);
  }

  // The scale that shows the whole board, with room round it for a falling piece and for the regions' names.
  function fittingScale() {
    const { width, height } = stage.getBoundingClientRect();
    const room = (pixels, squares) => Math.max(pixels - 2 * RULER, RULER) / ((squares + 2) * square);
    return Math.min(room(width, columns), room(height, rows + (2 * tags) / square), 2);
  }

  function centre(pointX, pointY) {
    const { width, height } = stage.getBoundingClientRect();
    [x, y] = [width / 2 - pointX * scale, height / 2 - pointY * scale];
    update();
  }

  function fit() {
    [scale, fitted] = [fittingScale(), true];
    centre((columns * square) / 2, (rows * square) / 2);
  }

  function pan(right, down) {
    [x, y, fitted] = [x + right, y + down, false];
    update();
  }

  // Zooms about the pointer of an event, or else about the stage's centre.
  function zoom(factor, event) {
    const box = stage.getBoundingClientRect();
    const [atX, atY] = event ? [event.clientX - box.x, event.clientY - box.y] : [box.width / 2, box.height / 2];
    const change = clamp(scale * factor, fittingScale() / 2, LARGEST) / scale;
    scale *= change;
    pan((atX - x) * (1 - change), (atY - y) * (1 - change));
  }

  // Brings the square with this top-left corner into sight.
  function reveal(cornerX, cornerY) {
    const { width, height } = stage.getBoundingClientRect();
    const seen = (at, length) => at >= RULER && at + square * scale <= length - RULER;
    if (seen(x + cornerX * scale, width) && seen(y + cornerY * scale, height)) return;
    centre(cornerX + square / 2, cornerY + square / 2);
  }

  function namePointed(event) {
    const box = stage.getBoundingClientRect();
    const column = Math.floor((event.clientX - box.x - x) / scale / square);
    const row = rows - Math.floor((event.clientY - box.y - y) / scale / square);
    const inside = column >= 0 && column < columns && row >= 1 && row <= rows;
    byId("pointed").textContent = inside ? columnName(column) + row : "";
  }

  stage.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    zoom(ZOOM ** (-pixels / 200), event);
  }, { passive: false });
  stage.addEventListener("pointerdown", (event) => (grip = event.button === 0 ? event : null));
  stage.addEventListener("pointermove", namePointed);
  addEventListener("pointermove", (event) => {
    if (grip?.pointerId !== event.pointerId) return;
    pan(event.clientX - grip.clientX, event.clientY - grip.clientY);
    grip = event;
  });
  for (const name of ["pointerup", "pointercancel"]) addEventListener(name, () => (grip = null));
  new ResizeObserver(() => (fitted ? fit() : update())).observe(stage.parentElement);

  bind("zoom-in", ["+", "="], () => zoom(ZOOM));
  bind("zoom-out", ["-"], () => zoom(1 / ZOOM));
  bind("fit", ["0"], fit);
  bind(null, ["w"], () => pan(0, PAN));
  bind(null, ["a"], () => pan(PAN, 0));
  bind(null, ["s"], () => pan(0, -PAN));
  bind(null, ["d"], () => pan(-PAN, 0));
  bind("toggle-marks", ["m"], () => {
    byId("toggle-marks").setAttribute("aria-pressed", !byId("marks").classList.toggle("hidden"));
  });
  byId("toggle-marks").hidden = byId("marks").childElementCount === 0;
  return { fit, reveal };
})();
