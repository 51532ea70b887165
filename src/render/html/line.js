// Stepping through the line. The first position is never redrawn: a changed square gets a tile laid over it.

const steps = [];
line.turns.forEach((turn, index) => {
  Object.assign(turn, { number: index + 1, start: steps.length, end: steps.length + turn.steps.length });
  for (const step of turn.steps) steps.push(Object.assign(step, { turn }));
});

// For each changed square, the tile over it and the letters that it has held, the latest last.
const changed = new Map();
let made = 0;

function apply([x, y, letter]) {
  const key = `${x} ${y}`;
  if (!changed.has(key)) changed.set(key, { tile: byId("changed").appendChild(shape("use", { x, y })), letters: [] });
  const { tile, letters } = changed.get(key);
  letters.push(letter);
  tile.setAttribute("href", `#tile-${letter}`);
}

function undo([x, y]) {
  const key = `${x} ${y}`;
  const { tile, letters } = changed.get(key);
  letters.pop();
  if (letters.length > 0) return tile.setAttribute("href", `#tile-${letters.at(-1)}`);
  tile.remove();
  changed.delete(key);
}

// Draws arrows for the steps of the turn that have been made, and the piece that fell.
function drawArrows(turn) {
  byId("moves").replaceChildren();
  byId("ending").replaceChildren();
  for (let index = turn.start; index < Math.min(made, turn.end - 1); index++) {
    byId("moves").append(shape("path", { d: steps[index].arrow }));
  }
  if (made < turn.end) return;
  byId("ending").append(shape("use", { href: "#push", transform: steps[made - 1].arrow }));
  if (!turn.fallen) return;
  const [x, y, letter] = turn.fallen;
  byId("ending").append(shape("use", { href: `#piece-${letter}`, x, y, opacity: 0.4 }));
}

function describe(turn) {
  const moves = turn.steps.length - 1;
  const doing = made === turn.end ? "pushed" : `made move ${made - turn.start} of ${moves}`;
  const progress = `Turn ${turn.number} of ${line.turns.length}: ${turn.mover} ${doing}.`;
  byId("progress").textContent = made === 0 ? "Start." : progress;
  byId("outcome").textContent = made === 0 ? line.opening : made === turn.end ? turn.outcome : "";
  byId("turn").replaceChildren();
  for (let index = turn.start; index < turn.end; index++) {
    const span = document.createElement("span");
    span.textContent = steps[index].text;
    span.classList.toggle("current", index === made - 1);
    span.addEventListener("click", () => goTo(index + 1));
    byId("turn").append(...(index > turn.start ? [",", span] : [span]));
  }
  byId("turn").querySelector(".current")?.scrollIntoView({ block: "nearest" });
}

// Shows the position after this many steps.
function goTo(target) {
  if (steps.length === 0) return;
  while (made < Math.min(target, steps.length)) steps[made++].changes.forEach(apply);
  while (made > Math.max(target, 0)) steps[--made].changes.forEach(undo);
  const { turn } = steps[Math.max(made - 1, 0)];
  drawArrows(turn);
  describe(turn);
  byId("slider").value = made;
  for (const id of ["first", "previous-turn", "previous-step"]) byId(id).disabled = made === 0;
  for (const id of ["last", "next-turn", "next-step"]) byId(id).disabled = made === steps.length;
  // A step's second change is the square that its piece arrives on.
  if (made > 0) view.reveal(...steps[made - 1].changes[1]);
}

bind("first", ["home"], () => goTo(0));
bind("previous-turn", ["arrowup", "pageup"], () => goTo(steps[made - 1]?.turn.start ?? 0));
bind("previous-step", ["arrowleft"], () => goTo(made - 1));
bind("next-step", ["arrowright"], () => goTo(made + 1));
bind("next-turn", ["arrowdown", "pagedown"], () => goTo(steps[made]?.turn.end ?? made));
bind("last", ["end"], () => goTo(steps.length));
byId("slider").max = steps.length;
byId("slider").addEventListener("input", (event) => goTo(Number(event.target.value)));
byId("stepping").hidden = byId("turn").hidden = steps.length === 0;
byId("outcome").textContent = line.opening;
goTo(0);
view.fit();
