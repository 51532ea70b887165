//! What the page draws. Places are counted from the top left.

use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::game::{Game, TrackedPiece};
use crate::format::Instance;
use crate::game::{Board, Colour, Direction, Edge, Square, Step, Tile, distinct_turns};
use crate::render::stage;
use crate::runtime::Budget;

/// How long to search for a turn when asking whether the mover is stuck. If time runs out, the game goes on.
const STUCK_SEARCH: Duration = Duration::from_millis(500);

/// What stays the same throughout a game.
pub(super) fn board(start: &Instance) -> Json {
    let board = start.position.board();
    json!({
        "drawing": stage::Drawing::of(&start.position.with_pieces(std::iter::empty(), None), &start.marks),
        "size": stage::Size::of(board, &start.marks),
        "squares": board.squares().map(|at| square(board, at)).collect_vec(),
        "comments": start.comments,
        "limit": start.move_limit(),
    })
}

pub(super) fn view(game: &Game) -> Json {
    let result = result(game);
    let in_hand = game.in_hand().map(|piece| {
        let count = game.to_place.iter().filter(|&&other| other == piece).count();
        json!({"letter": Tile::Piece(piece).letter(), "name": piece.to_string(), "count": count})
    });
    json!({
        "pieces": game.pieces.iter().map(|tracked| piece(game, tracked)).collect_vec(),
        "inHand": in_hand.collect_vec(),
        "mover": name(game.mover()),
        "isBetweenTurns": game.is_between_turns(),
        "movesLeft": game.moves_left(),
        "legal": if result.is_some() { Vec::new() } else { legal_steps(game) },
        "result": result.map(|(winner, cause)| json!({"winner": name(winner), "cause": cause})),
        "position": game.turn_start.to_string(),
    })
}

pub(super) fn name(colour: Colour) -> String {
    colour.to_string().to_lowercase()
}

fn square(board: &Board, at: Square) -> Json {
    let sides = |edge| {
        let sides = Direction::ALL.into_iter().filter(|&side| board.edge(at, side) == Some(edge));
        sides.map(|side| side.to_string()).collect_vec()
    };
    let y = board.height() - 1 - at.row();
    json!({"name": at.to_string(), "x": at.column(), "y": y, "rails": sides(Edge::Rail), "open": sides(Edge::Open)})
}

fn piece(game: &Game, tracked: &TrackedPiece) -> Json {
    let board = game.position.board();
    let square = tracked.square().filter(|&square| board.contains(square));
    let tile = square.map_or(Tile::Piece(tracked.piece), |square| game.position.tile(square));
    let anchored = if matches!(tile, Tile::Anchored(_)) { "anchored " } else { "" };
    json!({
        "letter": tile.letter(),
        "name": format!("{anchored}{}", tracked.piece),
        "colour": name(tracked.piece.colour),
        "x": tracked.column,
        "y": i64::from(board.height()) - 1 - tracked.row,
        "square": square.map(|square| square.to_string()),
    })
}

/// Each is where it starts, where it ends, and its kind. Placing a piece starts at the piece's letter.
fn legal_steps(game: &Game) -> Vec<Json> {
    if !game.to_place.is_empty() {
        let placings = game.in_hand().cartesian_product(game.free_area());
        return placings
            .map(|(piece, to)| json!([Tile::Piece(piece).letter(), to.to_string(), "place"]))
            .collect();
    }
    let opponent = Some(game.mover().other());
    let moves = game.legal_moves().into_iter().map(|step| (step, "move"));
    let pushes = game
        .position
        .legal_pushes()
        .map(|(step, played)| (step, if played.winner() == opponent { "drop" } else { "push" }));
    let entry = |(step, kind): (Step, &str)| json!([step.from.to_string(), step.to.to_string(), kind]);
    moves.chain(pushes).map(entry).collect()
}

/// The winner, and why.
fn result(game: &Game) -> Option<(Colour, String)> {
    let position = &game.position;
    let mover = game.position.mover();
    if let Some(winner) = game.turn_start.winner() {
        return Some((winner, format!("a {} piece has fallen off", name(winner.other()))));
    }
    let budget = Budget::default().with_timeout(STUCK_SEARCH);
    let is_stuck = game.moves.is_empty()
        && game.to_place.is_empty()
        && (position.pushers().next().is_none()
            || distinct_turns(position, game.moves_left(), &budget).next().is_none());
    is_stuck.then(|| (mover.other(), format!("{mover} has no push that keeps their pieces on the board")))
}
