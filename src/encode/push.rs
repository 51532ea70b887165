//! A push as a circuit: from a position, a king and a direction to the next position and the push's faults.

use super::builder::Builder;
use super::step::{Frame, Plane};
use crate::encode::cnf::Lit;
use crate::game::{Board, Cell, Direction, Edge};

pub(super) struct Pushed {
    /// The position afterwards, seen by the other player.
    pub(super) frame: Frame,
    /// The push is illegal, or drops the pusher's own piece, exactly if all literals of one of these hold.
    pub(super) faults: Vec<[Lit; 3]>,
    /// An enemy piece falls.
    pub(super) wins: Lit,
}

/// `pusher` holds on at most one square and exactly one of `directions` holds. The clauses only define new
/// variables, so they can be satisfied whatever the choice.
pub(super) fn push(
    builder: &mut Builder,
    board: &Board,
    cells: &[Cell],
    frame: &Frame,
    pusher: &Plane,
    directions: [Lit; 4],
) -> Pushed {
    let mut plane =
        |name: &str| Plane::on(board, cells, |x| builder.fresh(format_args!("{name} {}", board.square(x))));
    let (moving, entered) = (plane("pushed on from"), plane("pushed into"));
    let next = Frame {
        own: plane("next own"),
        foe: plane("next foe"),
        king: plane("next king"),
        anchor: plane("next anchor"),
    };
    let occupied = Plane::on(board, cells, |cell| {
        builder.or([frame.own[cell], frame.foe[cell]], format_args!("occupied {}", board.square(cell)))
    });
    let carried = [(&frame.foe, &next.own), (&frame.own, &next.foe), (&frame.king, &next.king)];
    let (mut faults, mut falls) = (Vec::new(), Vec::new());
    for &cell in cells {
        let (pushes, moves, enters) = (pusher[cell], moving[cell], entered[cell]);
        builder.clause([!pushes, moves]);
        builder.clause([!enters, !occupied[cell], moves]);
        builder.clause([!moves, pushes, enters]);
        builder.clause([!moves, pushes, occupied[cell]]);
        for (before, after) in carried {
            builder.clause([enters, pushes, !before[cell], after[cell]]);
            builder.clause([enters, before[cell], !after[cell]]);
            builder.clause([!pushes, !after[cell]]);
        }
        faults.extend([!frame.own[cell], !frame.king[cell]].map(|wrong| [pushes, wrong, Lit::TRUE]));
        faults.push([enters, frame.anchor[cell], Lit::TRUE]);
        for (direction, chosen) in Direction::ALL.into_iter().zip(directions) {
            let behind = board.beside(cell, direction.opposite());
            let mut equal_if = |condition: Lit, a: Lit, b: Lit| {
                builder.clause([!chosen, !condition, !a, b]);
                builder.clause([!chosen, !condition, a, !b]);
            };
            equal_if(Lit::TRUE, enters, moving[behind]);
            equal_if(Lit::TRUE, next.anchor[cell], pusher[behind]);
            if board.has(behind) {
                carried.into_iter().for_each(|(before, after)| equal_if(enters, after[cell], before[behind]));
            }
            faults.push([pushes, chosen, !occupied[board.beside(cell, direction)]]);
            match board.edge_at(cell, direction) {
                Edge::Inner => {}
                Edge::Rail => faults.push([moves, chosen, Lit::TRUE]),
                Edge::Open => {
                    faults.push([moves, chosen, frame.own[cell]]);
                    let name = format_args!("falls {} {direction}", board.square(cell));
                    falls.push(builder.and(&[moves, chosen, frame.foe[cell]], name));
                }
            }
        }
    }
    faults.retain(|fault| !fault.contains(&Lit::FALSE));
    Pushed { frame: next, faults, wins: builder.or(falls, format_args!("mate")) }
}
