//! "The mover mates within k moves" as one formula, for exports and for proofs.
//!
//! The formula says that there is a connected set of at most k pieces (see `network`), and that either this set gives
//! a turn, or k moves mate. Every mate has such a set, so requiring one loses no mate, and a solver can often refute
//! that requirement without reasoning about moves. Where the set is not used, only the moves remain.
//!
//! `encodings/mate-cnf.md` works through an example.

use super::builder::Builder;
use super::network::Network;
use super::scope::Scope;
use super::set_cnf::SetCnf;
use super::steps_cnf::StepsCnf;
use crate::encode::cnf::{Lit, Sink};
use crate::game::Position;

/// The network of a scope, if its formula is small enough to be of use.
pub(crate) fn network<'a>(scope: &Scope<'a>) -> Option<Network<'a>> {
    Network::new(scope).filter(|network| SetCnf::size(network, scope.moves).is_some())
}

/// An upper bound on the variables that [`write`] makes.
pub(crate) fn size(position: &Position, moves: u32) -> u64 {
    let scope = Scope::new(position, moves);
    let set = Network::new(&scope).and_then(|network| SetCnf::size(&network, moves));
    StepsCnf::size(&scope).saturating_add(set.unwrap_or(0))
}

/// Writes the formula to the sink, without keeping it in memory. An error from `keep_going` stops it between moves.
///
/// If the scope has a [`network`], the first clauses and variables are those of its [`SetCnf`].
pub(crate) fn write<E>(
    position: &Position,
    moves: u32,
    sink: &mut dyn Sink,
    keep_going: impl Fn() -> Result<(), E>,
) -> Result<(), E> {
    let scope = Scope::new(position, moves);
    let network = network(&scope);
    let set = network.as_ref().map(|network| SetCnf::new(network, moves, sink));
    let mut steps = StepsCnf::new(&scope, sink);
    while steps.grow_towards(moves, sink) {
        steps.choices.clear();
        keep_going()?;
    }
    let mut builder = Builder::new(sink);
    // The objective, for the formats that have one, charges 1 for each move that is made or that the set requires.
    for (before, &made) in (0..).zip(&steps.made) {
        let needed = set.as_ref().map_or(Lit::FALSE, |set| set.exceeds(before));
        let paid = builder.or([made, needed], format_args!("moves > {before}"));
        // A cost must be a variable.
        let paid = if paid == Lit::TRUE { builder.asserted(format_args!("moves > {before}")) } else { paid };
        if paid != Lit::FALSE {
            builder.sink().cost(paid);
        }
    }
    // `walk` is made last, since solvers commonly try the last variable first and make it true. That is the quickest
    // way to a model.
    let walk = set.map_or(Lit::FALSE, |set| set.walk(sink));
    steps.made.first().iter().for_each(|&&made| Builder::new(sink).clause([!walk, !made]));
    steps.require_mate(walk, sink);
    Ok(())
}
