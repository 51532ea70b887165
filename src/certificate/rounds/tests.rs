//! The heart of the round lemma: whatever rounds are played, some outcome fits the end of each.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::field::{Field, Point};
use super::patch::Patch;
use super::round::{Branches, Round};
use super::stage::{Stage, WAIVER};
use super::trees::Trees;
use crate::boards::seeds;
use crate::certificate::grid::Grid;
use crate::game::Position;
use crate::runtime::{Budget, Meter};

/// A turn so far, and the stages that fit it.
struct Turn<'a> {
    field: &'a Field,
    /// Where the holes started.
    listed: &'a [Point],
    king: Point,
    stock: usize,
    trail: Vec<Point>,
    spares: Vec<Point>,
    moves: i32,
    stages: Vec<Stage>,
}

impl Turn<'_> {
    /// A way round the king from a square to a set, which is often a shortest one, and likes spare holes.
    fn way(&self, from: Point, to: &BTreeSet<Point>, rng: &mut ChaCha8Rng) -> Option<Vec<Point>> {
        let mut before = FxHashMap::default();
        let mut open = BTreeSet::from([(0, from, None)]);
        let spread = *[1, 12].choose(rng)?;
        while let Some((cost, point, previous)) = open.pop_first() {
            if before.contains_key(&point) {
                continue;
            }
            before.insert(point, previous);
            if to.contains(&point) {
                return Some(std::iter::successors(Some(point), |point| before[point]).collect());
            }
            for next in
                point.neighbours().into_iter().filter(|&next| self.field.is_free(next) && next != self.king)
            {
                let step = if self.spares.contains(&next) { 0 } else { 8 + rng.random_range(0..=spread) };
                open.insert((cost + step, next, Some(point)));
            }
        }
        None
    }

    /// A path that does not run beside itself, and that often goes back over the trail.
    fn path(&self, rng: &mut ChaCha8Rng) -> Option<Vec<Point>> {
        let mut walk = vec![self.king];
        for _ in 0..rng.random_range(1..=self.listed.len()) {
            let (&last, earlier) = walk.split_last()?;
            let is_clear =
                |next: &Point| self.field.is_free(*next) && earlier.iter().all(|point| !point.touches(*next));
            let steps = last.neighbours().into_iter().filter(is_clear).collect_vec();
            let is_empty = |next: &&Point| self.trail.contains(next) || self.spares.contains(next);
            walk.push(*steps.iter().find(is_empty).filter(|_| rng.random_bool(0.4)).or(steps.choose(rng))?);
        }
        Some(walk.split_off(1))
    }

    /// A path, and a connected set of squares that holds it, the trail and enough holes.
    fn round(&self, rng: &mut ChaCha8Rng) -> Option<(Vec<Point>, BTreeSet<Point>)> {
        let path = self.path(rng)?;
        let unfetched =
            (0..self.listed.len()).filter(|hole| self.stock >> hole & 1 == 0).map(|hole| self.listed[hole]);
        let mut others = unfetched.chain(self.spares.iter().copied()).collect_vec();
        let mut set: BTreeSet<Point> = path.iter().copied().collect();
        others.shuffle(rng);
        if let Some(&from) = self.trail.choose(rng) {
            set.extend(self.way(from, &set, rng)?.into_iter().chain(self.trail.iter().copied()));
        }
        for &hole in &others {
            let holes = self.trail.len() + others.iter().filter(|hole| set.contains(hole)).count();
            if holes < path.len() || rng.random_bool(0.3) {
                set.extend(self.way(hole, &set, rng)?);
            }
        }
        let beside = set
            .iter()
            .flat_map(|point| point.neighbours())
            .filter(|&point| self.field.is_free(point) && point != self.king);
        set.extend(beside.collect_vec().choose(rng).filter(|_| rng.random_bool(0.2)));
        Some((path, set))
    }

    /// Plays a round, with the spare holes left anywhere in its set, and keeps the outcomes that fit.
    fn play(&mut self, path: Vec<Point>, set: &BTreeSet<Point>, rng: &mut ChaCha8Rng) {
        let is_new = |&hole: &usize| self.stock >> hole & 1 == 0 && set.contains(&self.listed[hole]);
        let fetched: usize = (0..self.listed.len()).filter(is_new).map(|hole| 1 << hole).sum();
        let holes = self.trail.len()
            + self.spares.extract_if(.., |hole| set.contains(hole)).count()
            + fetched.count_ones() as usize;
        let room = set.iter().copied().filter(|point| !path.contains(point)).collect_vec();
        self.spares.extend(room.sample(rng, holes - path.len()));
        let trees = Trees::new(self.field, self.listed, (self.stock == 0).then_some(self.king));
        self.trail = [&[self.king], &path[..path.len() - 1]].concat();
        (self.king, self.stock) = (path[path.len() - 1], self.stock + fetched);
        self.moves += (set.len() - holes) as i32 + 1;

        let budget = Budget::default();
        let branches = &mut Branches::default();
        let mut outcomes = Vec::new();
        for before in &self.stages {
            let most = self.moves - before.moves - 1
                + before.patches.iter().filter(|patch| patch.far.is_some()).count() as i32;
            let keep = |_: &[Point], stage| {
                outcomes.push(stage);
                Ok(())
            };
            let mut round = Round { field: self.field, trees: &trees, before, fetched, branches };
            assert!(round.outcomes(&[(path.clone(), most)], &mut Meter::new(&budget), keep).is_ok());
        }
        outcomes.sort_by_key(|stage| stage.moves);
        self.stages.clear();
        for stage in outcomes {
            if self.fits(&stage) && !self.stages.iter().any(|known| known.includes(&stage)) {
                self.stages.push(stage);
            }
        }
    }

    fn fits(&self, stage: &Stage) -> bool {
        let find = |used, &hole| stage.use_spare(used, hole).unwrap_or(used);
        let strays = self.spares.len() as i32 - self.spares.iter().fold(0, find).count_ones() as i32;
        stage.king == self.king
            && self.trail.iter().all(|&hole| stage.trail.has(hole))
            && stage.moves + strays <= self.moves
    }
}

