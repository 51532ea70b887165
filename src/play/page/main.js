// Wires the buttons, dialogs and keys, and starts the page.

const CHOICES = ["white", "black", "depth"];

/**
 * What each button does. These wait for the actions before them.
 * @type {Record<string, (game: Session) => unknown>}
 */
const ACTIONS = {
  new: () => files.newGame(),
  games: () => files.showGames(),
  restart: (game) => game.restart(),
  back: (game) => game.visit(game.tree.shown.parent),
  forward: (game) => game.visit(game.tree.next()),
  "back-turn": (game) => game.takeBack(),
  "engine-turn": (game) => game.askEngine(),
  "main-line": (game) => turnList.returnToMainLine(game),
  promote(game) {
    game.tree.end.promote();
    return game.visit(game.tree.shown);
  },
  review: (game) => void turnList.review(game),
  load: () => files.openText(),
  "set-up": (game) => (editor.isOn ? editor.play() : editor.open(game)),
  start: () => editor.play(),
  cancel: () => editor.cancel(),
  undo: () => editor.undo(),
  clear: () => editor.change({ change: "clear" }),
  blank: () => editor.blank(),
};

/**
 * These act at once, and need no server.
 * @type {Record<string, () => unknown>}
 */
const INSTANT_ACTIONS = {
  open: () => files.showOpening(""),
  save: () => session && files.showSaving(session),
  help: () => dialog("rules").showModal(),
  "zoom-in": () => surface.stage.zoomIn(),
  "zoom-out": () => surface.stage.zoomOut(),
  fit: () => surface.stage.fit(),
};

/** @param {(game: Session) => unknown} action */
const actOnGame = (action) => act(() => session && action(session));

/** @param {Event} event */
const isTyping = ({ target }) =>
  target instanceof Element && target.closest("textarea, input:not([type=checkbox]), dialog")?.checkVisibility();

/** @param {KeyboardEvent} event */
function takeKey(event) {
  const key = event.key.toLowerCase();
  if (isTyping(event) || event.altKey) return;
  const isCommand = event.ctrlKey || event.metaKey;
  // Firefox may send no paste to a page without a field. The box takes the focus, and so gets the browser's own paste.
  if (isCommand && key === "v") files.showOpening("");
  if (isCommand && !"zy".includes(key)) return;
  /** @type {Record<string, string>} */
  const buttons = editor.isOn
    ? { z: "undo" }
    : { z: event.shiftKey ? "back-turn" : "back", y: "forward", v: "show-values", e: "engine-turn" };
  const id = { ...buttons, "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", 0: "fit" }[key];
  if (key === "escape" && !editor.isOn) actOnGame((game) => game.hold(null));
  if (!id) return;
  event.preventDefault();
  byId(id).click();
}

function rememberChoices() {
  tabStore.write("choices", { selected: CHOICES.map((id) => select(id).value), showsValues: input("show-values").checked });
}

function listenToChoices() {
  for (const side of /** @type {const} */ (["white", "black"])) {
    select(side).append(...Object.entries(PLAYERS).map(([value, { name }]) => new Option(name, value)));
    const change = (/** @type {Session} */ game) => {
      if (game.view.mover !== side) return;
      game.rest();
      game.draw();
      // On an earlier turn, the engine waits to be asked.
      if (game.tree.next()) values.refresh();
      else game.goOn();
    };
    select(side).addEventListener("change", () => actOnGame(change));
  }
  const { selected = ["person", "medium", "2"], showsValues = false } = tabStore.read("choices") ?? {};
  CHOICES.forEach((id, number) => (select(id).value = selected[number]));
  input("show-values").checked = showsValues;
  for (const id of ["depth", "show-values"]) byId(id).addEventListener("change", () => values.refresh());
  for (const id of [...CHOICES, "show-values"]) byId(id).addEventListener("change", rememberChoices);
}

for (const [id, action] of Object.entries(ACTIONS)) byId(id).addEventListener("click", () => actOnGame(action));
for (const [id, action] of Object.entries(INSTANT_ACTIONS)) byId(id).addEventListener("click", action);
byId("file").addEventListener("change", () => act(() => files.openFile()));
byId("pasted").addEventListener("input", () => files.doubt(null, ""));
addEventListener("keydown", takeKey);
addEventListener("paste", (event) => {
  if (isTyping(event)) return;
  // This paste comes from a menu. The box is about to get the focus, and would get the text a second time.
  event.preventDefault();
  files.showOpening(event.clipboardData?.getData("text") ?? "");
});
addEventListener("beforeunload", (event) => {
  if (session && files.hasUnsentChanges(session.tree)) event.preventDefault();
});

surface.listen({
  tap: (spot) => (editor.isOn ? editor.editAt(spot) : actOnGame((game) => game.touch(spot.name ?? ""))),
  grab: (from) =>
    actOnGame((game) => {
      game.chosen = from;
      game.drawMarks();
    }),
  drop: (from, to) => actOnGame((game) => game.touch(to.name ?? "", from)),
  edge: (square, side) => editor.editAt(square, side),
});
editor.listen();
listenToChoices();
act(() => files.resume());
