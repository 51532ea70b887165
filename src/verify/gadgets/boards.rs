//! Checks the lemmas that cannot be checked on a gadget alone, because they depend on the board around it.

use crate::format::Instance;
use crate::gadget::graph::{Graph, Ply, TurnRole};
use crate::gadget::harness::{self, KING, PAWN};
use crate::gadget::wasting::WastingGame;
use crate::gadget::{CheckError, Inspection, PositionCounter, passage_game};
use crate::game::{Area, Colour, Piece, Setup, Square, Tile};
use crate::reduce::q3sat::{self, Formula, Gadgets, Q3satBoard, ROWS_BELOW_KING, WastingSection};
use crate::runtime::{Budget, Error, Stop};

/// Formulas with few or no clauses, and with either quantifier last.
pub(super) fn samples() -> impl Iterator<Item = (&'static str, Formula)> {
    let samples = [
        ("no clause", "p cnf 0 0"),
        ("an empty clause", "0"),
        ("forall x exists y: x = y", "a 1 0 e 2 0 1 -2 0 -1 2 0"),
        ("exists y forall x: x = y", "e 2 0 a 1 0 1 -2 0 -1 2 0"),
        ("exists x: x, x, not x", "e 1 0 1 0 1 0 -1 0"),
        ("forall x: three tautologies", "a 1 0 1 -1 0 1 -1 0 1 -1 0"),
    ];
    samples.into_iter().map(|(name, text)| (name, text.parse().expect("the sample is a formula")))
}

/// Checks the move-wasting gadget, joined to the rows of pawns below the white king as on the real board.
///
/// The king's own row gives it room to push, and has holes on which White might try to spend a move instead. The check
/// also requires that Black has a move to spare.
pub(super) fn check_move_wasting(
    gadgets: &Gadgets,
    columns: u32,
    budget: &Budget,
) -> Result<Inspection, Error> {
    if gadgets.has_corridors {
        return Err(Error::Usage("this lemma is about the paper's board, and not one of corridors".into()));
    }
    let wasting_section = WastingSection::of(gadgets);
    let top = wasting_section.row + ROWS_BELOW_KING;
    let mut setup =
        Setup::new(columns + wasting_section.width(), wasting_section.height().max(top + 1), Tile::Off);
    for place in setup.places().filter(|place| place.column() < columns && place.row() <= top) {
        setup.set(place, if place.row() < top || place.column() == 1 { PAWN } else { Tile::Empty });
    }
    setup.set(Square::new(0, top), KING);
    let area = wasting_section.stamp(&mut setup, columns);
    check_wasting_with_spare_move(&setup, area, gadgets.moves, budget)
}

/// Checks what the proof for the board of corridors asks of its move-wasting gadget: that it keeps its contract with no
/// move that starts or ends in the outer half of its corridor, and that Black has a move to spare.
pub(super) fn check_confined_wasting(gadgets: &Gadgets, budget: &Budget) -> Result<Inspection, Error> {
    if gadgets.moves == 0 || !gadgets.has_corridors {
        return Err(Error::Usage(
            "this lemma is about a board of corridors, with at least one move a turn".into(),
        ));
    }
    let (setup, area) = WastingSection::of(gadgets).without_bend(gadgets.moves);
    check_wasting_with_spare_move(&setup, area, gadgets.moves, budget)
}

fn check_wasting_with_spare_move(
    setup: &Setup,
    area: Area,
    moves: u32,
    budget: &Budget,
) -> Result<Inspection, Error> {
    let board = setup.build().map_err(|cause| Error::Usage(cause.to_string()))?;
    let mut game = WastingGame::new(board.into(), moves, Some(area));
    Ok(PositionCounter::new(budget)
        .inspect(|counter| game.check(counter).and_then(|()| game.check_spare_move())))
}

/// Checks on a formula's whole board that White mates only in the reward gadget, and can force that exactly if the
/// formula is true.
///
/// It needs the whole board, since a mating turn may move the king through any holes. The same exploration shows that
/// the gadgets fit together as their own contracts assume.
pub(super) fn check_whole(
    gadgets: &Gadgets,
    formula: &Formula,
    budget: &Budget,
) -> Result<Inspection, Error> {
    let built = q3sat::board_from(gadgets, formula)?;
    let entrance = built.reward_entrance;
    Ok(PositionCounter::new(budget).inspect(|counter| {
        let (board, graph) = walk_on(&built, counter)?;
        let broken = |reason: &str, line: &[&Ply]| {
            CheckError::broken(reason, harness::play_through(&board, Colour::Black, line))
        };
        let wins_early = |id: usize| {
            let position = &graph.nodes[id].position;
            let mut kings = position.pushers().map(|king| position.board().square(king));
            graph.nodes[id].mates()
                && !kings.all(|king| king.row() == entrance.row() && king.column() >= entrance.column())
        };
        if let Some((mut line, id)) = graph.nearest(&|_| true, &wins_early) {
            line.extend(graph.nodes[id].plies());
            return Err(broken("White wins early", &line));
        }
        let wins = graph.attractor(Colour::White, mate_is_goal);
        match (formula.truth_by_enumeration(counter.budget)?, wins.line()) {
            (false, Some(line)) => Err(broken("the formula is false, but White can force the win", &line)),
            (true, None) => {
                let stuck =
                    graph.nearest(&|id| wins.turns[id].is_none(), &|id| graph.nodes[id].plies().is_empty());
                let (line, _) = stuck.unwrap_or_default();
                Err(broken("the formula is true, but White cannot force the win", &line))
            }
            _ => Ok(()),
        }
    }))
}

/// Explores all that can happen on a board, and returns the board that was explored with the graph of its positions.
/// The black king is first replaced by a white pawn, since Black's pushes are taken for granted.
pub(super) fn walk_on(
    built: &Q3satBoard,
    counter: &mut PositionCounter<'_>,
) -> Result<(Instance, Graph), Stop> {
    let mut board = built.instance().clone();
    let mut setup = built.instance().position.setup();
    for king in
        setup.places().filter(|&place| board.position.piece(place) == Some(Piece::king(Colour::Black)))
    {
        setup.set(king, PAWN);
    }
    board.position = setup.build().expect("the board keeps its squares");
    let graph = passage_game::explore(&board.position, board.move_limit(), &|_| false, counter)?;
    Ok((board, graph))
}

pub(super) fn mate_is_goal(_: usize, ply: &Ply) -> TurnRole {
    if ply.to.is_none() { TurnRole::Goal } else { TurnRole::Neutral }
}
