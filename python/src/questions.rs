//! `pushfight.mate` and `pushfight.solve`, for one position or many, and the certificates of their answers.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use pushfight::certificate::{self, Validity};
use pushfight::files::{self, Draft};
use pushfight::format::Instance;
use pushfight::game::MoveLimit;
use pushfight::prove::Prover;
use pushfight::{
    Budget, Check, CrowdMember, Engine, Error, MateAnswer, MateQuery, Outcome, SolveAnswer, SolveQuery, Stop,
    Verdict, table,
};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyList, PyString};

use crate::arguments::{self, Keyword, Object, choice, move_limit, optional_whole, wrong_type};
use crate::errors::{OrRaise, bad_input, exception, warn};
use crate::position::Position;
use crate::results::{self, Fields};
use crate::table::Table;
use crate::turn::Turn;
use crate::work::{Limits, share_python};

/// Making a budget takes longer than a brief question does. This one outlives many calls, so it has no limit on memory.
static BRIEF: LazyLock<Budget> = LazyLock::new(|| Budget::default().with_memory_mib(u64::MAX));

/// What is asked of each position.
trait Question: Clone + Send + Sync + 'static {
    type Answer: Outcome + Send + 'static;

    fn is_brief(&self, instance: &Instance) -> bool;
    fn ask(&self, instance: &Instance, budget: &Budget) -> Result<Self::Answer, Error>;
    fn prover(&self, instance: &Instance, answer: &Self::Answer) -> Option<Prover>;
    /// `position` is a `Position`, or its text.
    fn result<'py>(&self, position: &Object<'py>, answer: Self::Answer) -> PyResult<Object<'py>>;
}

#[derive(Clone)]
struct Mate {
    moves: Option<MoveLimit>,
    fewest: bool,
    engine: Engine,
    check: Check,
}

impl Mate {
    fn moves(&self, instance: &Instance) -> MoveLimit {
        self.moves.or(self.fewest.then_some(MoveLimit::Unlimited)).unwrap_or(instance.move_limit())
    }

    fn query(&self, instance: &Instance) -> MateQuery {
        let query = MateQuery::new(self.moves(instance)).engine(self.engine).check(self.check);
        if self.fewest { query.fewest() } else { query }
    }
}

impl Question for Mate {
    type Answer = MateAnswer;

    fn is_brief(&self, instance: &Instance) -> bool {
        self.query(instance).is_brief(&instance.position)
    }

    fn ask(&self, instance: &Instance, budget: &Budget) -> Result<MateAnswer, Error> {
        pushfight::mate(&instance.position, &self.query(instance), budget)
    }

    fn prover(&self, instance: &Instance, answer: &MateAnswer) -> Option<Prover> {
        Prover::for_mate(&instance.position, self.moves(instance), self.fewest, answer)
    }

    fn result<'py>(&self, position: &Object<'py>, mut answer: MateAnswer) -> PyResult<Object<'py>> {
        static CLASS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let py = position.py();
        let verdict = match (answer.verdict, answer.unchecked) {
            (Verdict::Yes, None) => intern!(py, "yes"),
            (Verdict::No, None) => intern!(py, "no"),
            _ => {
                let fields = Fields::of(py, &answer)?;
                return fields
                    .with("turn", answer.turn.map(|turn| Turn::on(position, turn)))?
                    .build("MateAnswer");
            }
        };
        // The usual answer does without JSON, which would take longer than finding it did.
        let moves = answer.moves();
        let turn = answer.turn.take().map(|turn| Turn::on(position, turn));
        let engine = PyString::intern(py, &answer.engine.to_string());
        let basis = answer.basis.map(|basis| PyString::intern(py, &basis.to_string()));
        let class = CLASS.get_or_try_init(py, || results::class(py, "MateAnswer").map(Bound::unbind))?;
        class.bind(py).call1((verdict, turn, moves, engine, basis))
    }
}

#[derive(Clone)]
struct Solve {
    moves: Option<MoveLimit>,
    depth: Option<u32>,
    engine: Engine,
    check: Check,
    table: Option<table::Table>,
}

impl Solve {
    fn moves(&self, instance: &Instance) -> MoveLimit {
        self.moves.unwrap_or(instance.move_limit())
    }
}

impl Question for Solve {
    type Answer = SolveAnswer;

    fn is_brief(&self, _: &Instance) -> bool {
        false
    }

    fn ask(&self, instance: &Instance, budget: &Budget) -> Result<SolveAnswer, Error> {
        let query = SolveQuery::new(self.moves(instance)).engine(self.engine).check(self.check);
        let query = self.depth.into_iter().fold(query, SolveQuery::depth);
        pushfight::solve(
            &instance.position,
            &self.table.iter().cloned().fold(query, SolveQuery::table),
            budget,
        )
    }

