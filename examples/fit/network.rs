//! The network in floating point, and its training.

use std::fmt;

use itertools::Itertools;
use pushfight::fitting::{COUNTS, GRAINS as WEIGHT_SCALE, INPUTS, Inputs, UNITS};

/// Counts are scaled by this in training, to be about as large as the other inputs.
const COUNT_SIZE: f32 = 0.4;

/// A row of weights for each input, and then one for the output.
pub struct Network(Vec<[f32; UNITS]>);

fn size(input: usize) -> f32 {
    if COUNTS.contains(&input) { COUNT_SIZE } else { 1.0 }
}

fn amounts(inputs: &Inputs) -> impl Iterator<Item = (usize, f32)> {
    inputs.iter().map(|&(input, amount)| (input.into(), size(input.into()) * f32::from(amount)))
}

impl Network {
    pub fn from_fn(mut weight: impl FnMut() -> f32) -> Self {
        Self((0..=INPUTS).map(|_| std::array::from_fn(|_| weight())).collect())
    }

    fn hidden(&self, inputs: &Inputs) -> [f32; UNITS] {
        let mut sums = [0.0; UNITS];
        for (input, amount) in amounts(inputs) {
            sums.iter_mut().zip(&self.0[input]).for_each(|(sum, weight)| *sum += amount * weight);
        }
        sums.map(|sum: f32| if sum > 0.0 { sum } else { 0.0 })
    }

    fn output(&self, hidden: &[f32; UNITS]) -> f32 {
        // Eight sums side by side take vector instructions.
        let mut sums = [0.0; 8];
        for (units, weights) in hidden.as_chunks::<8>().0.iter().zip(self.0[INPUTS].as_chunks::<8>().0) {
            (0..8).for_each(|lane| sums[lane] += units[lane] * weights[lane]);
        }
        sums.iter().sum()
    }

    pub fn value(&self, inputs: &Inputs) -> f32 {
        self.output(&self.hidden(inputs))
    }

    /// Adds the gradient of half the squared error.
    pub fn add_gradient(&self, inputs: &Inputs, target: f32, gradient: &mut Self) {
        let hidden = self.hidden(inputs);
        let error = self.output(&hidden) - target;
        let mut slopes = self.0[INPUTS];
        for ((slope, unit), sum) in slopes.iter_mut().zip(hidden).zip(&mut gradient.0[INPUTS]) {
            *slope *= if unit > 0.0 { error } else { 0.0 };
            *sum += error * unit;
        }
        for (input, amount) in amounts(inputs) {
            gradient.0[input].iter_mut().zip(&slopes).for_each(|(sum, slope)| *sum += amount * slope);
        }
    }
}

/// The text of `weights.txt`.
impl fmt::Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(input, row)| {
            let scaled = row.iter().map(|weight| (weight * size(input) * WEIGHT_SCALE).round() as i16);
            writeln!(f, "{}", scaled.format(" "))
        })
    }
}

/// The running means of the gradient and of its square, for Kingma and Ba's Adam.
pub struct Adam(Network, Network);

impl Adam {
    pub fn new() -> Self {
        Self(Network::from_fn(|| 0.0), Network::from_fn(|| 1.0))
    }

    pub fn step(&mut self, network: &mut Network, gradient: &Network, size: f32) {
        let weights = network.0.as_flattened_mut().iter_mut().zip(gradient.0.as_flattened());
        let means = self.0.0.as_flattened_mut().iter_mut().zip(self.1.0.as_flattened_mut());
        for ((weight, slope), (mean, square)) in weights.zip(means) {
            *mean += 0.1 * (slope - *mean);
            *square += 0.001 * (slope * slope - *square);
            *weight -= size * *mean / (square.sqrt() + 1e-6);
        }
    }
}
