//! Gadgets with one letter changed, which show that the checks can fail.

use super::Lemma;
use crate::reduce::q3sat::{Gadgets, Picture};

pub(crate) struct Break {
    pub(crate) name: &'static str,
    /// A lemma that it makes false.
    pub(crate) lemma: Lemma,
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
        broken("move-wasting: no pawn to threaten", Lemma::MoveWasting, |g| &mut g.move_wasting, (1, 3), '.'),
        broken(
            "move-wasting: a rail saves the pawn",
            Lemma::MoveWasting,
            |g| &mut g.move_wasting,
            (0, 3),
            '#',
        ),
        broken(
            "move-wasting: no pawn to defend with",
            Lemma::MoveWasting,
            |g| &mut g.move_wasting,
            (2, 4),
            '#',
        ),
        broken("existential: no way to the upper row", Lemma::Core, |g| &mut g.existential, (2, 0), 'o'),
        broken("existential: a hole in the lower row", Lemma::Core, |g| &mut g.existential, (4, 5), '.'),
        broken("existential: the exit is blocked", Lemma::Core, |g| &mut g.existential, (2, 5), 'o'),
        broken("universal: no way to the upper row", Lemma::Universal, |g| &mut g.universal, (2, 1), 'o'),
        broken("universal: a hole in the upper row", Lemma::Universal, |g| &mut g.universal, (3, 6), '.'),
        broken("choice: the pawn is white", Lemma::Universal, |g| &mut g.choice, (1, 1), 'o'),
        broken("choice: no second hole", Lemma::Universal, |g| &mut g.choice, (2, 3), 'o'),
        broken("bridge: the top is blocked", Lemma::Bridge, |g| &mut g.bridge, (0, 0), 'o'),
        broken("bridge: no pawn at the corner", Lemma::Bridge, |g| &mut g.bridge, (1, 1), '.'),
        broken("clause: a hole of its own", Lemma::Clause, |g| &mut g.clause, (3, 1), '.'),
        broken("clause: no pawn to leave behind", Lemma::Clause, |g| &mut g.clause, (1, 2), '.'),
        broken("reward: the pawn is white", Lemma::Reward, |g| &mut g.reward, (1, 2), 'o'),
        broken("reward: the edge has a rail", Lemma::Reward, |g| &mut g.reward, (0, 2), '#'),
        broken("reward: the way in is open", Lemma::WholeBoard, |g| &mut g.reward, (4, 1), '.'),
    ]
}