    fn prover(&self, instance: &Instance, answer: &SolveAnswer) -> Option<Prover> {
        Prover::for_game(&instance.position, self.moves(instance), self.depth, answer)
    }

    fn result<'py>(&self, position: &Object<'py>, answer: SolveAnswer) -> PyResult<Object<'py>> {
        let py = position.py();
        let fields = Fields::of(py, &answer)?;
        fields.with("line", Turn::line(py, &Position::of(position)?.0, answer.line)?)?.build("SolveAnswer")
    }
}

fn check_choice(text: &str) -> PyResult<Check> {
    Ok(match choice("check", text, &["quick", "always", "never"])? {
        "quick" => Check::Quick,
        "always" => Check::Always,
        _ => Check::Never,
    })
}

/// Can the mover push an enemy piece off in this turn?
///
/// `moves` is a number or "unlimited", and is otherwise the position's own. `fewest=True` finds a turn with the fewest moves,
/// and only `moves` then limits them. `engine` is "auto", "search", "classes", "bounds", "sat" or "ilp". `check` says when the
/// checker sees the answer: "quick", "always" or "never". `certificate` names a file to write, for `pushfight.check`.
///
/// If `timeout` seconds or `memory` MiB run out, the answer is "unknown". Given many positions, it shares them among `threads`
/// cores, allows each the `timeout`, and returns a list.
#[pyfunction]
#[pyo3(signature = (position, *, moves=None, fewest=false, engine="auto", check="quick", certificate=None, timeout=None, threads=None, memory=None))]
pub fn mate<'py>(
    position: &Object<'py>,
    moves: Keyword,
    fewest: bool,
    engine: &str,
    check: &str,
    certificate: Option<PathBuf>,
    timeout: Option<f64>,
    threads: Keyword,
    memory: Keyword,
) -> PyResult<Object<'py>> {
    let engines = [Engine::Auto, Engine::Search, Engine::Classes, Engine::Bounds, Engine::Sat, Engine::Ilp];
    let engine = choice("engine", engine, &engines)?;
    let question = Mate { moves: move_limit(&moves)?, fewest, engine, check: check_choice(check)? };
    answer(&question, position, certificate.as_deref(), Limits::new(timeout, &threads, &memory)?)
}

/// Who wins? The answer is for the side to move.
///
/// `depth` asks only about wins within that many of the winner's turns. `engine` is "auto", "search", "sat" or "ilp", and
/// `table` looks the answer up instead. The other keywords, and a list of positions, are as for `mate`.
#[pyfunction]
#[pyo3(signature = (position, *, depth=None, moves=None, engine="auto", table=None, check="quick", certificate=None, timeout=None, threads=None, memory=None))]
pub fn solve<'py>(
    position: &Object<'py>,
    depth: Keyword,
    moves: Keyword,
    engine: &str,
    table: Keyword,
    check: &str,
    certificate: Option<PathBuf>,
    timeout: Option<f64>,
    threads: Keyword,
    memory: Keyword,
) -> PyResult<Object<'py>> {
    let question = Solve {
        moves: move_limit(&moves)?,
        depth: optional_whole("depth", &depth)?,
        engine: choice("engine", engine, &[Engine::Auto, Engine::Search, Engine::Sat, Engine::Ilp])?,
        check: check_choice(check)?,
        table: Table::of(&table)?,
    };
    answer(&question, position, certificate.as_deref(), Limits::new(timeout, &threads, &memory)?)
}

fn answer<'py>(
    question: &impl Question,
    positions: &Object<'py>,
    certificate: Option<&Path>,
    limits: Limits,
) -> PyResult<Object<'py>> {
    let is_one = positions.is_instance_of::<Position>() || positions.is_instance_of::<PyString>();
    if is_one || positions.is_instance_of::<PyBytes>() || !positions.hasattr("__iter__")? {
        answer_one(question, Bound::new(positions.py(), Position::of(positions)?)?, certificate, limits)
    } else if certificate.is_some() {
        Err(bad_input("certificate: one file holds the answer for one position, and many were given"))
    } else {
        answer_many(question, positions, limits)
    }
}

