//! Gadgets with one letter changed, which show that the checks can fail.

use crate::reduce::q3sat::{Gadgets, Picture};

pub(crate) struct Break {
    pub(crate) name: &'static str,
    /// How the names of the trials start, of which it makes one fail.
    pub(crate) lemma: &'static str,
    pub(crate) gadgets: Gadgets,
}

/// At least two breaks of each gadget.
pub(crate) fn all() -> Vec<Break> {
    let broken = |name, lemma, picture: fn(&mut Gadgets) -> &mut Picture, (line, place), letter| {
        let mut gadgets = Gadgets::default();
        picture(&mut gadgets).redraw(line, place, letter);
        Break { name, lemma, gadgets }
    };
    vec![
        broken("move-wasting: no pawn to threaten", "move-wasting", |g| &mut g.move_wasting, (1, 3), '.'),
        broken("move-wasting: a rail saves the pawn", "move-wasting", |g| &mut g.move_wasting, (0, 3), '#'),
        broken("move-wasting: no pawn to defend with", "move-wasting", |g| &mut g.move_wasting, (2, 4), '#'),
        broken("existential: no way to the upper row", "core", |g| &mut g.existential, (2, 0), 'o'),
        broken("existential: a hole in the lower row", "core", |g| &mut g.existential, (4, 5), '.'),
        broken("existential: the exit is blocked", "core", |g| &mut g.existential, (2, 5), 'o'),
        broken("universal: no way to the upper row", "universal", |g| &mut g.universal, (2, 1), 'o'),
        broken("universal: a hole in the upper row", "universal", |g| &mut g.universal, (3, 6), '.'),
        broken("choice: the pawn is white", "universal", |g| &mut g.choice, (1, 1), 'o'),
        broken("choice: no second hole", "universal", |g| &mut g.choice, (2, 3), 'o'),
        broken("bridge: the top is blocked", "bridge", |g| &mut g.bridge, (0, 0), 'o'),
        broken("bridge: no pawn at the corner", "bridge", |g| &mut g.bridge, (1, 1), '.'),
        broken("clause: a hole of its own", "clause", |g| &mut g.clause, (3, 1), '.'),
        broken("clause: no pawn to leave behind", "clause", |g| &mut g.clause, (1, 2), '.'),
        broken("reward: the pawn is white", "reward", |g| &mut g.reward, (1, 2), 'o'),
        broken("reward: the edge has a rail", "reward", |g| &mut g.reward, (0, 2), '#'),
        broken("reward: the way in is open", "whole board", |g| &mut g.reward, (4, 1), '.'),
    ]
}
