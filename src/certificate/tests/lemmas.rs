//! Each lemma's code against the plain rules, on seeded boards.

use itertools::{Itertools, iproduct};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::boards::{Family, seeds};
use crate::certificate::candidates::MateCandidates;
use crate::certificate::classes::ClassGraph;
use crate::certificate::grid::{Filling, Grid};
use crate::certificate::labels::{Labelling, View};
use crate::certificate::lattice::{Extent, Lattice};
use crate::certificate::ledger::Ledger;
use crate::certificate::listing::{Lister, OpenEdges};
use crate::certificate::parts::Parts;
use crate::certificate::pattern::{Ending, Pattern, Repertoire};
use crate::certificate::trees::halves;
use crate::certificate::{Aim, Horizon};
use crate::game::{Cell, Colour, Direction, MoveLimit, Position, Step, Turn, brute};
use crate::runtime::{Budget, Meter};

const OPEN: Family = Family { widths: 2..=4, heights: 1..=3, letters: "...ooOxX-", holes: 0..=1, rails: 0.5 };
const CROWDED: Family =
    Family { widths: 4..=6, heights: 2..=4, letters: "oooooox-", holes: 2..=5, rails: 0.5 };

fn positions(family: &Family, count: u64) -> impl Iterator<Item = (Position, MoveLimit, ChaCha8Rng)> {
    seeds(count).map(|seed| {
        (
            family.board(seed).parse().unwrap(),
            MoveLimit::AtMost(seed / 4 % 4),
            ChaCha8Rng::seed_from_u64(seed),
        )
    })
}

/// What the listed turns lead to, but for those that a pattern answers.
fn unanswered(position: &Position, limit: MoveLimit, repertoire: &mut Repertoire) -> FxHashSet<Vec<Filling>> {
    let budget = Budget::default();
    let mut found = FxHashSet::default();
    let listed = Lister::new(position.board()).list(
        position,
        limit,
        &mut Meter::new(&budget),
        &mut |grid, at, ball, meter| {
            for (king, direction) in at.pushes() {
                let before = grid.now();
                if grid.push(king, direction) && !repertoire.answers(grid) {
                    found.insert(grid.cells.clone());
                }
                grid.take_back(before);
            }
            Ok(repertoire.focus(grid, at, ball, meter)?)
        },
    );
    listed.map(|()| found).unwrap()
}

#[test]
fn the_listing_finds_the_turns_and_the_mates_of_the_plain_rules() {
    let budget = Budget::default();
    for (position, limit, _) in positions(&OPEN, 200).chain(positions(&CROWDED, 200)) {
        let successors = brute::successors(&position, limit, &budget).unwrap();
        let expected: FxHashSet<_> = successors.iter().map(|next| Grid::new(next).cells).collect();
        assert!(unanswered(&position, limit, &mut Repertoire::default()) == expected, "{limit}\n{position}");

        let mut lister = Lister::new(position.board());
        let open_edges = OpenEdges::new(position.board());
        let has_mate =
            lister.rule_out_mates(&position, &open_edges, limit, &mut Meter::new(&budget)).is_err();
        assert_eq!(
            has_mate,
            brute::fewest_moves(&position, limit, &budget).unwrap().is_some(),
            "{limit}\n{position}"
        );
    }
}

