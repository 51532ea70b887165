//! What the page draws. Places are counted from the top left.

use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::game::{Game, TrackedPiece, step_names};
use crate::game::{Board, Colour, Direction, Edge, Kind, Square, Step, distinct_turns};
use crate::runtime::Budget;

/// How long to search for a turn when asking whether the mover is stuck. If time runs out, the game goes on.
const STUCK_SEARCH: Duration = Duration::from_millis(500);

/// The board of `shown`, and the list of the turns of `whole`, which starts with the same steps.
pub(super) fn view(shown: &Game, whole: &Game) -> Json {
    let board = shown.position.board();
    let result = result(shown);
    let unfinished = whole.moves.iter().map(Step::to_string).collect_vec();
    let turns = whole.turns.iter().map(step_names).chain(Some(unfinished).filter(|steps| !steps.is_empty()));
    let players = std::iter::successors(Some(whole.start.position.mover()), |player| Some(player.other()));
    json!({
        "width": board.width(),
        "height": board.height(),
        "columns": (0..board.width()).map(|column| Square::new(column, 0).column_name()).collect_vec(),
        "squares": board.squares().map(|at| square(board, at)).collect_vec(),
        "pieces": shown.pieces.iter().map(|tracked| piece(shown, tracked)).collect_vec(),
        "comments": shown.start.comments,
        "limit": shown.start.move_limit(),
        "mover": name(shown.position.mover()),
        "movesMade": shown.moves.len(),
        "movesLeft": shown.moves_left(),
        "legal": if result.is_some() { Vec::new() } else { legal_steps(shown) },
        "result": result.map(|(winner, cause)| json!({"winner": name(winner), "cause": cause})),
        "turns": turns.zip(players).map(|(steps, player)| json!({"player": name(player), "steps": steps})).collect_vec(),
    })
}

fn name(colour: Colour) -> String {
    colour.to_string().to_lowercase()
}

fn square(board: &Board, at: Square) -> Json {
    let sides = |edge| {
        let sides = Direction::ALL.into_iter().filter(|&side| board.edge(at, side) == Some(edge));
        sides.map(|side| side.to_string()).collect_vec()
    };
    let (x, y) = (at.column(), board.height() - 1 - at.row());
    json!({"name": at.to_string(), "x": x, "y": y, "rails": sides(Edge::Rail), "open": sides(Edge::Open)})
}

fn piece(game: &Game, tracked: &TrackedPiece) -> Json {
    let board = game.position.board();
    let square = tracked.square().filter(|&square| board.contains(square));
    json!({
        "colour": name(tracked.piece.colour),
        "kind": if tracked.piece.kind == Kind::King { "king" } else { "pawn" },
        "x": tracked.column,
        "y": i64::from(board.height()) - 1 - tracked.row,
        "square": square.map(|square| square.to_string()),
        "anchored": square.is_some() && square == game.position.anchor(),
    })
}

fn legal_steps(game: &Game) -> Vec<Json> {
    let moves = game.legal_moves().into_iter().map(|step| (step, "move"));
    let pushes = game.position.legal_pushes().map(|(step, _)| (step, "push"));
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
        && (position.pushers().next().is_none()
            || distinct_turns(position, game.moves_left(), &budget).next().is_none());
    is_stuck.then(|| (mover.other(), format!("{mover} has no push that keeps their pieces on the board")))
}
