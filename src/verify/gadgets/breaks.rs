//! Gadgets with one letter changed, which show that the checks can fail.

use crate::gadget::BUILT_IN;
use crate::game::MoveLimit;
use crate::reduce::q3sat::Gadgets;

pub(crate) struct Break {
    pub(crate) name: &'static str,
    /// At least one of the trials whose names start with this must fail.
    pub(crate) lemma: &'static str,
    pub(crate) gadgets: Gadgets,
}

/// At least two broken versions of each gadget. Each replaces the last occurrence of a text in the gadget's file.
pub(crate) fn all() -> Vec<Break> {
    let breaks = [
        ("move-wasting: no pawn to threaten", "move-wasting", "wastes-2.pf", "#.o#", "#..#"),
        ("move-wasting: a rail saves the pawn", "move-wasting", "wastes-2.pf", "------", "---#--"),
        ("move-wasting: no pawn to defend with", "move-wasting", "wastes-2.pf", "Yo#", "Y##"),
        ("existential: no way to the upper row", "core", "existential.pf", "#.ooo..#", "#oooo..#"),
        ("existential: a hole in the lower row", "core", "existential.pf", "#.ooooo#", "#.oooo.#"),
        ("existential: the exit is blocked", "core", "existential.pf", "#.ooo..#", "#.ooo.o#"),
        ("universal: no way to the upper row", "universal", "universal.pf", "#o.ooo.", "#ooooo."),
        ("universal: a hole in the upper row", "universal", "universal.pf", "ooox", "o.ox"),
        ("choice: the pawn is white", "universal", "universal.pf", "oxoo", "oooo"),
        ("choice: no second hole", "universal", "universal.pf", ".o.#", ".oo#"),
        ("bridge: the top is blocked", "bridge", "bridge.pf", "#.ooooo#", "#oooooo#"),
        ("bridge: no pawn at the corner", "bridge", "bridge.pf", "#.o....#", "#......#"),
        ("clause: a hole of its own", "clause", "clause.pf", "#.o.#", "#...#"),
        ("clause: no pawn to leave behind", "clause", "clause.pf", "#.oo#", "#.o.#"),
        ("reward: the pawn is white", "reward", "reward.pf", "#oox#", "#ooo#"),
        ("reward: the open edge is elsewhere", "reward", "reward.pf", "-##--", "-#-#-"),
        ("reward: the way in is open", "whole board", "reward.pf", "#.o.#", "#...#"),
    ];
    let broken = |(name, lemma, file, old, new): (_, _, &str, &str, &str)| {
        let (_, text) = BUILT_IN.iter().find(|&&(name, _)| name == file).unwrap();
        let (before, after) = text.rsplit_once(old).unwrap();
        let gadget = [before, new, after].concat().parse().unwrap();
        Break { name, lemma, gadgets: Gadgets::with_own(MoveLimit::STANDARD, &[gadget]).unwrap() }
    };
    breaks.map(broken).into()
}