/// A random text for a pattern, which tends to follow the hero's pieces and the holes, and its turn.
fn random_pattern(position: &Position, hero: Colour, rng: &mut ChaCha8Rng) -> Option<(Pattern, Turn)> {
    let board = position.board();
    let mut starts =
        board.cells().filter(|&cell| position.holds(cell, hero) || rng.random_ratio(1, 20)).collect_vec();
    let mut paths: Vec<Vec<Cell>> = Vec::new();
    for left in (0..rng.random_range(1..=3)).rev() {
        let mut path = vec![*starts.choose(rng)?];
        let mut side = *Direction::ALL.choose(rng)?;
        for _ in 0..rng.random_range(1..=3) {
            if rng.random_ratio(1, if left > 0 { 2 } else { 10 }) {
                side = *Direction::ALL.choose(rng)?;
            }
            path.extend(board.neighbour(*path.last()?, side));
        }
        starts.push(*path.last()?);
        paths.push(path);
    }
    let text = paths.iter().map(|path| path.iter().map(|&cell| board.square(cell)).join("-")).join(",");
    let pattern = Pattern::read(board, hero, *[Ending::Mate, Ending::Quiet].choose(rng)?, &text, 2).ok()?;
    let (row, step) = (paths.pop()?, |from, to| Step { from: board.square(from), to: board.square(to) });
    let moves =
        paths.iter().map(|path| step(path[0], path[path.len() - 1])).filter(|step| step.from != step.to);
    Some((pattern, Turn::new(moves.collect(), step(row[0], row[1]))))
}

#[test]
fn a_pattern_that_fits_can_be_played() {
    let mut played = FxHashMap::<Ending, u32>::default();
    for (position, _, mut rng) in positions(&OPEN, 150) {
        let grid = Grid::new(&position);
        let hero = position.mover();
        for (pattern, turn) in (0..150).filter_map(|_| random_pattern(&position, hero, &mut rng)) {
            if pattern.fits(&grid) {
                let winner = position.play(&turn).map(|played| played.winner());
                assert_eq!(
                    winner,
                    Ok((pattern.ending == Ending::Mate).then_some(hero)),
                    "{turn}\n{position}"
                );
                *played.entry(pattern.ending).or_default() += 1;
            }
        }
    }
    assert!(played[&Ending::Mate] > 30 && played[&Ending::Quiet] > 30, "{played:?}");
}

#[test]
fn zones_hide_no_turn_that_is_without_an_answer() {
    let budget = Budget::default();
    let mut tried = 0;
    for (position, limit, mut rng) in positions(&CROWDED, 250) {
        let grid = Grid::new(&position);
        let hero = position.mover().other();
        let patterns =
            (0..150).filter_map(|_| random_pattern(&position, hero, &mut rng)).map(|found| found.0);
        let patterns = patterns.filter(|pattern| pattern.fits(&grid)).unique().collect_vec();
        let successors = if patterns.is_empty() {
            continue;
        } else {
            brute::successors(&position, limit, &budget).unwrap()
        };
        for pattern in patterns {
            let grids = successors.iter().map(Grid::new).filter(|next| !pattern.fits(next));
            let expected = grids.map(|next| next.cells).collect();
            let mut repertoire = Repertoire::default();
            repertoire.add(pattern.clone());
            assert!(
                unanswered(&position, limit, &mut repertoire) == expected,
                "{limit} {pattern:?}\n{position}"
            );
            tried += 1;
        }
    }
    assert!(tried > 100, "{tried}");
}

/// The free squares that are joined to `start` within a set.
fn joined(grid: &Grid, start: Cell, is_in_set: impl Fn(Cell) -> bool) -> FxHashSet<Cell> {
    let mut found = FxHashSet::default();
    let mut waiting = vec![start];
    while let Some(cell) = waiting.pop() {
        if grid.is_free(cell) && is_in_set(cell) && found.insert(cell) {
            waiting.extend(grid.board.neighbours(cell));
        }
    }
    found
}

#[test]
fn parts_are_those_that_flooding_finds() {
    let budget = Budget::default();
    for (position, ..) in positions(&CROWDED, 60) {
        let grid = Grid::new(&position);
        let board = position.board();
        let parts = Parts::new(&grid, &mut Meter::new(&budget)).unwrap();
        for king in board.cells().filter(|&cell| grid.is_free(cell)) {
            let floods =
                Direction::ALL.map(|side| joined(&grid, board.beside(king, side), |cell| cell != king));
            let mut sizes = [0; 4];
            let mut holes = [0; 4];
            for &cell in floods.iter().flatten().unique() {
                let place = floods.iter().position(|flood| flood.contains(&cell)).unwrap();
                assert_eq!(parts.part(king, cell), place, "{position}");
                (sizes[place], holes[place]) =
                    (sizes[place] + 1, holes[place] + u32::from(grid.is_hole(cell)));
            }
            assert_eq!(parts.count(king, |numbers| numbers.len() as u32), sizes, "{position}");
            assert_eq!(parts.count(king, |numbers| parts.holes(numbers)), holes, "{position}");
        }
    }
}

