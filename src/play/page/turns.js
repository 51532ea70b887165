// The list of turns, with their variations and their review.

const turnList = {
  /**
   * What the reviews have said, by the node that ends each turn.
   * @type {Map<StepNode, {rated: Review["review"]["turns"][number], remark: string | null, stop: string | null}>}
   */
  reviewed: new Map(),
  errand: new Errand(),

  forgetReview() {
    this.errand.end();
    this.reviewed.clear();
    byId("review-note").textContent = "";
  },

  /**
   * Reviews the line that is being looked at. Play can go on meanwhile.
   * @param {Session} game
   */
  async review(game) {
    const { tree } = game;
    const end = tree.end.turnStart();
    const ends = end.path().filter((node) => node.endsTurn).slice(tree.placing ? 2 : 0);
    const note = byId("review-note");
    note.textContent = ends.length ? "Reviewing…" : "No turn has been played yet.";
    if (!ends.length) return;
    const signal = this.errand.start();
    try {
      /** @type {Review} */
      const { review, remarks, reach, stop } = await ask("review", { line: tree.lineTo(end), depth: chosenDepth() }, signal);
      ends.forEach((node, number) => this.reviewed.set(node, { rated: review.turns[number], remark: remarks[number], stop }));
      note.textContent = `${counted(remarks.filter(Boolean).length, "mistake")} found. ${reach} ${stop ? whyUnknown(stop) : ""}`;
      this.draw(game);
    } catch (error) {
      if (!signal.aborted) note.textContent = wordsOf(error);
    }
  },

  /** @param {Session} game */
  draw(game) {
    const { tree } = game;
    const shown = tree.shown.path().length;
    const list = byId("history");
    let steps = 0;
    const rows = turnsOf(tree.end.path()).map((turn, number) => {
      const begin = steps;
      steps += turn.length;
      return this.row(game, turn, number, begin >= shown ? "later" : steps >= shown ? "current" : "");
    });
    redraw(list, rows);
    const current = list.querySelector(".current");
    if (current instanceof HTMLElement) list.scrollTop = current.offsetTop - list.clientHeight / 2;
    byId("branch").hidden = tree.end.isOnMainLine();
  },

  /**
   * @param {Session} game
   * @param {StepNode[]} turn
   * @param {number} number From 0, with the placings.
   * @param {string} state
   */
  row(game, turn, number, state) {
    const start = turn[0].parent;
    const end = turn[turn.length - 1];
    /** @param {StepNode} node */
    const visiting = (node) => turnButton(`${number} ${node.turnSteps()}`, node.turnSteps(), start, () => game.visit(node));
    const played = number + 1 - (game.tree.placing ? 2 : 0);
    const name = element("span", "faint", played > 0 ? String(played) : "");
    const item = element("li", state, name, element("span", `chip ${game.tree.playerOf(number)}`), visiting(end));
    const { rated, remark, stop = null } = this.reviewed.get(end) ?? {};
    if (rated) item.append(valueMark(rated, stop));
    if (rated && remark) {
      const better = rated.best.turn?.split(",") ?? [];
      const play = turnButton(`${number} better`, better, start, async () => {
        await game.visit(start);
        if (better.length) game.playOut(async () => better);
      });
      play.textContent = capital(remark) + (better.length ? `. Play instead: ${better.join(" ")} (${valueWords(rated.best)})` : ".");
      play.classList.add("remark");
      item.append(play);
    }
    for (const other of start?.turnEnds().filter((node) => node !== end) ?? []) {
      const variation = visiting(other);
      variation.classList.add("variation");
      variation.prepend(other.isOnMainLine() ? "main line: " : "or ");
      item.append(variation);
    }
    return item;
  },

  /**
   * Goes to the turn of the main line at which this line leaves it.
   * @param {Session} game
   */
  returnToMainLine(game) {
    const first = game.tree.end.path().find((node) => node.parent?.children[0] !== node);
    const main = first?.parent?.leaf().path() ?? [];
    const rest = main.slice(first?.parent?.path().length);
    return game.visit(rest.find((node) => node.endsTurn) ?? rest.at(-1));
  },
};
