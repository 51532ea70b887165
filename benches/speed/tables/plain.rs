//! The baseline for tables: the plain recurrence, for two kings and two pawns a side and two moves a turn.
//!
//! With the opponent's pieces fixed, it gives each arrangement of the mover's the score of its best push, and then
//! twice takes the best over single moves. It is scalar, uses no symmetry, and redoes every position in every pass.

use itertools::Itertools;
use pushfight::Value;
use pushfight::game::{Board, Direction, Edge};

/// For the mover: 0 if undecided, and otherwise [`MOST`] less the plies to the end, negated for a loss.
type Score = i8;

const MOST: Score = 100;
const MOVES: usize = 2;

#[derive(Clone, Copy)]
enum Beyond {
    Square(usize),
    Rail,
    Open,
}

/// One side's squares, as masks.
#[derive(Clone, Copy)]
struct Army {
    kings: u32,
    pawns: u32,
}

struct Game {
    beyond: Vec<[Beyond; 4]>,
    adjacent: Vec<u32>,
    /// The number of each mask of two squares, and of each army by the numbers of its two masks.
    pair_numbers: Vec<usize>,
    army_numbers: Vec<Vec<usize>>,
    armies: Vec<Army>,
}

fn squares(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let square = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(square)
    })
}

impl Army {
    fn all(self) -> u32 {
        self.kings | self.pawns
    }

    fn moved(self, from: usize, to: usize) -> Self {
        let moved = |mask: u32| if mask >> from & 1 == 1 { mask ^ (1 << from | 1 << to) } else { mask };
        Self { kings: moved(self.kings), pawns: moved(self.pawns) }
    }
}

impl Game {
    fn new(board: &Board) -> Self {
        let all = board.squares().collect_vec();
        let side = |square: usize, side| match board.edge(all[square], side) {
            Some(Edge::Rail) => Beyond::Rail,
            _ => all
                .iter()
                .position(|&next| Some(next) == all[square].neighbour(side))
                .map_or(Beyond::Open, Beyond::Square),
        };
        let beyond = (0..all.len())
            .map(|square| Direction::ALL.map(|direction| side(square, direction)))
            .collect_vec();
        let mask = |beyond: &Beyond| if let Beyond::Square(next) = beyond { 1 << next } else { 0 };
        let adjacent = beyond.iter().map(|sides| sides.iter().map(mask).sum()).collect();
        let pairs = (0..1u32 << all.len()).filter(|mask| mask.count_ones() == 2).collect_vec();
        let mut pair_numbers = vec![0; 1 << all.len()];
        pairs.iter().enumerate().for_each(|(number, &pair)| pair_numbers[pair as usize] = number);
        let mut army_numbers = vec![vec![0; pairs.len()]; pairs.len()];
        let mut armies = Vec::new();
        for (&kings, &pawns) in
            pairs.iter().cartesian_product(&pairs).filter(|(kings, pawns)| *kings & *pawns == 0)
        {
            army_numbers[pair_numbers[kings as usize]][pair_numbers[pawns as usize]] = armies.len();
            armies.push(Army { kings, pawns });
        }
        Self { beyond, adjacent, pair_numbers, army_numbers, armies }
    }

    fn number(&self, army: Army) -> usize {
        self.army_numbers[self.pair_numbers[army.kings as usize]][self.pair_numbers[army.pawns as usize]]
    }

    /// Where the scores start for these pieces of the side that is not to move.
    fn first(&self, waiter: Army, anchor: usize) -> usize {
        (2 * self.number(waiter) + usize::from(waiter.kings >> anchor == 1)) * self.armies.len()
    }

    fn push(
        &self,
        (mut own, mut foe): (Army, Army),
        anchor: usize,
        (king, side): (usize, usize),
        scores: &[Score],
    ) -> Score {
        let mut row = [king; 9];
        let mut length = 1;
        while (own.all() | foe.all()) >> row[length - 1] & 1 == 1 {
            match self.beyond[row[length - 1]][side] {
                Beyond::Square(next) if next != anchor => (row[length], length) = (next, length + 1),
                Beyond::Open if foe.all() >> row[length - 1] & 1 == 1 => return MOST - 1,
                _ => return -MOST,
            }
        }
        if length == 2 {
            return -MOST;
        }
        for step in row[..length].windows(2).rev() {
            (own, foe) = (own.moved(step[0], step[1]), foe.moved(step[0], step[1]));
        }
        let after = scores[self.first(own, row[1]) + self.number(foe)];
        after.signum() - after
    }

    /// The numbers of the armies that one move leads to.
    fn moves(&self, own: Army, foe: Army) -> Vec<usize> {
        let holes = !(own.all() | foe.all());
        let mut moves = Vec::with_capacity(self.beyond.len());
        for from in squares(own.all()) {
            let mut reached = 0;
            let mut newest = self.adjacent[from] & holes;
            while let Some(to) = squares(newest).next() {
                moves.push(self.number(own.moved(from, to)));
                reached |= 1 << to;
                newest = (newest | self.adjacent[to] & holes) & !reached;
            }
        }
        moves
    }

    /// Returns the number of positions with each score, from `-MOST`.
    fn pass(&self, scores: &[Score], next: &mut [Score]) -> Vec<u64> {
        let mut counts = vec![0; 2 * MOST as usize];
        let mut before = vec![0; self.armies.len()];
        for &foe in &self.armies {
            let own = self
                .armies
                .iter()
                .copied()
                .enumerate()
                .filter(|(_, own)| own.all() & foe.all() == 0)
                .collect_vec();
            let moves = own.iter().map(|&(_, own)| self.moves(own, foe)).collect_vec();
            for anchor in squares(foe.kings) {
                let best = &mut next[self.first(foe, anchor)..][..self.armies.len()];
                for &(number, own) in &own {
                    let of_king =
                        |king| (0..4).map(move |side| self.push((own, foe), anchor, (king, side), scores));
                    best[number] = squares(own.kings).flat_map(of_king).fold(-MOST, Score::max);
                }
                for _ in 0..MOVES {
                    before.copy_from_slice(best);
                    for (&(number, _), moves) in own.iter().zip(&moves) {
                        best[number] = moves.iter().map(|&to| before[to]).fold(before[number], Score::max);
                    }
                }
                own.iter().for_each(|&(number, _)| {
                    counts[(isize::from(best[number]) + isize::from(MOST)) as usize] += 1
                });
            }
        }
        counts
    }
}

/// The number of positions with each value, best value first.
pub fn counts(board: &Board) -> Vec<(Value, u64)> {
    let game = Game::new(board);
    let mut scores = vec![0; 2 * game.armies.len().pow(2)];
    let mut next = scores.clone();
    loop {
        let counts = game.pass(&scores, &mut next);
        if next == scores {
            let value = |score: Score| match u32::from(MOST.abs_diff(score.abs())) {
                _ if score == 0 => Value::Draw,
                plies if score > 0 => Value::Win(plies.div_ceil(2)),
                plies => Value::Loss(plies / 2),
            };
            return (-MOST..MOST).map(value).zip(counts).rev().filter(|&(_, count)| count > 0).collect();
        }
        std::mem::swap(&mut scores, &mut next);
    }
}
