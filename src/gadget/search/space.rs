//! The drawings that a search covers.

use std::fmt;

use serde::Serialize;

/// Every connected board up to a size, with any choice of rails and every placement of some pieces.
///
/// A white king in a gadget gives White more turns and Black none, so a gadget with one is still a gadget with a
/// pawn in its place. The space therefore stands for those with white kings too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct GadgetSpace {
    /// The moves that are to be wasted.
    pub wastes: u32,
    /// The most squares.
    pub squares: u32,
    /// The most holes.
    pub holes: u32,
    /// The most black pawns.
    pub black_pawns: u32,
    /// The most black kings.
    pub black_kings: u32,
    /// Whether Black must keep his part of the contract with a move to spare, as the Q3SAT board needs.
    pub spare_move: bool,
}

/// The holes and black pieces of one part of a space. White pawns fill the rest.
#[derive(Clone, Copy, Debug)]
pub(super) struct Material {
    pub(super) holes: u32,
    pub(super) pawns: u32,
    pub(super) kings: u32,
}

impl GadgetSpace {
    /// For two moves or more: one black king and up to 3 holes, on up to 12 squares. For one move: two black kings
    /// with any holes and black pawns, on up to 8 squares.
    pub fn new(wastes: u32) -> Self {
        let any = u32::MAX;
        let (squares, holes, black_pawns, black_kings) =
            if wastes == 1 { (8, any, any, 2) } else { (12, 3, 0, 1) };
        Self { wastes, squares, holes, black_pawns, black_kings, spare_move: false }
    }

    /// The same space, with no limit above the number of squares.
    pub(super) fn tightened(self) -> Self {
        let [holes, black_pawns, black_kings] =
            [self.holes, self.black_pawns, self.black_kings].map(|most| most.min(self.squares));
        Self { holes, black_pawns, black_kings, ..self }
    }

    /// The parts for one size, the smallest first. White needs a hole and a pawn to move, and Black a king.
    pub(super) fn materials(self, squares: u32) -> Vec<Material> {
        let counts = itertools::iproduct!(1..=self.holes, 0..=self.black_pawns, 1..=self.black_kings);
        let all = counts.map(|(holes, pawns, kings)| Material { holes, pawns, kings });
        let mut materials: Vec<_> =
            all.filter(|some| some.holes + some.pawns + some.kings < squares).collect();
        materials.sort_by_key(|material| material.placements(squares));
        materials
    }
}

impl Material {
    pub(super) fn placements(self, squares: u32) -> u64 {
        let orders = |count: u32| (1..=u64::from(count)).product::<u64>();
        let whites = squares - self.holes - self.pawns - self.kings;
        orders(squares) / [self.holes, self.pawns, self.kings, whites].map(orders).iter().product::<u64>()
    }
}

impl fmt::Display for GadgetSpace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let up_to = |most: u32, noun: &str| match most {
            0 => format!("no {noun}s"),
            _ if most >= self.squares => format!("any {noun}s"),
            1 => format!("up to 1 {noun}"),
            _ => format!("up to {most} {noun}s"),
        };
        write!(f, "connected boards of up to {} squares with any rails, any white pieces, ", self.squares)?;
        let holes = up_to(self.holes, "hole");
        let pawns = up_to(self.black_pawns, "black pawn");
        write!(f, "{holes}, {pawns} and {}", up_to(self.black_kings, "black king"))?;
        if self.spare_move { f.write_str(", on which Black has a move to spare") } else { Ok(()) }
    }
}
