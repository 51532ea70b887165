// The server's answers. `view.rs`, `record.rs` and `adviser.rs` write them.

type Side = "white" | "black";

/** A place, from the top left of the board. One that is off the board has no name. */
interface Spot { x: number; y: number; name?: string }

interface BoardSquare extends Spot { name: string; rails: string[]; open: string[] }

interface Board {
  drawing: { definitions: string; tiles: string; marks: string };
  size: StageSize;
  squares: BoardSquare[];
  comments: string[];
  limit: number | "unlimited";
}

interface HistoryEntry { id: string; revision: string }

interface LoadedGame {
  start: string;
  placing: boolean;
  firstMover: Side;
  /** The first position of the main line, once its pieces are placed. */
  placed: string;
  board: Board;
  lines: { turns: string[][]; isComplete: boolean }[];
  shown: [line: number, steps: number] | null;
  notes: string[];
  entry?: HistoryEntry;
  shift?: [right: number, down: number];
}

interface Piece { letter: string; name: string; colour: Side; x: number; y: number; square: string | null }

/** A `drop` is a push that drops one's own piece. A `place` starts at a piece's letter. */
type LegalStep = [from: string, to: string, kind: "move" | "push" | "drop" | "place"];

interface View {
  pieces: Piece[];
  inHand: { letter: string; name: string; count: number }[];
  mover: Side;
  isBetweenTurns: boolean;
  movesLeft: number | "unlimited";
  legal: LegalStep[];
  result: { winner: Side; cause: string } | null;
  /** The position in which the turn began, as a file. */
  position: string;
}

interface Rating { answer: "win" | "loss" | "draw" | "undecided" | "unknown"; depth: number | null }

interface Options {
  exact: boolean;
  groups: { value: Rating; count: number; turns: string[][] }[];
  steps: Record<string, Rating & { rank: number }>;
  stop: string | null;
}

interface Review {
  review: { turns: (Rating & { best: Rating & { turn: string | null } })[] };
  remarks: (string | null)[];
  reach: string;
  stop: string | null;
}

interface GameList { games: { id: string; seconds: number; summary: string }[]; folder: string }
