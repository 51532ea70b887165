//! The request to solve a table, and how it can end.

use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;

use super::journal::Journal;
use super::lookup::Table;
use super::progress::PassReport;
use super::rival::Rival;
use super::run::{self, Ending};
use super::variant::Variant;
use crate::game::{MoveLimit, Position};
use crate::runtime::compress::Compression;
use crate::runtime::process::Workspace;
use crate::runtime::{Budget, Error, Outcome, Shard, Stop, output};

/// Solves every placement of a position's pieces on its board, and writes a [`Table`].
///
/// Finished passes are kept in a folder until the table is written, so a job that was stopped or killed goes on
/// from there when it is run again.
#[derive(Clone, Debug)]
pub struct TableJob {
    variant: Variant,
    file: PathBuf,
    work_folder: Option<PathBuf>,
    shard: Option<Shard>,
    waits: bool,
}

/// How a [`TableJob`] ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JobOutcome {
    /// The table is written.
    Finished(Table),
    /// This shard has done its share of a pass, and needs those of the others.
    Shared {
        /// That pass, from 0.
        pass: u32,
    },
    /// Every pass is done, and the first shard is to write the table.
    LeftToFirstShard,
    /// The budget ran out.
    Stopped {
        /// Why.
        stop: Stop,
        /// The passes that are complete, and will not be repeated.
        passes: u32,
    },
}

impl Outcome for JobOutcome {
    fn stopped(&self) -> Option<Stop> {
        if let Self::Stopped { stop, .. } = self { Some(*stop) } else { None }
    }
}

impl TableJob {
    /// The job for this position's board and pieces. Where the pieces stand makes no difference.
    pub fn new(position: &Position, moves: MoveLimit, file: impl Into<PathBuf>) -> Self {
        Self {
            variant: Variant::of(position, moves),
            file: file.into(),
            work_folder: None,
            shard: None,
            waits: false,
        }
    }

    /// Keeps the passes in this folder. By default it is the table's name with `.passes` added.
    pub fn work_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { work_folder: Some(folder.into()), ..self }
    }

    /// Does only this share of the first pass that is incomplete. All shards must see the same work folder.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard: Some(shard), ..self }
    }

    /// Makes a shard wait for the others after each pass, and go on to the end. All must then run at once.
    pub fn wait_for_shards(self) -> Self {
        Self { waits: true, ..self }
    }

    /// Runs the job. A table that does not fit the budget's memory, or the disk, is refused at once, with [`Error::Limit`].
    pub fn run(&self, budget: &Budget) -> Result<JobOutcome, Error> {
        self.run_with_log(budget, &|_| ())
    }

    /// Runs the job, and reports each pass to `log`.
    pub fn run_with_log(
        &self,
        budget: &Budget,
        log: &(dyn Fn(&PassReport) + Sync),
    ) -> Result<JobOutcome, Error> {
        self.check_file()?;
        // A shard takes any sound table for the work of the others. A lone run replaces one that was there before it.
        let rival = Rival::new(&self.file, &self.variant, self.shard.is_none());
        if let Some(table) = rival.finished_table(budget) {
            return Ok(JobOutcome::Finished(table));
        }
        let folder = self.work_folder.clone().unwrap_or_else(|| self.file.with_added_extension("passes"));
        let share = run::Share {
            shard: self.shard.unwrap_or_default(),
            one_pass: self.shard.is_some() && !self.waits,
        };
        let finished = |table| {
            Journal::remove_from(&folder, &self.variant);
            if self.work_folder.is_none() {
                // It stays if it holds the passes of another game.
                let _ = fs::remove_dir(&folder);
            }
            JobOutcome::Finished(table)
        };
        // Other runs may be deleting the folder, so one failure does not show that its name is bad.
        let can_be_made = || (0..8).any(|_| Journal::open(&folder, &self.variant).is_ok());
        match run::run(&self.variant, (&self.file, &folder), share, &rival, budget, log) {
            Ok(Ending::Written) => Table::open(&self.file).map(finished),
            Ok(Ending::WrittenByAnother(table)) => Ok(finished(table)),
            Ok(Ending::Shared(pass)) => Ok(JobOutcome::Shared { pass: pass.0 }),
            Ok(Ending::LeftToFirstShard) => Ok(JobOutcome::LeftToFirstShard),
            Ok(Ending::Stopped(stop, next)) => Ok(JobOutcome::Stopped { stop, passes: next.0 }),
            // A run that has written the table deletes the passes, perhaps while this one is using them. Its table may
            // have appeared even before this run began.
            Err(error) if is_from_deletion(&error) && can_be_made() => {
                Rival::new(&self.file, &self.variant, false).finished_table(budget).map(finished).ok_or(error)
            }
            Err(refusal @ Error::Limit(_)) if self.shard.is_none() && self.work_folder.is_none() => {
                Journal::remove_if_empty(&folder, &self.variant);
                Err(refusal)
            }
            Err(error) => Err(error),
        }
    }

    /// Finds out before the work whether its result can be written.
    fn check_file(&self) -> Result<(), Error> {
        let refuse = |cause: &str| Err(Error::Usage(format!("{}: {cause}", self.file.display())));
        output::checked_ending(&self.file, &["table"])?;
        if Compression::of_name(&self.file).is_some() {
            return refuse("a table is compressed already, page by page; end the name in .table");
        }
        if self.file.as_os_str() == "-" || fs::metadata(&self.file).is_ok_and(|existing| !existing.is_file())
        {
            return refuse("a table can be written only to a plain file");
        }
        output::Draft::new(&self.file).map(drop)
    }
}

/// Whether a file or folder has vanished. One that vanishes while it is being made gives the second kind of error.
fn is_from_deletion(error: &Error) -> bool {
    matches!(error, Error::Io { source, .. } if matches!(source.kind(), ErrorKind::NotFound | ErrorKind::AlreadyExists))
}

/// Tables up to this size take under a second, and are solved unasked where exact values help.
const QUICK_POSITIONS: u128 = 20_000_000;

/// The table of a game that is small enough to solve at once, in a file that vanishes with it.
pub(crate) fn quick_table(position: &Position, moves: MoveLimit, budget: &Budget) -> Option<Table> {
    let variant = Variant::of(position, moves);
    let footprints =
        variant.total(|roles, board| roles.blocks(board).saturating_mul(roles.footprints(board)));
    if variant.numbered_positions().max(footprints.saturating_mul(64)) > QUICK_POSITIONS {
        return None;
    }
    temporary_table(position, moves, budget).ok()
}

/// The table of a game, in a file that vanishes with it.
pub(super) fn temporary_table(
    position: &Position,
    moves: MoveLimit,
    budget: &Budget,
) -> Result<Table, Error> {
    let folder = Workspace::new()?;
    match TableJob::new(position, moves, folder.path("temporary.table")).run(budget)? {
        JobOutcome::Finished(table) => Ok(table),
        outcome => {
            Err(outcome.stopped().expect("a lone run ends with its table, unless it is stopped").into())
        }
    }
}
