//! A small neural network that estimates how well the mover stands. It only puts turns in order.

use std::sync::LazyLock;

use super::features::{INPUTS, Inputs};

/// The size of the one hidden layer, whose units are rectified.
pub const UNITS: usize = 96;

/// Weights are whole numbers, of which this many make 1.
pub const GRAINS: f32 = 1000.0;

/// What is left of a value one turn earlier.
pub const DISCOUNT: f32 = 0.92;

/// A row for each input, and then one for the output, as `examples/fit` prints them.
static WEIGHTS: LazyLock<Vec<[i16; UNITS]>> = LazyLock::new(|| {
    let mut words = include_str!("weights.txt").split_ascii_whitespace();
    let mut weight = || words.next().and_then(|word| word.parse().ok()).expect("the file has every weight");
    (0..=INPUTS).map(|_| std::array::from_fn(|_| weight())).collect()
});

/// About 1 for a win in 2, and nearer to 0 for later wins. Losses are negative.
///
/// The sums could wrap on a board with very many pieces, which would only spoil the order.
pub(super) fn value(inputs: &Inputs) -> f32 {
    let weights = &*WEIGHTS;
    let mut sums = [0i16; UNITS];
    for &(input, amount) in inputs {
        for (sum, weight) in sums.iter_mut().zip(&weights[usize::from(input)]) {
            *sum = sum.wrapping_add(weight.wrapping_mul(amount));
        }
    }
    let terms =
        sums.iter().zip(&weights[INPUTS]).map(|(&sum, &weight)| i32::from(sum.max(0)) * i32::from(weight));
    terms.fold(0, i32::wrapping_add) as f32 / (GRAINS * GRAINS)
}

#[cfg(test)]
mod tests {
    use super::super::fitting::{Teacher, general, turned};
    use super::super::samples::{seeds, standard};
    use super::*;
    use crate::runtime::Budget;

    /// Weights that no longer match the inputs would give right answers, but slowly.
    #[test]
    fn wins_in_two_are_rated_above_other_positions() {
        let budget = Budget::default();
        let mut teacher = Teacher::new(&budget);
        let mut kinds = [Vec::new(), Vec::new()];
        for mut rng in seeds(2000) {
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
