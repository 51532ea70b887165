//! Tables against the plain rules, on every position of seeded tiny boards.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::assemble::assemble;
use super::decided::Decided;
use super::header::{AfterPush, Header};
use super::journal::Journal;
use super::numbering::{Numbering, TileAddress};
use super::pass::Pass;
use super::solver::{HalfPlan, Solver};
use super::store::follows_a_push;
use super::tiles::{Directory, Tiles};
use super::turns::merit;
use super::variant::Variant;
use super::{Extent, JobOutcome, Table, TableJob};
use crate::format::Instance;
use crate::game::{
    Colour, Direction, MoveLimit, Piece, Position, Setup, Square, Tile, Value, brute, distinct_turns,
};
use crate::runtime::{Budget, Error, Shard};

fn solved(position: &Position, moves: MoveLimit, file: &Path) -> Table {
    match TableJob::new(position, moves, file).run(&Budget::default().with_threads(NonZeroUsize::MIN)) {
        Ok(JobOutcome::Finished(table)) => table,
        other => panic!("{other:?} for\n{position}"),
    }
}

/// A board of up to 8 squares with a few pieces. Every other one has all its rails alike, and so has symmetries.
fn tiny(seed: u64) -> (Position, MoveLimit) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let &(width, height) = [(2, 2), (3, 2), (2, 3), (3, 3), (4, 2), (6, 1)].choose(&mut rng).unwrap();
    let mut setup = Setup::new(width, height, Tile::Empty);
    let is_even = seed.is_multiple_of(2);
    let even_sides = [rng.random_bool(0.6), rng.random_bool(0.3)];
    for (square, side) in setup.places().cartesian_product(Direction::ALL) {
        if if is_even { even_sides[side.index() / 2] } else { rng.random_bool(0.25) } {
            setup.open(square, side);
        }
    }
    let mut squares = setup.places().collect_vec();
    squares.shuffle(&mut rng);
    if squares.len() == 9 || !is_even && squares.len() > 6 {
        let gap = if is_even { Square::new(1, 1) } else { squares[0] };
        setup.set(gap, Tile::Off);
        squares.retain(|&square| square != gap);
    }
    let armies = ["OX", "OoX", "OXx", "OOX", "OoXx", "OOXX", "OOXx", "OOoX", "oXx", "Ox", "X", "ox", "OooX"];
    for (letter, square) in armies.choose(&mut rng).unwrap().chars().zip(squares) {
        setup.set(square, Tile::from_letter(letter).unwrap());
    }
    let limits = [0, 1, 1, 2, 2, 3].map(MoveLimit::AtMost);
    (setup.build().unwrap(), limits.get(rng.random_range(0..7)).copied().unwrap_or(MoveLimit::Unlimited))
}

/// The position's pieces on these squares, with each choice of anchor, and with none.
fn placed(position: &Position, squares: &[Square]) -> Vec<Position> {
    let pieces = position.board().squares().filter_map(|square| position.piece(square)).collect_vec();
    let mut setup = Variant::of(position, MoveLimit::Unlimited).empty.setup();
    squares.iter().zip(&pieces).for_each(|(&square, &piece)| setup.set(square, Tile::Piece(piece)));
    let kings = squares.iter().zip(&pieces).filter(|(_, piece)| **piece == Piece::king(piece.colour));
    let anchored = kings.map(|(&square, king)| {
        let mut setup = setup.clone();
        setup.set(square, Tile::Anchored(king.colour));
        setup
    });
    anchored.chain([setup.clone()]).map(|setup| setup.build().unwrap()).collect()
}

fn piece_count(position: &Position) -> usize {
    position.board().squares().filter_map(|square| position.piece(square)).count()
}

/// Depths fall along best turns, so only the true values can agree with their successors' everywhere.
fn assert_follows_from_successors(table: &Table, position: &Position) -> Value {
    let budget = Budget::default();
    let turns = distinct_turns(position, table.moves(), &budget)
        .map(|turn| table.turn_value(&turn.unwrap().1).unwrap());
    let best = turns.max_by_key(|&value| merit(value)).unwrap_or(Value::Loss(0));
    assert_eq!(table.value(position).unwrap(), best, "{} moves\n{position}", table.moves());
    best
}

#[test]
fn every_position_of_tiny_boards_agrees_with_the_plain_rules() {
    let folder = tempfile::tempdir().unwrap();
    let budget = Budget::default();
    let mut deep = 0;
    for seed in crate::boards::seeds(40) {
        let (start, moves) = tiny(seed);
        let table = solved(&start, moves, &folder.path().join("tiny.table"));
        let squares = start.board().squares().collect_vec();
        let placements = squares.into_iter().permutations(piece_count(&start));
        let mut counts: FxHashMap<Value, u64> = FxHashMap::default();
        let mut after_push = counts.clone();
        for position in placements.flat_map(|squares| placed(&start, &squares)).unique() {
            let value = assert_follows_from_successors(&table, &position);
            if position.anchor().is_some() && position.mover() == Colour::White {
                if follows_a_push(&position) {
                    *after_push.entry(value).or_default() += 1;
                }
                let count = counts.entry(value).or_default();
                *count += 1;
                if *count == 1 {
                    assert_eq!(
                        brute::value(&position, moves, None, &budget),
                        Ok(value),
                        "seed {seed}\n{position}"
                    );
                    deep += u32::from(value.depth() > Some(1));
                }
            }
        }
        assert_eq!(FxHashMap::from_iter(table.counts()), counts, "seed {seed}");
        assert_eq!(FxHashMap::from_iter(table.counts_after_push().unwrap()), after_push, "seed {seed}");
        table.verify(Extent::Whole, &budget).unwrap();
        assert_eq!(table.positions(), counts.values().sum::<u64>());
    }
    assert!(deep > 3, "only {deep} deep values were tried");
}

