//! Scenes for the tests of pictures.

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::Scene;
use crate::format::{Instance, Mark};
use crate::game::{Area, Square, Turn};

pub(super) const STANDARD: &str = ".OX.....oxY....Oox.....OX.";

/// Text that would make elements, attributes and scripts if it were taken for markup.
pub(super) const HOSTILE: &str = "</title></text></script><script>hacked=1</script>\
                                  <img src=x onerror=\"hacked=1\"> ]]> <!-- &lt; ' {data}";

pub(super) fn line(turns: &[&str]) -> Vec<Turn> {
    turns.iter().map(|turn| turn.parse().unwrap()).collect()
}

pub(super) fn scene(position: &str, turns: &[&str]) -> Scene {
    Scene::new("sample", &position.parse().unwrap(), &line(turns)).unwrap()
}

/// A scene with [`HOSTILE`] and characters that XML forbids as its title, comment and region name.
pub(super) fn hostile(mut instance: Instance, line: &[Turn]) -> Scene {
    let text = format!("{HOSTILE}\0\u{1b}\u{ffff}");
    instance.comments.push(text.clone());
    instance.marks.push(Mark::Region {
        area: Area { low: Square::new(0, 0), high: Square::new(2, 2) },
        name: text.clone(),
    });
    Scene::new(&text, &instance, line).unwrap()
}

/// A random game of two moves a turn, in which no piece falls.
pub(super) fn game(position: &str, turns: usize) -> (Instance, Vec<Turn>) {
    let instance: Instance = position.parse().unwrap();
    let mut position = instance.position.clone();
    let mut line = Vec::new();
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..100 * turns {
        let mut moved = position.clone();
        let mut moves = Vec::new();
        for _ in 0..2 {
            let step = *moved.legal_moves().collect::<Vec<_>>().choose(&mut random).unwrap();
            moved.make_move(step).unwrap();
            moves.push(step);
        }
        if let Some((push, played)) = moved.legal_pushes().collect::<Vec<_>>().choose(&mut random)
            && played.fallen.is_none()
        {
            line.push(Turn::new(moves, *push));
            position = played.position.clone();
        }
        if line.len() == turns {
            break;
        }
    }
    (instance, line)
}

/// A square board of white pawns, with `corner` at the left of its bottom rows.
pub(super) fn crowd(side: usize, corner: &[&str]) -> String {
    let rows = std::iter::repeat_n(&"", side - corner.len()).chain(corner);
    rows.map(|row| format!("{row}{}\n", "o".repeat(side - row.len()))).collect()
}
