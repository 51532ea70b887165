//! The two questions as the library asks them: an engine answers, and then the checker may be given the evidence.

use std::time::{Duration, Instant};

use super::basis::{Basis, Check};
use super::mate::{self, MateAnswer, MateQuery};
use super::prove::Prover;
use super::solve::{self, SolveAnswer, SolveQuery};
use crate::certificate::{self, Validity};
use crate::game::Position;
use crate::runtime::{Budget, Error, Stop};

/// The time that [`Check::Quick`] gets, however soon the answer came.
const QUICK_TIME: Duration = Duration::from_secs(1);

/// Asks whether the mover can push an enemy piece off in this turn.
///
/// Running out of budget gives [`Verdict::Unknown`](crate::Verdict::Unknown). Any turn in the answer has been replayed
/// through the plain rules, and an answer that rests on a lower bound goes to the checker, as [`Check`] describes. One
/// that fails either is [`Error::Rejected`].
///
/// ```
/// use pushfight::game::MoveLimit;
/// use pushfight::{Budget, Engine, MateQuery, Verdict};
///
/// let query = MateQuery::new(MoveLimit::Unlimited).fewest().engine(Engine::Sat);
/// let answer = pushfight::mate(&"#O..x".parse()?, &query, &Budget::default())?;
/// assert_eq!((answer.verdict, answer.moves()), (Verdict::Yes, Some(1)));
/// # Ok::<(), pushfight::Error>(())
/// ```
pub fn mate(position: &Position, query: &MateQuery, budget: &Budget) -> Result<MateAnswer, Error> {
    position.check_unfinished()?;
    // A short turn takes a microsecond and rests on no bound, so it need not be timed.
    if query.is_brief(position) {
        return mate::unchecked(position, query, budget);
    }
    let started = Instant::now();
    let answer = mate::unchecked(position, query, budget)?;
    check_mate(position, query, answer, started, budget)
}

fn check_mate(
    position: &Position,
    query: &MateQuery,
    mut answer: MateAnswer,
    started: Instant,
    budget: &Budget,
) -> Result<MateAnswer, Error> {
    let budget = match query.check {
        Check::Always => budget.clone(),
        Check::Quick if answer.rests_on_bound => {
            budget.clone().with_timeout(started.elapsed().max(QUICK_TIME))
        }
        Check::Quick | Check::Never => return Ok(answer),
    };
    if let Some(prover) = Prover::for_mate(position, query.moves, query.fewest, &answer) {
        match confirm(&prover, &budget)? {
            Ok(()) => answer.basis = Some(Basis::Certificate),
            Err(stop) => answer.unchecked = Some(stop),
        }
    }
    Ok(answer)
}

/// Asks who wins.
///
/// Running out of budget gives an answer with no value. The line of a win or loss has been replayed through the
/// plain rules, and with [`Check::Always`] the whole answer goes to the checker. One that fails either is
/// [`Error::Rejected`].
///
/// ```
/// use pushfight::game::MoveLimit;
/// use pushfight::{Budget, SolveQuery, Value};
///
/// let query = SolveQuery::new(MoveLimit::STANDARD).depth(3);
/// let answer = pushfight::solve(&"#O..x".parse()?, &query, &Budget::default())?;
/// assert_eq!(answer.value, Some(Value::Win(1)));
/// # Ok::<(), pushfight::Error>(())
/// ```
pub fn solve(position: &Position, query: &SolveQuery, budget: &Budget) -> Result<SolveAnswer, Error> {
    position.check_unfinished()?;
    let answer = solve::unchecked(position, query, budget)?;
    check_game(position, query, answer, budget)
}

/// A quick check has nothing to do here. The bounds settle a game only by finding a mate, which is replayed.
fn check_game(
    position: &Position,
    query: &SolveQuery,
    mut answer: SolveAnswer,
    budget: &Budget,
) -> Result<SolveAnswer, Error> {
    if query.check == Check::Always
        && let Some(prover) = Prover::for_game(position, query.moves, query.depth, &answer)
    {
        match confirm(&prover, budget)? {
            Ok(()) => answer.basis = Some(Basis::Certificate),
            Err(stop) => answer.unchecked = Some(stop),
        }
    }
    Ok(answer)
}

