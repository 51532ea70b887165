//! The one way to tell that a question got no answer.

use super::{Error, Stop};

/// The result of work that may have been stopped. A stopped one still holds what was proved until then.
///
/// ```
/// use pushfight::game::{MoveLimit, Position};
/// use pushfight::{Budget, MateQuery, Outcome, Stop};
///
/// let position: Position = "#O.x".parse()?;
/// let budget = Budget::default();
/// budget.interrupt();
/// let answer = pushfight::mate(&position, &MateQuery::new(MoveLimit::STANDARD), &budget)?;
/// assert_eq!(answer.stopped(), Some(Stop::Interrupted));
/// assert!(answer.known().is_err());
/// # Ok::<(), pushfight::Error>(())
/// ```
pub trait Outcome: Sized {
    /// Why there is no answer, if there is none.
    fn stopped(&self) -> Option<Stop>;

    /// The result if it is an answer, and otherwise [`Error::Stopped`]. It is for a caller who wants to use `?`.
    fn known(self) -> Result<Self, Error> {
        self.stopped().map_or(Ok(self), |stop| Err(stop.into()))
    }
}