#[test]
fn the_lattice_keeps_the_cheapest_way_from_the_king_to_each_need() {
    let plain = Family {
        widths: 4..=9,
        heights: 3..=8,
        letters: "oooooooooooooooooooooooox",
        holes: 0..=3,
        rails: 1.0,
    };
    let budget = Budget::default();
    for (position, _, mut rng) in positions(&plain, 150) {
        let grid = Grid::new(&position);
        let king = position.pushers().next().unwrap();
        let free = position.board().cells().filter(|&cell| grid.is_free(cell)).collect_vec();
        let needs: FxHashMap<Cell, u32> = free.sample(&mut rng, 2).copied().zip(1..).collect();
        let lattice =
            Lattice::new(Extent::Board, &grid, king, u32::MAX, &needs, &mut Meter::new(&budget)).unwrap();
        let mut on_lattice = vec![u32::MAX; lattice.nodes.len()];
        let mut on_board = FxHashMap::from_iter([(king, 1)]);
        on_lattice[lattice.terminals[0].0] = 0;
        for _ in 0..20 {
            for (node, &(next, pieces)) in
                lattice.nodes.iter().enumerate().flat_map(|(at, node)| iproduct!([at], &node.links))
            {
                on_lattice[next] = on_lattice[next].min(on_lattice[node].saturating_add(pieces));
            }
            for (&cell, next) in free
                .iter()
                .flat_map(|cell| iproduct!([cell], position.board().neighbours(*cell).collect_vec()))
            {
                if let Some(cost) = on_board
                    .get(&cell)
                    .filter(|_| grid.is_free(next))
                    .map(|cost| cost + u32::from(grid.is_own(next)))
                {
                    on_board.entry(next).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
                }
            }
        }
        for holes in [1, 2] {
            let goals = lattice
                .nodes
                .iter()
                .zip(&on_lattice)
                .filter(|(node, _)| node.need.is_some_and(|need| need <= holes));
            let cheapest =
                goals.filter(|goal| *goal.1 < u32::MAX).map(|(node, cost)| cost + node.pieces).min();
            let expected =
                needs.iter().filter(|goal| *goal.1 <= holes).filter_map(|goal| on_board.get(goal.0)).min();
            assert_eq!(cheapest, expected.copied(), "{needs:?}\n{position}");
        }
        let holes = joined(&grid, king, |_| true).into_iter().filter(|&cell| grid.is_hole(cell)).count();
        assert_eq!(lattice.holes_with_king(usize::MAX), Some(holes as u32), "{position}");
    }
}

#[test]
fn views_follow_every_move_and_every_mate() {
    let budget = Budget::default();
    let mut followed = 0;
    for (position, _, mut rng) in positions(&Family { holes: 1..=4, ..CROWDED }, 300) {
        let meter = &mut Meter::new(&budget);
        let board = position.board();
        let king = position.pushers().next().unwrap();
        let candidates = MateCandidates::new(&position, MoveLimit::Unlimited, meter).unwrap();
        let mut views = Labelling::new(&candidates, king, 0, meter).unwrap();
        let start = views.start.clone();
        let region = joined(&candidates.grid, king, |_| true);
        views.radius = (start.holes.len() as u32).saturating_sub(1) + rng.random_range(0..2);
        let mates = position.legal_pushes().any(|(push, played)| {
            push.from == board.square(king) && played.winner() == Some(position.mover())
        });
        // A view does not show the holes of other regions, which may be in the row.
        let is_whole = board.cells().filter(|&cell| position.is_hole(cell)).count() == start.holes.len();
        assert!(views.may_mate(&start) == mates || !(mates || is_whole), "{position}");

        let steps = position.legal_moves().map(|step| [step.from, step.to].map(|x| board.cell(x).unwrap()));
        let after = |[from, to]: [Cell; 2]| View {
            king: if from == king { to } else { king },
            holes: start.holes.iter().map(|&hole| if hole == to { from } else { hole }).sorted().collect(),
        };
        let real: FxHashSet<View> = steps.filter(|step| region.contains(&step[0])).map(after).collect();
        assert_eq!(FxHashSet::from_iter(views.moves(&start, meter).unwrap()), real, "{position}");
        let window = views.windowed(start.clone());
        if window != start {
            let listed = views.moves(&window, meter).unwrap();
            assert!(
                real.into_iter()
                    .map(|next| views.windowed(next))
                    .all(|next| next == window || listed.contains(&next)),
                "{position}"
            );
            followed += 1;
        }
    }
    assert!(followed > 50, "{followed}");
}

