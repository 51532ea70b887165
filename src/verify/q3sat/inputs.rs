//! Formulas to check: all small ones, random ones, and simpler ones.

use itertools::Itertools;
use rand::{Rng, RngExt};

use crate::reduce::q3sat::{Formula, Literal, Quantifier, Variable};
use crate::runtime::{Error, Shard};
use crate::verify::Sweep;
use crate::verify::sweep::{check_range, choose, draws};

/// The most literals in a clause of the paper's formulas.
pub(in crate::verify) const WIDTH: usize = 3;

/// The formulas of a sweep.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub(in crate::verify) variables: u32,
    pub(in crate::verify) clauses: u32,
}

fn variables(count: u32) -> impl Iterator<Item = Variable> + Clone {
    (1..=count).filter_map(Variable::new)
}

fn formula(prefix: Vec<(Quantifier, Variable)>, clauses: Vec<Vec<Literal>>) -> Formula {
    Formula::new(prefix, clauses).expect("the formula is small, and quantifies no variable twice")
}

impl Size {
    pub(crate) const MOST_VARIABLES: u32 = 100;
    pub(crate) const MOST_CLAUSES: u32 = 200;

    /// Up to this many variables and clauses, which are at most 100 and 200.
    pub fn new(variables: u32, clauses: u32) -> Result<Self, Error> {
        check_range("variables", variables, 0..=Self::MOST_VARIABLES)?;
        check_range("clauses", clauses, 0..=Self::MOST_CLAUSES)?;
        Ok(Self { variables, clauses })
    }

    /// Every formula whose clauses have at most three literals, unless there are too many.
    pub fn every(self) -> Result<impl Iterator<Item = Formula>, Error> {
        Ok(self.all(Shard::default())?.cases.map(|case| case.input))
    }

    /// Random formulas without end, which the seed decides.
    pub fn draws(self, seed: u64) -> impl Iterator<Item = Formula> {
        draws(seed, move |rng| self.random(rng))
    }

    pub(crate) fn all(self, shard: Shard) -> Result<Sweep<Formula>, Error> {
        let (count, formulas) = self.listing(&[Quantifier::Exists, Quantifier::Forall]);
        Sweep::all(count, formulas, shard)
    }

    /// Every prefix of these quantifiers over x1, x2, ... with every multiset of clauses of at most three distinct
    /// literals. Their number comes first.
    pub(in crate::verify) fn listing(
        self,
        quantifiers: &'static [Quantifier],
    ) -> (u64, impl Iterator<Item = Formula> + Send) {
        let ways = (0..=self.variables).map(|count| {
            let clauses: u64 = (0..=WIDTH as u64).map(|width| choose(2 * u64::from(count), width)).sum();
            let matrices = choose(clauses + u64::from(self.clauses), self.clauses.into());
            matrices.saturating_mul((quantifiers.len() as u64).saturating_pow(count))
        });
        let formulas = (0..=self.variables).flat_map(move |count| {
            let literals =
                variables(count).flat_map(|variable| [true, false].map(|sign| variable.literal(sign)));
            let clauses = (0..=WIDTH).flat_map(move |width| literals.clone().combinations(width));
            let matrices = (0..=self.clauses as usize)
                .flat_map(move |length| clauses.clone().combinations_with_replacement(length));
            let quantified = |variable| quantifiers.iter().map(move |&quantifier| (quantifier, variable));
            let prefixes = variables(count).map(quantified).multi_cartesian_product();
            matrices.cartesian_product(prefixes).map(|(clauses, prefix)| formula(prefix, clauses))
        });
        (ways.fold(0, u64::saturating_add), formulas)
    }

    /// Most clauses have two or three literals. A few have one, or four and are split.
    pub(crate) fn random(self, rng: &mut impl Rng) -> Formula {
        self.random_within(WIDTH + 1, rng)
    }

    /// [`Self::random`], with at most this many literals in a clause.
    pub(in crate::verify) fn random_within(self, widest: usize, rng: &mut impl Rng) -> Formula {
        let variables = variables(rng.random_range(self.variables.min(1)..=self.variables)).collect_vec();
        let mut quantifier = || if rng.random_ratio(2, 5) { Quantifier::Forall } else { Quantifier::Exists };
        let prefix = variables.iter().map(|&variable| (quantifier(), variable)).collect();
        let clauses = (0..rng.random_range(self.clauses.min(1)..=self.clauses)).map(|_| {
            let width =
                if rng.random_ratio(1, 5) { rng.random_range(1..=widest) } else { rng.random_range(2..=3) };
            let chosen = rand::seq::index::sample(rng, variables.len(), variables.len().min(width));
            chosen.into_iter().map(|place| variables[place].literal(rng.random())).collect()
        });
        formula(prefix, clauses.collect())
    }

    /// A random formula of the full size, with three literals in each clause. Every clause has an existential
    /// variable, since one without makes the formula false at a glance.
    pub(in crate::verify) fn largest(self, rng: &mut impl Rng) -> Formula {
        let variables = variables(self.variables).collect_vec();
        let mut quantifier = |variable: Variable| {
            let is_universal = variable.number() < self.variables && rng.random();
            (if is_universal { Quantifier::Forall } else { Quantifier::Exists }, variable)
        };
        let prefix = variables.iter().map(|&variable| quantifier(variable)).collect_vec();
        let mut clauses: Vec<Vec<Literal>> = Vec::new();
        while clauses.len() < self.clauses as usize {
            let chosen = rand::seq::index::sample(rng, variables.len(), variables.len().min(WIDTH));
            if variables.is_empty() || chosen.iter().any(|place| prefix[place].0 == Quantifier::Exists) {
                clauses
                    .push(chosen.into_iter().map(|place| variables[place].literal(rng.random())).collect());
            }
        }
        formula(prefix, clauses)
    }
}

/// The formula without one variable, clause or literal, or with one universal variable made existential.
pub(in crate::verify) fn simpler(original: &Formula) -> impl Iterator<Item = Formula> {
    let prefix = original.prefix();
    let clauses = original.clauses();
    let edited = move |edit: &dyn Fn(&mut Vec<_>, &mut Vec<Vec<Literal>>)| {
        let mut prefix = prefix.to_vec();
        let mut clauses = clauses.to_vec();
        edit(&mut prefix, &mut clauses);
        formula(prefix, clauses)
    };
    let fewer_clauses = (0..clauses.len()).map(move |gone| edited(&|_, clauses| drop(clauses.remove(gone))));
    let fewer_variables = (0..prefix.len()).map(move |place| {
        edited(&|prefix, clauses| {
            let (_, gone) = prefix.remove(place);
            clauses.iter_mut().for_each(|clause| clause.retain(|literal| literal.variable != gone));
        })
    });
    let places = clauses.iter().enumerate().flat_map(|(i, clause)| (0..clause.len()).map(move |j| (i, j)));
    let shorter = places.map(move |(i, j)| edited(&|_, clauses| _ = clauses[i].remove(j)));
    let universal = prefix.iter().positions(|&(quantifier, _)| quantifier == Quantifier::Forall);
    let existential = universal.map(move |place| edited(&|prefix, _| prefix[place].0 = Quantifier::Exists));
    fewer_clauses.chain(fewer_variables).chain(shorter).chain(existential)
}
