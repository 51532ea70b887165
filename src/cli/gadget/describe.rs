//! `pushfight gadget describe`.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use itertools::Itertools;
use pushfight::format::Instance;
use pushfight::gadget::{Behaviour, Breach, Entrance, Gadget, Machine, Playthrough, Ruling, Waste, Way};
use pushfight::render::{Diagram, DiagramFormat, Medium, Scene};
use pushfight::{Budget, Error, Stop, files};
use serde::Serialize;

use crate::cli::exit::Exit;
use crate::cli::options::{Limits, note_unchecked};
use crate::cli::picture::{self, Figure, Picture};
use crate::cli::progress::Progress;
use crate::cli::{count, json, note, print, save};

/// Unless the machine is needed or a time is given, it gets this long.
const TIME_FOR_A_MACHINE: Duration = Duration::from_secs(10);

/// The text lists no more of a machine's choices than this.
const MOST_LISTED: usize = 60;

/// Work out the ways through a drawing, who chooses, what any number of visits can do, and how many moves are forced
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  pushfight gadget describe instances/gadgets/universal.pf --size 2
  pushfight gadget describe instances/gadgets/wastes-4.pf --way 1 -o play.html
  pushfight gadget describe instances/gadgets/clause.pf --way 1 --path --width 5cm -o clause.tex
  pushfight gadget describe instances/gadgets/bridge.pf -o with-contract.pf --diagram machine.svg

Exit codes: 0 described, 1 the file's contract fails, 2 bad input, 3 no answer in the time or memory given.")]
pub(super) struct Describe {
    /// A gadget file, which needs no contract, or - for standard input
    file: PathBuf,
    /// The size n of a drawing that stretches [default: 1, or the nearest that it has]
    #[arg(long, value_name = "N")]
    size: Option<u32>,
    /// Draw the gadget in this .svg, .tikz, .tex or .html file, with any line that breaks its contract; or write it to this .pf file, with what it does as its contract
    #[arg(short, long, visible_alias = "picture", value_name = "FILE")]
    output: Option<PathBuf>,
    /// Play the way with this number in the picture; a move-wasting gadget has one [default: 1 in a page, and with --turns or --path]
    #[arg(long, value_name = "N", requires = "output")]
    way: Option<NonZeroUsize>,
    /// Draw the machine's states and transitions in this .svg, .tikz, .tex or .dot file
    #[arg(long, value_name = "FILE")]
    diagram: Option<PathBuf>,
    /// Work out the first visit only, and not the machine
    #[arg(long, conflicts_with = "diagram")]
    one_visit: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    figure: Figure,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Serialize)]
struct Description<'a> {
    name: &'a str,
    size: u32,
    #[serde(flatten)]
    behaviour: Option<&'a Behaviour>,
    /// Null for a gadget that is no passage, and if unknown.
    machine: Option<&'a Machine>,
    contract: Option<ContractResult<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stop: Option<Stop>,
}

#[derive(Serialize)]
struct ContractResult<'a> {
    states: String,
    /// Null if unknown.
    holds: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    run: &'a [String],
    #[serde(flatten)]
    play: Option<&'a Playthrough>,
}

