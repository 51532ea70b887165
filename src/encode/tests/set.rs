use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::mate::check_formula;
use super::{CROWDED, WINDING, boards};
use crate::backend::{SatSolver, microlp};
use crate::boards::seeds;
use crate::encode::ascent::Ascent;
use crate::encode::corridor;
use crate::encode::flow::{Flow, Sets};
use crate::encode::linear::Program;
use crate::encode::network::Network;
use crate::encode::scope::Scope;
use crate::encode::set_cnf::SetCnf;
use crate::engine::replay_mate;
use crate::game::{Arrangements, MoveLimit, Position, brute};
use crate::reduce::steiner::{self, PointSet};
use crate::runtime::Budget;

/// The pieces in the cheapest set of each kind, if it has at most `most`. The clauses and the flow must agree on
/// them, and a sufficient set must give a mate.
fn cheapest(position: &Position, most: u32, context: &str) -> Option<[Option<u32>; 2]> {
    let [plain, raised] =
        [Ascent::none, Ascent::new].map(|ascent| cheapest_with(ascent, position, most, context));
    assert_eq!(plain, raised, "{context}");
    plain
}

fn cheapest_with(
    ascent: fn(&Network) -> Ascent,
    position: &Position,
    most: u32,
    context: &str,
) -> Option<[Option<u32>; 2]> {
    let budget = Budget::default();
    let scope = Scope::new(position, most);
    let network = Network::new(&scope)?;
    let mut solver = SatSolver::Varisat.open(&budget);
    let set = SetCnf::new(&network, &ascent(&network), most, &mut *solver);
    let walk = set.walk(&mut *solver);
    Some([Sets::Necessary, Sets::Sufficient].map(|sets| {
        let mut program = Program::default();
        let is_sufficient = sets == Sets::Sufficient;
        let flow = Flow::new(&network, sets, &mut program);
        let solution = microlp::minimise(&program, &budget).unwrap();
        let solution = solution.filter(|x| flow.pieces(x) <= most && (network.has_route() || !is_sufficient));
        let mut within = |pieces: u32| {
            let assumptions = [!set.exceeds(pieces)].into_iter().chain(is_sufficient.then_some(walk));
            solver.solve_simplified(&assumptions.collect_vec()).unwrap()
        };
        let pieces = solution.as_ref().map(|solution| flow.pieces(solution));
        assert!(within(pieces.map_or(most, |pieces| pieces - 1)).is_none(), "{sets:?}, {context}");
        let model = within(pieces?).expect(context);
        let limit = MoveLimit::AtMost(pieces?.into());
        for turn in [set.turn(&model), flow.turn(&solution?)] {
            assert!(turn.is_some() || !is_sufficient, "{context}");
            turn.iter().for_each(|turn| replay_mate(position, turn, limit).expect(context));
        }
        pieces
    }))
}

#[test]
fn the_cheapest_sets_bound_the_fewest_moves_from_both_sides() {
    let budget = Budget::default();
    let mut tight = 0;
    let mut slack = 0;
    for (position, context) in boards(&WINDING, 400).chain(boards(&CROWDED, 100)) {
        let Some([lower, upper]) = cheapest(&position, 10, &context) else { continue };
        let fewest = brute::fewest_moves(&position, MoveLimit::AtMost(10), &budget).unwrap();
        let [lower, fewest, upper] = [lower, fewest, upper].map(|moves| moves.unwrap_or(u32::MAX));
        assert!(lower <= fewest && fewest <= upper, "{lower} <= {fewest} <= {upper}, {context}");
        tight += u32::from(lower == upper && (3..=10).contains(&lower));
        slack += u32::from(lower < fewest);
    }
    assert!(tight >= 10 && slack >= 10, "{tight} tight, {slack} slack");
}

/// Brute force cannot reach boards with rows and columns to leave out, but the reduction's tree solver can.
#[test]
fn on_a_steiner_board_the_sets_cost_what_a_shortest_tree_does() {
    for seed in seeds(12) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let points =
            (0..2 + seed % 3).map(|_| (rng.random_range(0..9), rng.random_range(0..7))).collect_vec();
        let context = format!("{points:?}");
        let points = PointSet::new(points).unwrap();
        let length = steiner::shortest_tree(&points, &Budget::default()).unwrap().length();
        let board = steiner::board(&points, length).unwrap();
        let moves = length as u32 + 3;
        let position = &board.instance().position;
        assert_eq!(cheapest(position, moves + 2, &context), Some([Some(moves); 2]), "{context}");
        assert!(check_formula(position, moves, Some(moves), &context), "{context}");
    }
}

#[test]
fn no_king_gets_to_a_square_for_which_the_corridors_ask_more_holes_than_there_are() {
    let mut barred = 0;
    for (position, context) in boards(&WINDING, 150) {
        let board = position.board();
        let enemy = position.mover().other();
        let Ok(king) = position.pushers().exactly_one() else { continue };
        let cells = board.cells().filter(|&cell| !position.holds(cell, enemy)).collect_vec();
        let holes = cells.iter().filter(|&&cell| position.is_hole(cell)).count() as u32;
        let needs = corridor::holes_needed(board, &cells, king);
        for (arrangement, _) in Arrangements::new(&position, MoveLimit::Unlimited).take(1000) {
            assert!(arrangement.pushers().all(|cell| needs[cell.index()] <= holes), "{context}");
        }
        barred += u32::from(needs.iter().any(|&need| need > holes && need != corridor::UNREACHABLE));
    }
    assert!(barred >= 5, "{barred}");
}
