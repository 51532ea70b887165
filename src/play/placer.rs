//! The engine's way to place its pieces, and the values of a person's placings.

use std::cmp::Reverse;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use xxhash_rust::xxh3::xxh3_64;

use super::game::Game;
use crate::direct::tablebase::turns::{merit, value_of_turn};
use crate::direct::tablebase::{Lineup, Setups, Table};
use crate::engine::analyse::{self, AnalyseQuery};
use crate::game::{Colour, Piece, Square, Tile, Value};
use crate::runtime::{Budget, Error, output};

/// Chance adds up to this much to the worth of a square, so that games differ.
const CHANCE: i64 = 20;

/// With no table, Black tries up to this many set-ups, to find one that does not lose within the depth.
const TRIES: usize = 40;

/// The depth of that search for the strongest engine.
const STRONGEST_DEPTH: u32 = 3;

/// Each of the mover's set-ups, with its value for the mover.
pub(super) type RatedSetups = Arc<Vec<(Lineup, Value)>>;

pub(super) struct Placer {
    /// Solving White's set-ups can take minutes, so the result is saved here.
    folder: PathBuf,
    /// That work goes on even if the page stops waiting.
    budget: Budget,
    /// For each side, the latest question and its answer.
    known: [Mutex<Option<(String, RatedSetups)>>; 2],
}

impl Placer {
    pub(super) fn new(folder: PathBuf, budget: Budget) -> Self {
        Self { folder, budget, known: Default::default() }
    }

    pub(super) fn rate(&self, game: &Game, table: &Table) -> Result<RatedSetups, Error> {
        let start = &game.start;
        let white = (game.mover() == Colour::Black).then(|| Lineup::of(&game.position, Colour::White));
        let areas = [Colour::White, Colour::Black].map(|colour| start.setup_area(colour).iter().join(" "));
        let army = Lineup::of(&start.position, Colour::White).pieces().iter().map(|entry| entry.1).join(" ");
        let question = format!("{} {areas:?} {army} {}", table.checksum(), white.iter().join(""));
        let mut known =
            self.known[usize::from(white.is_some())].lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, rated)) = known.as_ref().filter(|known| known.0 == question) {
            return Ok(rated.clone());
        }
        let rated = match white {
            Some(white) => {
                let replies = Setups::replies(start, &white, Some(table), &self.budget)?;
                replies.into_iter().map(|pair| (pair.black, value_of_turn(pair.value))).collect()
            }
            None => self.rate_whites(game, table, &question)?,
        };
        Ok(known.insert((question, Arc::new(rated))).1.clone())
    }

    /// The file's last line is a checksum of the question and of the other lines.
    fn rate_whites(&self, game: &Game, table: &Table, question: &str) -> Result<Vec<(Lineup, Value)>, Error> {
        let checksum = |lines: &str| format!("{:016x}", xxh3_64([question, lines].concat().as_bytes()));
        let file = self.folder.join(format!("set-ups-{}.txt", checksum("")));
        let read = |line: &str| {
            let value = match line.split(' ').skip(1).collect_vec()[..] {
                ["win", "in", depth] => Value::Win(depth.parse().ok()?),
                ["loss", "in", depth] => Value::Loss(depth.parse().ok()?),
                _ => Value::Draw,
            };
            Some((line.split(' ').next()?.parse().ok()?, value))
        };
        let saved = std::fs::read_to_string(&file).unwrap_or_default();
        let sound = saved.rsplit_once('\n').filter(|(lines, last)| checksum(lines) == *last);
        if let Some(rated) = sound.and_then(|(lines, _)| lines.lines().map(read).collect()) {
            return Ok(rated);
        }
        let solution = Setups::solve(&game.start, Some(table), &self.budget)?;
        let lines = solution.setups.iter().map(|pair| format!("{} {}", pair.white, pair.value)).join("\n");
        // If it cannot be saved, it is only worked out again.
        let _ = output::write_file(&file, |out| write!(out, "{lines}\n{}", checksum(&lines)));
        Ok(solution.setups.into_iter().map(|pair| (pair.white, pair.value)).collect())
    }

    /// The steps of a set-up with the best value.
    pub(super) fn best(&self, game: &Game, table: &Table, seed: u64) -> Result<Vec<String>, Error> {
        let rated = self.rate(game, table)?;
        let best = rated.iter().max_set_by_key(|(_, value)| merit(*value));
        let (lineup, _) =
            best.choose(&mut ChaCha8Rng::seed_from_u64(seed)).expect("there is room for a set-up");
        Ok(lineup.pieces().iter().map(|&(square, piece)| step_name(square, piece)).collect())
    }
}

pub(super) fn step_name(square: Square, piece: Piece) -> String {
    format!("{}{square}", Tile::Piece(piece).letter())
}

/// The steps of a set-up far from the open edges, and near the middle. Black takes one after which White has no quick win.
pub(super) fn guess(
    game: &Game,
    depth: Option<u32>,
    seed: u64,
    budget: &Budget,
) -> Result<Vec<String>, Error> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let board = game.position.board();
    let safety = analyse::safety(board);
    let mut pieces = game.to_place.iter().copied().filter(|piece| piece.colour == game.mover()).collect_vec();
    let query = AnalyseQuery::new(game.start.move_limit()).depth(depth.unwrap_or(STRONGEST_DEPTH));
    let mut longest: Option<(u32, Vec<String>)> = None;
    for _ in 0..TRIES {
        let mut worth = |square: &Square| {
            let from_middle = (2 * square.column() + 1).abs_diff(board.width());
            Reverse(
                safety[board.cell_in_box(*square).index()] - 8 * i64::from(from_middle)
                    + rng.random_range(0..=CHANCE),
            )
        };
        let squares =
            game.free_area().into_iter().sorted_by_cached_key(&mut worth).take(pieces.len()).collect_vec();
        pieces.shuffle(&mut rng);
        let steps =
            squares.iter().zip(&pieces).map(|(&square, &piece)| step_name(square, piece)).collect_vec();
        if game.mover() == Colour::White {
            return Ok(steps);
        }
        let mut setup = game.position.setup();
        squares.iter().zip(&pieces).for_each(|(&square, &piece)| setup.set(square, Tile::Piece(piece)));
        let start = setup.build().expect("the board is the same");
        match analyse::choose(&start, &query, seed, budget)?.and_then(|chosen| chosen.value) {
            Some(Value::Win(depth)) => longest = longest.max(Some((depth, steps))),
            _ => return Ok(steps),
        }
    }
    Ok(longest.expect("something has been tried").1)
}
