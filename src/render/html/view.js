// The keys and buttons that zoom and pan.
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

const view = new Stage(stage);
view.show(line);
view.onChange = (scale) => {
  byId("moves").setAttribute("stroke-width", Math.max(3, 2 / scale));
  byId("marks").querySelector(".tree")?.setAttribute("stroke-width", Math.max(14, 3 / scale));
};
stage.addEventListener("pointermove", (event) => (byId("pointed").textContent = view.nameAt(event)));

bind("zoom-in", ["+", "="], () => view.zoomIn());
bind("zoom-out", ["-"], () => view.zoomOut());
bind("fit", ["0"], () => view.fit());
bind(null, ["w"], () => view.pan(0, 80));
bind(null, ["a"], () => view.pan(80, 0));
bind(null, ["s"], () => view.pan(0, -80));
bind(null, ["d"], () => view.pan(-80, 0));
bind("toggle-marks", ["m"], () => {
  byId("toggle-marks").setAttribute("aria-pressed", !byId("marks").classList.toggle("hidden"));
});
byId("toggle-marks").hidden = byId("marks").childElementCount === 0;
