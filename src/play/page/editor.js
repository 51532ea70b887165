// Setting up a position. It works on a draft, so the game stays as it is until Play is pressed.

const PIECE_NOTE = "Click a square to put the piece there, or to take it off again.";

const TOOLS = [
  { name: "White king", chip: "white", change: "tile", letter: "O", note: PIECE_NOTE },
  { name: "Black king", chip: "black", change: "tile", letter: "X", note: PIECE_NOTE },
  { name: "White pawn", chip: "white pawn", change: "tile", letter: "o", note: PIECE_NOTE },
  { name: "Black pawn", chip: "black pawn", change: "tile", letter: "x", note: PIECE_NOTE },
  { name: "Eraser", change: "erase", note: "Click a piece to take it off." },
  { name: "Anchor", change: "anchor", note: "Click a king. The other side then starts; with no anchor, White does." },
  { name: "Square", change: "square", note: "Click a square to remove it, or a place beside the board to add one." },
  { name: "Rail", change: "rail", note: "Click an edge of the board to add a rail, or to remove it." },
];

const editor = {
  tool: TOOLS[0],
  /**
   * Each version of the draft, with how far its edit moved the squares. It is empty unless a position is being set up.
   * @type {{text: string, shift?: [number, number]}[]}
   */
  drafts: [],
  /** @type {LoadedGame | null} */
  loaded: null,

  get isOn() {
    return this.drafts.length > 0;
  },

  get text() {
    return this.drafts.at(-1)?.text ?? "";
  },

  /**
   * Starts from the position in which the turn began, or from the one before that if the game is over.
   * @param {Session} game
   */
  async open(game) {
    const { tree, view } = game;
    const isOver = view.pieces.some(({ square }) => !square) && tree.shown.parent;
    const text = isOver ? (await ask("view", { line: tree.lineTo(isOver) })).position : view.position;
    game.rest();
    values.forget();
    await this.resume([{ text: view.inHand.length ? tree.start : text }]);
  },

  /** @param {{text: string, shift?: [number, number]}[]} drafts */
  async resume(drafts) {
    await this.show(drafts, await ask("load", { text: drafts[drafts.length - 1].text }));
  },

  close() {
    const hadFocus = Boolean(document.activeElement?.closest(".when-setting-up"));
    this.drafts = [];
    this.remember();
    if (hadFocus) byId("set-up").focus();
  },

  remember() {
    tabStore.write("drafts", this.drafts.slice(-50));
    document.body.classList.toggle("setting-up", this.isOn);
    byId("set-up").ariaPressed = String(this.isOn);
  },

  /**
   * @param {{text: string, shift?: [number, number]}[]} drafts
   * @param {LoadedGame} loaded
   * @param {[number, number]} [shift]
   */
  async show(drafts, loaded, shift) {
    /** @type {View} */
    const view = await ask("view", { line: { start: loaded.start, steps: [] } });
    this.drafts = drafts;
    this.loaded = loaded;
    this.remember();
    surface.showBoard(loaded.board, this.mode(), shift);
    surface.showPieces(view.pieces);
    surface.mark({}, []);
    surface.point([]);
    surface.ring(undefined);
    byId("mover").className = `chip ${view.mover}`;
    byId("prompt").textContent = `Setting up. ${capital(view.mover)} will start.`;
    byId("status").className = "";
    byId("comments").textContent = loaded.board.comments.join("\n");
    if (!byId("limit-error").textContent) input("limit").value = String(loaded.board.limit);
    enable("undo", drafts.length > 1);
    say(loaded.notes.join("\n"));
  },

  /** @returns {SurfaceMode} */
  mode() {
    return this.tool.change === "rail" ? "rails" : "squares";
  },

  /** @param {{change: string} & Record<string, unknown>} edit */
  async change(edit) {
    /** @type {LoadedGame} */
    const loaded = await ask("edit", { start: this.text, edit });
    const shift = edit.change === "blank" ? undefined : loaded.shift;
    await this.show([...this.drafts, { text: loaded.start, shift }], loaded, shift);
  },

  /**
   * The place is kept relative to the screen, since an edit that is still under way may renumber the squares.
   * @param {Spot} spot
   * @param {string} [side]
   */
  editAt({ x, y }, side) {
    const { change, letter } = this.tool;
    const seen = this.drafts.length;
    if (change === "rail" && !side) return say("Click an edge of the board.");
    act(() => {
      /** @param {number} axis */
      const moved = (axis) => this.drafts.slice(seen).reduce((sum, { shift }) => sum + (shift?.[axis] ?? 0), 0);
      return this.isOn && this.change({ change, letter, side, x: x + moved(0), y: y + moved(1) });
    });
  },

  async undo() {
    if (this.drafts.length < 2) return;
    const { shift } = this.drafts[this.drafts.length - 1];
    const drafts = this.drafts.slice(0, -1);
    await this.show(drafts, await ask("load", { text: drafts[drafts.length - 1].text }), shift && [-shift[0], -shift[1]]);
  },

  /** Says whether the limit in its field is a good one, which the draft then has. */
  async takeLimit() {
    const limit = input("limit").value;
    try {
      byId("limit-error").textContent = "";
      if (limit !== String(this.loaded?.board.limit)) await this.change({ change: "moves", limit });
      return true;
    } catch (error) {
      byId("limit-error").textContent = wordsOf(error);
      return false;
    }
  },

  cancel() {
    byId("limit-error").textContent = "";
    this.close();
    say("");
    session?.draw();
    values.refresh();
  },

  /** Starts a game from the draft, unless nothing was changed. */
  async play() {
    if (!(await this.takeLimit())) return input("limit").focus();
    const isPlacing = input("place-first").checked;
    if (this.drafts.length === 1 && !isPlacing && !session?.view.inHand.length) return this.cancel();
    await files.startAnother(await ask(isPlacing ? "new" : "load", { text: this.text }));
  },

  /** @param {(typeof TOOLS)[number]} tool */
  pick(tool) {
    this.tool = tool;
    TOOLS.forEach((each, number) => (byId("tools").children[number].ariaPressed = String(each === tool)));
    byId("tool-note").textContent = tool.note;
    if (!this.isOn || !this.loaded) return;
    surface.showBoard(this.loaded.board, this.mode(), [0, 0]);
    surface.showPieces(surface.pieces);
  },

  listen() {
    for (const tool of TOOLS) {
      const chip = tool.chip ? [element("span", `chip ${tool.chip}`)] : [];
      const made = button("", tool.name, () => this.pick(tool), ...chip, tool.name);
      made.id = `tool-${tool.name.toLowerCase().replace(" ", "-")}`;
      byId("tools").append(made);
    }
    this.pick(TOOLS[0]);
    byId("limit").addEventListener("change", () => act(() => this.isOn && this.takeLimit()));
  },

  blank() {
    const [width, height] = ["blank-width", "blank-height"].map((id) => input(id).valueAsNumber);
    const isWhole = [width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= 10_000);
    return isWhole ? this.change({ change: "blank", width, height }) : say("A board's sides are whole numbers from 1.");
  },
};
