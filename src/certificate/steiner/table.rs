//! The pruned table lemma: the table has an entry for every part of a cheapest tree, if that tree is within the limit.
//!
//! Entries make *offers*: two sets that meet at a node make one to their union, and an entry makes one to the next
//! node. Each offer must be matched by an entry, unless the moats or an exchange *excuse* it.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::attach::Attachments;
use super::case::{Case, KING, NO_COST, Set};
use super::moats::Moats;
use crate::certificate::records::{Fields, Records, ensure, rejected};
use crate::certificate::trees::COSTS_PER_WORK;
use crate::runtime::{Halt, Meter};

/// The entries of one set, from the first node that has one to the last.
struct Row {
    set: Set,
    start: usize,
    costs: Vec<i32>,
    least: i32,
    greatest: i32,
}

/// A set that has a row, or may get an offer.
struct Union<'a> {
    row: Option<&'a Row>,
    /// Any offer above this is excused.
    ceiling: i32,
    /// The rows that divide the set in two. Those whose offers are all excused, and above all its entries, are left out.
    halves: Vec<(&'a Row, &'a Row)>,
}

struct Table<'a> {
    case: &'a Case,
    moats: &'a Moats<'a>,
    attachments: Attachments<'a>,
}

pub(super) fn check(
    case: &Case,
    moats: &Moats,
    records: &mut Records,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let mut next = Row::read(case, records)?;
    if next.is_none() && moats.rest(Set(0)).anywhere > case.most.into() {
        return Ok(());
    }
    let table = Table { case, moats, attachments: Attachments::new(case, meter)? };
    // The rows by the size of their sets.
    let mut levels: Vec<Vec<Row>> = vec![Vec::new()];
    for size in 1..=case.terminals.len() {
        meter.budget().report(format_args!("checking the table: sets of {size} terminals"));
        let mut level: Vec<Row> = Vec::new();
        while let Some(row) = next.take_if(|row| row.set.members().count() == size) {
            ensure!(level.last().is_none_or(|last| last.set < row.set), "the rows are out of order");
            level.push(row);
            next = Row::read(case, records)?;
        }
        levels.push(level);
        for (set, union) in table.unions(&levels, meter)? {
            table.check_set(set, &union, meter)?;
        }
    }
    ensure!(next.is_none(), "the rows are out of order");
    Ok(())
}

