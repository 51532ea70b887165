//! Fits the weights by which the game search orders turns, and prints them for `src/direct/play/weights.rs`.
//!
//! `cargo run --release --example fit [LESSONS [SEED]]`
//!
//! A lesson is a random standard position with its safe turns, each judged by the search. The weights are those
//! under which a turn drawn by the softmax of the scores is likeliest to be good. A quarter of the lessons are held
//! out, to compare the new weights with those in use.

use std::error::Error;

use pushfight::Budget;
use pushfight::fitting::{Role, Sample, Teacher, feature_names};
use pushfight::game::Position;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// An attack is a win in three, and a defence holds out for two.
const COURSES: [(Role, &str, u32); 2] = [(Role::Attack, "ATTACK", 3), (Role::Defence, "DEFENCE", 2)];

/// A lesson is too easy unless there are this many turns for each good one.
const TURNS_FOR_A_GOOD_ONE: usize = 5;

const STEPS: u32 = 150;
const STEP_SIZE: f32 = 0.05;
const MOMENTUM: f32 = 0.85;
/// The penalty on the square of each weight.
const DECAY: f32 = 0.005;
/// The weights are multiplied by this and rounded.
const SCALE: f32 = 32.0;

fn random_position(rng: &mut ChaCha8Rng) -> Result<Position, Box<dyn Error>> {
    let mut letters = *b"OOOooYXXxx................";
    letters.shuffle(rng);
    Ok(str::from_utf8(&letters)?.parse()?)
}

fn lessons(
    role: Role,
    depth: u32,
    count: usize,
    rng: &mut ChaCha8Rng,
) -> Result<Vec<Vec<Sample>>, Box<dyn Error>> {
    let (budget, mut lessons) = (Budget::default(), Vec::new());
    let mut teacher = Teacher::new(random_position(rng)?.board(), &budget).ok_or("the board is too large")?;
    while lessons.len() < count {
        let lesson = teacher.lesson(&random_position(rng)?, role, depth, &budget)?;
        if lesson.len() > TURNS_FOR_A_GOOD_ONE * lesson.iter().filter(|sample| sample.1).count() {
            lessons.push(lesson);
        }
    }
    Ok(lessons)
}

fn score(weights: &[f32], sample: &Sample) -> f32 {
    weights.iter().zip(sample.0).map(|(weight, feature)| weight * f32::from(feature)).sum()
}

/// Adds the gradient of the log of the chance of a good turn.
fn add_gradient(weights: &[f32], lesson: &[Sample], gradient: &mut [f32]) {
    let scores: Vec<f32> = lesson.iter().map(|sample| score(weights, sample)).collect();
    for (only_good, sign) in [(true, 1.0), (false, -1.0)] {
        let chosen = || lesson.iter().zip(&scores).filter(|(sample, _)| sample.1 || !only_good);
        let best = chosen().fold(f32::MIN, |best, (_, &score)| best.max(score));
        let odds: Vec<f32> = chosen().map(|(_, score)| (score - best).exp()).collect();
        let total: f32 = odds.iter().sum();
        for ((sample, _), odds) in chosen().zip(odds) {
            gradient
                .iter_mut()
                .zip(sample.0)
                .for_each(|(sum, feature)| *sum += sign * odds / total * f32::from(feature));
        }
    }
}

fn fit(lessons: &[Vec<Sample>]) -> Vec<i16> {
    let zeros = vec![0.0; feature_names().len()];
    let (mut weights, mut velocity) = (zeros.clone(), zeros.clone());
    for _ in 0..STEPS {
        let mut gradient = zeros.clone();
        lessons.iter().for_each(|lesson| add_gradient(&weights, lesson, &mut gradient));
        for ((weight, speed), slope) in weights.iter_mut().zip(&mut velocity).zip(gradient) {
            *speed = MOMENTUM * *speed + STEP_SIZE * (slope / lessons.len() as f32 - DECAY * *weight);
            *weight += *speed;
        }
    }
    weights.iter().map(|weight| (weight * SCALE).round() as i16).collect()
}

/// The geometric mean of the place of the first good turn, with ties put behind the others.
fn mean_rank(weights: &[i16], lessons: &[Vec<Sample>]) -> f32 {
    let weights: Vec<f32> = weights.iter().map(|&weight| weight.into()).collect();
    let rank = |lesson: &Vec<Sample>| {
        let best = lesson
            .iter()
            .filter(|sample| sample.1)
            .fold(f32::MIN, |best, sample| best.max(score(&weights, sample)));
        1 + lesson.iter().filter(|sample| !sample.1 && score(&weights, sample) >= best).count()
    };
    (lessons.iter().map(|lesson| (rank(lesson) as f32).ln()).sum::<f32>() / lessons.len() as f32).exp()
}

fn main() -> Result<(), Box<dyn Error>> {
    let number = |place, default| std::env::args().nth(place).map_or(Ok(default), |text| text.parse::<u32>());
    let (count, mut rng) = (number(1, 800)?.max(4) as usize, ChaCha8Rng::seed_from_u64(number(2, 1)?.into()));
    for (role, name, depth) in COURSES {
        let lessons = lessons(role, depth, count, &mut rng)?;
        let (held_out, taught) = lessons.split_at(count / 4);
        let weights = fit(taught);
        let [before, after] = [&role.weights()[..], &weights].map(|weights| mean_rank(weights, held_out));
        println!(
            "{name} = {weights:?}\nThe first good turn's mean place goes from {before:.2} to {after:.2}."
        );
        feature_names().iter().zip(&weights).for_each(|(name, weight)| println!("{weight:5}  {name}"));
    }
    Ok(())
}
