//! The boards that a hunt starts from, and the sizes that it keeps to.

use std::ops::RangeInclusive;

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};

use super::rule::Rule;
use crate::format::Instance;
use crate::game::{Colour, Direction, MoveLimit, Piece, Setup, Square, Tile};
use crate::verify::engines::inputs::{random_standard, with_moves};

const PAWN: Tile = Tile::Piece(Piece::pawn(Colour::White));
const KING: Tile = Tile::Piece(Piece::king(Colour::White));
const ENEMY: Tile = Tile::Piece(Piece::pawn(Colour::Black));

/// Each square of a game is drawn from the letters of one of these strings, where `-` is off the board. They give roomy
/// boards, crowded ones, and ones with pawns walled in.
const GAME_MIXES: [&str; 7] =
    ["........ooOxxX-", "......ooxx", "....ooOxxX-", "...ooooxxxx", "..ooooox-", "..oxxxxx-", "....ooxxOX--"];

/// Whether a board is of a size that the rule is hunted on.
pub(super) fn suits(rule: Rule, board: &Instance) -> bool {
    let position = &board.position;
    let area = board.position.board().area();
    let holes = position.board().cells().filter(|&cell| position.is_hole(cell)).count();
    let fits = match rule {
        Rule::Sliding => (1..=6).contains(&holes) && area <= 64,
        Rule::Scope => holes <= 8 && area <= 48,
        Rule::Trees | Rule::Evidence => (1..=12).contains(&holes) && area <= 200,
        Rule::Tactics | Rule::Cage => area <= 40,
        Rule::Zones | Rule::Focus => area <= 100,
    };
    fits && position.pushers().next().is_some()
}

/// A random board for a rule, unless the draw leaves no position.
pub(super) fn fresh(rule: Rule, rng: &mut impl Rng) -> Option<Instance> {
    let setup = match rule {
        Rule::Trees | Rule::Evidence if rng.random_ratio(2, 3) => plaza(rng)?,
        Rule::Sliding | Rule::Trees | Rule::Scope | Rule::Evidence => field(rng)?,
        Rule::Tactics if rng.random() => return Some(random_standard(rng)),
        Rule::Tactics | Rule::Cage | Rule::Zones | Rule::Focus => {
            let limits: &[u64] =
                if rule == Rule::Tactics { &[2, 2, 2, 2, 2, 2, 1, 3] } else { &[0, 1, 1, 2, 2, 3, 4] };
            let moves = MoveLimit::AtMost(*limits.choose(rng)?);
            let is_roomy = rule == Rule::Tactics && rng.random();
            let setup = if is_roomy { roomy_game(rng) } else { game(rule, rng)? };
            return Some(with_moves(setup.build().ok()?, moves));
        }
    };
    Some(setup.build().ok()?.into())
}

/// A rectangle with sides in this range, or now and then a long strip.
fn rectangle(sides: RangeInclusive<u32>, longest: u32, fill: Tile, rng: &mut impl Rng) -> Setup {
    let mut width = rng.random_range(sides.clone());
    let mut height = rng.random_range(sides.clone());
    if rng.random_ratio(1, 8) {
        width = rng.random_range(*sides.end()..=longest);
        height = rng.random_range(1..=3);
    }
    if rng.random() { Setup::new(width, height, fill) } else { Setup::new(height, width, fill) }
}

/// Pawns and walls, with one king, a few holes, and an enemy pawn at an open edge.
fn field(rng: &mut impl Rng) -> Option<Setup> {
    let mut setup = rectangle(3..=7, 16, PAWN, rng);
    let mut places = setup.places().collect_vec();
    places.shuffle(rng);
    let walls = (places.len() as f64 * rng.random_range(0.0..0.45)) as usize;
    let holes = *[1, 2, 2, 3, 3, 3, 3, 4, 4, 5, 6].choose(rng)?;
    let tiles = [KING].into_iter().chain(vec![Tile::Empty; holes]).chain(vec![Tile::Off; walls]);
    places.iter().zip(tiles).for_each(|(&place, tile)| setup.set(place, tile));
    let side = *Direction::ALL.choose(rng)?;
    let target =
        places.into_iter().find(|&place| setup.get(place) == PAWN && setup.is_boundary(place, side))?;
    setup.set(target, ENEMY);
    setup.open(target, side);
    Some(setup)
}

