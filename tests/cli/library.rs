//! A programmer's first steps with the library.

use std::collections::HashSet;
use std::time::Duration;

use pushfight::format::{Instance, PointSet};
use pushfight::game::{Colour, Direction, IllegalTurn, MoveLimit, Piece, Position, Setup, Square};
use pushfight::reduce::steiner;
use pushfight::verify::engines::Engines;
use pushfight::verify::steiner::Steiner;
use pushfight::verify::{Judge, Options};
use pushfight::{Budget, Engine, Error, MateQuery, Outcome, SolveQuery, Stop, Verdict, export};
use varisat::{ExtendFormula, Lit, Solver};

use crate::scratch::{MATE, OPENING};

#[test]
fn a_finished_game_does_not_play_on() -> Result<(), Error> {
    let position: Position = "#OxX".parse()?;
    let over = position.play(&"a1-b1".parse()?)?.position;
    let saved: Instance = position.clone().into();
    assert_eq!((position.winner(), over.winner()), (None, Some(Colour::White)));
    assert_eq!(over.play(&"c1-b1".parse()?), Err(IllegalTurn::GameOver(Colour::White)));
    assert_eq!((over.legal_moves().count(), over.turns(MoveLimit::Unlimited).count()), (0, 0));
    assert!(pushfight::mate(&over, &MateQuery::new(MoveLimit::STANDARD), &Budget::default()).is_err());
    assert!(pushfight::solve(&over, &SolveQuery::new(MoveLimit::STANDARD), &Budget::default()).is_err());
    assert_eq!(saved.after(&position.play(&"a1-b1".parse()?)?).position.winner(), Some(Colour::White));
    Ok(())
}

/// The turns are set against every list of up to two moves and a push that the rules accept.
#[test]
fn the_turns_reach_each_result_once_with_the_fewest_moves() -> Result<(), Error> {
    let position: Position = "O.o\n.xY\nO..".parse()?;
    let squares: Vec<Square> = position.board().squares().collect();
    let steps: Vec<String> =
        squares.iter().flat_map(|from| squares.iter().map(move |to| format!("{from}-{to}"))).collect();
    let mut prefixes = vec![String::new()];
    let mut reached = HashSet::new();
    for moves in 0..=2 {
        for turn in prefixes.iter().flat_map(|prefix| steps.iter().map(move |push| format!("{prefix}{push}")))
        {
            reached.extend(position.play(&turn.parse()?).map(|played| played.position));
        }
        let listed: Vec<Position> =
            position.turns(MoveLimit::AtMost(moves)).map(|(_, played)| played.position).collect();
        assert_eq!(listed.len(), reached.len());
        assert!(listed.iter().all(|result| reached.contains(result)));
        prefixes = prefixes
            .iter()
            .flat_map(|prefix| steps.iter().map(move |step| format!("{prefix}{step},")))
            .collect();
    }
    assert!(position.turns(MoveLimit::STANDARD).all(|(turn, played)| position.play(&turn) == Ok(played)));
    Ok(())
}

/// This board has some 10^9 moves, and 10^18 turns.
#[test]
fn the_first_turns_of_a_wide_board_need_no_list_of_the_rest() -> Result<(), Error> {
    let mut setup =
        Setup::rectangle(1000, 1000)?.with_piece(Square::new(1, 1), Piece::king(Colour::White))?;
    for column in 0..1000 {
        setup = setup.with_piece(Square::new(column, 2), Piece::pawn(Colour::White))?;
    }
    assert_eq!(setup.position()?.turns(MoveLimit::Unlimited).take(5).count(), 5);
    Ok(())
}

