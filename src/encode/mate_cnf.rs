//! "The mover mates within k moves" as one formula, for files and for proofs.
//!
//! The connected set is necessary for a mate, so it is required outright, and refutes without any moves. Then either
//! the set is of a kind that is sufficient too, or the moves are spelled out one by one.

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

/// States the formula, and keeps nothing of it. `go_on` may stop it.
///
/// If the scope has a [`network`], the first clauses and variables are those of its [`SetCnf`].
pub(crate) fn write<E>(
    position: &Position,
    moves: u32,
    sink: &mut dyn Sink,
    go_on: impl Fn() -> Result<(), E>,
) -> Result<(), E> {
    let scope = Scope::new(position, moves);
    let network = network(&scope);
    let set = network.as_ref().map(|network| SetCnf::new(network, moves, sink));
    let mut steps = StepsCnf::new(&scope, sink);
    while steps.grow_towards(moves, sink) {
        steps.choices.clear();
        go_on()?;
    }
    let mut builder = Builder::new(sink);
    for (before, &made) in (0..).zip(&steps.made) {
        let needed = set.as_ref().map_or(Lit::FALSE, |set| set.exceeds(before));
        let paid = builder.or([made, needed], format_args!("moves > {before}"));
        // A cost must be a variable.
        let paid = if paid == Lit::TRUE { builder.asserted(format_args!("moves > {before}")) } else { paid };
        if paid != Lit::FALSE {
            builder.sink().cost(paid);
        }
    }
    // Solvers commonly try the last variable first, and make it true.
    let walk = set.map_or(Lit::FALSE, |set| set.walk(sink));
    steps.made.first().iter().for_each(|&&made| Builder::new(sink).clause([!walk, !made]));
    steps.require_mate(walk, sink);
    Ok(())
}
