//! Writes out a game that shows a win.

use super::graph::Graph;
use super::table::{Width, Winner};
use super::turns::Wanted;
use super::worker::Worker;
use crate::direct::bits::Bits;
use crate::direct::state::{Play, State};
use crate::runtime::Stop;

const PROVED: &str = "a proved win can be played out";

impl<B: Bits> Worker<'_, B> {
    /// The line of a win that was proved at this depth and width.
    ///
    /// The loser takes the turn that holds out longest against that width, so at full width and least depth
    /// the winner has exactly that many turns.
    pub(super) fn line(
        &mut self,
        root: &State<B>,
        mut winner: Winner,
        mut depth: u32,
        width: Width,
    ) -> Result<Vec<Play>, Stop> {
        let (mut state, mut line) = (root.clone(), Vec::new());
        while winner == Winner::Mover || depth > 0 {
            let play = match winner {
                Winner::Mover => {
                    let play = self.winning_turn(&state, depth, width)?;
                    (winner, depth) = (Winner::Opponent, depth - 1);
                    play
                }
                Winner::Opponent => {
                    let Some(play) = self.stubborn_turn(&state, &mut depth, width)? else { break };
                    winner = Winner::Mover;
                    play
                }
            };
            state = state.after(self.layout(), &play).expect(PROVED);
            line.push(play);
        }
        self.finish(&state, line)
    }

    /// Looks in the table first. Failing that it searches again, wider if the table has forgotten too much.
    fn winning_turn(&mut self, state: &State<B>, depth: u32, mut width: Width) -> Result<Play, Stop> {
        let table = &self.game.table;
        let known =
            |next: &State<B>| table.get(next.key(), Winner::Opponent).proved.is_some_and(|x| x < depth);
        if depth > 2
            && let Some(play) = self.safe_turn_to(state, known)?
        {
            return Ok(play);
        }
        loop {
            if let Some((_, play)) = self.attack(state, depth, width)? {
                return Ok(play);
            }
            assert!(width < Width::FULL, "{PROVED}");
            width = Width(width.0.saturating_mul(4));
        }
    }

    /// The safe turn that puts the loss off longest, with `depth` lowered to what the winner then needs.
    fn stubborn_turn(
        &mut self,
        state: &State<B>,
        depth: &mut u32,
        width: Width,
    ) -> Result<Option<Play>, Stop> {
        let table = &self.game.table;
        loop {
            let entry = |next: &State<B>| table.get(next.key(), Winner::Mover);
            let mut found = self.safe_turn_to(state, |next| entry(next).least >= *depth)?;
            if found.is_none() && width < Width::FULL {
                found = self.safe_turn_to(state, |next| entry(next).proved == Some(*depth))?;
            }
            if found.is_none() {
                found = self.turns(state, Wanted::Safe, |worker, next, slides, push| {
                    let sooner = worker.prove(next, Winner::Mover, *depth - 1, width)?;
                    Ok(sooner.is_none().then(|| Play::new(slides, push)))
                })?;
            }
            if found.is_some() || *depth == 1 {
                return Ok(found);
            }
            *depth -= 1;
        }
    }

    fn safe_turn_to(
        &mut self,
        state: &State<B>,
        wanted: impl Fn(&State<B>) -> bool,
    ) -> Result<Option<Play>, Stop> {
        self.turns(state, Wanted::Safe, |_, next, slides, push| {
            Ok(wanted(next).then(|| Play::new(slides, push)))
        })
    }

    /// The line of the graph's decided root.
    pub(super) fn line_in(&mut self, graph: &Graph<B>, root: &State<B>) -> Result<Vec<Play>, Stop> {
        let (mut state, mut line) = (root.clone(), Vec::new());
        for key in graph.main_line() {
            let play = self.safe_turn_to(&state, |next| next.key() == key)?.expect(PROVED);
            state = state.after(self.layout(), &play).expect(PROVED);
            line.push(play);
        }
        self.finish(&state, line)
    }

    /// Ends a line where the loser is to move and has no safe turn: any turn and the mate, unless stuck.
    fn finish(&mut self, state: &State<B>, mut line: Vec<Play>) -> Result<Vec<Play>, Stop> {
        if let Some(play) = self.any_turn(state)? {
            let last = state.after(self.layout(), &play).expect(PROVED);
            line.extend([play, self.mate(&last)?.expect(PROVED)]);
        }
        Ok(line)
    }
}
