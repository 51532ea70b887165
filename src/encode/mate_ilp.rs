//! "The mover mates within k moves" as an integer program that minimises the number of moves.
//!
//! Each move is one unit of flow from its start to its end, which may enter only empty squares. However that unit is
//! split, some path carries flow on all its edges, so the move is legal.
//!
//! ```text
//! 2  O . o        The move a2-c1 is a flow out of a2 to the right, out of b2 downwards,
//! 1  o . . x      and out of b1 to the right.
//!    a b c d
//! ```
//!
//! Only the ends of each move and the push are declared integer. The positions between the moves follow from the
//! ends, and so are integer too. `encodings/mate-ilp.md` lists the constraints.

use std::fmt;

use rustc_hash::FxHashMap;

use super::names::{self, Choice};
use super::scope::{Approach, Scope};
use crate::encode::linear::{Assignment, Column, Domain, LinearSink, Relation};
use crate::game::{Cell, Direction, Position, Turn};
use crate::runtime::Error;

/// An upper bound on the columns, and on the rows, for each square and move.
const NAMES_PER_SQUARE: u64 = 12;

/// An upper bound on the columns, and on the rows, that [`write`] makes.
pub(crate) fn size(position: &Position, moves: u32) -> u64 {
    MateIlp::size(&Scope::new(position, moves))
}

/// Writes the program to the sink, without keeping it in memory. An error from `keep_going` stops it between moves.
pub(crate) fn write<E>(
    position: &Position,
    moves: u32,
    sink: &mut dyn LinearSink,
    keep_going: impl Fn() -> Result<(), E>,
) -> Result<(), E> {
    write_program(&Scope::new(position, moves), sink, keep_going, &mut drop)
}

/// A quantity between 0 and 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Amount {
    #[default]
    Zero,
    One,
    Of(Column),
}

#[derive(Default)]
struct Amounts(FxHashMap<Cell, Amount>);

impl Amounts {
    fn at(&self, cell: Cell) -> Amount {
        self.0.get(&cell).copied().unwrap_or_default()
    }

    fn over(&self, cells: &[Cell]) -> Vec<Amount> {
        cells.iter().map(|&cell| self.at(cell)).collect()
    }
}

pub(crate) struct MateIlp {
    choices: Vec<(Column, Choice)>,
}

struct Writer<'a> {
    scope: &'a Scope<'a>,
    sink: &'a mut dyn LinearSink,
    /// This is called for each column from which the turn is read.
    keep: &'a mut dyn FnMut((Column, Choice)),
    /// The mover's pieces and kings after the moves so far, on the squares that matter.
    pieces: Amounts,
    kings: Amounts,
}

impl MateIlp {
    /// An upper bound on the columns, and on the rows.
    pub(crate) fn size(scope: &Scope) -> u64 {
        let approaches = scope.approaches.iter().flat_map(Approach::cells).count() as u64;
        scope.size().saturating_mul(NAMES_PER_SQUARE).saturating_add(4 * approaches + 2)
    }

    /// `between_moves` may stop the encoding.
    pub(crate) fn new<E>(
        scope: &Scope,
        sink: &mut dyn LinearSink,
        between_moves: impl Fn() -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut choices = Vec::new();
        write_program(scope, sink, between_moves, &mut |choice| choices.push(choice))?;
        Ok(Self { choices })
    }

    pub(crate) fn turn(&self, solution: &Assignment) -> Result<Turn, Error> {
        names::turn(&self.choices, |column| solution.is_set(column))
    }
}

fn write_program<E>(
    scope: &Scope,
    sink: &mut dyn LinearSink,
    between_moves: impl Fn() -> Result<(), E>,
    keep: &mut dyn FnMut((Column, Choice)),
) -> Result<(), E> {
    let cells = || scope.cells.iter().copied().chain(scope.approaches.iter().flat_map(Approach::cells));
    let ones = |test: &dyn Fn(Cell) -> bool| {
        Amounts(cells().filter(|&x| test(x)).map(|x| (x, Amount::One)).collect())
    };
    let pieces = ones(&|x| !scope.position.is_hole(x));
    let kings = ones(&|x| scope.position.holds_king(x));
    let mut writer = Writer { scope, sink, keep, pieces, kings };
    let mut last_move = vec![Amount::One];
    for step in (1..=scope.moves).take_while(|_| !scope.cells.is_empty()) {
        between_moves()?;
        let starts = writer.add_move(step);
        // At most one piece moves, and unused moves come last.
        writer.relate(&starts, Relation::AtMost, &last_move);
        last_move = starts;
    }
    writer.add_push();
    Ok(())
}

