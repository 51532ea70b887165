//! Fits the network by which the game search orders turns, and prints its weights.
//!
//! `cargo run --release --example fit [ROUNDS [SEED]] > weights.txt`, and then move the file to
//! `src/direct/search/`.
//!
//! The method is fitted value iteration on the standard board. Games start from random positions and are
//! played by the network, with some random turns. A position is worth 1 if it is won in 2, and otherwise a
//! little less than the best turn, as the network rates those that do not lose in 2. No published position or
//! value is used.

mod network;

use std::collections::VecDeque;
use std::error::Error;

use network::{Adam, Network};
use pushfight::fitting::{DISCOUNT, Inputs, Scene, Teacher, general as without_squares, turned as rotated};
use pushfight::{Budget, Stop};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const ROUNDS: u32 = 120;
const SAMPLES_IN_A_ROUND: usize = 10_000;
const SAMPLES_KEPT: usize = 500_000;
const LONGEST_GAME: usize = 16;

const BATCHES_IN_A_ROUND: u32 = 1000;
const BATCH: u32 = 256;
const FIRST_STEP_SIZE: f32 = 2e-3;
/// The share of samples that are shown without the squares of the pieces, so that the network also serves
/// other boards.
const SHARE_WITHOUT_SQUARES: f64 = 0.1;

/// A training sample: the inputs of a position, and the value that the network should give it.
type Sample = (Inputs, f32);

/// A random standard position in which the mover has no mate.
fn random_scene(teacher: &mut Teacher, rng: &mut ChaCha8Rng) -> Result<Scene, Box<dyn Error>> {
    let mut letters = *b"OOOooYXXxx................";
    loop {
        letters.shuffle(rng);
        if let Some(scene) = teacher.scene(&str::from_utf8(&letters)?.parse()?)? {
            return Ok(scene);
        }
    }
}

/// Looks one turn ahead for the value of a position. It also returns the positions after the safe turns, the
/// best first, unless the game is as good as over.
fn judge(teacher: &mut Teacher, network: &Network, scene: Scene) -> Result<(f32, Vec<Scene>), Stop> {
    if teacher.wins_in_two(scene)? {
        return Ok((1.0, Vec::new()));
    }
    let results = teacher.results(scene)?.into_iter();
    let mut rated: Vec<_> = results.map(|next| (network.value(&teacher.inputs(next)), next)).collect();
    rated.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    for &(value, next) in &rated {
        if !teacher.wins_in_two(next)? {
            // That position is at best won in 3, and at worst lost in 2.
            let value = value.clamp(-DISCOUNT, DISCOUNT * DISCOUNT);
            return Ok((-DISCOUNT * value, rated.iter().map(|x| x.1).collect()));
        }
    }
    Ok((if rated.is_empty() { -1.0 } else { -DISCOUNT }, Vec::new()))
}

/// Plays one game against itself, and makes a sample of each position in it.
fn play(
    teacher: &mut Teacher,
    network: &Network,
    rng: &mut ChaCha8Rng,
) -> Result<Vec<Sample>, Box<dyn Error>> {
    let mut samples = Vec::new();
    let mut scene = random_scene(teacher, rng)?;
    let mut siblings = Vec::new();
    for _ in 0..LONGEST_GAME {
        let (value, results) = judge(teacher, network, scene)?;
        samples.push((teacher.inputs(scene), value));
        // After a turn that ends the game, another is sometimes tried in its place.
        if !results.is_empty() {
            siblings = results;
        } else if siblings.is_empty() || rng.random_ratio(1, 4) {
            break;
        }
        // The logarithm of the rank is uniform, so the best turns are met most, and all are met.
        let rank = (siblings.len() as f32 + 1.0).powf(rng.random()) as usize - 1;
        scene = siblings.remove(rank.min(siblings.len() - 1));
    }
    Ok(samples)
}

fn main() -> Result<(), Box<dyn Error>> {
    let number = |place, default| std::env::args().nth(place).map_or(Ok(default), |text| text.parse::<u32>());
    let rounds = number(1, ROUNDS)?;
    let mut rng = ChaCha8Rng::seed_from_u64(number(2, 1)?.into());
    let budget = Budget::default();
    let mut teacher = Teacher::new(&budget);
    let mut samples = VecDeque::new();
    let mut network = Network::from_fn(|| rng.random_range(-0.1..0.1));
    let mut adam = Adam::new();
    for round in 0..rounds {
        let mut fresh = Vec::new();
        while fresh.len() < SAMPLES_IN_A_ROUND {
            fresh.extend(play(&mut teacher, &network, &mut rng)?);
        }
        let error = |(inputs, value): &Sample| (network.value(inputs) - value).powi(2);
        let error = (fresh.iter().map(error).sum::<f32>() / fresh.len() as f32).sqrt();
        eprintln!("round {round}: the error on new positions is {error:.3}");
        samples.extend(fresh);
        // Old samples come from a worse network, so at most half of all so far are kept.
        let kept = SAMPLES_KEPT.min(SAMPLES_IN_A_ROUND * (2 + round as usize) / 2);
        samples.drain(..samples.len().saturating_sub(kept));
        for _ in 0..BATCHES_IN_A_ROUND {
            let mut gradient = Network::from_fn(|| 0.0);
            for _ in 0..BATCH {
                let (inputs, value) = &samples[rng.random_range(0..samples.len())];
                let inputs = match rng.random_bool(SHARE_WITHOUT_SQUARES) {
                    true => without_squares(inputs),
                    false if rng.random() => rotated(inputs),
                    false => inputs.clone(),
                };
                network.add_gradient(&inputs, *value, &mut gradient);
            }
            adam.step(&mut network, &gradient, FIRST_STEP_SIZE * (1.0 - round as f32 / rounds as f32));
        }
    }
    print!("{network}");
    Ok(())
}
