//! A small neural network that estimates the value of a position for the mover. It is used only to put turns
//! in order.
//!
//! It has one hidden layer of rectified linear units, and works in fixed point, so that it gives the same
//! order on every machine. `features.rs` lists its inputs, and `examples/fit` trains it.

use std::sync::LazyLock;

use super::features::{INPUTS, Inputs};

/// The number of units in the hidden layer.
pub const HIDDEN_UNITS: usize = 96;

/// The scale of the fixed-point weights: a weight w is stored as the whole number nearest to w times this.
pub const WEIGHT_SCALE: f32 = 1000.0;

/// The factor by which the value of a win or loss shrinks for each turn, of either player, that it is further
/// away.
pub const DISCOUNT: f32 = 0.92;

/// A row for each input, and then one for the output, as `examples/fit` prints them.
static WEIGHTS: LazyLock<Vec<[i16; HIDDEN_UNITS]>> = LazyLock::new(|| {
    let mut words = include_str!("weights.txt").split_ascii_whitespace();
    let mut weight = || words.next().and_then(|word| word.parse().ok()).expect("the file has every weight");
    (0..=INPUTS).map(|_| std::array::from_fn(|_| weight())).collect()
});

/// The estimated value. It is about 1 for a win in 2, nearer to 0 for a later win, and negative for a loss.
///
/// The sums could wrap on a board with very many pieces, which would only spoil the order.
pub(super) fn value(inputs: &Inputs) -> f32 {
    let weights = &*WEIGHTS;
    let mut sums = [0i16; HIDDEN_UNITS];
    for &(input, amount) in inputs {
        for (sum, weight) in sums.iter_mut().zip(&weights[usize::from(input)]) {
            *sum = sum.wrapping_add(weight.wrapping_mul(amount));
        }
    }
    let terms =
        sums.iter().zip(&weights[INPUTS]).map(|(&sum, &weight)| i32::from(sum.max(0)) * i32::from(weight));
    terms.fold(0, i32::wrapping_add) as f32 / (WEIGHT_SCALE * WEIGHT_SCALE)
}

#[cfg(test)]
mod tests {
    use super::super::fitting::{Teacher, general, turned};
    use super::super::test_positions::{rngs, standard};
    use super::*;
    use crate::runtime::Budget;

    /// Weights that no longer match the inputs would give right answers, but slowly.
    #[test]
    fn wins_in_two_are_rated_above_other_positions() {
        let budget = Budget::default();
        let mut teacher = Teacher::new(&budget);
        let mut kinds = [Vec::new(), Vec::new()];
        for mut rng in rngs(2000) {
            if let Some(scene) = teacher.scene(&standard(&mut rng)).unwrap() {
                kinds[usize::from(teacher.wins_in_two(scene).unwrap())].push(teacher.inputs(scene));
            }
        }
        for view in [Inputs::clone, turned, general] {
            let [others, wins] =
                kinds.each_ref().map(|kind| kind.iter().map(|x| value(&view(x))).collect::<Vec<_>>());
            let in_order = itertools::iproduct!(&others, &wins).filter(|(other, win)| other < win).count();
            assert!(
                in_order * 10 > others.len() * wins.len() * 7,
                "{in_order} of {} by {}",
                others.len(),
                wins.len()
            );
        }
    }
}