#[test]
fn samples_of_each_value_on_larger_boards_agree_with_the_plain_rules() {
    const OF_EACH_VALUE: usize = 8;
    let folder = tempfile::tempdir().unwrap();
    let mut deepest = None;
    let games = [
        // More than 64 lanes, and tiles of more than 64 positions.
        "#####\nXXXx#\nxxxO#\n-.o.#\n#####",
        "moves: 1\n#####\nOOoo#\nXXXx#\n-x..#\n#####",
        // More than 64 squares, with all eight symmetries.
        &format!("moves: 1\nOXx......\n{}", ".........\n".repeat(8)),
        // Long games: with unequal armies, with any number of moves, and with a quarter turn as the symmetry.
        "moves: 1\n-###-\nOOo..\n..xX.\n-###-",
        "moves: unlimited\n-###-\nOOo..\n.xXX.\n-###-",
        "moves: 3\n#O##\n#o..\n.xX#\n##.#\nrail: a2 up, b4 right, d3 down, c1 left",
    ];
    for text in games {
        let instance: Instance = text.parse().unwrap();
        let start = &instance.position;
        let table = solved(start, instance.move_limit(), &folder.path().join("larger.table"));
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut squares = start.board().squares().collect_vec();
        let sample = std::iter::repeat_with(|| {
            squares.shuffle(&mut rng);
            placed(start, &squares[..piece_count(start)])
        });
        let anchored = sample.take(1_000).flatten().filter(|position| position.anchor().is_some());
        let by_value = anchored.into_group_map_by(|position| table.value(position).unwrap());
        assert!(by_value.len() >= 2, "the sample is too plain:\n{text}");
        for position in by_value.values().flat_map(|positions| positions.iter().take(OF_EACH_VALUE)) {
            deepest = deepest.max(assert_follows_from_successors(&table, position).depth());
        }
    }
    assert!(deepest > Some(4), "the deepest value tried is at {deepest:?}");
}

#[test]
fn frontiers_change_no_result() {
    let budget = Budget::default();
    let variant = Variant::of(&"-###-\nOo...\n..xX.\n-###-".parse().unwrap(), MoveLimit::AtMost(1));
    let numbering = Numbering::new(&variant);
    let plans = HalfPlan::all(&numbering, &budget).unwrap();
    let solvers = [0, 2_000, u64::MAX / 2].map(|spare| {
        let solver = Solver::new(&numbering, &plans, variant.moves);
        solver.spare_bytes.store(spare, Relaxed);
        solver
    });
    let blocks = || 0..numbering.blocks.len();
    let mut results = blocks().map(|block| solvers[0].survey(block, &budget).unwrap()).collect_vec();
    let mut directory = Directory::new(&numbering, &budget).unwrap();
    results
        .iter()
        .enumerate()
        .for_each(|(block, decided)| directory.add(block, &decided.survey.without_mate));
    let mut tiles = Tiles::new(directory, &budget).unwrap();
    for pass in (1..).map(Pass) {
        tiles.clear_fresh();
        results
            .iter()
            .enumerate()
            .for_each(|(block, decided)| _ = tiles.record(Pass(pass.0 - 1), block, decided));
        // The last solver does each pass twice, as it would if its results were deleted.
        let runs = [0, 1, 2, 2].map(|run| {
            blocks().map(|block| solvers[run].decide(pass, block, &tiles, &budget).unwrap()).collect_vec()
        });
        assert!(runs.iter().all_equal(), "{pass:?}");
        results = runs[0].clone();
        if results.iter().all(|decided| decided.count == 0) && pass > Pass::MATES {
            return assert!(pass > Pass(4), "the game is too short to use a frontier");
        }
    }
}

/// The code of each position that follows a push.
type Codes = BTreeMap<(TileAddress, usize), u32>;

