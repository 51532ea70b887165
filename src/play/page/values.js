// The values of the mover's options.

/** @param {Rating} rating */
const valueWords = ({ answer, depth }) => (depth === null ? answer : `${answer} in ${depth}`);

/** @param {Rating} rating */
const valueLetters = ({ answer, depth }) => ({ win: `W${depth}`, loss: `L${depth}`, draw: "=", undecided: "~", unknown: "?" })[answer];

/** @param {string | null} stop */
const whyUnknown = (stop) => `A ? is a value that was not found: ${stop ?? "out of time"}. A smaller depth is quicker.`;

/**
 * @param {Rating} rating
 * @param {string | null} stop
 */
function valueMark(rating, stop) {
  const mark = element("span", `value ${rating.answer}`, valueLetters(rating));
  mark.title = rating.answer === "unknown" ? whyUnknown(stop) : valueWords(rating);
  return mark;
}

/**
 * A button for a turn. While it is pointed at, the board shows the turn's arrows, if the turn starts there.
 * @param {string} key
 * @param {string[]} steps
 * @param {StepNode | null} start
 * @param {() => unknown} action
 */
function turnButton(key, steps, start, action) {
  const made = button("turn", key, () => act(action), steps.join(" "));
  /** @type {(step: string, number: number) => LegalStep} */
  const arrow = (step, number) => [endsOf(step)[0], endsOf(step)[1], number + 1 < steps.length ? "move" : "push"];
  const show = () => session?.tree.shown === start && surface.point(steps.map(arrow));
  for (const type of ["pointerenter", "focus"]) made.addEventListener(type, show);
  for (const type of ["pointerleave", "blur"]) made.addEventListener(type, () => session?.drawMarks());
  return made;
}

const chosenDepth = () => Number(select("depth").value);

const values = {
  /** @type {Options | null} */
  options: null,
  errand: new Errand(),

  forget() {
    this.errand.end();
    this.options = null;
    redraw(byId("options"), []);
    byId("values-note").textContent = "";
  },

  async refresh() {
    this.forget();
    const game = session;
    game?.drawMarks();
    if (!game || !input("show-values").checked || game.busy || game.view.result || editor.isOn) return;
    const isPlacing = game.view.inHand.length > 0;
    byId("values-note").textContent = isPlacing ? "Solving the set-ups. The first time, that can take minutes…" : "Working out the values…";
    const signal = this.errand.start();
    try {
      const options = await ask("options", { line: game.tree.lineTo(game.tree.shown), depth: chosenDepth() }, signal);
      if (signal.aborted) return;
      this.options = options;
      this.draw(game, options);
      game.drawMarks();
    } catch (error) {
      if (!signal.aborted) byId("values-note").textContent = `${wordsOf(error)}.`;
    }
  },

  /**
   * The best value of some steps.
   * @param {LegalStep[]} steps
   */
  best(steps) {
    const known = steps.flatMap((step) => this.options?.steps[stepName(step)] ?? []);
    return known.length ? known.reduce((best, rating) => (rating.rank < best.rank ? rating : best)) : null;
  },

  /**
   * @param {Session} game
   * @param {Options} options
   */
  draw(game, { groups, exact, stop }) {
    const start = game.tree.shown;
    /** @param {string[]} steps */
    const offer = (steps) => turnButton(steps.join(), steps, start, () => game.tree.shown === start && game.playOut(async () => steps));
    const lists = groups.map(({ value, count, turns }, number) => {
      const summary = element("summary", "", valueMark(value, stop), `${capital(valueWords(value))}: ${counted(count, "turn")}`);
      const more = count > turns.length ? `and ${counted(count - turns.length, "more turn")}; pick up a piece to see them` : "";
      const list = element("details", "", summary, ...turns.map(offer), element("p", "faint", more));
      list.toggleAttribute("open", number === 0 && count < 8);
      return list;
    });
    redraw(byId("options"), lists);
    const source = exact ? "exact, as this game is solved" : `looking ${counted(chosenDepth(), "turn")} ahead`;
    byId("values-note").textContent = `For ${capital(game.view.mover)}, ${source}. ${stop ? whyUnknown(stop) : ""}`;
  },
};
