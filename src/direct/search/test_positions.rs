//! Seeded random positions for the tests of the game search. This file is compiled only for tests.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::game::{Direction, Position, Tile};

/// A generator of random numbers for each of the [`seeds`](crate::boards::seeds) of a test.
pub(crate) fn rngs(count: u64) -> impl Iterator<Item = ChaCha8Rng> {
    crate::boards::seeds(count).map(ChaCha8Rng::seed_from_u64)
}

/// The standard pieces, placed at random on the standard board.
pub(super) fn standard(rng: &mut ChaCha8Rng) -> Position {
    let mut letters = *b"OOOooYXXxx................";
    letters.shuffle(rng);
    String::from_utf8_lossy(&letters).parse().expect("a standard position")
}

/// A rectangle drawn from `letters`, with a king for each side, and with this share of its border railed.
pub(super) fn rectangle(
    rng: &mut ChaCha8Rng,
    width: usize,
    height: usize,
    letters: &str,
    rails: f64,
) -> Position {
    let mut inside: Vec<u8> =
        (2..width * height).map(|_| letters.as_bytes()[rng.random_range(0..letters.len())]).collect();
    inside.extend(b"OY");
    inside.shuffle(rng);
    let mut border =
        |count: usize| (0..count).map(|_| if rng.random_bool(rails) { '#' } else { '-' }).collect::<String>();
    let mut rows = vec![border(width + 2)];
    rows.extend(inside.chunks(width).map(|row| border(1) + &String::from_utf8_lossy(row) + &border(1)));
    rows.push(border(width + 2));
    rows.join("\n").parse().expect("a position")
}

/// Drawings of boards on which play is forced. `w` is a hole or a white pawn, `b` is mostly a white pawn and
/// otherwise a hole or a black pawn, `c` is any of those or a black king, and `?` is a rail or an open edge.
const FORCED: [&str; 5] = [
    // White has many moves, but is under threat far from the king.
    "-####------- #Owww#------ #wwww#????-- -#wooccccc?- --#oocccYc?- ---???????--",
    "-#####- #wOwww# #wwwww# -##wo#- -?ccoc? -?cYcc? --????-",
    // Black has few moves, and pawns in pockets.
    "-######- #Obbbbb? #bbbbbb? #bbbbbx? -######- #Yb.#--- -###----",
    "-####- #Pbbb? #bbbx? #bbbx? -####- #Xo.b? -####-",
    // Both kings push along rows with holes.
    "-########- #Owwwwwwb? -#b#####b? #Ybbbbbbb? -########-",
];

/// A position from one of the drawings above. Half of them have their colours swapped.
pub(crate) fn forced(rng: &mut ChaCha8Rng) -> Position {
    let is_swapped: bool = rng.random();
    let drawing = FORCED.choose(rng).expect("there are drawings").as_bytes();
    let mut draw = |place: &u8| {
        let choices: &[u8] = match place {
            b'w' => b"..ooo",
            b'b' => b"ooooo..x",
            b'c' => b"...ooxxX",
            b'?' => b"#-",
            b' ' => b"\n",
            _ => std::slice::from_ref(place),
        };
        let letter = *choices.choose(rng).expect("there are choices");
        let swapped = b"oOPxXY".iter().position(|&other| other == letter).filter(|_| is_swapped);
        char::from(swapped.map_or(letter, |place| b"xXYoOP"[place]))
    };
    drawing.iter().map(&mut draw).collect::<String>().parse().expect("a position")
}

/// The position with the contents of two squares exchanged, or with a pawn or a hole on one, or with one edge
/// changed.
pub(super) fn mutated(rng: &mut ChaCha8Rng, position: &Position) -> Position {
    let mut setup = position.setup();
    let squares = position.board().squares().collect::<Vec<_>>();
    let [one, other] = [(); 2].map(|()| *squares.choose(rng).expect("a board has squares"));
    let side = *Direction::ALL.choose(rng).expect("there are directions");
    let letter = *['.', 'o', 'x'].choose(rng).expect("there are letters");
    match rng.random_range(0..8) {
        0 => setup.open(one, side),
        1 => setup.rail(one, side),
        2 | 3 if position.anchor() != Some(one) => setup.set(one, Tile::from_letter(letter).expect("a tile")),
        _ => {
            [(one, other), (other, one)].into_iter().for_each(|(to, from)| setup.set(to, position.tile(from)))
        }
    }
    setup.build().unwrap_or_else(|_| position.clone())
}
