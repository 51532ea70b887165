// The game in play: what is on the board, a person's steps, and the engine's.

/**
 * Who can play a side, and the depth to which the engine looks. With none, it does its best.
 * @type {Record<string, {name: string, depth?: number | null}>}
 */
const PLAYERS = {
  person: { name: "Person" },
  easy: { name: "Engine, easy", depth: 1 },
  medium: { name: "Engine, medium", depth: 2 },
  strong: { name: "Engine, strongest", depth: null },
};

/** Milliseconds between the steps of a turn that plays itself. */
const PAUSE = matchMedia("(prefers-reduced-motion: reduce)").matches ? 120 : 420;

const pause = () => new Promise((done) => setTimeout(done, PAUSE));

/** @param {Side} side */
const isPerson = (side) => select(side).value === "person";

/** @param {LegalStep} step */
const stepName = ([from, to, kind]) => (kind === "place" ? from + to : `${from}-${to}`);

/**
 * The squares of a step, or the letter and the square of a piece that is placed.
 * @param {string} step
 */
const endsOf = (step) => (step.includes("-") ? step.split("-") : [step[0], step.slice(1)]);

class Session {
  /** The square whose piece is held, or the letter of the piece to place. @type {string | null} */
  chosen = null;
  /** @type {"thinking" | "playing" | null} */
  busy = null;
  /** The turn that is being found, or that plays itself. */
  errand = new Errand();

  /**
   * @param {GameTree} tree
   * @param {View} view What the tree's shown node leads to.
   */
  constructor(tree, view) {
    this.tree = tree;
    this.view = view;
    this.chosen = view.inHand[0]?.letter ?? null;
  }

  /**
   * @param {StepNode} node
   * @param {View} view
   */
  arrive(node, view) {
    if (this.tree.placing && !view.inHand.length && !node.step.includes("-")) node.placed = view.position;
    this.tree.goTo(node);
    this.view = view;
    this.chosen = (view.inHand.find(({ letter }) => letter === this.chosen) ?? view.inHand[0])?.letter ?? null;
    say("");
    values.forget();
    this.draw();
    files.keep(this.tree);
  }

  /**
   * Shows another node. The engine stops, and waits to be asked.
   * @param {StepNode | null | undefined} node
   */
  async visit(node) {
    if (!node) return;
    this.rest();
    this.arrive(node, await ask("view", { line: this.tree.lineTo(node) }));
    values.refresh();
  }

  rest() {
    this.errand.end();
    this.busy = null;
  }

  /**
   * Makes a step. One that is new opens a variation, and one that was made before follows its line.
   * @param {string} step
   */
  async advance(step) {
    const line = this.tree.lineTo(this.tree.shown);
    /** @type {View} */
    const view = await ask("view", { line: { ...line, steps: [...line.steps, step] } });
    this.arrive(this.tree.shown.child(step, view.isBetweenTurns), view);
  }

  /** After a turn or a step: the engine answers if it is to move, with its old answer if it has one. */
  goOn() {
    const { view, tree } = this;
    if (view.result || isPerson(view.mover) || !view.isBetweenTurns) return values.refresh();
    const known = tree.end.path().slice(tree.shown.path().length).find((node) => node.endsTurn);
    return known ? this.playOut(async () => known.turnSteps()) : this.think();
  }

  think() {
    const { depth } = PLAYERS[select(this.view.mover).value];
    const question = { line: this.tree.lineTo(this.tree.shown), depth, seed: Math.floor(Math.random() * 2 ** 32) };
    this.playOut(async (signal) => (await Promise.all([ask("reply", question, signal), pause()]))[0].steps);
  }

  /** Lets the engine play the present turn, from its start. */
  async askEngine() {
    if (this.busy) return;
    if (this.view.result) return say("The game is over.");
    if (!this.view.isBetweenTurns) await this.visit(this.tree.shown.turnStart());
    values.forget();
    this.think();
  }

  /**
   * Plays steps one at a time. It runs beside the player's own actions, any of which may end it.
   * @param {(signal: AbortSignal) => Promise<string[]>} findSteps
   */
  playOut(findSteps) {
    const signal = this.errand.start();
    this.busy = "thinking";
    this.draw();
    const play = async () => {
      const steps = await findSteps(signal);
      for (const [number, step] of steps.entries()) {
        if (number > 0) await pause();
        await act(() => (signal.aborted ? undefined : this.playStep(step, number + 1 === steps.length)));
      }
    };
    play().catch((error) => signal.aborted || this.fail(error));
  }

  /**
   * @param {string} step
   * @param {boolean} isLast
   */
  async playStep(step, isLast) {
    this.busy = isLast ? null : "playing";
    try {
      await this.advance(step);
      if (isLast) this.goOn();
    } catch (error) {
      this.fail(error);
    }
  }

  /** @param {unknown} error */
  fail(error) {
    this.rest();
    this.draw();
    complain(error);
  }

  /** Goes back to where a person last began a turn. */
  takeBack() {
    const turns = turnsOf(this.tree.shown.path());
    return this.visit((turns.findLast((_, number) => isPerson(this.tree.playerOf(number))) ?? turns.at(-1))?.[0].parent);
  }

  /** Goes back to the start. The game so far stays as a line of the tree. */
  async restart() {
    await this.visit(this.tree.root);
    if (!isPerson(this.view.mover) && !this.view.result) this.think();
  }

  /** @param {string | null} chosen */
  hold(chosen) {
    this.chosen = chosen ?? this.view.inHand[0]?.letter ?? null;
    this.draw();
  }

