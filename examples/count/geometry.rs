//! The standard board and Black's pieces on it, by the numbers of the squares.

use itertools::Itertools;

/// Each side has this many pieces.
pub const PIECES: usize = 5;

/// Squares are numbered row by row, so that a half turn reverses the numbers.
pub struct Geometry {
    pub neighbours: Vec<Vec<usize>>,
    /// Each square at an open edge, and then the squares behind it.
    pub rays: Vec<Vec<usize>>,
}

/// Black's pieces, as bits.
#[derive(Clone, Copy, Debug)]
pub struct Black {
    pub pieces: u32,
    /// 0 stands for any piece on which the anchor blocks nothing.
    pub anchor: u32,
}

impl Geometry {
    /// Black's squares, one of each pair that a half turn swaps. Five squares are never their own image.
    pub fn placements(&self) -> Vec<u32> {
        let squares = self.neighbours.len();
        let sets =
            (0..squares).array_combinations::<PIECES>().map(|set| set.iter().map(|x| 1 << x).sum::<u32>());
        sets.filter(|set| *set < set.reverse_bits() >> (32 - squares)).collect()
    }

    /// The anchors that can make a difference, each with the number of anchors that it stands for.
    pub fn anchors(&self, pieces: u32) -> Vec<(u64, Black)> {
        let rays = self.rays.iter().filter(|ray| pieces >> ray[0] & 1 != 0);
        let in_rays = rays.flatten().map(|square| pieces & 1 << square).filter(|&bit| bit != 0).unique();
        let mut anchors = in_rays.map(|anchor| (1, Black { pieces, anchor })).collect_vec();
        let others = (PIECES - anchors.len()) as u64;
        anchors.extend((others > 0).then_some((others, Black { pieces, anchor: 0 })));
        anchors
    }
}
