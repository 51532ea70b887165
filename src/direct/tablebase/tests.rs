//! Tables against the plain rules, on every position of seeded tiny boards.

use std::num::NonZeroUsize;
use std::path::Path;

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::assemble::assemble;
use super::bitmap::Sparse;
use super::header::Header;
use super::journal::Journal;
use super::numbering::Numbering;
use super::pass::{Pass, Retrograde};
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
        for position in placements.flat_map(|squares| placed(&start, &squares)).unique() {
            let value = assert_follows_from_successors(&table, &position);
            if position.anchor().is_some() && position.mover() == Colour::White {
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
    let mut runs = [0, 2_000, u64::MAX / 2].map(|spare| Retrograde::new(&numbering, variant.moves, spare));
    for pass in (0..).map(Pass) {
        let results = runs.each_mut().map(|known| {
            let decided = (0..numbering.blocks.len())
                .filter_map(|block| Some((block, known.decide(pass, block, &budget).unwrap()?)));
            let decided = decided.collect_vec();
            known.clear_fresh();
            decided.iter().for_each(|(block, decided)| _ = known.record(*block, decided));
            decided.into_iter().map(|(block, decided)| (block, decided.0)).collect_vec()
        });
        assert!(results.iter().all_equal(), "{pass:?}");
        if results[0].is_empty() && pass > Pass(0) {
            return assert!(pass > Pass(4), "the game is too short to use a frontier");
        }
    }
}

#[test]
fn depths_beyond_one_byte_are_stored() {
    const PASSES: u32 = 300;
    let (folder, position): (_, Position) = (tempfile::tempdir().unwrap(), "#OY.".parse().unwrap());
    let variant = Variant::of(&position, MoveLimit::STANDARD);
    let numbering = Numbering::new(&variant);
    let journal = Journal::open(folder.path(), &variant).unwrap();
    let (block, place) = numbering.locate(&position).unwrap();
    let passes = (0..PASSES).map(Pass).map(|pass| {
        let mut part = journal.start(pass, Shard::default()).unwrap();
        if pass.0 == PASSES - 1 {
            part.add(block as u64, &Sparse::new(&[1 << place]).unwrap()).unwrap();
        }
        part.finish().unwrap();
        journal.parts(pass).unwrap().unwrap()
    });
    let header = Header { variant, counts: vec![0; PASSES as usize] };
    let file = folder.path().join("deep.table");
    assemble((&header, &numbering), passes.collect(), 1, &file, &Budget::default()).unwrap();
    let value = |text: &str| Table::open(&file).unwrap().value(&text.parse().unwrap()).unwrap();
    assert_eq!((value("#OY."), value("#.YO")), (Value::Win(PASSES / 2), Value::Draw));
    // The header counts no position, so even an empty sample shows the table to be forged.
    let recounted =
        Table::open(&file).unwrap().verify(Extent::Sample { positions: 0, seed: 0 }, &Budget::default());
    assert!(matches!(recounted, Err(Error::Rejected(_))));
}

/// The table of a game, written with sound checksums from these values of the positions.
fn forged(sound: &Table, values: &FxHashMap<(usize, usize), Value>, file: &Path) -> Table {
    let variant = sound.variant().clone();
    let work = tempfile::tempdir().unwrap();
    let numbering = Numbering::new(&variant);
    let journal = Journal::open(work.path(), &variant).unwrap();
    let mut counts = Vec::new();
    let passes = (0..20).map(Pass).map(|pass| {
        let mut part = journal.start(pass, Shard::default()).unwrap();
        let mut count = 0;
        for (number, block) in numbering.blocks.iter().enumerate() {
            let mut words = vec![0; numbering.words(number).len()];
            for (&(_, place), _) in
                values.iter().filter(|(at, value)| at.0 == number && **value == pass.value())
            {
                words[place / 64] |= 1 << (place % 64);
                count += if block.half == 0 { u64::from(block.images) } else { 0 };
            }
            Sparse::new(&words).into_iter().for_each(|decided| part.add(number as u64, &decided).unwrap());
        }
        counts.push(count);
        part.finish().unwrap();
        journal.parts(pass).unwrap().unwrap()
    });
    let passes = passes.collect();
    assemble((&Header { variant, counts }, &numbering), passes, 1, file, &Budget::default()).unwrap();
    Table::open(file).unwrap()
}

#[test]
fn any_one_wrong_value_is_found_though_checksums_and_counts_fit() {
    let folder = tempfile::tempdir().unwrap();
    let budget = Budget::default();
    let start: Position = "#Oo.\n#X..".parse().unwrap();
    let sound = solved(&start, MoveLimit::AtMost(1), &folder.path().join("sound.table"));
    let numbering = Numbering::new(sound.variant());
    let placements = start.board().squares().collect_vec().into_iter().permutations(3);
    let located = |position: Position| Some((numbering.locate(&position)?, sound.value(&position).unwrap()));
    let values: FxHashMap<_, _> =
        placements.flat_map(|squares| placed(&start, &squares)).filter_map(located).collect();
    let verified = |values: &_| {
        forged(&sound, values, &folder.path().join("forged.table")).verify(Extent::Whole, &budget)
    };
    verified(&values).unwrap();
    for (&at, &value) in values.iter().sorted_by_key(|entry| entry.0).step_by(3) {
        let mut changed = values.clone();
        changed.insert(at, if value == Value::Draw { Value::Win(3) } else { Value::Draw });
        assert!(matches!(verified(&changed), Err(Error::Rejected(_))), "{at:?}");
    }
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
