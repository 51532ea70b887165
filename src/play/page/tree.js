// A game as a tree of steps, and the file that it is saved as. The first child of a node continues the main line.

class StepNode {
  /** @type {StepNode[]} */
  children = [];
  /** If this step ends the placing: the position that it leads to, as a file. */
  placed = "";

  /**
   * @param {StepNode | null} parent
   * @param {string} step
   * @param {boolean} endsTurn
   */
  constructor(parent, step, endsTurn) {
    this.parent = parent;
    this.step = step;
    this.endsTurn = endsTurn;
  }

  /** The nodes from the first step to this one. */
  path() {
    const nodes = [];
    for (let node = /** @type {StepNode} */ (this); node.parent; node = node.parent) nodes.push(node);
    return nodes.reverse();
  }

  /** The end of the line that goes on by first children. */
  leaf() {
    let node = /** @type {StepNode} */ (this);
    while (node.children.length) node = node.children[0];
    return node;
  }

  /** The node after which the present turn began. It is this one, if this ends a turn. */
  turnStart() {
    let node = /** @type {StepNode} */ (this);
    while (!node.endsTurn && node.parent) node = node.parent;
    return node;
  }

  /**
   * The nodes that end the next turn.
   * @returns {StepNode[]}
   */
  turnEnds() {
    return this.children.flatMap((child) => (child.endsTurn ? [child] : child.turnEnds()));
  }

  /** The steps of its turn, up to this one. */
  turnSteps() {
    const before = this.parent?.turnStart().path().length ?? 0;
    return this.path().slice(before).map((node) => node.step);
  }

  /**
   * The child for a step, which is added if need be. Moves that were taken back before any push make way for it.
   * @param {string} step
   * @param {boolean} endsTurn
   */
  child(step, endsTurn) {
    const known = this.children.find((child) => child.step === step);
    if (known) return known;
    const added = new StepNode(this, step, endsTurn);
    this.children = [...this.children.filter((child) => child.endsTurn || child.turnEnds().length), added];
    return added;
  }

  isOnMainLine() {
    return this.path().every((node) => node.parent?.children[0] === node);
  }

  promote() {
    for (const node of this.path()) node.parent?.children.sort((a, b) => Number(b === node) - Number(a === node));
  }
}

/**
 * Splits a path into turns. The last may be unfinished.
 * @param {StepNode[]} path
 */
function turnsOf(path) {
  /** @type {StepNode[][]} */
  const turns = [];
  for (const node of path) {
    if (node.parent?.endsTurn) turns.push([]);
    turns[turns.length - 1].push(node);
  }
  return turns;
}

class GameTree {
  static TURNS_ON_A_LINE = 4;

  root = new StepNode(null, "", true);

  /** @param {LoadedGame} loaded */
  constructor(loaded) {
    this.start = loaded.start;
    this.placing = loaded.placing;
    this.firstMover = loaded.firstMover;
    this.board = loaded.board;
    this.entry = loaded.entry;
    const ends = loaded.lines.map((line) => this.add(line.turns, line.isComplete));
    const placings = turnsOf(ends[0].path()).slice(0, 2);
    if (this.placing && placings.length === 2) placings[1][placings[1].length - 1].placed = loaded.placed;
    const [line, steps] = loaded.shown ?? [0, Infinity];
    const path = [this.root, ...(ends[line] ?? ends[0]).path()];
    /** The node that is on the board. */
    this.shown = path[Math.min(steps, path.length - 1)];
    /** The end of the line that is being looked at. */
    this.end = path[path.length - 1].leaf();
  }

  /**
   * @param {string[][]} turns
   * @param {boolean} isComplete
   */
  add(turns, isComplete) {
    let node = this.root;
    turns.forEach((steps, number) => {
      const ends = isComplete || number + 1 < turns.length;
      steps.forEach((step, place) => (node = node.child(step, ends && place + 1 === steps.length)));
    });
    return node;
  }

  /** @param {StepNode} node */
  goTo(node) {
    const line = this.end.path();
    const isWhole = line.every((each) => each.parent?.children.includes(each));
    if (!isWhole || (node !== this.root && !line.includes(node))) this.end = node;
    this.end = this.end.leaf();
    this.shown = node;
  }

  /** The node after the one that is shown, on the line that is being looked at. */
  next() {
    return this.end.path().find((node) => node.parent === this.shown);
  }

  /**
   * @param {number} turn From 0.
   * @returns {Side}
   */
  playerOf(turn) {
    return (turn % 2 === 0) === (this.firstMover === "white") ? "white" : "black";
  }

  /**
   * What the server needs to replay the game up to a node.
   * @param {StepNode} node
   */
  lineTo(node) {
    return { start: this.start, placing: this.placing, steps: node.path().map((each) => each.step) };
  }

  /** The ends of all lines, the main one first. */
  leaves() {
    const leaves = [];
    for (const pending = [this.root]; pending.length; ) {
      const node = /** @type {StepNode} */ (pending.pop());
      if (node.children.length) pending.push(...[...node.children].reverse());
      else leaves.push(node);
    }
    return leaves;
  }

  /** The saved game. Its board and `turns:` are those of the main line, which is all that other commands read. */
  toText() {
    /** @param {StepNode[][]} turns */
    const words = (turns) => turns.map((turn) => turn.map((node) => node.step).join(",")).join(" ");
    const leaves = this.leaves();
    const finished = leaves[0].turnStart();
    const turns = turnsOf(finished.path());
    const placings = turns.splice(0, this.placing ? 2 : 0);
    const comments = this.placing ? [`placing: ${words(placings)}`.trim()] : [];
    while (turns.length) comments.push(`turns: ${words(turns.splice(0, GameTree.TURNS_ON_A_LINE))}`);
    // An unfinished turn of the main line is saved as its first variation.
    const lines = finished === leaves[0] ? leaves : [finished, ...leaves];
    comments.push(...lines.slice(1).map((leaf) => `variation: ${words(turnsOf(leaf.path()))}`));
    if (this.shown !== finished) comments.push(`shown: ${lines.indexOf(this.end)} ${this.shown.path().length}`);
    const board = placings[1]?.at(-1)?.placed || this.start;
    return comments.map((comment) => `; ${comment}\n`).join("") + board;
  }
}
