//! Extracts the lemmas that a win rests on, and restates them in the terms of a certificate.
//!
//! Nothing here has to be trusted, since the checker confirms every step. `docs/methods/evidence-zones.md`
//! has the format.

use std::sync::Arc;

use itertools::Itertools;

use super::claim::Lemma;
use super::search::ZoneSearch;
use super::store::{King, Record};
use super::zone::{Content, Pocket, Zone};
use crate::certificate::grid::Filling;
use crate::direct::bits::{Bit, Bits, Wide};
use crate::direct::search::game::Game;
use crate::direct::state::BitTurn;
use crate::game::{Colour, Square};

/// The lemmas of one win, each after those that it rests on.
#[derive(Clone)]
pub(crate) struct ZoneProof {
    game: Arc<Game<Wide>>,
    winner: Colour,
    /// The premises of these records are renumbered to be indices into this list.
    records: Arc<[Record]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum TieKind {
    Gap,
    Pocket,
}

/// One zone of a proof, and why it is won. Zones are numbered from 0.
pub(crate) struct ZoneStep {
    /// The earlier zone from which this one differs least. If it is `None`, this one is compared with the
    /// zone that has no kings and no conditions.
    pub(crate) like: Option<usize>,
    /// The squares in which the two zones differ, with what this one allows there.
    pub(crate) squares: Vec<(Filling, Square)>,
    /// Each tie with its squares in order, and with whether it is a pocket whose pawn is tried on all of
    /// them.
    pub(crate) ties: Vec<(TieKind, Vec<Square>, bool)>,
    /// If the winner is to move: the whole path of each move, and the step of the king that pushes.
    pub(crate) turn: Option<Vec<Vec<Square>>>,
    /// If the loser is to move, the winner's threats: for each, the whole path of each move, and the king
    /// with its row.
    pub(crate) threats: Vec<Vec<Vec<Square>>>,
    /// The zones that the turns from this one lead into.
    pub(crate) next: Vec<usize>,
}

/// A zone as White sees it, whoever is to move.
#[derive(Default)]
struct WhiteView {
    zone: Zone,
    kings: Vec<(Bit, Filling)>,
}

impl ZoneProof {
    /// The proof of a stored lemma which says that this player wins.
    pub(in crate::direct::search) fn new(zones: &ZoneSearch, root: &Lemma, winner: Colour) -> Option<Self> {
        let all = &zones.store.records[..=root.id?.0 as usize];
        let mut is_needed = vec![false; all.len()];
        is_needed[all.len() - 1] = true;
        for (place, record) in all.iter().enumerate().rev() {
            if is_needed[place] {
                record.premises.next.iter().for_each(|next| is_needed[next.0 as usize] = true);
            }
        }
        let needed = (0..all.len() as u32).filter(|&id| is_needed[id as usize]).collect_vec();
        let renumbered = |&id: &u32| {
            let mut record = all[id as usize].clone();
            for next in &mut record.premises.next {
                next.0 = needed.partition_point(|&other| other < next.0) as u32;
            }
            record
        };
        Some(Self { game: zones.game.clone(), winner, records: needed.iter().map(renumbered).collect() })
    }

