//! Lists the arrangements that a player must consider, with a zone in which the same list is right.
//!
//! To prove that a player loses, the search must answer every turn. There are two ways to keep that list
//! short.
//!
//! - A player with few moves gets all of them. A lone pawn that is walled in by the enemy is in a *pocket*,
//!   and its moves are left out, since they seldom matter. The search tries them if its proof looks at the
//!   pocket.
//! - A player under a threat gets only the arrangements that leave no threat. Any other turn loses at once,
//!   and these are found by moving only the pieces near a threat.
//!
//! ```text
//! -########-
//! #Xx.oooxP#      Black is to move. The moves on a2 to c2 are listed. The pawn on g2 is in a pocket with g1.
//! #ooooxo.o#      The pawn on e1 is *buried*: it has no hole beside it.
//! -########-
//! ```
//!
//! Either list depends on one corner of the board, so it is cached, and serves while play goes on elsewhere.
//! The proofs are in `docs/methods/proof-zones.md#a-player-with-few-moves`, and in the section after it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::zone::{Content, Pocket, Squares, Zone};
use crate::direct::bits::{Bit, Bits, Wide};
use crate::direct::search::game::Game;
use crate::direct::search::tactics::mates::mate_within_work;
use crate::direct::search::tactics::move_tree::{Focus, MoveTree};
use crate::direct::search::tactics::threat::{Threat, Threats};
use crate::direct::search::tuning::{
    ARRANGEMENTS_FOR_A_PARRY, FEW_MOVERS, MOVE_LISTS, POCKET_SQUARES, SHORT_MATE_WORK,
};
use crate::direct::state::{BitMove, BitMoves, State};
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

/// What can be said of the turns that a list leaves out.
pub(super) enum Coverage {
    /// They differ from listed turns only by moves within these pockets.
    All { pockets: Vec<Pocket> },
    /// They lose to one of these threats, unless they mate or push from one of the `parry_squares`.
    Parries { parry_squares: Wide, threats: Arc<[Threat<Wide>]> },
    /// Nothing is known of them. The list can be searched for a good turn, but cannot show that there is
    /// none.
    Partial,
}

pub(super) struct MoveList {
    /// The moves to each arrangement, fewest first.
    pub(super) arrangements: Vec<BitMoves>,
    pub(super) coverage: Coverage,
    /// The list is right throughout this zone, if `region` holds just these `kings`.
    pub(super) zone: Zone,
    region: Wide,
    kings: Wide,
}

/// The lists that were of use lately, the most recent first.
pub(super) struct MoveLists {
    game: Arc<Game<Wide>>,
    lists: Vec<Arc<MoveList>>,
    /// The most arrangements in a list.
    width: usize,
    threats: Threats<Wide>,
    /// The squares on which the mover has had a piece in any position whose moves were all listed. It is a
    /// guess at where other positions have buried pieces, and any set would be sound.
    ever_occupied: Wide,
}

impl MoveLists {
    pub(super) fn new(game: &Arc<Game<Wide>>, width: usize) -> Self {
        Self {
            game: game.clone(),
            lists: Vec::new(),
            width,
            threats: Threats::default(),
            ever_occupied: Wide::default(),
        }
    }

    /// A list for this position: a cached one if it fits, or else all the moves if they are few, or else the
    /// parries.
    pub(super) fn get(&mut self, state: &State<Wide>, meter: &mut Meter) -> Result<Arc<MoveList>, Stop> {
        let fits = |list: &Arc<MoveList>| {
            list.kings.within(&state.kings)
                && list.zone.contains(state)
                && state.kings.and(&list.region) == list.kings
        };
        if let Some(index) = self.lists.iter().position(fits) {
            meter.spend(self.game.layout.unit_work + index as u64)?;
            self.lists[..=index].rotate_right(1);
        } else {
            let list = match self.all(state, FEW_MOVERS, meter)? {
                Some(list) => list,
                None => self.parries(state, meter)?,
            };
            debug_assert!(list.zone.contains(state));
            self.lists.truncate(MOVE_LISTS - 1);
            self.lists.insert(0, Arc::new(list));
        }
        Ok(self.lists[0].clone())
    }

