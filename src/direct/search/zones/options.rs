//! The arrangements that a player must consider, with the zone in which they are the same.
//!
//! A player with few moves gets all of them. A player under threat gets those that leave no threat, and they
//! are found by moving only near one. Either list depends on one corner of the board, so it is kept, and
//! serves while play goes on elsewhere.
//!
//! The proof is in `docs/methods/proof-zones.md#a-player-with-few-moves`.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::zone::{Content, Pocket, Squares, Zone};
use crate::direct::bits::{Bit, Bits, Wide};
use crate::direct::search::game::Game;
use crate::direct::search::tactics::mates::mate_within_work;
use crate::direct::search::tactics::moves::{Focus, MoveTree};
use crate::direct::search::tactics::threat::{Threat, Threats};
use crate::direct::search::tuning::{
    ARRANGEMENTS_FOR_AN_OPTION, FEW_MOVERS, OPTION_LISTS, POCKET_SQUARES, SHORT_MATE_WORK,
};
use crate::direct::state::{Slide, Slides, State};
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

/// What can be said of the turns that a list leaves out.
pub(super) enum Cover {
    /// They only add moves in these pockets, each a lone pawn's among enemy pieces.
    All { pockets: Vec<Pocket> },
    /// They lose to one of these threats, unless a king pushes from one of the `sights` or mates first.
    Parries { sights: Wide, threats: Arc<[Threat<Wide>]> },
    /// Nothing.
    Some,
}

pub(super) struct Options {
    /// The moves to each arrangement, fewest first.
    pub(super) arrangements: Vec<Slides>,
    pub(super) cover: Cover,
    /// The list is right throughout this zone, if `region` holds just these `kings`.
    pub(super) zone: Zone,
    region: Wide,
    kings: Wide,
}

/// The lists that were of use lately, the most recent first.
pub(super) struct OptionLists {
    game: Arc<Game<Wide>>,
    lists: Vec<Arc<Options>>,
    /// The most arrangements in a list.
    width: usize,
    threats: Threats<Wide>,
    /// Where the pieces have stood whose moves were all listed. Any set is sound.
    roamed: Wide,
}

impl OptionLists {
    pub(super) fn new(game: &Arc<Game<Wide>>, width: usize) -> Self {
        Self {
            game: game.clone(),
            lists: Vec::new(),
            width,
            threats: Threats::default(),
            roamed: Wide::default(),
        }
    }

    pub(super) fn get(&mut self, state: &State<Wide>, meter: &mut Meter) -> Result<Arc<Options>, Stop> {
        let fits = |list: &Arc<Options>| {
            list.kings.within(&state.kings)
                && list.zone.contains(state)
                && state.kings.and(&list.region) == list.kings
        };
        if let Some(index) = self.lists.iter().position(fits) {
            meter.spend(self.game.layout.weight + index as u64)?;
            self.lists[..=index].rotate_right(1);
        } else {
            let list = match self.all(state, FEW_MOVERS, meter)? {
                Some(list) => list,
                None => self.parries(state, meter)?,
            };
            debug_assert!(list.zone.contains(state));
            self.lists.truncate(OPTION_LISTS - 1);
            self.lists.insert(0, Arc::new(list));
        }
        Ok(self.lists[0].clone())
    }

    /// All the arrangements, unless there are too many, or more than `most_movers` pieces can move outside pockets.
    pub(super) fn all(
        &mut self,
        state: &State<Wide>,
        most_movers: usize,
        meter: &mut Meter,
    ) -> Result<Option<Options>, Stop> {
        let game = self.game.clone();
        let most_movers = most_movers.min(self.width);
        let layout = &game.layout;
        meter.spend(8 * layout.weight)?;
        let mobile =
            if game.moves == 0 { Wide::default() } else { layout.around(&state.holes).and(&state.own) };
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
        let mut arrangements = vec![Slides::new()];
        let mut tree = MoveTree::new(layout, state, game.moves);
        let focus = Focus::From(area.clone());
        while tree.advance().is_some() {
            tree.branch(&focus, meter, &mut |_, slides, _| {
                arrangements.push(Slides::from_slice(slides));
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
        // The player's other pieces have no hole beside them. Others might be, wherever that is so too.
        if game.moves > 0 {
            self.roamed.extend(&state.own);
            let buried = self.roamed.minus(&layout.around(&state.holes)).minus(&reach);
            zone.bar(&layout.around(&buried), Content::Hole);
            zone.bar(&layout.squares.minus(&buried).minus(&region), Content::Own);
        }
        Ok(Some(Options {
            arrangements,
            cover: Cover::All { pockets },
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

    /// The arrangements that parry every threat. If one has moves to spare, the list cannot be whole, and goes on
    /// with the moves near the enemy's kings.
    fn parries(&mut self, start: &State<Wide>, meter: &mut Meter) -> Result<Options, Stop> {
        let game = self.game.clone();
        let width = self.width;
        let layout = &game.layout;
        let mut region = Wide::default();
        let mut sights = Wide::default();
        let mut arrangements = Vec::new();
        let mut safe = FxHashSet::default();
        let mut whole = true;
        let mut used = Vec::new();
        let mut threat = |state: &State<Wide>, slides: &[Slide], meter: &mut Meter| {
            if safe.contains(&state.arrangement()) {
                return Ok(None);
            }
            if self.threats.against(state).next().is_none() {
                let passed = state.passed();
                match mate_within_work(&game, &passed, SHORT_MATE_WORK, meter)?.flatten() {
                    Some(mate) => self.threats.learn(layout, &passed, &mate),
                    None => {
                        safe.insert(state.arrangement());
                        arrangements.push(Slides::from_slice(slides));
                    }
                }
            }
            Ok(self.threats.against(state).next().map(|threat| {
                if !used.contains(threat) {
                    sights.extend(&threat.sights);
                    used.push(threat.clone());
                }
                threat.support.clone()
            }))
        };
        let mut tree = MoveTree::new(layout, start, game.moves);
        let mut parried = 0;
        let mut supports = threat(start, &[], meter)?.unwrap_or_default();
        while let Some((state, left)) = tree.advance() {
            let support = threat(state, &[], meter)?;
            whole &= support.is_some();
            let focus = support.unwrap_or_else(|| layout.around(&start.kings.and(&start.foe)));
            region.extend(&layout.around(&state.near(layout, &focus, left).or(&focus)));
            let cut_short = tree.branch(&Focus::Changing(focus), meter, &mut |state, slides, meter| {
                match threat(state, slides, meter)? {
                    Some(support) => supports.extend(&support),
                    None => parried += 1,
                }
                Ok(parried >= width)
            })?;
            if cut_short || tree.arrangements() > width * ARRANGEMENTS_FOR_AN_OPTION {
                whole = false;
                break;
            }
        }
        region.extend(&supports);
        let mut zone = Zone::default();
        zone.fix(region.iter(), start);
        let cover = if whole { Cover::Parries { sights, threats: used.into() } } else { Cover::Some };
        Ok(Options { arrangements, cover, zone, kings: start.kings.and(&region), region })
    }
}
