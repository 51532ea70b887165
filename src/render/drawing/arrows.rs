//! Arrows for a turn: thin numbered ones for its moves, and a broad one for its push.

use std::io::{self, Write};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::geometry::{Point, SQUARE, Scale, text_width};
use crate::game::{Board, Position, Square, Step, Tile};
use crate::render::scene::{Action, Replayed};

const MOVE_COLOUR: &str = "#0b5cc4";

pub(crate) const NUMBER_FONT: i64 = 12;

/// Arrows that cross the same edge are moved diagonally by different distances from this list, so that they stay apart.
const SHIFTS: [i64; 3] = [0, 6, -6];

/// When several moves start from one square, the numbers after the first go at these offsets from its centre.
const NUMBER_OFFSETS: [(i64, i64); 4] = [(13, -13), (-13, 13), (13, 13), (-13, -13)];

/// Defines the marker `head` for moves, and `push`, which points right and is centred on the origin.
pub(crate) fn define(out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"<marker id="head" markerWidth="4" markerHeight="4" refX="1.5" refY="2" orient="auto">"#)?;
    writeln!(out, r#"<path d="M0 .2 3.6 2 0 3.8z" fill="{MOVE_COLOUR}" stroke="none"/></marker>"#)?;
    writeln!(out, r##"<path id="push" d="M-10-4.5H0V-11L12 0 0 11V4.5H-10z" fill="#d1242f" stroke="#fff"/>"##)
}

/// The attributes of a group of paths that are moves.
pub(crate) fn move_style(board: &Board) -> String {
    let stroke = format!(r#"stroke="{MOVE_COLOUR}" stroke-width="{}""#, thickness(board));
    format!(r#"fill="none" {stroke} stroke-linejoin="round" marker-end="url(#head)""#)
}

fn thickness(board: &Board) -> i64 {
    Scale::of(board).units(2).clamp(3, 7)
}

/// The points of a move's arrow. It is moved right and down by `shift`, and stops `clearance` before the centre of its
/// last square.
pub(crate) fn move_points(board: &Board, route: &[Square], shift: i64, clearance: i64) -> Vec<Point> {
    let mut points =
        route.iter().map(|&square| Point::centre(board, square).plus(shift, shift)).collect_vec();
    if let [.., before, last] = &mut points[..] {
        *last = last.towards(*before, clearance);
    }
    points
}

/// A move in a figure.
pub(crate) struct Arrow {
    pub(crate) points: Vec<Point>,
    /// The centre of its number.
    pub(crate) number: Point,
}

/// The arrows of a turn's moves, which keep clear of each other where they can.
pub(crate) fn of_moves(board: &Board, moves: &[Action]) -> Vec<Arrow> {
    let shifts = choose_shifts(board, moves);
    let numbers = number_places(board, moves, &shifts);
    let off_centre: FxHashSet<Square> = (moves.iter().zip(&numbers))
        .filter_map(|(action, &at)| Some(action.step.from).filter(|&from| at != Point::centre(board, from)))
        .collect();
    let arrow = |(action, shift, number): (&Action, i64, Point)| {
        // The head is twice as long as the line is thick, and stops clear of any number on its square.
        let clearance = 2 * thickness(board) + if off_centre.contains(&action.step.to) { 14 } else { 8 };
        Arrow { points: move_points(board, &action.route, shift, clearance), number }
    };
    itertools::izip!(moves, shifts, numbers).map(arrow).collect()
}

/// The points of a piece's whole path. If the piece passes a square twice, it keeps to the right, so that the way back
/// does not hide the way out.
pub(crate) fn path_points(board: &Board, path: &[Square]) -> Vec<Point> {
    let shift = if path.iter().all_unique() { 0 } else { SHIFTS[1] };
    let centres = path.iter().map(|&square| Point::centre(board, square)).collect_vec();
    let rightwards =
        |from: Point, to: Point| (shift * (from.y - to.y).signum(), shift * (to.x - from.x).signum());
    let sides = centres.iter().tuple_windows().map(|(&from, &to)| rightwards(from, to)).collect_vec();
    let mut points = Vec::new();
    for (place, centre) in centres.iter().enumerate() {
        let before = sides[place.saturating_sub(1)];
        let after = sides[place.min(sides.len() - 1)];
        let is_bend = before.0 * after.1 != before.1 * after.0;
        let offsets = if is_bend { [(before.0 + after.0, before.1 + after.1); 2] } else { [before, after] };
        points.extend(offsets.map(|(right, down)| centre.plus(right, down)));
    }
    points.dedup();
    points
}

/// Draws the paths of pieces, each with a dot at its start and a white rim.
pub(crate) fn draw_paths(board: &Board, paths: &[Vec<Square>], out: &mut dyn Write) -> io::Result<()> {
    paths.iter().try_for_each(|path| {
        let points = path_points(board, path);
        let (start, line) = (points[0], points.iter().join(" "));
        let width = thickness(board);
        writeln!(out, r##"<path d="M{line}" fill="none" stroke="#fff" stroke-width="{}"/>"##, width + 2)?;
        writeln!(out, r#"<path class="path" d="M{line}" {}/>"#, move_style(board))?;
        let Point { x, y } = start;
        writeln!(out, r##"<circle cx="{x}" cy="{y}" r="{}" fill="{MOVE_COLOUR}" stroke="#fff"/>"##, width + 2)
    })
}

/// The outline of a push's arrow, across the edge that the king crosses.
pub(crate) fn push_outline(board: &Board, push: Step) -> [Point; 7] {
    let [from, to] = [push.from, push.to].map(|square| Point::centre(board, square));
    let cos = (to.x - from.x).signum();
    let sin = (to.y - from.y).signum();
    let middle = from.towards(to, SQUARE / 2);
    let pointing_right = [(-13, -5), (0, -5), (0, -13), (15, 0), (0, 13), (0, 5), (-13, 5)];
    pointing_right.map(|(x, y)| middle.plus(x * cos - y * sin, x * sin + y * cos))
}

/// The transform that lays `push` across the edge that the king crosses.
pub(crate) fn push_transform(board: &Board, push: Step) -> String {
    let (from, to) = (Point::centre(board, push.from), Point::centre(board, push.to));
    let cos = (to.x - from.x).signum();
    let sin = (to.y - from.y).signum();
    format!("matrix({cos} {sin} {} {cos} {})", -sin, from.towards(to, SQUARE / 2))
}

/// Draws a turn over the position that it starts from.
pub(crate) fn draw(position: &Position, turn: &Replayed, out: &mut dyn Write) -> io::Result<()> {
    let board = position.board();
    // A faint piece marks each square that is empty now and is occupied after the moves.
    let changes = turn.moves.iter().flat_map(|action| &action.changes);
    for &(square, tile) in changes.rev().unique_by(|&&(square, _)| square) {
        if tile != Tile::Empty && position.tile(square) == Tile::Empty {
            let Point { x, y } = Point::corner(board, square);
            writeln!(out, r##"<use href="#piece-{}" x="{x}" y="{y}" opacity=".35"/>"##, tile.letter())?;
        }
    }
    let arrows = of_moves(board, &turn.moves);
    writeln!(out, r#"<g class="moves" {}>"#, move_style(board))?;
    for arrow in &arrows {
        writeln!(out, r#"<path d="M{}"/>"#, arrow.points.iter().join(" "))?;
    }
    writeln!(out, "</g>")?;
    if board.contains(turn.push.step.from) {
        writeln!(out, r##"<use href="#push" transform="{}"/>"##, push_transform(board, turn.push.step))?;
    }
    writeln!(
        out,
        r#"<g class="numbers" font-size="{NUMBER_FONT}" font-weight="bold" text-anchor="middle">"#
    )?;
    (1..).zip(arrows).try_for_each(|(number, arrow)| draw_number(number, arrow.number, out))?;
    writeln!(out, "</g>")
}

/// For each move, a shift that no earlier move uses on any edge that it crosses, or else the first shift.
fn choose_shifts(board: &Board, moves: &[Action]) -> Vec<i64> {
    let mut used = FxHashSet::default();
    let choose = |action: &Action| {
        let legs = action.route.iter().tuple_windows().flat_map(|(&from, &to)| {
            let (start, end) = (Point::centre(board, from), Point::centre(board, to));
            (0..from.distance(to) as i64).map(move |passed| start.towards(end, passed * SQUARE + SQUARE / 2))
        });
        let edges = legs.collect_vec();
        let free = SHIFTS.into_iter().find(|&shift| edges.iter().all(|&edge| !used.contains(&(edge, shift))));
        let shift = free.unwrap_or(SHIFTS[0]);
        used.extend(edges.into_iter().map(|edge| (edge, shift)));
        shift
    };
    moves.iter().map(choose).collect()
}

/// For each move, the centre of its number: at the arrow's tail, unless an earlier number is on that square.
fn number_places(board: &Board, moves: &[Action], shifts: &[i64]) -> Vec<Point> {
    let mut starts = FxHashMap::default();
    let place = |(action, &shift): (&Action, &i64)| {
        let earlier: &mut usize = starts.entry(action.step.from).or_default();
        let (right, down) = earlier
            .checked_sub(1)
            .map_or((shift, shift), |later| NUMBER_OFFSETS[later % NUMBER_OFFSETS.len()]);
        *earlier += 1;
        Point::centre(board, action.step.from).plus(right, down)
    };
    moves.iter().zip(shifts).map(place).collect()
}

fn draw_number(number: usize, centre: Point, out: &mut dyn Write) -> io::Result<()> {
    let width = text_width(number.to_string().len(), NUMBER_FONT) + 9;
    let Point { x, y } = centre.plus(-width / 2, -8);
    write!(
        out,
        r##"<rect x="{x}" y="{y}" width="{width}" height="16" rx="8" fill="{MOVE_COLOUR}" stroke="#fff"/>"##
    )?;
    writeln!(out, r##"<text x="{}" y="{}" fill="#fff">{number}</text>"##, centre.x, centre.y + 4)
}
