// Setting up a position. The server makes each change, and gives back the new position's text.

const PIECE_NOTE = "Click a square to put the piece there, or to take it off again.";

const TOOLS = [
  { name: "White king", chip: "white", change: "tile", letter: "O", note: PIECE_NOTE },
  { name: "Black king", chip: "black", change: "tile", letter: "X", note: PIECE_NOTE },
  { name: "White pawn", chip: "white pawn", change: "tile", letter: "o", note: PIECE_NOTE },
  { name: "Black pawn", chip: "black pawn", change: "tile", letter: "x", note: PIECE_NOTE },
  { name: "Eraser", change: "tile", letter: ".", note: "Click a piece to take it off." },
  { name: "Anchor", change: "anchor", note: "Click a king. The other side then starts; with no anchor, White does." },
  { name: "Square", change: "square", note: "Click a square to remove it, or a place beside the board to add one." },
  { name: "Rail", change: "rail", note: "Click an edge of the board to add a rail, or to remove it." },
];

const setup = {
  isOn: false,
  tool: TOOLS[0],
  // The game from before, which goes on if nothing is changed.
  before: null,
  // Changes are made one after another, each on the result of the last.
  pending: Promise.resolve(),

  mode() {
    return !this.isOn ? "play" : this.tool.change === "rail" ? "rails" : "squares";
  },

  turn(isOn) {
    this.isOn = isOn;
    document.body.classList.toggle("setting-up", isOn);
    byId("set-up").ariaPressed = isOn;
  },

  async toggle() {
    await this.pending;
    if (this.isOn) {
      this.turn(false);
      return game.go(this.before ?? game.line);
    }
    // It starts from the position on the board, unless a piece has fallen.
    const { position } = await ask("save", { line: game.line });
    const start = game.view.pieces.every(({ square }) => square) ? position : game.line.start;
    this.before = game.line;
    this.turn(true);
    await game.start({ start, steps: [] });
  },

  change(edit) {
    const change = async () => {
      const changed = await ask("edit", { start: game.line.start, edit });
      this.before = null;
      await game.start(changed);
    };
    this.pending = this.pending.then(change).catch(complain);
  },

  at({ x, y }) {
    const { change, letter } = this.tool;
    if (change !== "rail") this.change({ change, letter, x, y });
  },

  pick(tool) {
    this.tool = tool;
    TOOLS.forEach((each, number) => (byId("tools").children[number].ariaPressed = each === tool));
    byId("tool-note").textContent = tool.note;
    if (game.view) game.draw();
  },

  listen() {
    const button = (tool) => {
      const made = element("button", "", ...(tool.chip ? [element("span", `chip ${tool.chip}`)] : []), tool.name);
      return Object.assign(made, { id: `tool-${tool.name.toLowerCase().replace(" ", "-")}`, onclick: () => this.pick(tool) });
    };
    byId("tools").append(...TOOLS.map(button));
    this.pick(TOOLS[0]);
    byId("set-up").onclick = byId("start").onclick = () => this.toggle().catch(complain);
    byId("clear").onclick = () => this.change({ change: "clear" });
    byId("limit").onchange = () => this.change({ change: "moves", limit: byId("limit").value });
  },
};
