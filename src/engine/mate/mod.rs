//! Can the mover push an enemy piece off in this turn?

mod answer;
mod auto;
mod certify;
mod exhaustion;
pub(super) mod ilp;
mod query;
pub(super) mod sat;

use std::sync::{Arc, OnceLock};

pub use answer::{MateAnswer, Verdict};
pub use query::MateQuery;

use super::workings::Workings;
use super::{Basis, Check, Engine, supervise};
use crate::direct::classes::{self, Finding};
use crate::direct::{self};
use crate::game::{Known, MateProgress, MoveLimit, Position, Turn};
use crate::runtime::{Budget, Error, Halt, Meter};

/// Up to this area, a search of two moves takes less time than starting a thread.
const INLINE_AREA: usize = 256;

/// What an engine leaves behind, even if it is abandoned.
struct Work {
    progress: MateProgress,
    /// The method with which `auto` settled the question.
    settled_by: OnceLock<Engine>,
    /// The number of moves whose formula has a checked or written refutation.
    refuted: OnceLock<u32>,
    workings: Arc<Workings>,
}

/// The engine's answer, with its turn replayed. The checker has not seen it.
pub(super) fn unchecked(
    position: &Position,
    query: &MateQuery,
    budget: &Budget,
) -> Result<MateAnswer, Error> {
    if is_short(position, query) {
        return short_turn(position, query, budget);
    }
    let engine = query.checked_engine()?;
    let progress = MateProgress::new(query.moves, query.fewest);
    let work = Arc::new(Work {
        progress,
        settled_by: OnceLock::new(),
        refuted: OnceLock::new(),
        workings: Arc::default(),
    });
    let outcome = {
        let position = position.clone();
        let query = query.clone();
        let work = work.clone();
        supervise::run(budget, move |budget| run(&position, &query, engine, &work, budget))
    };
    let (stop, note) = outcome.err().map(supervise::reason).transpose()?.unzip();
    let open = work.progress.open();
    let Known { ruled_out, ruled_out_by_bound, best } = work.progress.known();
    if let Some(turn) = &best {
        replay(position, turn, MoveLimit::Unlimited)?;
        if let Some(limit) = ruled_out.filter(|limit| limit.allows(turn.move_count())) {
            return Err(Error::Rejected(format!("{engine} ruled out {limit} moves, and yet {turn} mates")));
        }
    }
    let mut answer = MateAnswer::new(Verdict::No, work.settled_by.get().copied().unwrap_or(engine));
    if open.is_some() || (stop.is_some() && query.wants_refutation()) {
        answer.verdict = Verdict::Unknown;
        (answer.stop, answer.note) = (stop, note.flatten());
        answer.at_least = Some(ruled_out.map_or(0, |limit| limit.cap().saturating_add(1)));
        answer.at_most = best.as_ref().map(Turn::move_count);
    }
    answer.turn = best.filter(|turn| query.moves.allows(turn.move_count()));
    if answer.verdict == Verdict::No && answer.turn.is_some() {
        answer.verdict = Verdict::Yes;
    }
    answer.basis = match answer.verdict {
        Verdict::Unknown => None,
        Verdict::Yes if !query.fewest => Some(Basis::Replay),
        Verdict::Yes | Verdict::No => Some(Basis::Engine),
    };
    // A search that rules out more moves than a bound did has no need of that bound. The formulas of `sat` do assume it.
    let needs_bound =
        ruled_out_by_bound.is_some() && (ruled_out_by_bound == ruled_out || answer.engine == Engine::Sat);
    answer.rests_on_bound =
        answer.basis == Some(Basis::Engine) && (needs_bound || answer.engine == Engine::Bounds);
    answer.workings = work.workings.clone();
    answer.refuted = work.refuted.get().copied();
    answer.certified = query.certify.then_some(answer.refuted.is_some());
    Ok(answer)
}

impl MateQuery {
    /// Whether [`mate`](crate::mate) answers this at once, on the caller's thread and with no memory to speak of.
    pub fn is_brief(&self, position: &Position) -> bool {
        self.check != Check::Always && is_short(position, self)
    }
}

/// Whether this is a search for a turn of at most two moves on a small board.
fn is_short(position: &Position, query: &MateQuery) -> bool {
    query.moves <= MoveLimit::STANDARD
        && position.board().area() <= INLINE_AREA
        && query.checked_engine() == Ok(Engine::Search)
}

/// [`unchecked`] for a search that takes about a microsecond, and so can do without a thread and a shared progress.
fn short_turn(position: &Position, query: &MateQuery, budget: &Budget) -> Result<MateAnswer, Error> {
    let search = |mut meter| direct::mate::shortest(position, query.moves.cap(), &mut meter);
    let mut answer = MateAnswer::new(Verdict::No, Engine::Search);
    match Meter::for_brief_work(budget).and_then(search) {
        Ok(None) => answer.basis = Some(Basis::Engine),
        Ok(Some(turn)) => {
            replay(position, &turn, query.moves)?;
            answer.verdict = Verdict::Yes;
            answer.basis = Some(if query.fewest { Basis::Engine } else { Basis::Replay });
            answer.turn = Some(turn);
        }
        Err(stop) => {
            answer.verdict = Verdict::Unknown;
            answer.stop = Some(stop);
            answer.at_least = Some(0);
        }
    }
    Ok(answer)
}

fn run(
    position: &Position,
    query: &MateQuery,
    engine: Engine,
    work: &Work,
    budget: &Budget,
) -> Result<(), Halt> {
    let progress = &work.progress;
    let meter = &mut Meter::new(budget);
    match engine {
        Engine::Search => Ok(direct::mate::search(position, progress, meter)?),
        Engine::Classes => Ok(by_classes(position, progress, meter)?),
        Engine::Sat if query.wants_refutation() => certify::settle(position, query, work, budget),
        Engine::Sat => sat::settle(position, progress, &|| query.solver.open(budget), budget),
        Engine::Ilp => ilp::settle(position, progress, &query.solver, budget),
        Engine::Bounds => auto::settle_by_bounds(position, work, budget),
        _ => auto::settle(position, work, budget),
    }
}

fn by_classes(
    position: &Position,
    progress: &MateProgress,
    meter: &mut Meter,
) -> Result<(), crate::runtime::Stop> {
    match classes::decide(position, progress.limit().cap() as usize, meter)? {
        Finding::Hopeless => progress.rule_out(MoveLimit::Unlimited),
        Finding::Mate(turn) => progress.offer(turn),
        Finding::TooLong => {}
    }
    Ok(())
}

/// Checks by the plain rules that a turn mates.
pub(crate) fn replay(position: &Position, turn: &Turn, limit: MoveLimit) -> Result<(), Error> {
    let fault = match position.play_within(turn, limit) {
        Ok(played) if played.winner() == Some(position.mover()) => return Ok(()),
        Ok(_) => format!("{} pushes no enemy piece off", turn.push()),
        Err(illegal) => illegal.to_string(),
    };
    Err(Error::Rejected(format!("the turn was rejected: {fault}")))
}