impl Describe {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let picture = self.output.as_deref().and_then(Picture::of);
        let contract_file = self.output.as_deref().filter(|_| picture.is_none());
        let diagram = self.diagram.as_deref().map(diagram_format).transpose()?;
        self.check_outputs(contract_file)?;
        let gadget = Gadget::read(&self.file)?;
        let name = self.file.display().to_string();
        note_unchecked(gadget.instance().statements());
        let size = self.size.unwrap_or(gadget.usual_size());
        let board = gadget.board(size)?;
        let budget = self.limits.question(&self.limits.start());
        let progress = Progress::start(None, &budget);
        let states = gadget.contract(size).ok();
        let ruling =
            states.as_ref().map(|_| gadget.check(size, &budget)).transpose()?.map(|checked| checked.ruling);
        let described = gadget.describe(size, &budget)?;
        let has_ways = described.as_ref().is_ok_and(|behaviour| !behaviour.entrances.is_empty());
        let wastes = described.as_ref().ok().and_then(|behaviour| behaviour.wasting.as_ref()?.wastes);
        let is_needed = diagram.is_some() || contract_file.is_some() && wastes.is_none();
        let machine = match has_ways && !self.one_visit {
            true => self.machine(&gadget, size, is_needed, &budget)?,
            false if is_needed && described.is_ok() => {
                return Err(Error::Usage(format!("{name}: it is no passage, so it has no machine to write")));
            }
            false => None,
        };
        drop(progress);
        let (holds, breach, stop) = match &ruling {
            Some(Ruling::Holds) => (Some(true), None, None),
            Some(Ruling::Broken(breach)) => (Some(false), Some(&**breach), None),
            Some(Ruling::Unknown(stop)) => (None, None, Some(*stop)),
            None => (None, None, None),
        };
        let contract = states.map(|states| ContractResult {
            states,
            holds,
            reason: breach.map(|breach| breach.reason.as_str()),
            run: breach.map_or(&[], |breach| &breach.run),
            play: breach.map(|breach| &breach.play),
        });
        let behaviour = described.as_ref().ok();
        let stop = stop.or(described.as_ref().err().copied());
        let (machine, stop) = match &machine {
            Some(Err(own)) => (None, stop.or(Some(*own))),
            machine => (machine.as_ref().and_then(|machine| machine.as_ref().ok()), stop),
        };
        let description = Description { name: &name, size, behaviour, machine, contract, stop };
        if let Some(picture) = picture {
            let title = picture::title(&name);
            let scene = match self.chosen_play(behaviour, breach)? {
                Some(play) => Scene::of_gadget(&title, play)?,
                None => Scene::new(&title, &board, &[])?,
            };
            picture.write_scene(scene, &self.figure)?;
        }
        let with_contract = match (contract_file, wastes, machine) {
            (Some(_), Some(moves), _) => Some(gadget.with_waste(size, moves)?),
            (Some(_), None, Some(machine)) => Some(gadget.with_machine(size, machine)?),
            _ => None,
        };
        with_contract.iter().try_for_each(|gadget| save(contract_file, |out| write!(out, "{gadget}")))?;
        if let Some((format, machine)) = diagram.zip(machine) {
            let diagram = Diagram::new(machine, format)?;
            save(self.diagram.as_deref(), |out| diagram.write(out))?;
        }
        print(|out| match self.json {
            true => writeln!(out, "{}", json(&description)),
            false => description.write(&board, out),
        })?;
        Ok(match (breach, stop) {
            (Some(_), _) => Exit::Failed,
            (None, Some(_)) => Exit::Unknown,
            (None, None) => Exit::Answered,
        })
    }

    fn check_outputs(&self, contract_file: Option<&Path>) -> Result<(), Error> {
        self.figure.check(self.output.as_deref())?;
        let Some(file) = contract_file else { return Ok(()) };
        let cause = match files::ending(file).as_str() {
            "pf" if self.way.is_some() => "--way plays a way in a picture, and this is a gadget file",
            "pf" if self.one_visit => "its contract is the machine, which --one-visit leaves out",
            "pf" => return Ok(()),
            _ => "the name must end in .pf, .svg, .tikz, .tex or .html",
        };
        Err(Error::Usage(format!("{}: {cause}", file.display())))
    }

    /// A machine that nothing needs is left out, with a note, if it takes too long or too much memory.
    fn machine(
        &self,
        gadget: &Gadget,
        size: u32,
        is_needed: bool,
        budget: &Budget,
    ) -> Result<Option<Result<Machine, Stop>>, Error> {
        if is_needed || self.limits.timeout.is_some() {
            return gadget.machine(size, budget).map(Some);
        }
        match gadget.machine(size, &budget.child().with_timeout(TIME_FOR_A_MACHINE))? {
            Err(stop) if !budget.is_interrupted() => {
                note(format_args!(
                    "the machine is unknown: {stop}; give it more with --timeout and --memory"
                ));
                Ok(None)
            }
            result => Ok(Some(result)),
        }
    }

    fn chosen_play<'a>(
        &self,
        behaviour: Option<&'a Behaviour>,
        breach: Option<&'a Breach>,
    ) -> Result<Option<&'a Playthrough>, Error> {
        let plays = behaviour.into_iter().flat_map(Behaviour::plays).collect_vec();
        let medium = self.output.as_deref().and_then(|file| Medium::of_ending(&files::ending(file)));
        match (self.way, breach) {
            (Some(way), _) if behaviour.is_some() => {
                let missing =
                    || Error::Usage(format!("--way {way}: there are {}", count(plays.len() as u64, "way")));
                plays.get(way.get() - 1).copied().map(Some).ok_or_else(missing)
            }
            (_, Some(breach)) => Ok(Some(&breach.play)),
            _ => Ok(plays
                .first()
                .copied()
                .filter(|_| medium == Some(Medium::Html) || self.figure.asks_for_turns())),
        }
    }
}

fn diagram_format(file: &Path) -> Result<DiagramFormat, Error> {
    let wrong =
        || Error::Usage(format!("{}: the name must end in .svg, .tikz, .tex or .dot", file.display()));
    DiagramFormat::of_ending(&files::ending(file)).ok_or_else(wrong)
}