/// Writes a certificate to memory and checks it. The inner result says if the budget ran out.
fn confirm(prover: &Prover, budget: &Budget) -> Result<Result<(), Stop>, Error> {
    let withheld =
        |reason: String| Error::Rejected(format!("the engine's answer failed its check: {reason}"));
    let mut text = Vec::new();
    match prover.write(&mut text, budget) {
        Ok(Ok(())) => {}
        Err(Error::Rejected(reason)) => return Err(withheld(reason)),
        unfinished => return unfinished,
    }
    let inspection = match certificate::check(&text[..], budget) {
        // The checker refuses a line that is too long for the memory limit.
        Err(Error::Limit(_)) => return Ok(Err(Stop::Memory)),
        other => other?,
    };
    match inspection.validity {
        _ if inspection.statement != *prover.statement() => {
            Err(withheld("the certificate states something else".into()))
        }
        Validity::Valid(_) => Ok(Ok(())),
        Validity::Invalid(reason) => {
            Err(withheld(format!("the evidence for `{}` was rejected: {reason}", inspection.statement.claim)))
        }
        Validity::Unknown(stop) => Ok(Err(stop)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Engine, Verdict};
    use crate::game::{MoveLimit, Value};

    /// The fewest moves that mate are 2.
    const ROW: &str = "#O.o.x";

    fn by_bounds(moves: u64) -> MateQuery {
        MateQuery::new(MoveLimit::AtMost(moves)).engine(Engine::Bounds)
    }

    #[test]
    fn a_bound_that_is_one_too_high_gives_an_error_and_no_answer() {
        let position = ROW.parse().unwrap();
        let budget = Budget::default();
        // The "no" for one move stands in for that of a faulty bound which was asked about two.
        let planted = mate::unchecked(&position, &by_bounds(1), &budget).unwrap();
        assert_eq!((planted.verdict, planted.engine), (Verdict::No, Engine::Bounds));
        let checked = |check| {
            check_mate(&position, &by_bounds(2).check(check), planted.clone(), Instant::now(), &budget)
        };
        assert!(matches!(checked(Check::Quick), Err(Error::Rejected(_))));
        assert!(matches!(checked(Check::Always), Err(Error::Rejected(_))));
        assert_eq!(checked(Check::Never).unwrap().basis, Some(Basis::Engine));
    }

    #[test]
    fn a_turn_that_is_falsely_called_the_fewest_gives_an_error() {
        let position = ROW.parse().unwrap();
        let budget = Budget::default();
        let query = by_bounds(9).fewest();
        let mut planted = mate::unchecked(&position, &query, &budget).unwrap();
        planted.turn = Some("c1-d1,a1-b1,b1-c1,c1-d1".parse().unwrap());
        let checked = check_mate(&position, &query, planted, Instant::now(), &budget);
        assert!(matches!(checked, Err(Error::Rejected(_))), "{checked:?}");
    }

    #[test]
    fn a_false_value_of_a_game_gives_an_error() {
        let position = ROW.parse().unwrap();
        let budget = Budget::default();
        let query = SolveQuery::new(MoveLimit::STANDARD).depth(2).check(Check::Always);
        let mut planted = solve(&position, &query, &budget).unwrap();
        assert_eq!((planted.value, planted.basis), (Some(Value::Win(1)), Some(Basis::Certificate)));
        planted.value = Some(Value::Undecided);
        assert!(matches!(check_game(&position, &query, planted, &budget), Err(Error::Rejected(_))));
    }

    #[test]
    fn an_answer_stands_if_its_check_does_not_fit() {
        let position = ROW.parse().unwrap();
        let budget = Budget::default();
        let found = mate::unchecked(&position, &by_bounds(1), &budget).unwrap();
        budget.interrupt();
        let answer = check_mate(&position, &by_bounds(1), found, Instant::now(), &budget).unwrap();
        assert_eq!(answer.verdict, Verdict::No);
        assert_eq!((answer.basis, answer.unchecked), (Some(Basis::Engine), Some(Stop::Interrupted)));
    }

    #[test]
    fn a_quick_check_is_for_what_rests_on_a_bound() {
        let basis = |query: MateQuery| mate(&ROW.parse().unwrap(), &query, &Budget::default()).unwrap().basis;
        assert_eq!(basis(by_bounds(1)), Some(Basis::Certificate));
        assert_eq!(basis(by_bounds(2).fewest()), Some(Basis::Certificate));
        assert_eq!(basis(by_bounds(2)), Some(Basis::Replay));
        assert_eq!(basis(by_bounds(1).engine(Engine::Search)), Some(Basis::Engine));
        assert_eq!(basis(by_bounds(2).fewest().engine(Engine::Sat)), Some(Basis::Engine));
    }
}
