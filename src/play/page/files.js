// Opening and saving, and the history of games that the server keeps.

const files = {
  /** The text that the history has of each game. @type {WeakMap<GameTree, string>} */
  kept: new WeakMap(),
  /** Games are sent one after another. @type {Promise<void>} */
  sending: Promise.resolve(),
  /** A game whose notes are being shown, before it replaces the one on the board. @type {LoadedGame | null} */
  doubtful: null,

  /**
   * A game goes into the history once it differs from how it began.
   * @param {GameTree} tree
   */
  begin(tree) {
    this.kept.set(tree, tree.toText());
    tabStore.write("game", { text: tree.toText(), entry: tree.entry });
  },

  /** @param {GameTree} tree */
  keep(tree) {
    tabStore.write("game", { text: tree.toText(), entry: tree.entry, isUnsent: true });
    const send = async () => {
      const text = tree.toText();
      if (this.kept.get(tree) !== text) tree.entry = await ask("keep", { entry: tree.entry, text });
      this.kept.set(tree, text);
      if (session?.tree === tree) tabStore.write("game", { text: tree.toText(), entry: tree.entry, isUnsent: tree.toText() !== text });
    };
    this.sending = this.sending.then(send).catch((error) => say(`The game is not in the history yet. ${wordsOf(error)}`));
    return this.sending;
  },

  /** @param {GameTree} tree */
  hasUnsentChanges(tree) {
    return this.kept.get(tree) !== tree.toText();
  },

  /** Shows this tab's game again after a reload, or else the game that the server offers. */
  async resume() {
    const saved = tabStore.read("game");
    const drafts = tabStore.read("drafts");
    /** @type {LoadedGame} */
    const loaded = saved ? { ...(await ask("load", { text: saved.text })), entry: saved.entry } : await ask("first");
    const game = await beginGame(loaded);
    say(saved ? "" : loaded.notes.join("\n"));
    if (saved?.isUnsent) this.keepAnew(game.tree);
    if (drafts?.length) await editor.resume(drafts);
  },

  /** @param {GameTree} tree */
  keepAnew(tree) {
    this.kept.delete(tree);
    return this.keep(tree);
  },

  /**
   * Replaces the game on the board, but not before the history has it.
   * @param {LoadedGame} loaded
   */
  async startAnother(loaded) {
    const old = session?.tree;
    if (old && !old.entry && old.root.children.length) this.kept.delete(old);
    if (old) await this.keep(old);
    if (old && this.hasUnsentChanges(old)) throw new Error("This game could not be put in the history, so it stays. Save it first.");
    const game = await beginGame(loaded);
    if (!loaded.entry && !loaded.placing) this.keepAnew(game.tree);
    if (old?.entry && old.entry.id !== loaded.entry?.id) say("The game that was here is under Games.");
    return game;
  },

  async newGame() {
    const game = await this.startAnother(await ask("new"));
    game.goOn();
  },

  /** @param {string} text */
  showOpening(text) {
    textArea("pasted").value = text;
    this.doubt(null, "");
    if (!dialog("opening").open) dialog("opening").showModal();
  },

  /**
   * @param {LoadedGame | null} loaded
   * @param {string} words
   */
  doubt(loaded, words) {
    this.doubtful = loaded;
    byId("open-error").textContent = words;
    byId("load").textContent = loaded ? "Open anyway" : "Open";
  },

  /**
   * A game that comes with notes is opened only at the second asking.
   * @param {() => Promise<LoadedGame>} read
   */
  async open(read) {
    try {
      const loaded = this.doubtful ?? (await read());
      if (loaded.notes.length && loaded !== this.doubtful) return this.doubt(loaded, loaded.notes.join("\n"));
      await this.startAnother(loaded);
      dialog("opening").close();
    } catch (error) {
      this.doubt(null, error instanceof Error ? error.message : String(error));
    }
  },

  openText() {
    return this.open(() => ask("load", { text: textArea("pasted").value }));
  },

  openFile() {
    const file = input("file").files?.[0];
    this.doubt(null, "");
    return file && this.open(() => post("open", file)).then(() => (input("file").value = ""));
  },

  /**
   * It needs no server.
   * @param {Session} game
   */
  showSaving({ tree, view }) {
    for (const [name, text] of [["game", tree.toText()], ["position", editor.isOn ? editor.text : view.position]]) {
      const link = byId(`download-${name}`, HTMLAnchorElement);
      URL.revokeObjectURL(link.href);
      link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
      textArea(`saved-${name}`).value = text;
    }
    byId("position-heading").textContent = editor.isOn ? "The position that is being set up" : "The position, as this turn began";
    dialog("saving").showModal();
  },

  async showGames() {
    await this.sending;
    /** @type {GameList} */
    const { games, folder } = await ask("games");
    const rows = games.map(({ id, seconds, summary }) => {
      const open = async () => {
        dialog("games-list").close();
        if (id !== session?.tree.entry?.id) await this.startAnother(await ask("game", { id }));
      };
      const time = new Date(1000 * seconds).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
      const isShown = id === session?.tree.entry?.id;
      return button("", id, () => act(open), summary, element("span", "faint", isShown ? "on the board" : time));
    });
    redraw(byId("game-rows"), rows);
    byId("games-note").textContent = `${games.length ? "" : "There is no game yet. "}Each game is a file in ${folder}`;
    dialog("games-list").showModal();
  },
};
