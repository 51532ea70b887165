//! "The mover wins within N turns" as a quantified formula.
//!
//! The mover's turns are existential and must be legal. The opponent's are universal numbers that may name
//! any squares at all; the mover escapes an illegal one by exhibiting its fault.

use itertools::Itertools;

use super::builder::Builder;
use super::push::push;
use super::step::{Frame, Move, Plane};
use super::turn::legal_turn;
use crate::backend::cnf::{Lit, Quantifier, Sink};
use crate::game::{Board, Cell, Position};

/// An upper bound on the variables for each square, for each move and push of a round.
pub(crate) const VARIABLES_PER_SQUARE: u64 = 36;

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
    let (mut frame, mut playing) = (Frame::constant(position), Lit::TRUE);
    builder.sink().quantify(Quantifier::Exists);
    for round in 0..depth {
        between_turns()?;
        let own = legal_turn(&mut builder, board, &cells, frame, moves, playing);
        builder.prefix = format!("turn {}: ", 2 * round + 2);
        let (next, foul, loses) = any_turn(&mut builder, board, &cells, own.frame, moves);
        let goes_on = builder.fresh(format_args!("game goes on"));
        builder.clause([!playing, own.wins, foul, goes_on]);
        builder.clause([!goes_on, !loses]);
        (frame, playing) = (next, goes_on);
        builder.prefix = format!("turn {}: ", 2 * round + 3);
        builder.choices.clear();
    }
    builder.clause([!playing]);
    Ok(())
}

/// The opponent's turn: the position after it, a literal that can hold only if it is illegal or drops their own
/// piece, and whether it drops one of the mover's.
fn any_turn(
    builder: &mut Builder,
    board: &Board,
    cells: &[Cell],
    mut frame: Frame,
    moves: u32,
) -> (Frame, Lit, Lit) {
    builder.sink().quantify(Quantifier::ForAll);
    let width = cells.len().next_power_of_two().ilog2();
    let mut number = |name: String, bits: u32| {
        (0..bits).map(|bit| builder.fresh(format_args!("{name} bit {bit}"))).collect_vec()
    };
    let ends = (1..=moves)
        .map(|step| ["from", "to"].map(|end| number(format!("{end} {step}"), width)))
        .collect_vec();
    let (pusher, direction) = (number("pusher".into(), width), number("direction".into(), 2));
    builder.sink().quantify(Quantifier::Exists);

    let mut fouls = Vec::new();
    for (step, [from, to]) in (1..).zip(&ends) {
        let (from, to) = (square(builder, board, cells, from), square(builder, board, cells, to));
        // Naming anything but an own piece and a hole makes no move.
        let starts = cells
            .iter()
            .map(|&x| builder.and(&[from[x], frame.own[x]], format_args!("starts {step}")))
            .collect_vec();
        let lands =
            |&x: &Cell| builder.and(&[to[x], !frame.own[x], !frame.foe[x]], format_args!("lands {step}"));
        let lands = cells.iter().map(lands).collect_vec();
        let both = [starts, lands].map(|any| builder.or(any, format_args!("has end {step}")));
        let made = builder.and(&both, format_args!("moves {step}"));
        let [from, to] = [from, to]
            .map(|end| Plane::on(board, cells, |x| builder.and(&[end[x], made], format_args!("end {step}"))));
        let chosen = Move { board, cells, step, from, to, made };
        fouls.push(cut(builder, &chosen, &frame));
        chosen.apply(builder, &mut frame, |_| true);
    }
    let pusher = square(builder, board, cells, &pusher);
    fouls.push(!builder.or(pusher.over(cells), format_args!("has pusher")));
    let directions = decode(builder, &direction, 4);
    let pushed = push(builder, board, cells, &frame, &pusher, std::array::from_fn(|index| directions[index]));
    fouls.extend(
        pushed.faults.iter().map(|fault| builder.and(fault, format_args!("push fault"))).collect_vec(),
    );
    (pushed.frame, builder.or(fouls, format_args!("foul")), pushed.wins)
}

/// A literal that needs a set of squares holding the move's start, closed over holes, and without its end.
fn cut(builder: &mut Builder, chosen: &Move, frame: &Frame) -> Lit {
    let (board, step) = (chosen.board, chosen.step);
    let blocked = builder.fresh(format_args!("no path {step}"));
    let side = Plane::on(board, chosen.cells, |cell| {
        builder.fresh(format_args!("cut {step} {}", board.square(cell)))
    });
    builder.clause([!blocked, chosen.made]);
    for &cell in chosen.cells {
        builder.clause([!blocked, !chosen.from[cell], side[cell]]);
        builder.clause([!chosen.to[cell], !side[cell]]);
        board
            .neighbours(cell)
            .for_each(|next| builder.clause([!side[cell], frame.own[next], frame.foe[next], side[next]]));
    }
    blocked
}

fn square(builder: &mut Builder, board: &Board, cells: &[Cell], bits: &[Lit]) -> Plane {
    let mut values = decode(builder, bits, cells.len()).into_iter();
    Plane::on(board, cells, |_| values.next().unwrap_or(Lit::FALSE))
}

/// For each number below `count`, whether the bits spell it. A tree of gates keeps this linear.
fn decode(builder: &mut Builder, bits: &[Lit], count: usize) -> Vec<Lit> {
    bits.iter().enumerate().rev().fold(vec![Lit::TRUE], |prefixes, (place, &bit)| {
        let longer = prefixes.into_iter().cartesian_product([!bit, bit]).take(count.div_ceil(1 << place));
        longer.map(|(prefix, bit)| builder.and(&[prefix, bit], format_args!("number prefix"))).collect()
    })
}
