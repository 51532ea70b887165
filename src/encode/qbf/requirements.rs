//! A mate stated backwards, by what it requires of the position. This is the regression of its push through its
//! moves.
//!
//! The push requires a king and a full row. Each move, from the last to the first, meets some of the requirements and
//! adds its own: a piece on its start, and holes along its path.
//!
//! ```text
//! 2  O . o        The push c1-d1 requires a king on c1. The move a2-c1 meets that,
//! 1  o . . x      and requires a king on a2 and holes on b2, b1 and c1.
//!    a b c d
//! ```
//!
//! The position appears only in clauses of the form "if this is required, it holds". So a QBF solver that finds a
//! mate in one position has found it in all that agree on those few facts.

use itertools::Itertools;

use crate::encode::builder::Builder;
use crate::encode::cnf::Lit;
use crate::encode::frame::{Frame, Plane};
use crate::encode::step::{MovableArea, pair_ends};
use crate::game::{Cell, Direction};

/// The squares that must hold a king of the mover's, a piece of the mover's, any piece, or none.
struct Requirements {
    king: Plane,
    own: Plane,
    occupied: Plane,
    empty: Plane,
}

/// A literal that can hold exactly if the mover has a mate within this many moves. `occupied` must be
/// [`Frame::occupied`] of `frame`.
pub(in crate::encode) fn mate(
    builder: &mut Builder,
    area: MovableArea,
    frame: &Frame,
    occupied: &Plane,
    moves: u32,
) -> Lit {
    let mates = builder.fresh(format_args!("has a mate"));
    let mut requirements = push(builder, area, frame, mates);
    for step in (1..=moves).rev() {
        requirements = before_move(builder, area, &requirements, step);
    }
    for &cell in area.cells {
        builder.clause([!requirements.king[cell], frame.king[cell]]);
        builder.clause([!requirements.own[cell], frame.own[cell]]);
        builder.clause([!requirements.occupied[cell], occupied[cell]]);
        builder.clause([!requirements.empty[cell], !occupied[cell]]);
    }
    mates
}

/// Chooses a push that drops an enemy piece, if `mates` holds. No move changes the enemy's pieces or the anchor.
fn push(builder: &mut Builder, area: MovableArea, frame: &Frame, mates: Lit) -> Requirements {
    let MovableArea { board, cells, .. } = area;
    let mut pushes = Vec::new();
    let mut rows = Vec::new();
    for direction in Direction::ALL {
        let mut pusher = Plane::empty(board);
        let mut row = Plane::empty(board);
        for &last in cells.iter().filter(|&&cell| board.is_open(cell, direction)) {
            let ray = board.ray(last, direction.opposite()).collect_vec();
            let mut leaves = Lit::FALSE;
            for &cell in ray.iter().rev() {
                pusher[cell] = builder.fresh(format_args!("mates {} {direction}", board.square(cell)));
                leaves =
                    builder.or([leaves, pusher[cell]], format_args!("mate passes {}", board.square(cell)));
                let ahead = board.beside(cell, direction);
                row[ahead] = leaves;
                builder.clause([!leaves, !frame.anchor[ahead]]);
            }
            builder.clause([!leaves, frame.foe[last]]);
        }
        pushes.push(pusher);
        rows.push(row);
    }
    let chosen = pushes.iter().flat_map(|pusher| pusher.over(cells)).collect_vec();
    let some = builder.at_most_one(chosen, format_args!("mate"));
    builder.clause([!mates, some]);
    builder.clause([mates, !some]);
    let [king, occupied] = [(pushes, "king"), (rows, "piece")].map(|(planes, name)| {
        Plane::on(board, cells, |cell| {
            let name = format_args!("push needs {name} {}", board.square(cell));
            builder.or(planes.iter().map(|plane| plane[cell]), name)
        })
    });
    Requirements { own: king.clone(), king, occupied, empty: Plane::empty(board) }
}

/// Chooses a move or none, and returns what must hold before it for `after` to hold after it.
fn before_move(builder: &mut Builder, area: MovableArea, after: &Requirements, step: u32) -> Requirements {
    let MovableArea { board, cells, .. } = area;
    let [from, to, path] = ["start", "end", "path"].map(|name| {
        Plane::on(board, cells, |cell| {
            builder.fresh(format_args!("mate {name} {step} {}", board.square(cell)))
        })
    });
    let made = pair_ends(builder, area, [&from, &to], "mate ", step);
    induced_path(builder, area, [&from, &to], &path, step);
    let mut uses = vec![!made];
    for &cell in cells {
        builder.clause([!path[cell], made]);
        for (gives, takes, required) in
            [(&to, &from, &after.own), (&to, &from, &after.occupied), (&from, &to, &after.empty)]
        {
            builder.clause([!takes[cell], !required[cell]]);
            uses.push(builder.and(&[gives[cell], required[cell]], format_args!("move {step} meets a need")));
        }
    }
    // A move must meet some requirement, since otherwise it could be left out.
    builder.clause(uses);
    let name = format_args!("mate king moves {step}");
    let arrivals = cells.iter().map(|&x| builder.and(&[to[x], after.king[x]], name)).collect_vec();
    let is_king = builder.or(arrivals, name);
    let mut regress = |name: &str, after: &Plane, met: &Plane, added: &dyn Fn(Cell) -> [Lit; 2]| {
        Plane::on(board, cells, |cell| {
            let name = format_args!("move {step} needs {name} {}", board.square(cell));
            let added = builder.and(&added(cell), name);
            builder.or_and(added, [after[cell], !met[cell]], name)
        })
    };
    Requirements {
        king: regress("king", &after.king, &to, &|x| [from[x], is_king]),
        own: regress("own", &after.own, &to, &|x| [from[x], Lit::TRUE]),
        occupied: regress("piece", &after.occupied, &to, &|_| [Lit::FALSE; 2]),
        empty: regress("hole", &after.empty, &from, &|x| [path[x], Lit::TRUE]),
    }
}

/// Joins the ends by squares of `path`, which holds the end and not the start.
///
/// Each end has one neighbour on the path, and each other square of it two. That allows no detour, which would need
/// more holes than the move does. Cycles apart from the path are harmless, and only the smallest are ruled out.
fn induced_path(builder: &mut Builder, area: MovableArea, [from, to]: [&Plane; 2], path: &Plane, step: u32) {
    let MovableArea { board, cells, .. } = area;
    let on = Plane::on(board, cells, |cell| {
        builder.or([from[cell], path[cell]], format_args!("mate line {step} {}", board.square(cell)))
    });
    for &cell in cells {
        builder.clause([!from[cell], !path[cell]]);
        builder.clause([!to[cell], path[cell]]);
        let around = board.neighbours(cell).map(|x| on[x]).collect_vec();
        builder.clause(around.iter().copied().chain([!on[cell]]));
        for one in &around {
            let others = around.iter().filter(|&other| other != one).copied();
            builder.clause(others.chain([!path[cell], to[cell]]));
        }
        for [&a, &b] in around.iter().array_combinations() {
            builder.clause([!from[cell], !a, !b]);
            builder.clause([!to[cell], !a, !b]);
        }
        around.iter().array_combinations().for_each(|[&a, &b, &c]| builder.clause([!on[cell], !a, !b, !c]));
        if let Some(up) = board.neighbour(cell, Direction::Up) {
            let block = [cell, up, board.beside(cell, Direction::Right), board.beside(up, Direction::Right)];
            builder.clause(block.map(|x| !on[x]));
        }
    }
}
