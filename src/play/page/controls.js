// Wires the buttons, dialogs and keys, and starts the page.

const CHOICES = ["white", "black", "depth"];

// Keeps the game over a reload. A browser that forbids storage only loses that.
function remember() {
  const choices = CHOICES.map((id) => byId(id).value);
  try {
    sessionStorage.setItem(api, JSON.stringify({ line: game.line, choices, values: byId("show-values").checked }));
  } catch {}
}

function recall() {
  try {
    const { line, choices, values } = JSON.parse(sessionStorage.getItem(api));
    CHOICES.forEach((id, number) => (byId(id).value = choices[number]));
    byId("show-values").checked = values;
    return line;
  } catch {}
}

async function openGame(text) {
  const loaded = await ask("load", { text });
  // A saved game is for looking at: the engine does not play on by itself.
  if (loaded.steps.length) byId("white").value = byId("black").value = "person";
  setup.turn(false);
  byId("opening").close();
  await game.start(loaded);
  if (loaded.notes.length) byId("message").textContent = loaded.notes.join("\n");
}

async function showFiles() {
  const files = await ask("save", { line: game.line });
  for (const [name, text] of Object.entries(files)) {
    URL.revokeObjectURL(byId(`download-${name}`).href);
    byId(`download-${name}`).href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
    byId(`saved-${name}`).value = text;
  }
  byId("saving").showModal();
}

const clicks = {
  restart: () => (setup.turn(false), game.go({ ...game.line, steps: [], shown: 0 })),
  back: () => game.jump(game.line.shown - 1),
  forward: () => game.jump(game.line.shown + 1),
  "back-turn": () => game.takeBack(),
  "engine-turn": () => game.think(),
  review: () => advice.reviewGame(),
  open: () => ((byId("open-error").textContent = ""), byId("opening").showModal()),
  load: () => openGame(byId("pasted").value).catch((error) => (byId("open-error").textContent = error.message)),
  save: () => showFiles().catch(complain),
  help: () => byId("rules").showModal(),
};
for (const [id, onclick] of Object.entries(clicks)) byId(id).onclick = onclick;
for (const button of document.querySelectorAll(".close")) button.onclick = () => button.closest("dialog").close();

byId("file").onchange = async ({ target }) => {
  const bytes = new Uint8Array(await target.files[0].arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2)] ?? "utf-8";
  byId("pasted").value = new TextDecoder(encoding).decode(bytes);
  target.value = "";
  clicks.load();
};

const isTyping = (event) => event.target.closest?.("textarea, select, input:not([type=checkbox]), dialog");

addEventListener("paste", (event) => {
  if (isTyping(event)) return;
  byId("pasted").value = event.clipboardData.getData("text");
  clicks.open();
});

addEventListener("keydown", (event) => {
  if (isTyping(event) || event.ctrlKey || event.metaKey || event.altKey || setup.isOn || !game.view) return;
  if (event.key === "Escape") game.hold(null);
  const id = { z: event.shiftKey ? "back-turn" : "back", y: "forward", v: "show-values", e: "engine-turn" }[event.key.toLowerCase()];
  if (id) byId(id).click();
});

for (const side of ["white", "black"]) {
  byId(side).append(...Object.entries(PLAYERS).map(([value, { name }]) => new Option(name, value)));
}
byId("black").value = "medium";
for (const id of [...CHOICES, "show-values"]) {
  // Values are not worked out during the engine's turn, so that turn need not start again.
  byId(id).onchange = () => (game.busy && id !== game.view.mover ? remember() : game.go());
}

board.onPlace = (spot) => (setup.isOn ? setup.at(spot) : game.choose(spot.name));
board.onGrab = (spot) => game.hold(spot.name);
board.onEdge = (edge) => setup.change({ change: "rail", ...edge });
board.listen();
setup.listen();
const recalled = recall();
(recalled ? game.go(recalled) : openGame(null)).catch(complain);