impl Description<'_> {
    fn write(&self, board: &Instance, out: &mut dyn Write) -> io::Result<()> {
        // The line of a move-wasting gadget has a corridor of its own length.
        let waste = self.behaviour.and_then(|behaviour| behaviour.wasting.as_ref()?.play.as_ref());
        write_board(waste.map_or(board, |play| &play.board), out)?;
        if let Some(behaviour) = self.behaviour {
            behaviour.wasting.iter().try_for_each(|waste| write_waste(waste, out))?;
            let mut numbers = 1..;
            behaviour.entrances.iter().try_for_each(|entrance| write_ways(entrance, &mut numbers, out))?;
        }
        self.machine.iter().try_for_each(|machine| write_machine(machine, out))?;
        if let Some(ContractResult { states, holds, reason, play, .. }) = &self.contract {
            let result = holds.map_or("is unknown", |holds| if holds { "holds" } else { "FAILS" });
            writeln!(out, "\nThe contract {result}: {states}")?;
            reason.iter().try_for_each(|reason| writeln!(out, "{reason}."))?;
            if let Some(play) = play {
                write_board(&play.board, out)?;
                write_line(play, out)?;
            }
        }
        self.stop.iter().try_for_each(|stop| writeln!(out, "\nunknown: {stop}"))
    }
}

fn write_board(board: &Instance, out: &mut dyn Write) -> io::Result<()> {
    Scene::new("", board, &[]).map_err(io::Error::other)?.write(Medium::Terminal, out)
}

fn write_line(play: &Playthrough, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "line: {}", play.line.iter().join(" "))
}

fn write_machine(machine: &Machine, out: &mut dyn Write) -> io::Result<()> {
    let states = count(machine.states() as u64, "state");
    let name = machine.known_as().map_or(String::new(), |name| format!(", and is known as a {name}"));
    writeln!(out, "\nOver any number of visits, its machine has {states}{name}.")?;
    let mut choices = machine.choices();
    for choice in choices.by_ref().take(MOST_LISTED) {
        writeln!(out, "  {}", choice.iter().join(" | "))?;
    }
    match choices.count() {
        0 => {}
        more => writeln!(out, "  and {more} more, which --json lists")?,
    }
    machine
        .leak()
        .iter()
        .try_for_each(|leak| writeln!(out, "It may not compose with other machines: {leak}."))?;
    machine.boards().iter().enumerate().skip(1).try_for_each(|(state, board)| {
        writeln!(out, "\nState {state}:")?;
        write_board(board, out)
    })
}

fn write_waste(waste: &Waste, out: &mut dyn Write) -> io::Result<()> {
    match (waste.wastes, waste.forced_moves) {
        (Some(moves), _) => writeln!(out, "\nIt wastes {} of White's on every turn.", count(moves, "move"))?,
        (None, forced) => {
            writeln!(
                out,
                "\nIt is no move-wasting gadget for 1 to {} a turn.",
                count(waste.moves_tried, "move")
            )?;
            match forced {
                Some(moves) => {
                    writeln!(out, "White needs {} to escape mate on the first turn.", count(moves, "move"))?
                }
                None => writeln!(out, "White cannot escape mate on the first turn.")?,
            }
        }
    }
    if let Some(spare) = waste.black_spare_moves {
        writeln!(out, "Black pushes here, and has {} to spare.", count(spare, "move"))?;
    }
    waste.reason.iter().try_for_each(|reason| writeln!(out, "{reason}."))?;
    waste.play.iter().try_for_each(|play| write_line(play, out))
}

fn write_ways(
    entrance: &Entrance,
    numbers: &mut dyn Iterator<Item = u32>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Entrance { door, chooser, ways, .. } = entrance;
    match chooser {
        _ if ways.is_empty() => return writeln!(out, "\nFrom {door} there is no way."),
        Some(chooser) => writeln!(out, "\nFrom {door}, {chooser} chooses.")?,
        None => writeln!(out, "\nFrom {door}, neither player chooses alone.")?,
    }
    let forced_by = |way: &Way| match (way.white_can_force, way.black_can_force) {
        (true, true) => "both",
        (true, false) => "White",
        (false, true) => "Black",
        (false, false) => "neither",
    };
    let width = ways.iter().map(|way| way.to_string().chars().count()).max().unwrap_or(0);
    writeln!(out, "     {:width$}  can force it  pushes  forced pushes", "way")?;
    ways.iter().zip(numbers).try_for_each(|(way, number)| {
        let text = way.to_string();
        let pushes = way.pushes;
        let forced = way.forced_pushes;
        writeln!(out, "{number:>3}  {text:width$}  {:12}  {pushes:<6}  {forced}", forced_by(way))
    })
}