#[test]
fn a_setup_refuses_what_makes_no_position() -> Result<(), Error> {
    let setup = Setup::rectangle(2, 1)?;
    let [a1, b1] = [0, 1].map(|column| Square::new(column, 0));
    assert!(setup.clone().with_hole(Square::new(0, 1)).is_err());
    assert!(setup.clone().with_open_edge(a1, Direction::Right).is_err());
    assert!(setup.clone().without_square(a1)?.without_square(b1)?.position().is_err());
    assert!(
        setup
            .with_anchored_king(a1, Colour::White)?
            .with_anchored_king(b1, Colour::Black)?
            .position()
            .is_err()
    );
    assert!(Setup::rectangle(u32::MAX, u32::MAX).is_err() && Setup::rectangle(0, 0)?.position().is_err());
    Ok(())
}

#[test]
fn each_way_of_stopping_has_its_reason() -> Result<(), Error> {
    let (position, query): (Position, _) = (MATE.parse()?, MateQuery::new(MoveLimit::STANDARD));
    let spent = Budget::default().with_time_limit(Duration::ZERO);
    let unknown = pushfight::mate(&position, &query, &spent)?.known();
    assert_eq!(unknown.unwrap_err().stop(), Some(Stop::Timeout));

    let parent = Budget::default();
    let child = parent.child();
    child.interrupt();
    assert_eq!(pushfight::mate(&position, &query, &child)?.stop, Some(Stop::Interrupted));
    assert_eq!(pushfight::mate(&position, &query, &parent)?.known()?.verdict, Verdict::Yes);
    Ok(())
}

#[test]
fn an_own_solver_finds_the_mates_that_the_search_does() -> Result<(), Error> {
    let steiner_board = steiner::board(&"0 0\n2 1".parse()?, 3)?.instance().position.clone();
    let questions = [
        (MATE.parse()?, 1),
        (MATE.parse()?, 2),
        (OPENING.parse()?, 2),
        (steiner_board.clone(), 5),
        (steiner_board, 6),
    ];
    for (position, moves) in questions {
        let moves = MoveLimit::AtMost(moves);
        let budget = Budget::default();
        let mut solver = Solver::new();
        let literal = |number: i32| Lit::from_dimacs(number as isize);
        let encoding = export::encode_mate(&position, moves, &budget, |clause| {
            solver.add_clause(&clause.iter().copied().map(literal).collect::<Vec<_>>());
        })?;
        let mates = pushfight::mate(&position, &MateQuery::new(moves).engine(Engine::Search), &budget)?
            .known()?
            .turn
            .is_some();
        assert_eq!(solver.solve().unwrap(), mates);
        assert!(matches!(encoding.turn(|_| false), Err(Error::Rejected(_))));
        if let Some(model) = solver.model() {
            encoding.turn(|variable| model.contains(&literal(variable)))?;
        }
    }
    Ok(())
}

#[test]
fn a_reduction_that_is_a_closure_is_checked_and_shrunk() -> Result<(), Error> {
    let check = |most_points: usize| {
        Steiner::new(Options::default().engines([Judge::Auto]).reduction_with(move |points: PointSet| {
            let kept =
                PointSet::new(points.points().iter().take(most_points).map(|point| (point.x, point.y)))?;
            Ok(steiner::board(&kept, 0)?.instance().clone())
        }))
    };
    // The released check could be used across `catch_unwind`, and one with a closure still can.
    let whole = check(4);
    let points: PointSet = "0 0\n3 1\n1 4\n4 4".parse()?;
    assert!(std::panic::catch_unwind(|| whole.verify(&points, &Budget::default()).passed()).unwrap());
    assert_eq!(
        check(2).smallest_failure(&points, &Budget::default()).map(|small| small.points().len()),
        Some(3)
    );
    Ok(())
}

#[test]
fn a_statement_may_leave_the_least_depth_open() -> Result<(), Error> {
    let holds = |statement: &str| {
        let instance = format!("moves: 1\nexpect: {statement}\n-######-\n#oOXx..-\n-######-").parse()?;
        Ok::<_, Error>(Engines::default().verify(&instance, &Budget::default()).passed())
    };
    assert!(holds("win 2")? && holds("win within 2")? && holds("win within 3")?);
    assert!(!holds("win 3")? && !holds("win within 1")? && !holds("loss within 3")?);
    Ok(())
}
