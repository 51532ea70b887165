//! A line of play, as the JSON that the page's script reads. Places are in the drawing's units.

use itertools::Itertools;
use serde::Serialize;

use crate::game::{Board, Tile};
use crate::render::drawing::arrows;
use crate::render::drawing::geometry::{Point, SQUARE};
use crate::render::scene::{Action, Replayed, Scene};
use crate::render::stage::Size;

/// How far from the moved piece's centre its arrow stops.
const CLEARANCE: i64 = 21;

#[derive(Serialize)]
pub(super) struct Line {
    #[serde(flatten)]
    size: Size,
    opening: String,
    turns: Vec<Turn>,
}

#[derive(Serialize)]
struct Turn {
    mover: String,
    outcome: String,
    /// The moves, and last the push.
    steps: Vec<Step>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fallen: Option<Placed>,
}

#[derive(Serialize)]
struct Step {
    text: String,
    /// Path data for a move, or the transform for a push.
    arrow: String,
    changes: Vec<Placed>,
}

/// A tile's top-left corner and its letter.
#[derive(Serialize)]
struct Placed(i64, i64, char);

impl Line {
    pub(super) fn of(scene: &Scene) -> Self {
        let board = scene.start.board();
        Self {
            size: Size::of(board, &scene.marks),
            opening: scene.opening(),
            turns: scene.turns.iter().map(|turn| Turn::of(board, turn)).collect(),
        }
    }
}

impl Turn {
    fn of(board: &Board, turn: &Replayed) -> Self {
        let placed = |corner: Point, tile: Tile| Placed(corner.x, corner.y, tile.letter());
        let step = |action: &Action, arrow| Step {
            text: action.step.to_string(),
            arrow,
            changes: action
                .changes
                .iter()
                .map(|&(at, tile)| placed(Point::corner(board, at), tile))
                .collect(),
        };
        let moves = turn.moves.iter().map(|action| {
            let points = arrows::move_points(board, &action.route, 0, CLEARANCE);
            step(action, format!("M{}", points.iter().join(" ")))
        });
        Self {
            mover: turn.mover.to_string(),
            outcome: turn.outcome(),
            steps: moves.chain([step(&turn.push, arrows::push_transform(board, turn.push.step))]).collect(),
            fallen: turn.fall.map(|fall| {
                placed(
                    Point::corner(board, fall.square).moved(fall.direction, SQUARE),
                    Tile::Piece(fall.piece),
                )
            }),
        }
    }
}
