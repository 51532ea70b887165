//! Both players' turns on one small board, for every choice of rails at once.
//!
//! Rails change no move, and no push that ends in a hole. A push that reaches the boundary is illegal at a rail, and
//! ends the game at an open edge. So the rails only decide where Black has a mate, and each placement needs just one
//! list of turns and one set of the edges over which Black could push a white pawn.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::gadget::shape::{Adjacency, Shape, SquareSet, members};
use crate::game::{Colour, Direction, Piece, Position, Tile};

/// A set of boundary edges, with four bits for each square.
pub(super) type EdgeSet = u64;

/// A placement's place in the order in which they were met.
pub(super) type PlacementId = u32;

/// The pieces on a board. The anchor is left out, since it never hinders Black, and White pushes somewhere else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Placement {
    pub(super) black_kings: SquareSet,
    pub(super) black_pawns: SquareSet,
    pub(super) white_pawns: SquareSet,
}

impl Placement {
    pub(super) fn pieces(self) -> SquareSet {
        self.black_kings | self.black_pawns | self.white_pawns
    }

    pub(super) fn position(self, shape: &Shape, anchor: Option<usize>, open: EdgeSet) -> Position {
        let mut setup = shape.setup(|square| match 1 << square {
            _ if anchor == Some(square) => Tile::Anchored(Colour::Black),
            bit if bit & self.black_kings != 0 => Tile::Piece(Piece::king(Colour::Black)),
            bit if bit & self.black_pawns != 0 => Tile::Piece(Piece::pawn(Colour::Black)),
            bit if bit & self.white_pawns != 0 => Tile::Piece(Piece::pawn(Colour::White)),
            _ => Tile::Empty,
        });
        for edge in (0..EdgeSet::BITS as usize).filter(|edge| open >> edge & 1 == 1) {
            setup.open(shape.square(edge / 4), Direction::ALL[edge % 4]);
        }
        setup.build().expect("a shape has squares")
    }

    /// Moves the piece on `from` to the hole `to`.
    fn moved(self, from: usize, to: usize) -> Self {
        let moved = |set: SquareSet| if set >> from & 1 == 1 { set ^ 1 << from ^ 1 << to } else { set };
        let Self { black_kings, black_pawns, white_pawns } = self;
        Self {
            black_kings: moved(black_kings),
            black_pawns: moved(black_pawns),
            white_pawns: moved(white_pawns),
        }
    }
}

/// What has been worked out about a placement. Lists are ranges of [`SmallGame::lists`].
struct Memo {
    placement: Placement,
    threats: Option<EdgeSet>,
    white_moves: Option<Range<usize>>,
    /// The results of Black's turns, and how many of the first of them leave a move to spare.
    black_turns: Option<(Range<usize>, usize)>,
    /// The number of the last search for White's turns that came here.
    visit: u64,
}

/// The turns on one board, each list of which is worked out once and then remembered.
pub(super) struct SmallGame<'a> {
    board: &'a Adjacency,
    moves: u32,
    ids: FxHashMap<Placement, PlacementId>,
    memos: Vec<Memo>,
    lists: Vec<PlacementId>,
    visits: u64,
    arrangements: Vec<Placement>,
}

impl<'a> SmallGame<'a> {
    pub(super) fn new(board: &'a Adjacency, moves: u32) -> Self {
        let (ids, memos, lists, arrangements) = Default::default();
        Self { board, moves, ids, memos, lists, visits: 0, arrangements }
    }

    pub(super) fn id(&mut self, placement: Placement) -> PlacementId {
        *self.ids.entry(placement).or_insert_with(|| {
            self.memos.push(Memo {
                placement,
                threats: None,
                white_moves: None,
                black_turns: None,
                visit: 0,
            });
            self.memos.len() as PlacementId - 1
        })
    }

    /// Fills `turns` with the results of White's turns, fewest moves first, each with the edges over which Black then
    /// mates. Returns the index of the first that needs all the moves.
    ///
    /// If `open` edges are given, returns `None` as soon as a turn with a move to spare allows no mate over any of
    /// them.
    pub(super) fn white_turns(
        &mut self,
        from: PlacementId,
        open: Option<EdgeSet>,
        turns: &mut Vec<(PlacementId, EdgeSet)>,
    ) -> Option<usize> {
        self.visits += 1;
        self.memos[from as usize].visit = self.visits;
        turns.clear();
        turns.push((from, self.threats(from)));
        let mut last_layer = 0;
        for _ in 0..self.moves {
            let layer = last_layer..turns.len();
            if open.is_some_and(|open| turns[layer.clone()].iter().any(|turn| turn.1 & open == 0)) {
                return None;
            }
            last_layer = layer.end;
            for before in layer {
                for place in self.white_moves(turns[before].0) {
                    let id = self.lists[place];
                    if std::mem::replace(&mut self.memos[id as usize].visit, self.visits) != self.visits {
                        turns.push((id, self.threats(id)));
                    }
                }
            }
        }
        Some(last_layer)
    }

