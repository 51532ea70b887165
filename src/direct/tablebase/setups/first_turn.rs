//! The values of positions with no anchor, for many placements of Black's pieces at once.
//!
//! It works as a pass of the solver does, with a value in place of each mark: a position gets the value of its best push,
//! and each move takes the best value of a clique. The pushes of a whole batch are looked up in the order of the file, so
//! that each page is unpacked once.

use rustc_hash::FxHashMap;

use crate::direct::tablebase::bitmap::FootprintSet;
use crate::direct::tablebase::footprints::Footprints;
use crate::direct::tablebase::mappings::write_key;
use crate::direct::tablebase::numbering::{Half, Places, Shift, TileAddress};
use crate::direct::tablebase::pass::Pass;
use crate::direct::tablebase::pools::Pools;
use crate::direct::tablebase::pushes::Field;
use crate::direct::tablebase::store::Store;
use crate::direct::tablebase::turns::value_of_turn;
use crate::direct::tablebase::watch::Watch;
use crate::game::Value;
use crate::runtime::Halt;

/// A value for White, as a number that is greater for a better one. The least is a loss in 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Score(u16);

impl Score {
    const DRAW: u16 = 1 << 15;
    pub(super) const MOST_PASSES: usize = 60_000;

    fn of(value: Value) -> Self {
        Self(match value {
            Value::Win(depth) => u16::MAX - depth as u16,
            Value::Loss(depth) => depth as u16,
            Value::Draw | Value::Undecided => Self::DRAW,
        })
    }

    pub(super) fn value(self) -> Value {
        match self.0 {
            Self::DRAW => Value::Draw,
            depth @ ..Self::DRAW => Value::Loss(depth.into()),
            score => Value::Win((u16::MAX - score).into()),
        }
    }
}

/// A push that does not mate, from one footprint of one of the batch's fields.
struct Link {
    to: TileAddress,
    field: u32,
    footprint: u32,
    mapping: u32,
}

pub(super) struct FirstTurn<'a> {
    pub(super) store: &'a Store,
    /// White is the mover in the first, and has the anchor in the second.
    pub(super) halves: [&'a Half; 2],
    pub(super) footprints: &'a Footprints,
    pub(super) moves: u32,
    /// For each square of the board, whether White may start there.
    pub(super) is_whites: &'a [bool],
}