fn answer_one<'py>(
    question: &impl Question,
    position: Bound<'py, Position>,
    certificate: Option<&Path>,
    limits: Limits,
) -> PyResult<Object<'py>> {
    let instance = &position.get().0;
    if certificate.is_none() && question.is_brief(instance) {
        return question.result(&position, question.ask(instance, &limits.case(&BRIEF)).or_raise()?);
    }
    let (answer, unwritten) = limits.run(position.py(), |budget| {
        let draft =
            certificate.map(|file| files::checked_ending(file, &["cert"]).and_then(|_| Draft::new(file)));
        let draft = draft.transpose()?;
        let answer = question.ask(instance, budget)?;
        let written = draft.map(|draft| Some(question.prover(instance, &answer)?.fill(draft, budget)));
        let unwritten = match written {
            None | Some(Some(Ok(()))) => None,
            Some(None) => Some("the answer is unknown".to_owned()),
            Some(Some(Err(Error::Stopped(stop)))) => Some(stop.to_string()),
            Some(Some(Err(error))) => return Err(error),
        };
        Ok((answer, unwritten))
    })?;
    warn(position.py(), unwritten.map(|cause| format!("the certificate was not written: {cause}")))?;
    question.result(&position, answer)
}

/// A position among many. Texts are read side by side, as they are answered.
enum Entry {
    Read(Arc<Instance>),
    Text(String),
}

fn answer_many<'py>(
    question: &impl Question,
    positions: &Object<'py>,
    limits: Limits,
) -> PyResult<Object<'py>> {
    let py = positions.py();
    // Each answer takes the place of its position.
    let list = PyList::empty(py);
    let mut entries = Vec::new();
    for (index, item) in positions.try_iter()?.enumerate() {
        let item = share_python(py, index).and(item)?;
        let read = item.cast::<Position>().ok().map(|position| Entry::Read(position.get().0.clone()));
        let entry = read.or_else(|| arguments::text(&item).map(Entry::Text));
        entries
            .push(entry.ok_or_else(|| {
                wrong_type(&format!("positions[{index}]"), "a Position or its text", &item)
            })?);
        list.append(item)?;
    }
    let shared = Arc::new(list.clone().unbind());
    limits.without_timeout().run_with_caller(py, |run, caller| {
        let mut delivered = 0;
        let ask = |entry: &Entry, each: &Budget, member: &mut CrowdMember| {
            ask_entry(question, entry, limits, each, member)
        };
        pushfight::map_in_order(&entries, run, ask, |answers| {
            let numbered: Vec<_> = (delivered..).zip(answers).collect();
            delivered += numbered.len();
            let (list, question) = (shared.clone(), question.clone());
            caller.ask(move |py| {
                numbered.into_iter().try_for_each(|(index, answered)| {
                    let (answer, notes) =
                        answered.map_err(|error| exception(&format!("positions[{index}]: "), error))?;
                    warn(py, notes.iter().map(|note| format!("positions[{index}]: {note}")))?;
                    let list = list.bind(py);
                    list.set_item(index, question.result(&list.get_item(index)?, answer)?)?;
                    py.check_signals()
                })
            })?;
            Ok(true)
        })
    })?;
    Ok(list.into_any())
}

/// The answer, and the notes from reading a text.
fn ask_entry<Q: Question>(
    question: &Q,
    entry: &Entry,
    limits: Limits,
    each: &Budget,
    member: &mut CrowdMember,
) -> Result<(Q::Answer, Vec<String>), Error> {
    let parsed: Instance;
    let (instance, notes) = match entry {
        Entry::Read(instance) => (&**instance, Vec::new()),
        Entry::Text(text) => {
            parsed = text.parse()?;
            (&parsed, parsed.notes().to_vec())
        }
    };
    let budget = if question.is_brief(instance) { &BRIEF } else { each };
    // Threads that clone one budget for each quick answer would slow each other down.
    let case = || match limits.timeout {
        Some(_) => question.ask(instance, &limits.case(budget)),
        None => question.ask(instance, budget),
    };
    let answer = member
        .run(case, |answer| answer.as_ref().is_ok_and(|answer| answer.stopped() == Some(Stop::Memory)))?;
    Ok((answer, notes))
}

/// Does a certificate prove its claim? The checker uses no engine. A file that is no certificate raises `InputError`.
#[pyfunction]
#[pyo3(signature = (path, *, timeout=None, threads=None, memory=None))]
pub fn check<'py>(
    py: Python<'py>,
    path: PathBuf,
    timeout: Option<f64>,
    threads: Keyword,
    memory: Keyword,
) -> PyResult<Object<'py>> {
    let inspection =
        Limits::new(timeout, &threads, &memory)?.run(py, |budget| certificate::check_file(path, budget))?;
    let statement = inspection.statement;
    let fields = Fields::new(py)
        .with_json("claim", &statement.claim)?
        .with("position", Position::from(Instance::from(statement.position).with_moves(statement.moves)))?;
    match inspection.validity {
        Validity::Valid(trusts) => fields.with("valid", true)?.with_json("trusts", &trusts),
        Validity::Invalid(reason) => fields.with("valid", false)?.with("reason", reason),
        Validity::Unknown(stop) => fields.with("valid", py.None())?.with_json("reason", &stop),
    }?
    .build("Inspection")
}
