//! Hands over the lemmas that a win rests on, in the terms of a certificate.
//!
//! Nothing here has to be trusted, since the checker confirms every step. `docs/methods/evidence-zones.md` has the format.

use std::sync::Arc;

use itertools::Itertools;

use super::claim::Lemma;
use super::search::ZoneSearch;
use super::store::{King, Record};
use super::zone::{Content, Pocket, Zone};
use crate::certificate::grid::Filling;
use crate::direct::bits::{Bit, Bits, Wide};
use crate::direct::search::game::Game;
use crate::direct::state::Play;
use crate::game::{Colour, Square};

/// The lemmas of one win, each after those that it rests on.
#[derive(Clone)]
pub(crate) struct ZoneProof {
    game: Arc<Game<Wide>>,
    winner: Colour,
    /// Their grounds give places in this list.
    records: Arc<[Record]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum TieKind {
    Gap,
    Pocket,
}

/// One zone of a proof, and why it is won. Zones are numbered from 0.
pub(crate) struct ZoneStep {
    /// The earlier zone that it differs from least, and the squares in which it does. With none, it is told from the
    /// zone that has no kings and no other conditions.
    pub(crate) like: Option<usize>,
    pub(crate) squares: Vec<(Filling, Square)>,
    /// Each with its squares in order, and whether it is a pocket whose pawn is tried on all of them.
    pub(crate) ties: Vec<(TieKind, Vec<Square>, bool)>,
    /// If the winner is to move: the whole path of each move, and the step of the king that pushes.
    pub(crate) turn: Option<Vec<Vec<Square>>>,
    /// Mates of the winner's: the whole path of each move, and the king with its row.
    pub(crate) threats: Vec<Vec<Vec<Square>>>,
    pub(crate) next: Vec<usize>,
}

/// A zone as White sees it, whoever is to move.
#[derive(Default)]
struct Picture {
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
                record.grounds.next.iter().for_each(|next| is_needed[next.0 as usize] = true);
            }
        }
        let needed = (0..all.len() as u32).filter(|&id| is_needed[id as usize]).collect_vec();
        let renumbered = |&id: &u32| {
            let mut record = all[id as usize].clone();
            for next in &mut record.grounds.next {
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
        // A zone that rests on no other is told from the last such zone with the same mover.
        let mut last_leaves = [None; 2];
        self.records.iter().enumerate().map(move |(place, record)| {
            let next = record.grounds.next.iter().map(|next| next.0 as usize).sorted().dedup().collect_vec();
            let mut models = next.clone();
            if next.is_empty() {
                models.extend(last_leaves[usize::from(record.play.is_some())].replace(place));
            }
            self.step(record, &models, next)
        })
    }

    fn step(&self, record: &Record, models: &[usize], next: Vec<usize>) -> ZoneStep {
        let layout = &self.game.layout;
        let picture = self.picture(record);
        let differences = models.iter().map(|&model| {
            let other = self.picture(&self.records[model]);
            (Some(model), picture.suspects(&other), other)
        });
        let (like, suspects, other) = differences
            .min_by_key(|entry| entry.1.count())
            .unwrap_or_else(|| (None, picture.suspects(&Picture::default()), Picture::default()));
        let changed = suspects.iter().filter(|&bit| picture.at(bit) != other.at(bit));

        let in_order =
            |bits: &[Bit]| bits.iter().sorted_by_key(|bit| bit.0).map(|&bit| layout.square(bit)).collect();
        let is_opened =
            |pocket: &Pocket| record.grounds.opened.iter().any(|other| other.squares == pocket.squares);
        let ties = &picture.zone.ties;
        let gaps = ties.gaps.iter().map(|gap| (TieKind::Gap, in_order(gap), false));
        let pockets =
            ties.pockets.iter().map(|pocket| (TieKind::Pocket, in_order(&pocket.squares), is_opened(pocket)));

        let holes =
            || picture.zone.barred[Content::Own as usize].and(&picture.zone.barred[Content::Foe as usize]);
        let threats = record.grounds.threats.iter().flat_map(|threats| threats.iter());
        ZoneStep {
            like,
            squares: changed.map(|bit| (picture.at(bit), layout.square(bit))).collect(),
            ties: gaps.chain(pockets).collect(),
            turn: record.play.as_ref().map(|play| self.spell(play, holes(), 1)),
            threats: threats
                .map(|threat| self.spell(&threat.mate, threat.empty.clone(), usize::MAX))
                .collect(),
            next,
        }
    }

    fn picture(&self, record: &Record) -> Picture {
        let mover = if record.play.is_some() { self.winner } else { self.winner.other() };
        let mut zone = record.zone.unpack();
        if mover == Colour::Black {
            zone.turn_round();
        }
        zone.simplify_ties();
        let filling = |king: &King| {
            let colour = if king.is_own { mover } else { mover.other() };
            if king.is_anchored { Filling::anchored(colour) } else { Filling::king(colour) }
        };
        Picture { zone, kings: record.kings.iter().map(|king| (king.square, filling(king))).collect() }
    }

    /// The paths of a turn's moves over these holes, and the king with up to `row` squares in front of it.
    fn spell(&self, play: &Play, mut holes: Wide, row: usize) -> Vec<Vec<Square>> {
        let layout = &self.game.layout;
        let mut paths = Vec::new();
        for slide in &play.slides {
            let way = layout.way(slide.from, slide.to, &holes).unwrap_or_default();
            paths.push([slide.from].into_iter().chain(way.into_iter().rev()).collect_vec());
            holes.insert(slide.from);
            holes.remove(slide.to);
        }
        let king = play.push.king;
        paths.push([king].into_iter().chain(layout.ray(king, play.push.direction).take(row)).collect());
        paths.into_iter().map(|path| path.into_iter().map(|bit| layout.square(bit)).collect()).collect()
    }
}

impl Picture {
    fn at(&self, bit: Bit) -> Filling {
        if let Some(king) = self.kings.iter().find(|king| king.0 == bit) {
            return king.1;
        }
        let fillings = [Filling::HOLE, Filling::pawn(Colour::White), Filling::pawn(Colour::Black)];
        let allowed = Content::ALL.into_iter().zip(fillings).filter(|entry| !self.zone.bars(bit, entry.0));
        allowed.fold(Filling::NOTHING, |all, entry| all.or(entry.1))
    }

    /// Squares outside which the two pictures are the same.
    fn suspects(&self, other: &Self) -> Wide {
        let mut squares = Wide::from_bits(self.kings.iter().chain(&other.kings).map(|king| king.0));
        for (ours, theirs) in self.zone.barred.iter().zip(&other.zone.barred) {
            squares.extend(&ours.minus(theirs));
            squares.extend(&theirs.minus(ours));
        }
        squares
    }
}