    /// All the arrangements, unless there are too many, or more than `most_movers` pieces can move outside
    /// pockets.
    pub(super) fn all(
        &mut self,
        state: &State<Wide>,
        most_movers: usize,
        meter: &mut Meter,
    ) -> Result<Option<MoveList>, Stop> {
        let game = self.game.clone();
        let most_movers = most_movers.min(self.width);
        let layout = &game.layout;
        meter.spend(8 * layout.unit_work)?;
        let mobile =
            if game.move_limit == 0 { Wide::default() } else { layout.around(&state.holes).and(&state.own) };
        let mut pockets = Vec::new();
        let mut movers = Vec::new();
        for piece in mobile.iter() {
            match self.pocket(state, piece) {
                Some(pocket) => pockets.push(pocket),
                None if movers.len() == most_movers => return Ok(None),
                None => movers.push(piece),
            }
        }
        let area = Wide::from_bits(movers).fill(&state.holes.or(&state.own), layout.stride);
        let mut arrangements = vec![BitMoves::new()];
        let mut tree = MoveTree::new(layout, state, game.move_limit);
        let focus = Focus::From(area.clone());
        while tree.advance().is_some() {
            tree.branch(&focus, meter, &mut |_, moves, _| {
                arrangements.push(BitMoves::from_slice(moves));
                Ok(arrangements.len() > self.width)
            })?;
        }
        if arrangements.len() > self.width {
            return Ok(None);
        }
        let region =
            area.or(&Wide::from_bits(pockets.iter().flat_map(|pocket| pocket.squares.iter().copied())));
        let mut zone = Zone::default();
        let reach = layout.around(&region);
        zone.fix(area.iter().chain(reach.minus(&region).iter()), state);
        pockets.iter().for_each(|pocket| zone.require_pocket(pocket));
        // The player's other pieces are buried. The zone allows such pieces only on squares with no hole on
        // or beside them.
        if game.move_limit > 0 {
            self.ever_occupied.extend(&state.own);
            let buried = self.ever_occupied.minus(&layout.around(&state.holes)).minus(&reach);
            zone.bar(&layout.around(&buried), Content::Hole);
            zone.bar(&layout.squares.minus(&buried).minus(&region), Content::Own);
        }
        Ok(Some(MoveList {
            arrangements,
            coverage: Coverage::All { pockets },
            zone,
            kings: state.kings.and(&region),
            region,
        }))
    }

    /// The pocket of a piece that can move, if it is a pawn alone in a small one.
    fn pocket(&self, state: &State<Wide>, piece: Bit) -> Option<Pocket> {
        let layout = &self.game.layout;
        let mut squares = Squares::from_slice(&[piece]);
        let mut done = 0;
        while let Some(&square) = squares.get(done).filter(|_| squares.len() <= POCKET_SQUARES) {
            for next in Direction::ALL.map(|direction| layout.beside(square, direction)) {
                if next != piece && state.own.has(next) {
                    return None;
                }
                if state.holes.has(next) && !squares.contains(&next) {
                    squares.push(next);
                }
            }
            done += 1;
        }
        squares.sort_by_key(|bit| bit.0);
        (done == squares.len() && !state.kings.has(piece)).then_some(Pocket { squares, pawn: Content::Own })
    }

    /// The arrangements in which no threat is found. If one of them has moves left, those could go anywhere,
    /// so the list is only partial. It then goes on with the moves near the enemy's kings, which are the
    /// likeliest to be good.
    fn parries(&mut self, start: &State<Wide>, meter: &mut Meter) -> Result<MoveList, Stop> {
        let game = self.game.clone();
        let width = self.width;
        let layout = &game.layout;
        let mut region = Wide::default();
        let mut parry_squares = Wide::default();
        let mut arrangements = Vec::new();
        let mut safe = FxHashSet::default();
        let mut is_complete = true;
        let mut used = Vec::new();
        // This returns the support of a threat in an arrangement. If it finds none, it adds the arrangement
        // to the list.
        let mut threat = |state: &State<Wide>, moves: &[BitMove], meter: &mut Meter| {
            if safe.contains(&state.arrangement()) {
                return Ok(None);
            }
            if self.threats.against(state).next().is_none() {
                let passed = state.passed();
                match mate_within_work(&game, &passed, SHORT_MATE_WORK, meter)?.flatten() {
                    Some(mate) => self.threats.learn(layout, &passed, &mate),
                    None => {
                        safe.insert(state.arrangement());
                        arrangements.push(BitMoves::from_slice(moves));
                    }
                }
            }
            Ok(self.threats.against(state).next().map(|threat| {
                if !used.contains(threat) {
                    parry_squares.extend(&threat.parry_squares);
                    used.push(threat.clone());
                }
                threat.support.clone()
            }))
        };
        let mut tree = MoveTree::new(layout, start, game.move_limit);
        let mut parried = 0;
        let mut supports = threat(start, &[], meter)?.unwrap_or_default();
        while let Some((state, left)) = tree.advance() {
            let support = threat(state, &[], meter)?;
            is_complete &= support.is_some();
            let focus = support.unwrap_or_else(|| layout.around(&start.kings.and(&start.foe)));
            region.extend(&layout.around(&state.near(layout, &focus, left).or(&focus)));
            let cut_short = tree.branch(&Focus::Changing(focus), meter, &mut |state, moves, meter| {
                match threat(state, moves, meter)? {
                    Some(support) => supports.extend(&support),
                    None => parried += 1,
                }
                Ok(parried >= width)
            })?;
            if cut_short || tree.arrangements() > width * ARRANGEMENTS_FOR_A_PARRY {
                is_complete = false;
                break;
            }
        }
        region.extend(&supports);
        let mut zone = Zone::default();
        zone.fix(region.iter(), start);
        let coverage = if is_complete {
            Coverage::Parries { parry_squares, threats: used.into() }
        } else {
            Coverage::Partial
        };
        Ok(MoveList { arrangements, coverage, zone, kings: start.kings.and(&region), region })
    }
}