/// A board like those of the Steiner reduction: a plaza with scattered holes, above an alley that the king must go
/// along. That takes as many holes as the alley is long.
fn plaza(rng: &mut impl Rng) -> Option<Setup> {
    let holes = rng.random_range(2..=8);
    let alley = holes - rng.random_range(0..=3).min(holes - 1) * u32::from(rng.random::<bool>());
    let (width, height) = (rng.random_range(alley + 1..=alley + 6), rng.random_range(5..=13));
    let mut setup = Setup::new(width, height, PAWN);
    let (mut places, low): (Vec<_>, Vec<_>) = setup.places().partition(|place| place.row() > 2);
    low.into_iter().for_each(|place| setup.set(place, Tile::Off));
    let gate = rng.random_range(0..width - alley);
    (gate..gate + alley).for_each(|column| setup.set(Square::new(column, 1), PAWN));
    setup.set(Square::new(gate + alley, 1), KING);
    setup.set(Square::new(gate, 2), PAWN);
    setup.set(Square::new(gate, 0), ENEMY);
    setup.open(Square::new(gate, 0), Direction::Down);
    places.shuffle(rng);
    let walls = rng.random_range(0..=places.len() / 5) * usize::from(rng.random::<bool>());
    let tiles = vec![Tile::Empty; holes as usize].into_iter().chain(vec![Tile::Off; walls]);
    places.into_iter().zip(tiles).for_each(|(place, tile)| setup.set(place, tile));
    Some(setup)
}

/// Pieces of both sides, with a white king and the anchor on a black one.
fn game(rule: Rule, rng: &mut impl Rng) -> Option<Setup> {
    let mut setup =
        rectangle(2..=5, if matches!(rule, Rule::Zones | Rule::Focus) { 33 } else { 13 }, Tile::Empty, rng);
    let mix = GAME_MIXES.choose(rng)?.as_bytes();
    let open = rng.random_range(0.0..0.4);
    let mut places = setup.places().collect_vec();
    for &place in &places {
        setup.set(place, Tile::from_letter(char::from(*mix.choose(rng)?)).unwrap_or(Tile::Off));
        Direction::ALL.into_iter().filter(|_| rng.random_bool(open)).for_each(|side| setup.open(place, side));
    }
    places.shuffle(rng);
    setup.set(places[0], KING);
    setup.set(places[1], Tile::Anchored(Colour::Black));
    Some(setup)
}

/// A few pieces for each side, most of them kings, with room to retreat as in the standard game.
fn roomy_game(rng: &mut impl Rng) -> Setup {
    let mut setup = Setup::new(rng.random_range(3..=6), rng.random_range(3..=4), Tile::Empty);
    let mut places = setup.places().collect_vec();
    let open = rng.random_range(0.1..0.7);
    for &place in &places {
        Direction::ALL.into_iter().filter(|_| rng.random_bool(open)).for_each(|side| setup.open(place, side));
    }
    let mut tiles = vec![KING, Tile::Anchored(Colour::Black)];
    for colour in [Colour::White, Colour::Black] {
        for _ in 0..rng.random_range(1..=3) {
            tiles.push(Tile::Piece(if rng.random_ratio(2, 3) {
                Piece::king(colour)
            } else {
                Piece::pawn(colour)
            }));
        }
    }
    places.shuffle(rng);
    places.into_iter().zip(tiles).for_each(|(place, tile)| setup.set(place, tile));
    setup
}
