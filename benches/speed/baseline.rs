//! The textbook encoding: one path of empty squares for each move, over the whole board, on Debian's cadical.

use std::collections::HashMap;
use std::fmt::Write;
use std::process::Command;

use itertools::Itertools;
use pushfight::game::{Direction, Edge, Kind, Position, Square};

#[derive(Default)]
struct Formula {
    variables: i32,
    clauses: Vec<Vec<i32>>,
}

type Plane = HashMap<Square, i32>;

impl Formula {
    fn fresh(&mut self) -> i32 {
        self.variables += 1;
        self.variables
    }

    fn plane(&mut self, squares: &[Square]) -> Plane {
        squares.iter().map(|&square| (square, self.fresh())).collect()
    }

    fn add(&mut self, clause: impl IntoIterator<Item = i32>) {
        self.clauses.push(clause.into_iter().collect());
    }

    /// A sequential counter. The result says whether one of the literals holds.
    fn at_most_one(&mut self, literals: impl Iterator<Item = i32>) -> i32 {
        let mut some = self.fresh();
        self.add([-some]);
        for literal in literals {
            let next = self.fresh();
            self.clauses.extend([
                vec![-some, -literal],
                vec![-some, next],
                vec![-literal, next],
                vec![-next, some, literal],
            ]);
            some = next;
        }
        some
    }

    /// One move or none. Returns the pieces and kings after it.
    fn step(&mut self, squares: &[Square], pieces: &Plane, kings: &Plane) -> (Plane, Plane) {
        let [from, to, next_pieces, next_kings] = [(); 4].map(|()| self.plane(squares));
        let [starts, ends] =
            [&from, &to].map(|plane| self.at_most_one(squares.iter().map(|square| plane[square])));
        self.clauses.extend([vec![-starts, ends], vec![starts, -ends]]);
        let neighbours =
            |square: Square| Direction::ALL.into_iter().filter_map(move |side| square.neighbour(side));
        let pairs = squares
            .iter()
            .flat_map(|&a| neighbours(a).filter(|b| pieces.contains_key(b)).map(move |b| (a, b)));
        let edges: HashMap<(Square, Square), i32> = pairs.map(|pair| (pair, self.fresh())).collect();
        let royal = self.fresh();
        for square in squares {
            let incoming =
                neighbours(*square).filter_map(|other| edges.get(&(other, *square)).copied()).collect_vec();
            let outgoing =
                neighbours(*square).filter_map(|other| edges.get(&(*square, other)).copied()).collect_vec();
            let from = from[square];
            let to = to[square];
            let piece = pieces[square];
            let king = kings[square];
            for [a, b] in incoming.iter().array_combinations().chain(outgoing.iter().array_combinations()) {
                self.add([-a, -b]);
            }
            for &edge in &incoming {
                self.add([-edge, -piece]);
                self.add([-edge, to].into_iter().chain(outgoing.clone()));
            }
            self.add([-from].into_iter().chain(outgoing));
            self.add([-to].into_iter().chain(incoming));
            self.clauses.extend([vec![-from, piece], vec![-from, -king, royal], vec![-from, king, -royal]]);
            for (old, new) in [(piece, next_pieces[square]), (king, next_kings[square])] {
                self.clauses.extend([
                    vec![-from, -new],
                    vec![from, to, -old, new],
                    vec![from, to, old, -new],
                ]);
            }
            let crowned = next_kings[square];
            self.clauses.extend([
                vec![-to, next_pieces[square]],
                vec![-to, -royal, crowned],
                vec![-to, royal, -crowned],
            ]);
        }
        (next_pieces, next_kings)
    }
}

fn encode(position: &Position, moves: u32) -> Formula {
    let board = position.board();
    let mut formula = Formula::default();
    let is_enemy = |square| position.piece(square).is_some_and(|piece| piece.colour != position.mover());
    let squares = board.squares().filter(|&square| !is_enemy(square)).collect_vec();
    let mut pieces = formula.plane(&squares);
    let mut kings = formula.plane(&squares);
    for square in &squares {
        let kind = position.piece(*square).map(|piece| piece.kind);
        formula.add([if kind.is_some() { pieces[square] } else { -pieces[square] }]);
        formula.add([if kind == Some(Kind::King) { kings[square] } else { -kings[square] }]);
    }
    for _ in 0..moves {
        (pieces, kings) = formula.step(&squares, &pieces, &kings);
    }
    let mut pushes = Vec::new();
    for (target, side) in board.squares().filter(|&square| is_enemy(square)).cartesian_product(Direction::ALL)
    {
        let ray = std::iter::successors(Some(target), |square| square.neighbour(side.opposite()));
        let line = ray.take_while(|&square| board.contains(square) && position.anchor() != Some(square));
        let line = line
            .filter(|&square| !is_enemy(square) && board.edge(target, side) == Some(Edge::Open))
            .collect_vec();
        for (index, square) in line.iter().enumerate() {
            let push = formula.fresh();
            formula.add([-push, kings[square]]);
            line[..index].iter().for_each(|square| formula.add([-push, pieces[square]]));
            pushes.push(push);
        }
    }
    formula.add(pushes);
    formula
}

/// Whether the mover mates, or `None` if cadical takes longer than this.
pub fn mates(position: &Position, moves: u32, seconds: u64) -> Option<bool> {
    let formula = encode(position, moves);
    let mut text = format!("p cnf {} {}\n", formula.variables, formula.clauses.len());
    for clause in &formula.clauses {
        writeln!(text, "{} 0", clause.iter().join(" ")).expect("a string takes any text");
    }
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, text).expect("room for the formula");
    let run =
        Command::new("cadical").args(["-q", "-n", "-t", &seconds.to_string()]).arg(file.path()).output();
    run.expect("cadical is installed")
        .status
        .code()
        .filter(|code| [10, 20].contains(code))
        .map(|code| code == 10)
}