/// Plays some rounds on a seeded field, and gives the number after which no stage had a move to spare.
fn tight_rounds(seed: u64) -> usize {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (width, height, walls) =
        *[(5, 4, 0.1), (7, 6, 0.15), (22, 3, 0.15), (13, 11, 0.3)].choose(rng).unwrap();
    let mut letters =
        (0..width * height).map(|_| if rng.random_bool(walls) { 'x' } else { 'o' }).collect_vec();
    let holes = rng.random_range(2..=4);
    letters[..holes].fill('.');
    letters[holes] = 'O';
    letters.shuffle(rng);
    let position: Position = letters.chunks(width).map(String::from_iter).join("\n").parse().unwrap();
    let field = &Field::new(&Grid::new(&position));
    let point = |cell| Point::from(position.board().square(cell));
    let listed = &position.board().cells().filter(|&cell| position.is_hole(cell)).map(point).collect_vec();
    let king = point(position.pushers().next().unwrap());
    let trail = Vec::new();
    let spares = Vec::new();
    let stages = vec![Stage::start(king)];
    let mut turn = Turn { field, listed, king, stock: 0, trail, spares, moves: 0, stages };
    let mut tight = 0;
    for _ in 0..8 {
        let Some((path, set)) = turn.round(rng) else { continue };
        turn.play(path, &set, rng);
        let least = turn
            .stages
            .first()
            .unwrap_or_else(|| panic!("no stage fits, with seed {seed}:\n{position}"))
            .moves;
        tight += usize::from(least == turn.moves);
        // A wasteful turn would hide a fault, and have very many outcomes.
        if least + WAIVER < turn.moves {
            break;
        }
    }
    tight
}