#[test]
fn a_set_is_halved_in_every_way() {
    for set in 1..64 {
        let expected = (1..set).filter(|half| half & set == *half).map(|half| (half, set - half));
        assert_eq!(
            halves(set).flat_map(|(a, b)| [(a, b), (b, a)]).sorted().collect_vec(),
            expected.collect_vec()
        );
    }
}

#[test]
fn the_ledger_tells_all_positions_apart() {
    let row = |place: usize| {
        format!("#O{}x{}#", ".".repeat(place), ".".repeat(600 - place)).parse::<Position>().unwrap()
    };
    let mut ledger = Ledger::new(&row(0), Aim::Win);
    assert!((0..600).all(|place| ledger.note(&row(place), Horizon::Turns(1))));
    assert!((0..600).step_by(50).all(|place| !ledger.note(&row(place), Horizon::Turns(1))));
}

#[test]
fn a_promise_is_opened_again_exactly_if_it_is_stronger() {
    let position: Position = "#Ox.".parse().unwrap();
    for (aim, expected) in [(Aim::Win, [2, 1]), (Aim::Hold, [2, 3])] {
        let mut ledger = Ledger::new(&position, aim);
        [2, 2, 1, 3, 2].into_iter().for_each(|depth| ledger.promise(position.clone(), Horizon::Turns(depth)));
        assert!(ledger.open.iter().map(|promise| promise.depth).eq(expected.map(Horizon::Turns)));
    }
}

#[test]
fn a_long_gap_is_not_taken_for_two_changes() {
    let row = |changes: &[(usize, &str)]| {
        let mut text = format!("O{}", "o".repeat(33_000));
        changes.iter().for_each(|&(place, letter)| text.replace_range(place..=place, letter));
        text.parse::<Position>().unwrap()
    };
    let mut ledger = Ledger::new(&row(&[]), Aim::Win);
    assert!(ledger.note(&row(&[(1, "x"), (2, "."), (3, "x")]), Horizon::Forever));
    assert!(ledger.note(&row(&[(1, "x"), (2 + 127 * 128 + 128 * 128, "x")]), Horizon::Forever));
}

#[test]
fn a_king_mates_from_its_square_exactly_if_each_part_can_fill_its_share() {
    let budget = Budget::default();
    for (board, expected) in [
        ("x..O#\n-oo.#\n-...#", true),
        ("x..O#\n-o..#\n-...#", false),
        ("x.oOoo#", false),
        ("x.x.O#\n-.o.o#", true),
        ("x.x.Ooo#\n-.o.", false),
        ("x.xO#", false),
        ("xoooxooooO#\n---oooo", true),
    ] {
        let position = board.parse::<Position>().unwrap();
        let meter = &mut Meter::new(&budget);
        let candidates = MateCandidates::new(&position, MoveLimit::Unlimited, meter).unwrap();
        let graph = ClassGraph::new(&candidates.grid, &candidates.approaches, meter).unwrap();
        let king = position.pushers().next().unwrap();
        assert_eq!(graph.may_mate(&graph.start(king, graph.total(king))), expected, "{board}");
    }
}
