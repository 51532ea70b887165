//! Many patterns, among which one that matches a position is found quickly.

use itertools::Itertools;

use super::pattern::{Fact, Feature, Pattern};
use crate::game::Position;

/// A word for each [`Feature`], with a bit for each of the first 64 cells. That is the whole of the standard board.
type Words = [u64; 5];

#[derive(Default)]
pub(crate) struct PatternSet {
    patterns: Vec<Pattern>,
    /// A quick test for each pattern. Those that have matched lately come early.
    filters: Vec<Filter>,
    /// A still quicker one, in the same order: the squares on which it needs a piece of each side.
    pieces: Vec<[u64; 2]>,
}

struct Filter {
    /// The facts that the pattern has, and the values that it gives them.
    mask: Words,
    values: Words,
    pattern: usize,
}

impl PatternSet {
    /// In the order in which they were added.
    pub(crate) fn all(&self) -> &[Pattern] {
        &self.patterns
    }

    pub(crate) fn add(&mut self, pattern: Pattern) {
        let mut filter =
            Filter { mask: Words::default(), values: Words::default(), pattern: self.patterns.len() };
        for &Fact { cell, feature, holds } in pattern.0.iter().filter(|fact| fact.cell.index() < 64) {
            filter.mask[feature as usize] |= 1 << cell.index();
            filter.values[feature as usize] |= u64::from(holds) << cell.index();
        }
        self.patterns.push(pattern);
        self.pieces.push([Feature::Own, Feature::Foe].map(|side| filter.values[side as usize]));
        self.filters.push(filter);
    }

    pub(crate) fn find(&mut self, position: &Position) -> Option<&Pattern> {
        self.filters.first()?;
        let words = words(position);
        let [own, foe] = [Feature::Own, Feature::Foe].map(|side| words[side as usize]);
        let mut candidates = self.pieces.iter().positions(|needed| needed[0] & !own | needed[1] & !foe == 0);
        let place = candidates.find(|&place| {
            let Filter { mask, values, pattern } = &self.filters[place];
            let differences = (0..words.len()).fold(0, |any, at| any | (words[at] & mask[at] ^ values[at]));
            differences == 0 && self.patterns[*pattern].matches(position)
        })?;
        self.filters.swap(place, place / 2);
        self.pieces.swap(place, place / 2);
        Some(&self.patterns[self.filters[place / 2].pattern])
    }
}

fn words(position: &Position) -> Words {
    let mover = position.mover();
    let mut words = Words::default();
    for cell in position.board().cells().take_while(|cell| cell.index() < 64) {
        if position.at(cell).is_some() {
            for feature in [Feature::Own, Feature::Foe, Feature::Occupied, Feature::King, Feature::Anchor] {
                words[feature as usize] |=
                    u64::from(Fact::of(position, mover, cell, feature).holds) << cell.index();
            }
        }
    }
    words
}