impl FirstTurn<'_> {
    /// The scores of a footprint: by White's king set, and then by Black's.
    fn row_length(&self) -> usize {
        self.halves[0].mover.count() * self.halves[0].opponent.count()
    }

    /// The memory that one of a batch's fields takes.
    pub(super) fn field_bytes(&self) -> usize {
        self.footprints.count
            * (size_of::<Score>() * self.row_length() + self.footprints.pieces * size_of::<Link>())
    }

    /// Each of `blacks` is a set of squares. It visits each set of White's squares that goes with one of them, with that
    /// one's place in the list and the row of scores.
    pub(super) fn evaluate(
        &self,
        blacks: &[Vec<u32>],
        watch: &Watch,
        mut visit: impl FnMut(usize, &[u32], &[Score]),
    ) -> Result<(), Halt> {
        let fields: Vec<_> = blacks
            .iter()
            .map(|black| Field::new(&self.store.numbering, self.footprints, black.clone()))
            .collect();
        let mut scores =
            vec![vec![Score::default(); self.footprints.count * self.row_length()]; fields.len()];
        let mut pools = Pools::default();
        let mut links = Vec::new();
        let mut mappings = FxHashMap::default();
        let mut sets = Vec::new();
        for (number, (field, scores)) in fields.iter().zip(&mut scores).enumerate() {
            watch.check();
            pools.find(field, self.moves, watch);
            watch.result()?;
            let mut wanted = FootprintSet::full(self.footprints.count);
            let barred = field
                .free
                .iter()
                .zip(&self.footprints.holding)
                .filter(|&(&square, _)| !self.is_whites[square as usize]);
            barred.for_each(|(_, holding)| wanted.combine(holding, |wanted, holding| wanted & !holding));
            let near = pools.within(self.footprints, self.moves.saturating_sub(1), &wanted, watch);
            let in_reach = pools.within(self.footprints, 1, &near, watch);
            self.list_pushes(field, &in_reach, scores, watch, |to, footprint, key| {
                let mapping = mappings.get(key).copied().unwrap_or_else(|| {
                    let count = mappings.len() as u32;
                    *mappings.entry(key.to_vec()).or_insert(count)
                });
                links.push(Link { to, field: number as u32, footprint: footprint as u32, mapping });
            });
            sets.push([wanted, near, in_reach]);
        }
        self.look_up(links, &mappings, &mut scores, watch)?;
        for (number, (field, mut scores)) in fields.iter().zip(scores).enumerate() {
            watch.check();
            pools.find(field, self.moves, watch);
            watch.result()?;
            self.make_moves(&pools, &sets[number], &mut scores, watch);
            for footprint in sets[number][0].members(watch) {
                let squares: Vec<u32> = self
                    .footprints
                    .squares(footprint)
                    .iter()
                    .map(|&free| field.free[free as usize])
                    .collect();
                visit(number, &squares, &scores[footprint * self.row_length()..][..self.row_length()]);
            }
        }
        Ok(watch.result()?)
    }

    /// Scores the pushes that mate, and gives the others to `link` with their footprint and the key of their mapping.
    fn list_pushes(
        &self,
        field: &Field<'_>,
        wanted: &FootprintSet,
        scores: &mut [Score],
        watch: &Watch,
        mut link: impl FnMut(TileAddress, usize, &[u32]),
    ) {
        let [half, next] = self.halves;
        let blacks = half.opponent.count();
        let mut legal = FootprintSet::default();
        let mut shift = Shift::default();
        let mut places = Places::new(next);
        let mut key = Vec::new();
        field.for_each_push(|push| {
            if half.mover.army.kings == 0 {
                return;
            }
            push.find_legal(self.footprints, wanted, &mut legal);
            field.find_shift(push, &mut shift);
            for footprint in legal.members(watch) {
                let pusher = push.pusher(self.footprints.squares(footprint));
                if push.mates() {
                    for &king_set in half.mover.containing(pusher) {
                        scores[footprint * self.row_length() + king_set as usize * blacks..][..blacks]
                            .fill(Score::of(Value::Win(1)));
                    }
                } else {
                    let to = self.store.numbering.tile_after(
                        next,
                        self.footprints.squares(footprint),
                        pusher,
                        &shift,
                        &mut places,
                    );
                    write_key(&places, pusher, &[], &mut key);
                    link(to, footprint, &key);
                }
            }
        });
    }

    /// For each place of a tile, the place in a row of the position before the push.
    fn places_before(&self, key: &[u32]) -> Vec<usize> {
        let half = self.halves[0];
        let binomials = &self.store.numbering.binomials;
        let (white_places, rest) = key.split_at(half.mover.army.pieces());
        let (&pusher, black_places) = rest.split_first().expect("the key has a pusher");
        let blacks = half.opponent.count();
        let mut before = vec![0; self.halves[1].tile_positions()];
        for (&white, black) in itertools::iproduct!(half.mover.containing(pusher), 0..blacks) {
            let white_after = half.mover.reordered(white, white_places, binomials);
            let white_after = half.mover.place_among_containing(white_places[pusher as usize], white_after);
            let black_after = half.opponent.reordered(black as u32, black_places, binomials) as usize;
            before[white_after * blacks + black_after] = white as usize * blacks + black;
        }
        before
    }

    fn look_up(
        &self,
        mut links: Vec<Link>,
        mappings: &FxHashMap<Vec<u32>, u32>,
        scores: &mut [Vec<Score>],
        watch: &Watch,
    ) -> Result<(), Halt> {
        let mut places = vec![Vec::new(); mappings.len()];
        mappings.iter().for_each(|(key, &number)| places[number as usize] = self.places_before(key));
        let score = |code: u32| Score::of(value_of_turn(Pass::value_of_code(code)));
        let of_codes: Vec<Score> = (0..=self.store.pages.header.counts.len() as u32).map(score).collect();
        links.sort_unstable_by_key(|link| link.to);
        for (_, link) in links.iter().enumerate().take_while(|&(step, _)| watch.goes_on(step)) {
            let row = &mut scores[link.field as usize][link.footprint as usize * self.row_length()..];
            let mut places = places[link.mapping as usize].iter();
            let mut improve = |place: usize, score: Score| row[place] = row[place].max(score);
            self.store.for_each_code(link.to, 0..places.len(), |code| {
                places.next().into_iter().for_each(|&place| improve(place, of_codes[code as usize]));
            })?;
            // A tile that the file leaves out has only mates.
            places.for_each(|&place| improve(place, score(Pass::MATES.code())));
        }
        Ok(watch.result()?)
    }

    fn make_moves(
        &self,
        pools: &Pools,
        [wanted, near, in_reach]: &[FootprintSet; 3],
        scores: &mut [Score],
        watch: &Watch,
    ) {
        let half = self.halves[0];
        let [length, blacks] = [self.row_length(), half.opponent.count()];
        let lifted = |piece| {
            (0..half.mover.count() as u32)
                .map(move |set| half.mover.with_last(set, piece, &self.store.numbering.binomials))
        };
        let lifted: Vec<Vec<u32>> =
            (0..self.footprints.pieces as u32).map(|piece| lifted(piece).collect()).collect();
        let mut cliques = vec![Score::default(); pools.clique_count * length];
        let improve = |target: &mut [Score], source: &[Score]| {
            target.iter_mut().zip(source).fold(false, |has_changed, (own, &other)| {
                has_changed | (std::mem::replace(own, other.max(*own)) < other)
            })
        };
        for made in 0..self.moves {
            let givers = if made == 0 { in_reach } else { near };
            let takers = if made + 1 == self.moves { wanted } else { near };
            let mut has_changed = false;
            for (footprints, is_giving) in [(givers, true), (takers, false)] {
                for footprint in footprints.members(watch) {
                    for (clique, lifted) in pools.of(self.footprints, footprint).zip(&lifted) {
                        for (own, &lifted) in
                            scores[footprint * length..].chunks_exact_mut(blacks).zip(lifted)
                        {
                            let shared = &mut cliques[clique * length + lifted as usize * blacks..][..blacks];
                            if is_giving {
                                improve(shared, own);
                            } else {
                                has_changed |= improve(own, shared);
                            }
                        }
                    }
                }
            }
            if !has_changed {
                return;
            }
        }
    }
}