    fn white_moves(&mut self, id: PlacementId) -> Range<usize> {
        if let Some(list) = &self.memos[id as usize].white_moves {
            return list.clone();
        }
        let placement = self.memos[id as usize].placement;
        let start = self.lists.len();
        for next in single_moves(self.board, placement, placement.white_pawns) {
            let next = self.id(next);
            self.lists.push(next);
        }
        self.memos[id as usize].white_moves.insert(start..self.lists.len()).clone()
    }

    /// The edges over which Black could push a white pawn in one turn.
    fn threats(&mut self, id: PlacementId) -> EdgeSet {
        if let Some(threats) = self.memos[id as usize].threats {
            return threats;
        }
        self.arrange_black(id);
        let mut threats = 0;
        for &placement in &self.arrangements {
            for (_, side, last) in rows(self.board, placement) {
                if self.board.next[last][side].is_none() && placement.white_pawns >> last & 1 == 1 {
                    threats |= 1 << (4 * last + side);
                }
            }
        }
        *self.memos[id as usize].threats.insert(threats)
    }

    /// The results of Black's turns that drop nothing, and how many of them, at the front, have a move to spare.
    pub(super) fn black_turns(&mut self, id: PlacementId) -> (&[PlacementId], usize) {
        if self.memos[id as usize].black_turns.is_none() {
            let last_layer = self.arrange_black(id);
            let arrangements = std::mem::take(&mut self.arrangements);
            let start = self.lists.len();
            let mut with_spare = 0;
            for (place, &placement) in arrangements.iter().enumerate() {
                for next in pushes(self.board, placement) {
                    let next = self.id(next);
                    self.lists.push(next);
                    with_spare += usize::from(place < last_layer);
                }
            }
            self.arrangements = arrangements;
            self.memos[id as usize].black_turns = Some((start..self.lists.len(), with_spare));
        }
        let (list, with_spare) = self.memos[id as usize].black_turns.clone().unwrap_or_default();
        (&self.lists[list], with_spare)
    }

    /// Fills `arrangements` with the results of Black's moves, fewest moves first. Returns the index of the first
    /// that needs all the moves.
    fn arrange_black(&mut self, id: PlacementId) -> usize {
        self.arrangements.clear();
        self.arrangements.push(self.memos[id as usize].placement);
        let mut last_layer = 0;
        for made in 0..self.moves {
            let layer = last_layer..self.arrangements.len();
            last_layer = layer.end;
            for before in layer {
                let placement = self.arrangements[before];
                for next in single_moves(self.board, placement, placement.black_kings | placement.black_pawns)
                {
                    if made == 0 || !self.arrangements.contains(&next) {
                        self.arrangements.push(next);
                    }
                }
            }
        }
        last_layer
    }
}

fn single_moves(board: &Adjacency, placement: Placement, own: SquareSet) -> impl Iterator<Item = Placement> {
    let holes = board.all & !placement.pieces();
    members(own)
        .flat_map(move |from| members(board.reach(from, holes)).map(move |to| placement.moved(from, to)))
}

/// Each black king and direction with a row of pieces in front, and the last square of that row.
fn rows(board: &Adjacency, placement: Placement) -> impl Iterator<Item = (usize, usize, usize)> {
    let pieces = placement.pieces();
    members(placement.black_kings).flat_map(move |king| {
        (0..4).filter_map(move |side| {
            let mut last = king;
            while let Some(next) = board.next[last][side].filter(|&next| pieces >> next & 1 == 1) {
                last = next;
            }
            (last != king).then_some((king, side, last))
        })
    })
}

/// The results of Black's pushes that end in a hole.
fn pushes(board: &Adjacency, placement: Placement) -> impl Iterator<Item = Placement> {
    rows(board, placement).filter_map(move |(king, side, last)| {
        let behind = Direction::ALL[side].opposite().index();
        let mut pushed = placement;
        let mut hole = board.next[last][side]?;
        while hole != king {
            let from = board.next[hole][behind]?;
            (pushed, hole) = (pushed.moved(from, hole), from);
        }
        Some(pushed)
    })
}
