//! The question that `encode` asks of a position, from the flags and the position's own file.

use pushfight::Error;
use pushfight::export::{Export, ExportKind};
use pushfight::format::Instance;
use pushfight::game::MoveLimit;

/// Where a position's limit on moves comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moves {
    Given(MoveLimit),
    /// The file's `moves:` line.
    Own,
    /// The same, raised to the file's `expect: fewest` if it is less. MaxSAT solvers expect satisfiable hard clauses.
    EnoughToMate,
    /// The file's `expect: fewest`, and so many more.
    Slack(i32),
}

/// What the flags ask of every position. Its own file gives the rest.
#[derive(Clone, Copy)]
pub(super) struct Request {
    /// The question and its format. A depth in it is replaced for each position.
    pub(super) kind: ExportKind,
    pub(super) moves: Moves,
    pub(super) depth: Option<u32>,
}

impl Request {
    fn moves(self, instance: &Instance) -> Result<MoveLimit, Error> {
        let own = instance.move_limit();
        match (self.moves, instance.expected_fewest()) {
            (Moves::Given(moves), _) => Ok(moves),
            (Moves::Own, _) | (Moves::EnoughToMate, None) => finite(own),
            (Moves::EnoughToMate, Some(fewest)) => finite(own.max(MoveLimit::AtMost(fewest.into()))),
            (Moves::Slack(_), None) => {
                Err(Error::Usage("--slack needs a line `expect: fewest N` in the position's file".into()))
            }
            (Moves::Slack(slack), Some(fewest)) => match u64::from(fewest).checked_add_signed(slack.into()) {
                Some(moves) => Ok(MoveLimit::AtMost(moves)),
                None => {
                    Err(Error::Usage(format!("--slack {slack} leaves fewer than 0 moves, as {fewest} mate")))
                }
            },
        }
    }

    pub(super) fn export(self, instance: &Instance) -> Result<Export, Error> {
        let kind = match (self.kind, self.depth.or(instance.expected_depth())) {
            (ExportKind::Win(_, format), Some(depth)) => ExportKind::Win(depth, format),
            (ExportKind::Win(..), None) => {
                let cause =
                    "the position has no line `expect: win N`, `loss N` or `undecided N`; give --depth N";
                return Err(Error::Usage(cause.into()));
            }
            (mate, _) => mate,
        };
        Export::new(&instance.position, self.moves(instance)?, kind)
    }

    /// What the maker of a WCNF family should know of one of its positions.
    pub(super) fn remark(self, instance: &Instance) -> Option<String> {
        let moves = self.moves(instance).ok().filter(|_| self.moves == Moves::EnoughToMate)?;
        if moves != instance.move_limit() {
            return Some(format!(
                "its moves are raised to {moves}, so that the hard clauses are satisfiable"
            ));
        }
        let remedy = "a line `expect: fewest N` would give it enough moves";
        (instance.expects(moves, None) == Some(false))
            .then(|| format!("its hard clauses are unsatisfiable; {remedy}"))
    }
}

pub(super) fn finite(moves: MoveLimit) -> Result<MoveLimit, Error> {
    match moves {
        MoveLimit::Unlimited => {
            Err(Error::Usage("an encoding is for a number of moves; give --moves K".into()))
        }
        _ => Ok(moves),
    }
}
