//! `pushfight encode`.

mod request;

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use clap::{Args, Subcommand};
use itertools::Itertools;
use pushfight::export::{Batch, ExportKind, MateFormat};
use pushfight::format::List;
use pushfight::game::MoveLimit;
use pushfight::{Error, Shard, SolveQuery, files};

use self::request::{Moves, Request, finite};
use super::exit::Exit;
use super::options::{self, Limits, POSITION_HELP};
use super::progress::Progress;

/// Write a question for an outside solver
#[derive(Debug, Subcommand)]
#[command(after_help = "\
Example:
  pushfight encode mate .OX.....oxY....Oox.....OX. --format cnf -o mate.cnf")]
pub(super) enum Encode {
    /// "The mover mates within K moves", as clauses or as an integer program
    #[command(after_help = "\
Examples:
  pushfight encode mate .OX.....oxY....Oox.....OX. --moves 3 --format lp -o mate.lp
  pushfight encode mate --batch list.txt --format wcnf -o exports")]
    Mate {
        /// The file format [default: by the ending of the output's name, or cnf]
        #[arg(long, value_parser = formats(None), ignore_case = true)]
        format: Option<String>,
        /// Allow this many moves more than the file's `expect: fewest`, or fewer if it is negative
        #[arg(long, value_name = "N", allow_negative_numbers = true, conflicts_with = "moves")]
        slack: Option<i32>,
        #[command(flatten)]
        common: Common,
    },
    /// "The mover wins within N turns", as a quantified formula
    #[command(after_help = "\
Example:
  pushfight encode solve .OX.....oxY....Oox.....OX. --depth 2 --format qdimacs -o win.qdimacs")]
    Solve {
        /// The mover's turns [default: the depth in the file's `expect: win`, `loss` or `undecided`]
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        depth: Option<u32>,
        /// The file format [default: by the ending of the output's name, or qdimacs]
        #[arg(long, value_parser = formats(Some(1)), ignore_case = true)]
        format: Option<String>,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Debug, Args)]
pub(super) struct Common {
    #[arg(help = POSITION_HELP, required_unless_present = "batch", allow_negative_numbers = true)]
    position: Option<PathBuf>,
    /// Moves allowed in a turn [default: the file's, or 2]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    moves: Option<MoveLimit>,
    /// Write to this file, compressed if it ends in .gz, .xz or .bz2; with --batch, to this folder [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write an export for each line of this file, which starts with a position or is a JSON object, and manifest.tsv
    #[arg(long, value_name = "LIST", conflicts_with = "position", requires = "output")]
    batch: Option<PathBuf>,
    /// Take only every Nth position of the batch, from the Ith
    #[arg(long, value_name = "I/N", conflicts_with = "position")]
    shard: Option<Shard>,
    /// Compress the exports of the batch
    #[arg(long, value_name = "ENDING", conflicts_with = "position", value_parser = ["gz", "xz", "bz2"])]
    compress: Option<String>,
    #[command(flatten)]
    limits: Limits,
}

fn formats(depth: Option<u32>) -> PossibleValuesParser {
    PossibleValuesParser::new(ExportKind::in_each_format(depth).into_iter().map(ExportKind::format_name))
}

impl Encode {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let (mut questions, format, common) = match self {
            Self::Mate { format, common, .. } => (ExportKind::in_each_format(None), format, common),
            Self::Solve { format, common, .. } => (ExportKind::in_each_format(Some(1)), format, common),
        };
        questions.retain(|question| {
            format.as_ref().is_none_or(|name| name.eq_ignore_ascii_case(question.format_name()))
        });
        let file = common.output.as_deref();
        if let Some((list, folder)) = common.batch.as_deref().zip(file) {
            return common.run_batch(list, folder, self.request(questions[0])?);
        }
        let endings: Vec<&str> =
            questions.iter().flat_map(|question| question.endings()).copied().unique().collect();
        let ending = file.map(|file| files::checked_ending(file, &endings)).transpose()?.unwrap_or_default();
        let named = questions.iter().find(|question| question.endings().contains(&ending.as_str()));
        let request = self.request(*named.unwrap_or(&questions[0]))?;
        let instance = options::position(common.position.clone().unwrap_or_default())?;
        let export = request.export(&instance)?;
        let budget = common.limits.question(&common.limits.start());
        super::save(file, |out| export.write(out, &budget)).map(|()| Exit::Answered)
    }

    fn request(&self, kind: ExportKind) -> Result<Request, Error> {
        let (depth, slack, common) = match self {
            Self::Mate { slack, common, .. } => (None, *slack, common),
            Self::Solve { depth, common, .. } => (*depth, None, common),
        };
        depth.map(SolveQuery::check_depth).transpose()?;
        let moves = match (common.moves, slack) {
            (Some(moves), _) => Moves::Given(finite(moves)?),
            (None, Some(slack)) => Moves::Slack(slack),
            _ if common.batch.is_some() && kind == ExportKind::Mate(MateFormat::Wcnf) => Moves::EnoughToMate,
            _ => Moves::Own,
        };
        Ok(Request { kind, moves, depth })
    }
}

impl Common {
    /// A position that fails is reported and left out of the manifest, and the rest go on.
    fn run_batch(&self, file: &Path, folder: &Path, request: Request) -> Result<Exit, Error> {
        if folder == Path::new("-") {
            return Err(Error::Usage("--batch writes a folder, not standard output".into()));
        }
        let list = List::read(file)?;
        let shard = self.shard.unwrap_or_default();
        let entries = super::batch::entries(&list, shard);
        let mut batch =
            self.compress.iter().fold(Batch::create(folder)?, |batch, ending| batch.compressed(ending));
        let run = self.limits.start();
        let mut exit = Exit::Answered;
        let progress = Progress::start(Some(entries.len() as u64), &run);
        for (place, entry) in entries {
            if run.is_interrupted() {
                exit = exit.max(Exit::Unknown);
                break;
            }
            let (label, instance) = list.open(entry);
            let entry = &label.text();
            let written = instance.and_then(|instance| {
                progress.aside(|| options::tell_notes(&instance));
                let named = |cause: Error| Error::Usage(format!("{entry}: {cause}"));
                let export = request.export(&instance).map_err(named)?;
                if let Some(remark) = request.remark(&instance) {
                    progress.aside(|| super::note(format_args!("{entry}: {remark}")));
                }
                batch.add(place + 1, entry, &instance, &export, &self.limits.case(&run))
            });
            if let Err(error) = written {
                exit = exit.max(progress.aside(|| Exit::report(&error)));
            }
            progress.advance(1);
        }
        batch.finish(shard).map(|()| exit)
    }
}
