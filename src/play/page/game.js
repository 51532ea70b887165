// The game: a first position and a list of steps. The server says what they lead to, and which steps are legal.

const api = `/${location.pathname.split("/")[1]}/api`;

async function ask(question, fields) {
  const request = { method: "POST", body: JSON.stringify({ ask: question, ...fields }) };
  const response = await fetch(api, request).catch(() => {
    throw new Error("The server does not answer. Is pushfight play still running?");
  });
  if (response.ok) return response.json();
  throw new Error(response.status === 400 ? (await response.json()).error : await response.text());
}

const capital = (text) => text[0].toUpperCase() + text.slice(1);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const complain = (error) => (byId("message").textContent = capital(error.message));

// Who can play a side, and the depth to which the engine looks. With none, it does its best.
const PLAYERS = {
  person: { name: "Person" },
  easy: { name: "Engine, easy", depth: 1 },
  medium: { name: "Engine, medium", depth: 2 },
  strong: { name: "Engine, strongest", depth: null },
};

const game = {
  // Milliseconds between the steps of a turn that plays itself.
  PAUSE: matchMedia("(prefers-reduced-motion: reduce)").matches ? 120 : 420,
  // Steps after `shown` have been taken back, and can be made again.
  line: { start: "", steps: [], shown: 0 },
  view: null,
  chosen: null,
  // While a turn is being found or plays itself: "thinking" or "playing".
  busy: null,
  // Counts changes, so that an answer to an earlier question is dropped.
  epoch: 0,
  drawnEpoch: 0,

  // Shows a line, and says whether it is still the latest once it has been drawn.
  async show(line, busy = null) {
    const epoch = ++this.epoch;
    try {
      const view = await ask("view", { line });
      if (epoch !== this.epoch) return false;
      if (line.start !== this.line.start || `${line.steps}` !== `${this.line.steps}`) advice.forgetReview();
      Object.assign(this, { line, view, busy, chosen: null, drawnEpoch: epoch });
      byId("message").textContent = "";
      advice.options = null;
    } catch (error) {
      if (epoch !== this.epoch) return false;
      Object.assign(this, { busy: null, drawnEpoch: epoch });
      if (this.view) this.draw();
      complain(error);
      return false;
    }
    this.draw();
    remember();
    return true;
  },

  // Shows a line, and starts what comes next: the engine's turn, or the values of a person's.
  async go(line = this.line) {
    if (!(await this.show(line)) || setup.isOn || this.view.result) return;
    const isEnginesTurn = !this.isPerson(this.view.mover) && line.shown === line.steps.length;
    isEnginesTurn ? this.think() : advice.refresh();
  },

  start: ({ start, steps }) => game.go({ start, steps, shown: steps.length }),
  isPerson: (colour) => byId(colour).value === "person",

  get canStep() {
    return !this.busy && !setup.isOn && this.epoch === this.drawnEpoch;
  },

  // The line with one more step. What was taken back is kept if this is how it went on.
  withStep(step, { start, steps, shown } = this.line, keep = true) {
    return { start, steps: keep && steps[shown] === step ? steps : [...steps.slice(0, shown), step], shown: shown + 1 };
  },

  // Against the engine, a person's step starts a new future, or the engine would not answer it.
  step(step) {
    return this.go(this.withStep(step, this.line, this.isPerson("white") && this.isPerson("black")));
  },

  async playOut(steps) {
    for (const step of steps.slice(0, -1)) {
      if (!(await this.show(this.withStep(step, this.line, false), "playing"))) return;
      const epoch = this.epoch;
      await new Promise((done) => setTimeout(done, this.PAUSE));
      if (epoch !== this.epoch) return;
    }
    await this.step(steps.at(-1));
  },

  async think() {
    const line = { ...this.line, shown: this.line.shown - this.view.movesMade };
    if (!(await this.show(line, "thinking"))) return;
    const [epoch, depth] = [this.epoch, PLAYERS[byId(this.view.mover).value].depth];
    try {
      const reply = ask("reply", { line, depth, seed: Math.floor(Math.random() * 2 ** 32) });
      const [{ steps }] = await Promise.all([reply, new Promise((done) => setTimeout(done, this.PAUSE))]);
      if (epoch === this.epoch) await this.playOut(steps);
    } catch (error) {
      if (epoch === this.epoch && (await this.show(line))) complain(error);
    }
  },

  // Each turn, with the number of steps before it and after it.
  spans() {
    let end = 0;
    return this.view.turns.map((turn) => ({ ...turn, begin: end, end: (end += turn.steps.length) }));
  },

  jump(shown) {
    if (shown >= 0 && shown <= this.line.steps.length) this.go({ ...this.line, shown });
  },

  // Back to where a person last began a turn.
  takeBack() {
    const begun = this.spans().filter(({ begin }) => begin < this.line.shown);
    const turn = begun.findLast(({ player }) => this.isPerson(player)) ?? begun.at(-1);
    if (turn) this.jump(turn.begin);
  },

  choose(square) {
    if (!this.canStep) return;
    const { legal } = this.view;
    if (legal.some(([from, to]) => from === this.chosen && to === square)) return this.step(`${this.chosen}-${square}`);
    this.hold(square !== this.chosen && legal.some(([from]) => from === square) ? square : null);
  },

  hold(square) {
    this.chosen = square;
    this.drawMarks();
  },

  draw() {
    const { view, line } = this;
    board.draw(view, setup.mode());
    this.drawMarks();
    byId("mover").className = `chip ${view.result && !setup.isOn ? view.result.winner : view.mover}`;
    byId("prompt").textContent = this.prompt();
    byId("status").className = this.busy ?? (view.result && !setup.isOn ? "over" : "");
    byId("comments").textContent = view.comments.join("\n");
    byId("limit").value = view.limit;
    byId("back").disabled = byId("back-turn").disabled = line.shown === 0;
    byId("forward").disabled = line.shown === line.steps.length;
    byId("engine-turn").disabled = Boolean(view.result || this.busy);
    advice.drawOptions();
    advice.drawHistory();
  },

  prompt() {
    const { result, mover, movesLeft, movesMade, legal } = this.view;
    const player = capital(mover);
    if (setup.isOn) return `Setting up. ${player} will start.`;
    if (result) return `${capital(result.winner)} wins: ${result.cause}`;
    if (this.busy) return `${player} is ${this.busy}…`;
    if (legal.length === 0) return `${player} has no push from here. Take a step back.`;
    if (movesLeft === 0) return `${player} must push`;
    if (movesLeft === "unlimited") return `${player}: any number of moves, then a push`;
    return `${player}: up to ${counted(movesLeft, movesMade ? "more move" : "move")}, then a push`;
  },

  drawMarks() {
    const legal = this.canStep ? this.view.legal : [];
    const targets = legal.filter(([from]) => from === this.chosen);
    const turn = this.spans().findLast(({ begin }) => begin < this.line.shown);
    const recent = setup.isOn ? [] : this.line.steps.slice(turn?.begin, this.line.shown);
    const movable = [...new Set(legal.map(([from]) => from))];
    const badges = this.chosen
      ? targets.map(([from, to, kind]) => [to, kind === "move" ? "move" : "corner", ...advice.badge([`${from}-${to}`])])
      : movable.map((square) => [square, "corner", ...advice.badge(advice.stepsFrom(square))]);
    const target = targets.map(([, to]) => to);
    board.mark({ movable, target, chosen: [this.chosen], recent: recent.flatMap((step) => step.split("-")) }, badges);
    board.point(targets.filter(([, , kind]) => kind !== "move").map(([from, to]) => [from, to, "push"]));
  },
};