impl Table<'_> {
    fn union<'a>(&self, set: Set, row: Option<&'a Row>) -> Union<'a> {
        let smallest_pool =
            set.members().filter(|&pool| pool != KING).map(|pool| self.case.holes_of(pool)).min();
        let has_needless_pool =
            smallest_pool.is_some_and(|holes| self.case.holes_in(set) - holes >= self.case.holes);
        let room = i64::from(self.case.most) - self.moats.rest(set).anywhere;
        let ceiling =
            if has_needless_pool || room < 0 { -1 } else { self.attachments.forest(set).min(room as i32) };
        Union { row, ceiling, halves: Vec::new() }
    }

    /// The sets of the last level's size that have a row, or an offer that may not be excused.
    fn unions<'a>(&self, levels: &'a [Vec<Row>], meter: &mut Meter) -> Result<Vec<(Set, Union<'a>)>, Halt> {
        let size = levels.len() - 1;
        let count = self.case.terminals.len();
        let mut unions: FxHashMap<Set, Union> = FxHashMap::default();
        for row in &levels[size] {
            meter.spend(count as u64)?;
            unions.insert(row.set, self.union(row.set, Some(row)));
        }
        for single in (0..count).filter(|_| size == 1).map(|terminal| Set(1 << terminal)) {
            unions.entry(single).or_insert_with(|| self.union(single, None));
        }
        for smaller in 1..=size / 2 {
            let larger = &levels[size - smaller];
            let larger_sets = larger.iter().map(|row| row.set).collect_vec();
            for (place, a) in levels[smaller].iter().enumerate() {
                meter.spend(1 + larger.len() as u64 / 8)?;
                let first = if 2 * smaller == size { place } else { 0 };
                let disjoint =
                    larger[first..].iter().zip(&larger_sets[first..]).filter(|(_, set)| set.0 & a.set.0 == 0);
                for (b, _) in disjoint.filter(|(b, _)| a.start < b.end() && b.start < a.end()) {
                    let set = Set(a.set.0 | b.set.0);
                    let union = unions.entry(set).or_insert_with(|| self.union(set, None));
                    if a.least + b.least <= union.ceiling.max(union.row.map_or(-1, |row| row.greatest)) {
                        union.halves.push((a, b));
                    }
                }
            }
        }
        unions.retain(|_, union| size == 1 || union.row.is_some() || !union.halves.is_empty());
        Ok(unions.into_iter().sorted_unstable_by_key(|&(set, _)| set).collect())
    }

    /// For each node, the least offer that a terminal makes to itself there, or that two rows make together.
    fn meetings(&self, set: Set, union: &Union, meter: &mut Meter) -> Result<Vec<i32>, Halt> {
        let mut offers = vec![NO_COST; self.case.nodes.len()];
        if let Ok(terminal) = set.members().exactly_one() {
            offers[self.case.terminals[terminal].0] = 0;
        }
        for (a, b) in &union.halves {
            let start = a.start.max(b.start);
            let sums = a.costs[start - a.start..].iter().zip(&b.costs[start - b.start..]).map(|(a, b)| a + b);
            meter.spend((1 + sums.len() / COSTS_PER_WORK) as u64)?;
            offers[start..].iter_mut().zip(sums).for_each(|(offer, sum)| *offer = sum.min(*offer));
        }
        Ok(offers)
    }

    fn check_set(&self, set: Set, union: &Union, meter: &mut Meter) -> Result<(), Halt> {
        let case = self.case;
        let number = set.0;
        meter.spend(1 + case.nodes.len() as u64 / 8)?;
        let meetings = self.meetings(set, union, meter)?;
        let tree = meetings
            .iter()
            .zip(&case.nodes)
            .map(|(offer, node)| offer + node.pieces as i32)
            .fold(NO_COST, i32::min);
        let ceiling = union.ceiling.min(tree + self.attachments.least_radius(set));
        let rest = self.moats.rest(set);
        let entry = |node: usize| union.row.map_or(NO_COST, |row| row.at(node));
        let is_answered = |node: usize, offer: i32| {
            offer > ceiling || entry(node) <= offer || i64::from(offer) + rest.at(node) > case.most.into()
        };
        let all_answered = meetings.iter().enumerate().all(|(node, &offer)| is_answered(node, offer));
        ensure!(all_answered, "set {number} lacks an entry where its parts meet");

        // Each entry must be the cost of a real tree, since `tree` above is used as an upper bound.
        let mut is_real = meetings
            .iter()
            .enumerate()
            .map(|(node, &offer)| offer < NO_COST && offer == entry(node))
            .collect_vec();
        let mut stack = is_real.iter().positions(|&is_real| is_real).collect_vec();
        while let Some(node) = stack.pop() {
            for &(next, pieces) in &case.nodes[node].links {
                let offer = entry(node) + pieces as i32;
                ensure!(is_answered(next, offer), "set {number} lacks an entry next to one that it has");
                if offer < NO_COST && offer == entry(next) && !std::mem::replace(&mut is_real[next], true) {
                    stack.push(next);
                }
            }
        }
        let all_real = is_real.iter().enumerate().all(|(node, &is_real)| is_real || entry(node) == NO_COST);
        ensure!(all_real, "set {number} has an entry that no offer gives");

        if set.has(KING) && case.holes_in(set) >= case.holes {
            let cost = case
                .goals
                .iter()
                .map(|&goal| entry(goal) + case.nodes[goal].pieces as i32)
                .fold(NO_COST, i32::min);
            ensure!(cost > case.most, "the table allows a set of {} pieces", cost + 1);
        }
        Ok(())
    }
}

impl Row {
    /// The next line, if it is a row.
    fn read(case: &Case, records: &mut Records) -> Result<Option<Self>, Halt> {
        let Some(mut fields) = records.take("row")? else { return Ok(None) };
        let set = Set(fields.next()?);
        ensure!(set.members().last().is_some_and(|last| last < case.terminals.len()), "there is no such set");
        let mut start = None;
        let mut costs = Vec::new();
        let mut node = 0;
        while start.is_none() || !fields.is_empty() {
            let (skipped, cost) = read_entry(&mut fields)?;
            ensure!(skipped < case.nodes.len() - node, "the row is too long");
            node += skipped;
            costs.resize(node - *start.get_or_insert(node), NO_COST);
            costs.push(cost);
            node += 1;
        }
        costs.shrink_to_fit();
        let entries = costs.iter().copied().filter(|&cost| cost < NO_COST);
        let (least, greatest) = entries.minmax().into_option().unwrap_or_default();
        Ok(Some(Self { set, start: start.unwrap_or_default(), costs, least, greatest }))
    }

    fn end(&self) -> usize {
        self.start + self.costs.len()
    }

    fn at(&self, node: usize) -> i32 {
        self.costs.get(node.wrapping_sub(self.start)).copied().unwrap_or(NO_COST)
    }
}

/// Reads `COST`, or `SKIPPED:COST` for an entry that comes after some nodes without one.
fn read_entry(fields: &mut Fields) -> Result<(usize, i32), Halt> {
    let word = fields.word();
    let (skipped, cost) = word.split_once(':').unwrap_or(("0", word));
    let cost = cost.parse().ok().filter(|cost| (0..NO_COST).contains(cost));
    skipped
        .parse()
        .ok()
        .zip(cost)
        .ok_or_else(|| rejected(format_args!("expected an entry, and found `{word}`")))
}
