use std::time::{Duration, Instant};

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::format::Instance;
use crate::game::{Colour, MoveLimit, Position};
use crate::runtime::{Budget, Error, Stop};

fn random_points(rng: &mut ChaCha8Rng, count: usize, side: i64) -> PointSet {
    PointSet::new((0..count).map(|_| (rng.random_range(0..side) - 2, rng.random_range(0..side) + 7))).unwrap()
}

fn solved(points: &PointSet) -> Tree {
    shortest_tree(points, &Budget::default()).unwrap()
}

/// One less than the fewest squares of a 4 by 4 grid that are connected and hold each subset of it.
fn brute_force_lengths() -> Vec<u32> {
    let grow = |set: u32| (set | set << 4 | set >> 4 | (set & 0x7777) << 1 | (set & 0xeeee) >> 1) & 0xffff;
    let mut lengths = vec![u32::MAX; 1 << 16];
    for set in (1..1u32 << 16).rev() {
        let connected = (0..16).fold(1 << set.trailing_zeros(), |part, _| grow(part) & set) == set;
        let larger = (0..16).map(|square| lengths[(set | 1 << square) as usize]).min().unwrap();
        lengths[set as usize] = if connected { set.count_ones() - 1 } else { larger };
    }
    lengths
}

#[test]
fn the_solver_matches_brute_force_on_a_small_grid() {
    let lengths = brute_force_lengths();
    for set in (1..1usize << 16).filter(|set| set.count_ones() <= 3 || set % 23 == 0) {
        let points =
            PointSet::new((0..16).filter(|bit| set >> bit & 1 == 1).map(|bit| (bit % 4, bit / 4))).unwrap();
        let tree = solved(&points);
        tree.check(&points).unwrap();
        assert_eq!(tree.length(), u64::from(lengths[set]), "{points}");
    }
}

#[test]
fn the_solver_matches_spanning_trees_over_every_choice_of_branch_points() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..40 {
        let set = random_points(&mut rng, 5, 1000);
        let points = set.points();
        let grid = points.iter().cartesian_product(points).map(|(a, b)| Point { x: a.x, y: b.y });
        let with = |extra: Vec<Point>| bounds::spanning_length(points.iter().copied().chain(extra));
        assert_eq!(Some(solved(&set).length()), grid.combinations(3).map(with).min(), "{set}");
    }
}

#[test]
fn the_solver_stops_on_its_budget() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let points = random_points(&mut rng, 64, 1 << 30);
    let started = Instant::now();
    let budget = Budget::default().with_timeout(Duration::from_millis(50));
    assert_eq!(shortest_tree(&points, &budget), Err(Stop::Timeout));
    assert!(started.elapsed() < Duration::from_secs(2));
    let many = random_points(&mut rng, 65, 1 << 30);
    assert_eq!(shortest_tree(&many, &Budget::default()), Err(Stop::SolverGaveUp));
}

#[test]
fn the_board_is_the_papers() {
    let instance = board(&PointSet::new([(5, -1), (7, -2), (5, -1)]).unwrap(), 3).unwrap().instance().clone();
    let expected = "-######-\n#o.oooo#\n#ooo.oo#\n#xxxoxx#\n#xxYooO#\n#xxxxxx#\n-###-##-";
    assert_eq!(instance.position, expected.parse().unwrap());
    assert_eq!(instance.moves, Some(MoveLimit::AtMost(6)));
}

#[test]
fn a_huge_board_is_refused_unbuilt() {
    let far = PointSet::new([(0, 0), (1_000_000_000_000_000, -1_000_000_000_000_000)]).unwrap();
    assert!(matches!(board(&far, 1), Err(Error::Limit(_))));
    assert_eq!(solved(&far).length(), 2_000_000_000_000_000);
    assert!(matches!(PointSet::new([(i64::MIN, 0)]), Err(Error::Limit(_))));
}

#[test]
fn trees_become_turns_and_turns_become_trees() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for count in (1..=8).cycle().take(200) {
        let points = random_points(&mut rng, count, 9);
        let tree = solved(&points);
        let board = board(&points, tree.length()).unwrap().with_tree(&tree);
        let instance = board.instance();
        assert_eq!(instance.marks.len(), tree.segments().len());
        assert_eq!(&instance.to_string().parse::<Instance>().unwrap(), instance);
        let turn = board.turn_from_tree(&tree).unwrap();
        assert_eq!(u64::from(turn.move_count()), tree.length() + 3);
        let played = instance.position.play_within(&turn, instance.move_limit()).unwrap();
        assert_eq!(played.winner(), Some(Colour::White));
        assert_eq!(board.tree_from_turn(&instance.position, &turn).unwrap().length(), tree.length());
    }
}

#[test]
fn a_wasteful_turn_gives_a_tree_with_a_spare_branch() {
    let board = board(&PointSet::new([(0, 0)]).unwrap(), 0).unwrap();
    let position = &board.instance().position;
    let turn = "a4-b4,b4-a4,b3-b4,b2-b3,c2-b2,b2-b1".parse().unwrap();
    let tree = board.tree_from_turn(position, &turn).unwrap();
    assert_eq!(tree.length(), 1);
    assert_eq!(board.turn_from_tree(&tree).unwrap().to_string(), "b3-b4,b2-b3,c2-b2,b2-b1");
}

#[test]
fn turns_on_other_boards_are_rejected() {
    let board = board(&PointSet::new([(0, 0), (2, 0)]).unwrap(), 2).unwrap();
    for (position, turn, cause) in [
        ("Ox", "a1-b1", "never empty"),
        ("Ox", "b1-a1", "illegal"),
        ("Ox.", "a1-b1", "does not win"),
        ("o.o.\noooo\noooo\nooOx", "c1-d1", "do not join d4 to b4"),
        ("o...\noooo\noooo\nooOx", "c1-d1", "should take 5"),
    ] {
        let position: Position = position.parse().unwrap();
        let error = board.tree_from_turn(&position, &turn.parse().unwrap()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn corrupted_trees_are_rejected() {
    let points = PointSet::new([(0, 0), (1, 1)]).unwrap();
    for (ends, length, cause) in [
        (&[[0, 0, 1, 1]][..], 2, "no horizontal or vertical"),
        (&[[0, 0, 0, 1]], 1, "misses (1, 1)"),
        (&[[0, 0, 0, 1], [1, 0, 1, 1]], 2, "does not join"),
        (&[[0, 0, 0, 1], [0, 1, 1, 1], [1, 1, 1, 0], [1, 0, 0, 0]], 4, "cycle"),
        (&[[0, 0, 0, 1], [0, 1, 1, 1]], 1, "not the stated 1"),
    ] {
        let segments = ends.iter().map(|&[a, b, c, d]| Segment { from: (a, b).into(), to: (c, d).into() });
        let error = Tree { segments: segments.collect(), length }.check(&points).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
