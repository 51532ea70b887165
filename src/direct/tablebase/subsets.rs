//! Numbers the subsets of one size, in colexicographic order: `{a < b < c}` is C(a, 1) + C(b, 2) + C(c, 3).
//!
//! A subset's rank does not depend on the size of the set that it is drawn from.

/// C(n, k), or `u128::MAX` if it is not much smaller than that.
pub(super) fn choose(n: usize, k: usize) -> u128 {
    let Some(rest) = n.checked_sub(k) else { return 0 };
    let grow = |count: u128, i: usize| Some(count.checked_mul((n - i) as u128)? / (i as u128 + 1));
    (0..k.min(rest)).try_fold(1, grow).unwrap_or(u128::MAX)
}

/// Pascal's triangle, for ranking quickly.
#[derive(Debug)]
pub(super) struct Binomials {
    largest_subset: usize,
    /// C(member, place + 1). Those that saturate are in no rank of a table that fits.
    terms: Vec<u32>,
}

impl Binomials {
    pub(super) fn new(members: usize, largest_subset: usize) -> Self {
        let mut terms = vec![0u32; members * largest_subset];
        for at in largest_subset..terms.len() {
            let above = at - largest_subset;
            let above_left = if at % largest_subset == 0 { 1 } else { terms[above - 1] };
            terms[at] = terms[above].saturating_add(above_left);
        }
        Self { largest_subset, terms }
    }

    /// What a member adds to the rank if this many members are smaller.
    #[inline(always)]
    pub(super) fn term(&self, member: u32, place: u32) -> u32 {
        self.terms[member as usize * self.largest_subset + place as usize]
    }

    /// The rank of a subset in ascending order.
    pub(super) fn rank(&self, subset: &[u32]) -> u32 {
        subset.iter().zip(0..).map(|(&member, place)| self.term(member, place)).sum()
    }

    /// The subset of this size and rank.
    pub(super) fn subset(&self, size: usize, mut rank: u32) -> Vec<u32> {
        let mut subset = vec![0; size];
        let mut member = (self.terms.len() / self.largest_subset.max(1)) as u32;
        for place in (0..size).rev() {
            member -= 1;
            while self.term(member, place as u32) > rank {
                member -= 1;
            }
            rank -= self.term(member, place as u32);
            subset[place] = member;
        }
        subset
    }
}

/// Visits each subset of `0..members` with this size, after its rank, in order of rank.
#[inline]
pub(super) fn for_each_subset(members: usize, size: usize, mut visit: impl FnMut(usize, &[u32])) {
    let mut subset: Vec<u32> = (0..size as u32).collect();
    for rank in 0..choose(members, size) as usize {
        visit(rank, &subset);
        for place in 0..size {
            subset[place] += 1;
            if subset.get(place + 1) != Some(&subset[place]) {
                break;
            }
            subset[place] = place as u32;
        }
    }
}

/// How many of `members` are smaller than `bound`. It has no branch, so on short lists it beats sorting.
#[inline(always)]
pub(super) fn count_below(members: &[u32], bound: u32) -> u32 {
    let mut count = 0;
    for &member in members {
        count += u32::from(member < bound);
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn listing_ranking_and_unranking_agree() {
        let binomials = Binomials::new(9, 9);
        for (size, count) in [(0, 1), (1, 9), (4, 126), (9, 1), (10, 0)] {
            let mut seen = 0;
            for_each_subset(9, size, |rank, subset| {
                assert_eq!(binomials.rank(subset) as usize, rank);
                assert_eq!(binomials.subset(size, rank as u32), subset);
                seen += 1;
            });
            assert_eq!(seen, count);
        }
        assert_eq!((choose(26, 5), choose(5_000, 2_500)), (65_780, u128::MAX));
    }
}