  /**
   * A tap on a square, or the end of a drag.
   * @param {string} square
   * @param {string | null} from
   */
  async touch(square, from = this.chosen) {
    const { legal, result, mover, pieces, inHand } = this.view;
    if (this.busy) return say(`Wait a moment: ${capital(mover)} is ${this.busy}.`);
    if (result) return say("The game is over. Take a turn back, or start a new game.");
    const step = legal.find(([start, end]) => start === from && end === square);
    const piece = pieces.find((each) => each.square === square);
    if (step) return this.make(step);
    if (inHand.length && piece?.colour === mover) return this.lift(piece);
    say("");
    if (square === from) return this.hold(null);
    if (!inHand.length && legal.some(([start]) => start === square)) return this.hold(square);
    // The server refuses the step, and says which rule it breaks.
    if (from) return this.advance(inHand.length ? from + square : `${from}-${square}`).finally(() => this.draw());
    if (!piece) return say(`${square} is empty. Choose one of ${capital(mover)}'s pieces first.`);
    if (piece.colour !== mover) return say(`That is a ${piece.name}, and it is ${capital(mover)}'s turn.`);
    if (this.view.movesLeft !== 0) return say(`The ${piece.name} on ${square} has no empty square beside it, and no push.`);
    return say(piece.name.endsWith("pawn") ? "No move is left, and only a king can push." : "No move is left, and this king has no push.");
  }

  /** @param {LegalStep} step */
  async make(step) {
    if (step[2] === "drop") {
      this.draw();
      const warning = dialog("dropping");
      warning.returnValue = "";
      warning.showModal();
      await new Promise((done) => warning.addEventListener("close", done, { once: true }));
      if (warning.returnValue !== "push") return;
    }
    await this.advance(stepName(step)).finally(() => this.draw());
    this.goOn();
  }

  /**
   * Takes up a piece that has just been placed.
   * @param {Piece} piece
   */
  async lift(piece) {
    const others = this.tree.shown.turnSteps().filter((step) => step !== piece.letter + piece.square);
    await this.visit(this.tree.shown.turnStart());
    for (const step of others) await this.advance(step);
    this.hold(piece.letter);
    values.refresh();
  }

  draw() {
    if (editor.isOn) return;
    const { tree, view } = this;
    surface.showBoard(tree.board, "play");
    surface.showPieces(view.pieces);
    surface.ring(tree.shown.parent ? endsOf(tree.shown.step)[1] : undefined);
    this.drawMarks();
    this.drawHand();
    byId("mover").className = `chip ${view.result?.winner ?? view.mover}`;
    byId("prompt").textContent = this.prompt();
    byId("status").className = this.busy ?? (view.result ? "over" : "");
    byId("comments").textContent = tree.board.comments.join("\n");
    for (const id of ["back", "back-turn", "restart"]) enable(id, tree.shown !== tree.root);
    enable("forward", Boolean(tree.next()));
    enable("engine-turn", !view.result && !this.busy);
    turnList.draw(this);
  }

  drawHand() {
    /** @param {View["inHand"][number]} piece */
    const offer = ({ letter, name, count }) => {
      const made = button("", letter, () => act(() => this.hold(letter)), element("span", `chip ${name}`), counted(count, name));
      made.ariaPressed = String(letter === this.chosen);
      return made;
    };
    redraw(byId("hand"), this.busy ? [] : this.view.inHand.map(offer));
  }

  prompt() {
    const { result, mover, movesLeft, isBetweenTurns, legal, inHand } = this.view;
    const player = capital(mover);
    if (result) return `${capital(result.winner)} wins: ${result.cause}`;
    if (this.busy) return `${player} is ${inHand.length ? "placing" : this.busy}…`;
    if (!isPerson(mover) && isBetweenTurns) return `${player} is next. Press Engine's turn, or play it yourself.`;
    if (inHand.length) return `${player}: place your pieces on the marked squares`;
    if (legal.length === 0) return `${player} has no push from here. Take a step back.`;
    if (movesLeft === 0) return `${player} must push`;
    if (movesLeft === "unlimited") return `${player}: any number of moves, then a push`;
    return `${player}: up to ${counted(movesLeft, isBetweenTurns ? "move" : "more move")}, then a push`;
  }

  drawMarks() {
    if (editor.isOn) return;
    const legal = this.busy ? [] : this.view.legal;
    const targets = legal.filter(([from]) => from === this.chosen);
    const movable = [...new Set(legal.filter((step) => step[2] !== "place").map(([from]) => from))];
    const pushes = targets.filter(([, , kind]) => kind === "push" || kind === "drop");
    const badges = this.chosen
      ? targets.map((step) => ({ square: step[1], rating: values.best([step]), isCentred: !pushes.includes(step) }))
      : movable.map((square) => ({ square, rating: values.best(legal.filter(([from]) => from === square)), isCentred: false }));
    const recent = this.tree.shown.turnSteps().flatMap(endsOf);
    surface.mark({ movable, target: targets.map(([, to]) => to), chosen: [this.chosen], recent }, badges);
    surface.point(pushes);
  }
}

/** The game of this tab, once it has been loaded. @type {Session | null} */
let session = null;

/**
 * Puts a game on the board. The one that was there is in the history.
 * @param {LoadedGame} loaded
 */
async function beginGame(loaded) {
  const tree = new GameTree(loaded);
  const view = await ask("view", { line: tree.lineTo(tree.shown) });
  session?.rest();
  session = new Session(tree, view);
  editor.close();
  turnList.forgetReview();
  values.forget();
  say("");
  session.draw();
  files.begin(tree);
  values.refresh();
  return session;
}