impl Writer<'_> {
    fn fraction(&mut self, possible: bool, name: fmt::Arguments<'_>) -> Amount {
        if possible { Amount::Of(self.sink.column(Domain::Fraction, 0, name)) } else { Amount::Zero }
    }

    fn choice(&mut self, possible: bool, choice: Choice) -> Amount {
        if !possible {
            return Amount::Zero;
        }
        let cost = u32::from(matches!(choice, Choice::From(..)));
        let column = self.sink.column(Domain::Binary, cost, format_args!("{choice}"));
        (self.keep)((column, choice));
        Amount::Of(column)
    }

    fn each(&mut self, mut amount: impl FnMut(&mut Self, Cell) -> Amount) -> Amounts {
        Amounts(self.scope.cells.iter().map(|&cell| (cell, amount(self, cell))).collect())
    }

    /// Adds a row that relates two sums, unless it always holds. The sums must share no column.
    fn relate(&mut self, left: &[Amount], relation: Relation, right: &[Amount]) {
        let mut terms = Vec::new();
        let mut bound = 0;
        for (sign, amount) in left.iter().map(|x| (1, x)).chain(right.iter().map(|x| (-1, x))) {
            match *amount {
                Amount::Zero => {}
                Amount::One => bound -= sign,
                Amount::Of(column) => terms.push((sign, column)),
            }
        }
        let largest = terms.iter().filter(|term| term.0 > 0).count() as i32;
        match relation {
            Relation::AtMost if largest <= bound => {}
            Relation::Equal if terms.is_empty() && bound == 0 => {}
            _ if terms.is_empty() => {
                let never = self.sink.column(Domain::Binary, 0, format_args!("contradiction"));
                self.sink.row(&[(1, never)], Relation::AtMost, -1);
            }
            _ => self.sink.row(&terms, relation, bound),
        }
    }

    /// The amount after something leaves and something arrives.
    fn carry(&mut self, before: Amount, leaves: Amount, arrives: Amount, name: fmt::Arguments<'_>) -> Amount {
        if (leaves, arrives) == (Amount::Zero, Amount::Zero) {
            return before;
        }
        let after = self.fraction(true, name);
        self.relate(&[after, leaves], Relation::Equal, &[before, arrives]);
        self.relate(&[leaves], Relation::AtMost, &[before]);
        after
    }

    /// Adds the columns and rows of one move, and returns its possible starts.
    fn add_move(&mut self, step: u32) -> Vec<Amount> {
        let scope = self.scope;
        let board = self.scope.board();
        let from = self.each(|w, x| w.choice(scope.may_leave(x, step), Choice::From(step, board.square(x))));
        let to = self.each(|w, x| w.choice(scope.may_enter(x, step), Choice::To(step, board.square(x))));
        let flows = Direction::ALL.map(|side| {
            self.each(|writer, cell| {
                let possible = (from.at(cell), to.at(cell)) != (Amount::Zero, Amount::Zero)
                    && to.at(board.beside(cell, side)) != Amount::Zero;
                writer.fraction(possible, format_args!("flow {step} {} {side}", board.square(cell)))
            })
        });
        let mut king_starts = Vec::new();
        let mut king_ends = Vec::new();
        for &cell in &scope.cells {
            let start = from.at(cell);
            let end = to.at(cell);
            let square = board.square(cell);
            let inflow =
                Direction::ALL.map(|side| flows[side.opposite().index()].at(board.beside(cell, side)));
            let outflow = Direction::ALL.map(|side| flows[side.index()].at(cell));
            let piece = self.pieces.at(cell);
            let king = self.kings.at(cell);
            // Flow is conserved, enters only empty squares, and must enter the end.
            self.relate(&[&inflow[..], &[start]].concat(), Relation::Equal, &[&outflow[..], &[end]].concat());
            self.relate(&[&inflow[..], &[piece]].concat(), Relation::AtMost, &[Amount::One]);
            self.relate(&[end], Relation::AtMost, &inflow);
            let piece = self.carry(piece, start, end, format_args!("piece {step} {square}"));

            let may_start = start != Amount::Zero && king != Amount::Zero;
            let king_start = self.fraction(may_start, format_args!("king from {step} {square}"));
            let king_end = self.fraction(
                end != Amount::Zero && scope.may_bring_king(cell, step),
                format_args!("king to {step} {square}"),
            );
            self.relate(&[king_start], Relation::AtMost, &[start]);
            self.relate(&[king_end], Relation::AtMost, &[end]);
            let king = self.carry(king, king_start, king_end, format_args!("king {step} {square}"));
            self.relate(&[king], Relation::AtMost, &[piece]);
            self.pieces.0.insert(cell, piece);
            self.kings.0.insert(cell, king);
            king_starts.push(king_start);
            king_ends.push(king_end);
        }
        self.relate(&king_ends, Relation::Equal, &king_starts);
        from.over(&scope.cells)
    }

    /// Requires exactly one push, by a king that has a piece on every square in front of it. The name `lane` is the
    /// one that exports have for such a square.
    fn add_push(&mut self) {
        let scope = self.scope;
        let mut all = Vec::new();
        for approach in &scope.approaches {
            let mut needed = Amount::Zero;
            for &(cell, possible) in approach.squares.iter().rev() {
                let square = scope.board().square(cell);
                let push = self.choice(possible, Choice::Push(square, approach.direction));
                needed = self.carry(
                    needed,
                    Amount::Zero,
                    push,
                    format_args!("lane {square} {}", approach.direction),
                );
                self.relate(&[push], Relation::AtMost, &[self.kings.at(cell)]);
                self.relate(&[needed], Relation::AtMost, &[self.pieces.at(cell)]);
                all.push(push);
            }
        }
        self.relate(&all, Relation::Equal, &[Amount::One]);
    }
}
