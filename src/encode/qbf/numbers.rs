//! The opponent's turn as binary numbers, which may name any squares at all.
//!
//! Each number has its own quantifier, and its foul waives every later clause. So a solver dismisses an illegal choice
//! once, and not again for everything that could follow it.

use std::fmt;

use itertools::Itertools;

use crate::encode::builder::Builder;
use crate::encode::cnf::{Lit, Quantifier};
use crate::encode::frame::{Frame, Plane};
use crate::encode::push::{Candidate, Push};
use crate::encode::step::{MovableArea, Move};
use crate::game::{Board, Cell, Direction};

/// Lets the opponent choose any turn, legal or not, and updates `frame` to the position before its push.
pub(super) fn any_turn(builder: &mut Builder, area: MovableArea, frame: &mut Frame, moves: u32) -> Push {
    (1..=moves).for_each(|step| any_move(builder, area.board, area.cells, frame, step));
    any_push(builder, area.board, area.cells, frame)
}

/// Lets the opponent choose a number. Returns, for each number below `count`, whether it is the chosen one.
fn any_number(builder: &mut Builder, count: usize, name: fmt::Arguments<'_>) -> Vec<Lit> {
    builder.sink().quantify(Quantifier::ForAll);
    let width = count.next_power_of_two().ilog2().max(1);
    let bits = (0..width).map(|bit| builder.fresh(format_args!("{name} bit {bit}"))).collect_vec();
    builder.sink().quantify(Quantifier::Exists);
    decode(builder, &bits, count)
}

/// Lets the opponent choose a square or none. The choice is a foul unless all three literals of `allowed` hold for
/// it.
///
/// Returns the chosen square, and whether there is one.
fn any_square(
    builder: &mut Builder,
    board: &Board,
    cells: &[Cell],
    allowed: impl Fn(Option<Cell>) -> [Lit; 3],
    name: fmt::Arguments<'_>,
) -> (Plane, Lit) {
    let numbers = any_number(builder, cells.len() + 1, name);
    let choices = [None].into_iter().chain(cells.iter().copied().map(Some)).zip(&numbers);
    let fair = choices.map(|(cell, &chosen)| {
        builder.and(&[&allowed(cell)[..], &[chosen]].concat(), format_args!("{name} fair"))
    });
    let fair = fair.collect_vec();
    let fair = builder.or(fair, format_args!("{name} allowed"));
    builder.waive_if([!fair], format_args!("{name} foul"));
    let mut squares = numbers[1..].iter().copied();
    (Plane::on(board, cells, |_| squares.next().unwrap_or(Lit::FALSE)), !numbers[0])
}

fn any_move(builder: &mut Builder, board: &Board, cells: &[Cell], frame: &mut Frame, step: u32) {
    let is_piece =
        |cell: Option<Cell>| [cell.map_or(Lit::TRUE, |cell| frame.own[cell]), Lit::TRUE, Lit::TRUE];
    let (from, made) = any_square(builder, board, cells, is_piece, format_args!("from {step}"));
    let is_hole = |cell: Option<Cell>| {
        cell.map_or([!made, Lit::TRUE, Lit::TRUE], |cell| [made, !frame.own[cell], !frame.foe[cell]])
    };
    let (to, _) = any_square(builder, board, cells, is_hole, format_args!("to {step}"));
    let chosen = Move { area: MovableArea { board, cells, holes: cells.len() }, step, from, to, made };
    let blocked = cut(builder, &chosen, frame);
    builder.waive_if([blocked], format_args!("path {step} foul"));
    chosen.apply(builder, frame, |_| true);
}

/// The opponent's push. It is a foul if it is illegal or drops their own piece.
fn any_push(builder: &mut Builder, board: &Board, cells: &[Cell], frame: &Frame) -> Push {
    let is_king = |cell: Option<Cell>| {
        cell.map_or([Lit::FALSE; 3], |cell| [frame.own[cell], frame.king[cell], Lit::TRUE])
    };
    let (pusher, _) = any_square(builder, board, cells, is_king, format_args!("pusher"));
    let directions = any_number(builder, 4, format_args!("direction"));
    let candidates = cells.iter().cartesian_product(Direction::ALL).map(|(&king, direction)| {
        let name = format_args!("pushes {} {direction}", board.square(king));
        Candidate {
            king,
            direction,
            chosen: builder.and(&[pusher[king], directions[direction.index()]], name),
        }
    });
    let candidates = candidates.collect_vec();
    let occupied = frame.occupied(builder, board);
    let pushed = Push::new(builder, board, frame, &occupied, &candidates);
    let faults =
        pushed.faults.iter().map(|fault| builder.and(fault, format_args!("push fault"))).collect_vec();
    builder.waive_if(faults, format_args!("push foul"));
    pushed
}

/// A literal that can hold only if the move has no path.
///
/// The proof is a cut: a set of squares that holds the move's start and every empty neighbour of its own squares, but
/// not the end.
fn cut(builder: &mut Builder, chosen: &Move, frame: &Frame) -> Lit {
    let board = chosen.area.board;
    let step = chosen.step;
    let blocked = builder.fresh(format_args!("no path {step}"));
    let side = Plane::on(board, chosen.area.cells, |cell| {
        builder.fresh(format_args!("cut {step} {}", board.square(cell)))
    });
    builder.clause([!blocked, chosen.made]);
    for &cell in chosen.area.cells {
        builder.clause([!blocked, !chosen.from[cell], side[cell]]);
        builder.clause([!chosen.to[cell], !side[cell]]);
        board
            .neighbours(cell)
            .for_each(|next| builder.clause([!side[cell], frame.own[next], frame.foe[next], side[next]]));
    }
    blocked
}

/// For each number below `count`, whether the bits spell it. A tree of gates keeps this linear.
fn decode(builder: &mut Builder, bits: &[Lit], count: usize) -> Vec<Lit> {
    bits.iter().enumerate().rev().fold(vec![Lit::TRUE], |prefixes, (place, &bit)| {
        let longer = prefixes.into_iter().cartesian_product([!bit, bit]).take(count.div_ceil(1 << place));
        longer.map(|(prefix, bit)| builder.and(&[prefix, bit], format_args!("number prefix"))).collect()
    })
}