#[test]
fn some_outcome_fits_the_end_of_every_round() {
    let tight: usize = seeds(4_000).map(tight_rounds).sum();
    assert!(tight > 2_000, "{tight}");
}

/// The moves of the earliest outcome. The stage is made for the board's king, and the listed holes are the board's.
fn least_moves(board: &str, fetched: usize, steps: &[Point], stage: impl Fn(Point) -> Stage) -> Option<i32> {
    let position = board.replace(' ', "\n").parse::<Position>().unwrap();
    let budget = Budget::default();
    let field = &Field::new(&Grid::new(&position));
    let point = |cell| Point::from(position.board().square(cell));
    let holes = position.board().cells().filter(|&cell| position.is_hole(cell)).map(point).collect_vec();
    let before = &stage(point(position.pushers().next().unwrap()));
    let mut moves = Vec::new();
    let trees = &Trees::new(field, &holes, None);
    let branches = &mut Branches::default();
    let paths = [(steps.iter().map(|&step| before.king + step).collect(), 14)];
    let keep = |_: &[Point], stage: Stage| {
        moves.push(stage.moves);
        Ok(())
    };
    assert!(
        Round { field, trees, before, fetched, branches }
            .outcomes(&paths, &mut Meter::new(&budget), keep)
            .is_ok()
    );
    moves.into_iter().min()
}

/// The squares at these offsets from a king.
fn patch(king: Point, offsets: &[(i32, i32)]) -> Patch {
    let mut patch = Patch::empty(king);
    offsets.iter().for_each(|&(x, y)| patch.insert(king + Point(x, y)));
    patch
}

fn to_the_right(steps: i32) -> Vec<Point> {
    (1..=steps).map(|x| Point(x, 0)).collect()
}

/// Twelve pawns go round the ring. The link is left out, so only the path is counted.
#[test]
fn a_link_may_join_a_path_from_outside_the_window() {
    let trail = [(0, 1), (0, 2), (1, 2), (2, 2), (3, 2), (4, 2), (5, 2)];
    let stage = |king| Stage { stock: 127, trail: patch(king, &trail), ..Stage::start(king) };
    assert_eq!(least_moves("......ooo .xxxxxxxo Ooooooooo", 0, &to_the_right(7), stage), Some(8));
}

#[test]
fn holes_that_are_cut_off_pass_the_king_or_pay_the_waiver() {
    let moves = |board, spare| {
        let stage = |king| Stage {
            stock: 3,
            trail: patch(king, &[(1, 0)]),
            cut_off: 1,
            patches: vec![patch(king, &[spare])],
            ..Stage::start(king)
        };
        least_moves(board, 0, &[Point(1, 0), Point(1, 1)], stage)
    };
    assert_eq!(moves("xoo .O.", (-1, 0)), Some(3));
    assert_eq!(moves("xxo .O.", (-1, 0)), Some(2 + WAIVER));
}

/// The spare hole lies beyond the window, and comes in by the one pawn between the border and the path.
#[test]
fn a_passing_link_may_begin_outside_the_window() {
    let stage = |king| Stage {
        stock: 63,
        trail: patch(king, &[(1, 0), (2, 0), (3, 0), (4, 0), (5, 0)]),
        cut_off: 1,
        patches: vec![patch(king, &[(8, 0)])],
        ..Stage::start(king)
    };
    assert_eq!(least_moves("O.....oo.", 0, &to_the_right(6), stage), Some(3));
}

/// The spare hole lies nine squares from the king, between it and the new one.
#[test]
fn a_spare_hole_outside_the_window_saves_a_move_on_a_branch() {
    let moves = |spare| {
        let stage = |king| Stage {
            stock: 3,
            trail: patch(king, &[(1, 0)]),
            patches: vec![patch(king, &[spare])],
            ..Stage::start(king)
        };
        least_moves("O.ooooooo.o.", 4, &to_the_right(2), stage)
    };
    assert_eq!((moves((9, 0)), moves((-9, 0))), (Some(9), Some(10)));
}
