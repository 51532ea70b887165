//! Damaged copies of sample files, for testing that the readers never panic.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Source;

/// The texts that are spliced into a sample, separated by `|`.
const FRAGMENTS: &str = "\n| |\t|,|;|.|-|+|\"|#|%|(|)|[|0|1|e|a|p|c|x|y|é|−|e99999999999|99999999999999999999|END|T 1|:|\
     O|P|Y|{|}|]|\\|*|2147483648|4294967295";

/// The same few thousand mutants of each sample on every run. `PUSHFIGHT_MUTANTS` sets another number.
pub(crate) fn mutants<'a>(samples: &'a [&str]) -> impl Iterator<Item = Source> + 'a {
    let fragments: Vec<&str> = FRAGMENTS.split('|').collect();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let each = std::env::var("PUSHFIGHT_MUTANTS").map_or(4000, |count| count.parse().unwrap());
    samples.iter().cycle().take(each * samples.len()).map(move |sample| {
        let mut bytes = sample.as_bytes().to_vec();
        for _ in 0..rng.random_range(1..5) {
            let start = rng.random_range(0..=bytes.len());
            let end = bytes.len().min(start + rng.random_range(0..3));
            let fragment = if rng.random() { fragments[rng.random_range(0..fragments.len())] } else { "" };
            bytes.splice(start..end, fragment.bytes());
        }
        Source::from_bytes("mutant", bytes)
    })
}
