//! "The mover wins within N turns" as a quantified formula.
//!
//! The mover's turns are existential and must be legal. The opponent's are universal numbers that may name
//! any squares at all; the mover escapes an illegal one by exhibiting its fault.
//!
//! A mate or a foul waives every later clause with one literal, and each number has its own quantifier. So a
//! solver dismisses an illegal choice once, and not again for everything that could follow it.

use std::fmt;

use itertools::Itertools;

use super::builder::Builder;
use super::frame::{Frame, Plane};
use super::push::{Candidate, Push};
use super::step::{Field, Move};
use super::turn::legal_turn;
use crate::encode::cnf::{Lit, Quantifier, Sink};
use crate::game::{Board, Cell, Direction, Position};

/// An upper bound on the variables for each square, for each move and push of a round.
const VARIABLES_PER_SQUARE: u64 = 96;

/// How far a king is followed in search of an easy turn.
const EASY_STEPS: u32 = 4;

/// An upper bound on the variables that [`encode`] makes.
pub(crate) fn size(position: &Position, moves: u32, depth: u32) -> u64 {
    let factors = [position.board().area() as u64, u64::from(moves) + 1, depth.into(), VARIABLES_PER_SQUARE];
    factors.into_iter().fold(1, u64::saturating_mul)
}

/// `between_turns` may stop the encoding.
pub(crate) fn encode<E>(
    position: &Position,
    moves: u32,
    depth: u32,
    sink: &mut dyn Sink,
    between_turns: impl Fn() -> Result<(), E>,
) -> Result<(), E> {
    let (board, mut builder) = (position.board(), Builder::new(sink));
    let cells = board.cells().collect_vec();
    let (field, mut frame) = (Field::of(position, &cells), Frame::constant(position));
    builder.sink().quantify(Quantifier::Exists);
    for round in 1..=depth {
        between_turns()?;
        let own = legal_turn(&mut builder, field, &mut frame, moves);
        builder.waive_if([own.wins], format_args!("won"));
        frame = own.result(&mut builder, board, &frame);
        builder.prefix = format!("turn {}: ", 2 * round);
        if round == depth {
            deny_easy_turns(&mut builder, field, &frame, moves);
        }
        (1..=moves).for_each(|step| any_move(&mut builder, board, &cells, &mut frame, step));
        let reply = any_push(&mut builder, board, &cells, &frame);
        if round < depth {
            builder.clause([!reply.wins]);
            frame = reply.result(&mut builder, board, &frame);
        }
        builder.prefix = format!("turn {}: ", 2 * round + 1);
        builder.choices.clear();
    }
    // The turns have run out, so something must have waived this.
    builder.clause([]);
    Ok(())
}

/// Requires that no king can push after a few steps of its own. The last turn must mate or leave the opponent stuck,
/// so this is implied. It spares a solver nearly all of the innermost universal block.
fn deny_easy_turns(builder: &mut Builder, field: Field, frame: &Frame, moves: u32) {
    let Field { board, cells, .. } = field;
    let occupied = frame.occupied(builder, board);
    let kings =
        Plane::on(board, cells, |x| builder.and(&[frame.own[x], frame.king[x]], format_args!("own king")));
    let mut reached = kings.clone();
    for _ in (0..EASY_STEPS).filter(|_| moves > 0) {
        reached = Plane::on(board, cells, |cell| {
            let beside = builder.or(board.neighbours(cell).map(|x| reached[x]), format_args!("king beside"));
            builder.or_and(reached[cell], [beside, !occupied[cell]], format_args!("king reaches"))
        });
    }
    for direction in Direction::ALL {
        // Whether a piece can be pushed onto each square. Its value depends on the square ahead.
        let mut yields = Plane::empty(board);
        let foremost_first = cells.iter().copied().sorted_by(|a, b| match direction {
            Direction::Up | Direction::Right => b.cmp(a),
            Direction::Down | Direction::Left => a.cmp(b),
        });
        for cell in foremost_first {
            let ahead = board.beside(cell, direction);
            // A king may have come from the square ahead, and then there is nothing to push.
            builder.clause([!reached[cell], !occupied[ahead], kings[ahead], !yields[ahead]]);
            let onwards = if board.is_open(cell, direction) { frame.foe[cell] } else { yields[ahead] };
            yields[cell] =
                builder.or_and(!occupied[cell], [!frame.anchor[cell], onwards], format_args!("yields"));
        }
    }
}

/// The opponent's choice of a number: for each below `count`, whether it is that one.
fn any_number(builder: &mut Builder, count: usize, name: fmt::Arguments<'_>) -> Vec<Lit> {
    builder.sink().quantify(Quantifier::ForAll);
    let width = count.next_power_of_two().ilog2().max(1);
    let bits = (0..width).map(|bit| builder.fresh(format_args!("{name} bit {bit}"))).collect_vec();
    builder.sink().quantify(Quantifier::Exists);
    decode(builder, &bits, count)
}

/// The opponent's choice of a square or none. It is a foul unless `allowed` holds for it.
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
    let chosen = Move { field: Field { board, cells, holes: cells.len() }, step, from, to, made };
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
    let (candidates, occupied) = (candidates.collect_vec(), frame.occupied(builder, board));
    let pushed = Push::new(builder, board, frame, &occupied, &candidates);
    let faults =
        pushed.faults.iter().map(|fault| builder.and(fault, format_args!("push fault"))).collect_vec();
    builder.waive_if(faults, format_args!("push foul"));
    pushed
}

/// A literal that needs a set of squares holding the move's start, closed over holes, and without its end.
fn cut(builder: &mut Builder, chosen: &Move, frame: &Frame) -> Lit {
    let (board, step) = (chosen.field.board, chosen.step);
    let blocked = builder.fresh(format_args!("no path {step}"));
    let side = Plane::on(board, chosen.field.cells, |cell| {
        builder.fresh(format_args!("cut {step} {}", board.square(cell)))
    });
    builder.clause([!blocked, chosen.made]);
    for &cell in chosen.field.cells {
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