/// A table that is written from these codes, with sound checksums, and with counts after a push that fit them.
fn forged(variant: &Variant, codes: &Codes, counts: &[u64], file: &Path) -> Table {
    let work = tempfile::tempdir().unwrap();
    let numbering = Numbering::new(variant);
    let journal = Journal::open(work.path(), variant).unwrap();
    let weight = |block: usize| {
        if numbering.blocks[block].half == 0 { u64::from(numbering.blocks[block].images) } else { 0 }
    };
    let count = |wanted: &dyn Fn(u32) -> bool| {
        codes.iter().filter(|entry| wanted(*entry.1)).map(|(at, _)| weight(at.0.block)).sum()
    };
    let passes = (0..counts.len() as u32).map(Pass);
    let after_push = AfterPush {
        positions: count(&|_| true),
        counts: passes.clone().map(|pass| count(&|code| code == pass.code())).collect(),
    };
    let write = |pass: Pass| {
        let mut part = journal.start(pass, Shard::default()).unwrap();
        for (block, entries) in &codes.iter().chunk_by(|(at, _)| at.0.block) {
            let mut decided = Decided::default();
            let mut rank = 0;
            for (tile, entries) in &entries.chunk_by(|(at, _)| at.0.tile) {
                let entries = entries.map(|(at, &code)| (1 << at.1, code)).collect_vec();
                let word = |wanted: &dyn Fn(u32) -> bool| {
                    entries.iter().filter(|entry| wanted(entry.1)).map(|entry| entry.0).sum()
                };
                let without_mate = word(&|code| code != Pass::MATES.code());
                decided.survey.without_mate.push(tile, if pass == Pass::SURVEY { without_mate } else { 0 });
                decided.stored.push(rank, without_mate & word(&|code| code == pass.code()));
                rank += usize::from(without_mate != 0);
            }
            part.add(block as u64, &decided).unwrap();
        }
        part.finish().unwrap();
        journal.parts(pass).unwrap().unwrap()
    };
    let header = Header { variant: variant.clone(), counts: counts.into(), after_push: Some(after_push) };
    assemble((&header, &numbering), passes.map(write).collect(), 1, file, &Budget::default()).unwrap();
    Table::open(file).unwrap()
}

#[test]
fn depths_beyond_one_byte_are_stored() {
    let (folder, position): (_, Position) = (tempfile::tempdir().unwrap(), "#OY.".parse().unwrap());
    let variant = Variant::of(&position, MoveLimit::STANDARD);
    let codes = Codes::from([(Numbering::new(&variant).locate(&position).unwrap(), 300)]);
    let table = forged(&variant, &codes, &[0; 300], &folder.path().join("deep.table"));
    assert_eq!(table.value(&position).unwrap(), Value::Win(150));
}

#[test]
fn any_one_wrong_value_is_found_though_checksums_and_counts_fit() {
    let folder = tempfile::tempdir().unwrap();
    let budget = Budget::default();
    let start: Position = "-###-\n#Oo.#\n#X..#\n-##--".parse().unwrap();
    let sound = solved(&start, MoveLimit::AtMost(1), &folder.path().join("sound.table"));
    let placements = start.board().squares().collect_vec().into_iter().permutations(3);
    let located =
        |position: Position| Some((sound.0.numbering.locate(&position)?, sound.0.code(&position).unwrap()?));
    let codes: Codes = placements.flat_map(|squares| placed(&start, &squares)).filter_map(located).collect();
    let mut counts = sound.0.pages.header.counts.clone();
    counts.resize(20, 0);
    let verified = |codes: &Codes, counts: &[u64]| {
        forged(sound.variant(), codes, counts, &folder.path().join("forged.table"))
            .verify(Extent::Whole, &budget)
    };
    verified(&codes, &counts).unwrap();
    for (&at, &code) in &codes {
        let mut changed = codes.clone();
        changed.insert(at, if code == 0 { Pass::MATES.code() } else { 0 });
        assert!(matches!(verified(&changed, &counts), Err(Error::Rejected(_))), "{at:?}");
    }
    assert!(codes.values().unique().count() > 2);
    counts.swap(0, 1);
    assert!(matches!(verified(&codes, &counts), Err(Error::Rejected(_))));
}

#[test]
fn any_changed_byte_gives_an_error_or_the_right_value() {
    let folder = tempfile::tempdir().unwrap();
    let budget = Budget::default();
    let (start, file): (Position, _) = ("#Oo.\n#X..".parse().unwrap(), folder.path().join("damaged.table"));
    let sound = solved(&start, MoveLimit::AtMost(1), &folder.path().join("sound.table"));
    let placements = start.board().squares().collect_vec().into_iter().permutations(3).step_by(7);
    let positions = placements.flat_map(|squares| placed(&start, &squares)).collect_vec();
    let bytes = std::fs::read(folder.path().join("sound.table")).unwrap();
    let changed =
        (0..bytes.len()).map(|at| [&bytes[..at], &[bytes[at] ^ 1 << (at % 8)], &bytes[at + 1..]].concat());
    let cut = (0..bytes.len()).map(|length| bytes[..length].to_vec());
    for (damaged, case) in changed.chain(cut).chain([[&bytes[..], &[0; 8]].concat()]).zip(0..) {
        std::fs::write(&file, damaged).unwrap();
        let Ok(table) = Table::open(&file) else { continue };
        assert!(table.check(&budget).is_err(), "case {case}");
        for position in positions.iter().filter(|position| position.anchor().is_some()) {
            assert!(table.value(position).ok().is_none_or(|value| value == sound.value(position).unwrap()));
        }
    }
}
