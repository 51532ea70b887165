use itertools::Itertools;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::reduce::q3sat::{Formula, Quantifier};
use crate::reduce::steiner::{PointSet, shortest_tree};
use crate::runtime::{Budget, Error, Shard};

fn distinct<I: std::fmt::Display>(sweep: Sweep<I>) -> (u64, usize) {
    (sweep.count, sweep.cases.map(|case| case.input.to_string()).unique().count())
}

#[test]
fn enumerations_list_as_many_distinct_inputs_as_they_count() {
    let sets =
        |points, grid| distinct(steiner::Size::new(points, grid).unwrap().all(Shard::default()).unwrap());
    assert_eq!(sets(4, 3), (9 + 36 + 84 + 126, 255));
    assert_eq!(sets(9, 2), (15, 15));
    let formulas = |variables, clauses| {
        distinct(q3sat::inputs::Size { variables, clauses }.all(Shard::default()).unwrap())
    };
    assert_eq!(formulas(0, 0), (1, 1));
    assert_eq!(formulas(2, 3), (4 + 2 * 35 + 4 * 816, 3338));
    assert_eq!(formulas(3, 1), (2 + 2 * 5 + 4 * 16 + 8 * 43, 420));
}

#[test]
fn huge_enumerations_are_refused() {
    let all = Shard::default();
    assert!(matches!(steiner::Size::new(64, 5000).unwrap().all(all), Err(Error::Limit(_))));
    assert!(matches!(q3sat::inputs::Size { variables: 100, clauses: 200 }.all(all), Err(Error::Limit(_))));
}

/// A false claim: that no tree is longer than 4.
struct ShortTrees;

impl Claim for ShortTrees {
    type Input = PointSet;
    type Facts = steiner::Lengths;

    fn examine(&self, points: &PointSet, _: &mut Record<Self::Facts>, budget: &Budget) -> Checked {
        require(shortest_tree(points, budget)?.length() <= 4, || "too long".into())
    }

    fn simpler(&self, points: &PointSet) -> impl Iterator<Item = PointSet> {
        steiner::inputs::simpler(points).into_iter()
    }
}

#[test]
fn a_point_set_shrinks_to_the_edge_of_the_failure() {
    let points = PointSet::new([(-40, 7), (3, 900), (55, 12), (20, 20)]).unwrap();
    let small = ShortTrees.smallest_failure(&points, &Budget::default()).unwrap();
    assert_eq!((small.points().len(), shortest_tree(&small, &Budget::default()).unwrap().length()), (2, 5));
    assert!(small.points().iter().all(|point| (0..=5).contains(&point.x) && (0..=5).contains(&point.y)));
    assert_eq!(ShortTrees.smallest_failure(&small, &Budget::default()), Some(small));
}

/// A check that panics on a universal variable in a clause.
struct Panicky;

impl Claim for Panicky {
    type Input = Formula;
    type Facts = q3sat::Truths;

    fn examine(&self, formula: &Formula, _: &mut Record<Self::Facts>, _: &Budget) -> Checked {
        let mut literals = formula.clauses().iter().flatten();
        assert!(!literals.any(|literal| formula.prefix().contains(&(Quantifier::Forall, literal.variable))));
        Ok(())
    }

    fn simpler(&self, formula: &Formula) -> impl Iterator<Item = Formula> {
        q3sat::inputs::simpler(formula)
    }
}

#[test]
fn a_panic_is_a_failure_and_its_formula_shrinks() {
    let formula = "e 1 0 a 2 0 e 3 0 1 3 0 1 -2 3 0 -1 0".parse().unwrap();
    assert!(Panicky.check(&formula, &Budget::default()).failed());
    assert_eq!(
        Panicky.smallest_failure(&formula, &Budget::default()).unwrap(),
        "a 2 0 -2 0".parse().unwrap()
    );
}

#[test]
fn a_rejected_witness_fails_and_a_limit_does_not() {
    assert_eq!(Doubt::from(Error::Rejected("bad".into())), Doubt::Refuted("bad".into()));
    assert_eq!(Doubt::from(Error::Limit("large".into())), Doubt::Unknown("large".into()));
}

#[test]
fn random_formulas_are_often_true_and_often_false() {
    let size = q3sat::inputs::Size { variables: 5, clauses: 6 };
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let true_ones = (0..200).filter(|_| size.random(&mut rng).truth(&Budget::default()).unwrap()).count();
    assert!((60..140).contains(&true_ones), "{true_ones}");
}