    pub(crate) fn winner(&self) -> Colour {
        self.winner
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = ZoneStep> {
        // A zone is written as its difference from one that it leads into. If there is none, the last zone of
        // that kind with the same mover is used.
        let mut last_leaves = [None; 2];
        self.records.iter().enumerate().map(move |(place, record)| {
            let next = record.premises.next.iter().map(|next| next.0 as usize).sorted().dedup().collect_vec();
            let mut models = next.clone();
            if next.is_empty() {
                models.extend(last_leaves[usize::from(record.turn.is_some())].replace(place));
            }
            self.step(record, &models, next)
        })
    }

    /// Writes a zone as its difference from the nearest of the `models`.
    fn step(&self, record: &Record, models: &[usize], next: Vec<usize>) -> ZoneStep {
        let layout = &self.game.layout;
        let view = self.view(record);
        let differences = models.iter().map(|&model| {
            let other = self.view(&self.records[model]);
            (Some(model), view.may_differ(&other), other)
        });
        let (like, may_differ, other) = differences
            .min_by_key(|entry| entry.1.count())
            .unwrap_or_else(|| (None, view.may_differ(&WhiteView::default()), WhiteView::default()));
        let changed = may_differ.iter().filter(|&bit| view.at(bit) != other.at(bit));

        let in_order =
            |bits: &[Bit]| bits.iter().sorted_by_key(|bit| bit.0).map(|&bit| layout.square(bit)).collect();
        let is_opened =
            |pocket: &Pocket| record.premises.opened.iter().any(|other| other.squares == pocket.squares);
        let ties = &view.zone.ties;
        let gaps = ties.gaps.iter().map(|gap| (TieKind::Gap, in_order(gap), false));
        let pockets =
            ties.pockets.iter().map(|pocket| (TieKind::Pocket, in_order(&pocket.squares), is_opened(pocket)));

        let holes = || view.zone.barred[Content::Own as usize].and(&view.zone.barred[Content::Foe as usize]);
        let threats = record.premises.threats.iter().flat_map(|threats| threats.iter());
        ZoneStep {
            like,
            squares: changed.map(|bit| (view.at(bit), layout.square(bit))).collect(),
            ties: gaps.chain(pockets).collect(),
            turn: record.turn.as_ref().map(|turn| self.paths(turn, holes(), 1)),
            threats: threats
                .map(|threat| self.paths(&threat.mate, threat.empty.clone(), usize::MAX))
                .collect(),
            next,
        }
    }

    fn view(&self, record: &Record) -> WhiteView {
        let mover = if record.turn.is_some() { self.winner } else { self.winner.other() };
        let mut zone = record.zone.unpack();
        if mover == Colour::Black {
            zone.swap_sides();
        }
        zone.simplify_ties();
        let filling = |king: &King| {
            let colour = if king.is_own { mover } else { mover.other() };
            if king.is_anchored { Filling::anchored(colour) } else { Filling::king(colour) }
        };
        WhiteView { zone, kings: record.kings.iter().map(|king| (king.square, filling(king))).collect() }
    }

    /// The paths of a turn's moves over these holes, and the king with up to `row` squares in front of it.
    fn paths(&self, turn: &BitTurn, mut holes: Wide, row: usize) -> Vec<Vec<Square>> {
        let layout = &self.game.layout;
        let mut paths = Vec::new();
        for step in &turn.moves {
            let path = layout.path(step.from, step.to, &holes).unwrap_or_default();
            paths.push([step.from].into_iter().chain(path.into_iter().rev()).collect_vec());
            holes.insert(step.from);
            holes.remove(step.to);
        }
        let king = turn.push.king;
        paths.push([king].into_iter().chain(layout.ray(king, turn.push.direction).take(row)).collect());
        paths.into_iter().map(|path| path.into_iter().map(|bit| layout.square(bit)).collect()).collect()
    }
}

impl WhiteView {
    fn at(&self, bit: Bit) -> Filling {
        if let Some(king) = self.kings.iter().find(|king| king.0 == bit) {
            return king.1;
        }
        let fillings = [Filling::HOLE, Filling::pawn(Colour::White), Filling::pawn(Colour::Black)];
        let allowed = Content::ALL.into_iter().zip(fillings).filter(|entry| !self.zone.bars(bit, entry.0));
        allowed.fold(Filling::NOTHING, |all, entry| all.or(entry.1))
    }

    /// A set that holds every square in which the two zones differ.
    fn may_differ(&self, other: &Self) -> Wide {
        let mut squares = Wide::from_bits(self.kings.iter().chain(&other.kings).map(|king| king.0));
        for (ours, theirs) in self.zone.barred.iter().zip(&other.zone.barred) {
            squares.extend(&ours.minus(theirs));
            squares.extend(&theirs.minus(ours));
        }
        squares
    }
}
