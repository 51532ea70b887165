//! Reads a file of any kind that can be tested, with the statements that it makes.
//!
//! The start of the file is read first. That identifies certificates and tables, which may be too large to read whole.
//! Any other file is given to the reader of each kind that it may have, until one accepts it.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use tempfile::TempPath;

use super::kind::{Candidates, Kind};
use crate::format::points::{self, Length};
use crate::format::{Formula, Instance, Parsed, PointSet, Scale, Source, Stated, Truth, qdimacs, stated};
use crate::gadget::Gadget;
use crate::reduce::{q3sat, steiner};
use crate::runtime::pipe::Pipe;
use crate::runtime::{Error, Remedy, compress};
use crate::verify::engines::Engines;
use crate::verify::statements::{StatedInput, StatedLengths};
use crate::verify::{self, Claim};

/// The bytes from which a file's kind is first judged.
const OPENING_BYTES: u64 = 1 << 16;

/// A longer file is read only if its name or its start shows it to be of a known kind.
const MOST_GUESSED_BYTES: u64 = 16 << 20;

/// A position, and the gadget that it is if its file has a gadget's lines.
pub(crate) type PositionFile = StatedInput<Instance, Option<Gadget>>;
pub(crate) type PointProblem = StatedInput<PointSet, StatedLengths>;
pub(crate) type StatedFormula = StatedInput<Formula, Vec<Stated<Truth>>>;

pub(crate) struct Document {
    /// Where an update is written. It is `None` for input that cannot be updated, such as a pipe.
    pub(super) path: Option<PathBuf>,
    /// The file's text. Certificates and tables have none, as they are read as streams.
    pub(crate) source: Option<Source>,
    pub(crate) content: Content,
    /// What its reader has to tell the user.
    pub(crate) notes: Vec<String>,
}

pub(crate) enum Content {
    Position(Box<PositionFile>),
    Points(Vec<PointProblem>),
    Formula(StatedFormula),
    Certificate(Rereadable),
    Table(Rereadable),
}

/// A file that can be opened more than once.
pub(crate) enum Rereadable {
    InPlace(PathBuf),
    /// What came through a pipe.
    Copy(TempPath),
}

impl Rereadable {
    fn new(path: &Path) -> Result<Self, Error> {
        if path != Path::new("-") && path.is_file() {
            return Ok(Self::InPlace(path.into()));
        }
        let copy = || {
            let mut pipe: Box<dyn Read> = if path == Path::new("-") {
                Box::new(Pipe::new(io::stdin()))
            } else {
                Box::new(Pipe::open(path, |path| File::open(path))?)
            };
            let mut copy = tempfile::NamedTempFile::new()?;
            io::copy(&mut pipe, &mut copy).map(|_| Self::Copy(copy.into_temp_path()))
        };
        copy().map_err(Error::io("read", path))
    }

    pub(super) fn path(&self) -> &Path {
        match self {
            Self::InPlace(path) => path,
            Self::Copy(path) => path,
        }
    }
}

pub(crate) enum Reading {
    Known(Box<Document>),
    /// The file is meant to be of this kind, and its reader refuses it.
    Damaged(Kind, Error),
    /// The file is of no kind that can be tested.
    Other,
}

impl Document {
    /// The kind that a file has, or is meant to have.
    pub(crate) fn kind_of(path: &Path) -> Result<Option<Kind>, Error> {
        Ok(match Self::read(path)? {
            Reading::Known(document) => Some(document.content.kind()),
            Reading::Damaged(kind, _) => Some(kind),
            Reading::Other => None,
        })
    }

    /// Reads a file, or standard input for `-`.
    pub(crate) fn read(path: &Path) -> Result<Reading, Error> {
        let file = Rereadable::new(path)?;
        let named = Kind::of_name(path);
        let first_bytes = |count: u64| -> Result<Vec<u8>, Error> {
            let mut bytes = Vec::new();
            let read = compress::open(file.path(), u64::MAX)?.take(count).read_to_end(&mut bytes);
            read.map(|_| bytes).map_err(Error::io("read", path))
        };
        let opening = match first_bytes(OPENING_BYTES) {
            Err(_) if named.is_none() && compress::is_other_format(file.path()) => return Ok(Reading::Other),
            bytes => Source::from_bytes("", bytes?),
        };
        let streamed = |kind: Option<Kind>, file: Rereadable| {
            let content = match kind {
                Some(Kind::Certificate) => Content::Certificate(file),
                Some(Kind::Table) => Content::Table(file),
                _ => return Reading::Other,
            };
            Reading::Known(Self { path: None, source: None, content, notes: Vec::new() }.into())
        };
        if let kind @ Some(_) = Kind::of_opening(opening.text()) {
            return Ok(streamed(kind, file));
        }
        if is_export(&opening) {
            return Ok(Reading::Other);
        }
        if named.is_none() && !Candidates::of(&opening, path).is_meant {
            let is_binary = opening.text().contains('\0');
            if is_binary || first_bytes(MOST_GUESSED_BYTES)?.len() as u64 == MOST_GUESSED_BYTES {
                return Ok(Reading::Other);
            }
        }
        let source = Source::read(file.path())?.renamed(path);
        let place = matches!(file, Rereadable::InPlace(_)).then(|| path.to_owned());
        Ok(match Self::of_text(source, path, place) {
            // A certificate or table that has lost its start is left to its own reader, which says so.
            Reading::Other => streamed(named, file),
            reading => reading,
        })
    }

    fn of_text(source: Source, name: &Path, path: Option<PathBuf>) -> Reading {
        let Candidates { kinds, is_meant } = Candidates::of(&source, name);
        let mut first_fault = None;
        for kind in kinds {
            match Content::read(&source, kind) {
                Ok(Parsed { value: content, notes }) => {
                    return match content.check_limits() {
                        Ok(()) => Reading::Known(Self { path, source: Some(source), content, notes }.into()),
                        Err(error) => {
                            Reading::Damaged(kind, Error::Limit(format!("{}: {error}", source.name())))
                        }
                    };
                }
                Err(error) if error.remedy().is_some() => {
                    let cause =
                        "its points have no board unless they are rounded, which would change their length";
                    return Reading::Damaged(kind, source.error(cause).into());
                }
                Err(error) => first_fault = first_fault.or(Some(Reading::Damaged(kind, error))),
            }
        }
        first_fault.filter(|_| is_meant && !is_finished_game(&source)).unwrap_or(Reading::Other)
    }
}

/// An export is a question for a solver, though it may look like a formula.
fn is_export(opening: &Source) -> bool {
    opening.text().lines().take(3).any(|line| line.contains("pushfight export "))
        && !stated::has_keyword(opening)
}

/// A game that is over has no question left. A statement about one stays an error.
fn is_finished_game(source: &Source) -> bool {
    Instance::from_source_with_result(source)
        .is_ok_and(|game| game.winner().is_some() && game.expectations.is_empty())
}

impl PositionFile {
    pub(crate) fn read(source: &Source) -> Result<Self, Error> {
        let (instance, gadget_lines) = Instance::with_gadget_lines(source)?;
        let gadget = (!gadget_lines.is_empty()).then(|| Gadget::from_source(source)).transpose()?;
        Ok(Self { input: instance, statements: gadget })
    }

    pub(crate) fn statements(&self) -> impl Iterator<Item = Stated<String>> {
        let answers = self.input.expectations.iter().map(Stated::to_text);
        answers.chain(self.statements.iter().flat_map(Gadget::statements))
    }
}

impl PointProblem {
    /// Gives each problem of a file the lengths that are stated for it. The first of `sets` has this number, from 0.
    pub(crate) fn with_lengths(
        sets: Vec<PointSet>,
        first: usize,
        source: &Source,
        scale: Scale,
    ) -> Result<Vec<Self>, Error> {
        let problems = points::count(source)?;
        let lengths = Length::stated_in(source, problems)?;
        let problem = |(number, input): (usize, PointSet)| {
            let lengths = if problems == 1 {
                lengths.clone()
            } else {
                lengths.get(number).cloned().into_iter().collect()
            };
            Self { input, statements: StatedLengths { lengths, scale } }
        };
        Ok((first..).zip(sets).map(problem).collect())
    }
}

impl StatedFormula {
    pub(crate) fn read(source: &Source) -> Result<Parsed<Self>, Error> {
        let Parsed { value: input, notes } = qdimacs::read(source)?;
        Ok(Parsed { value: Self { input, statements: Truth::stated_in(source)? }, notes })
    }
}

impl Content {
    pub(super) fn read(source: &Source, kind: Kind) -> Result<Parsed<Self>, Error> {
        match kind {
            Kind::Points => read_points(source),
            Kind::Formula => StatedFormula::read(source)
                .map(|Parsed { value, notes }| Parsed { value: Self::Formula(value), notes }),
            _ => PositionFile::read(source).map(|file| Parsed {
                notes: file.input.notes().to_vec(),
                value: Self::Position(file.into()),
            }),
        }
    }

    /// A board above the limits is the file's fault, and no failure of a reduction.
    fn check_limits(&self) -> Result<(), Error> {
        match self {
            Self::Points(problems) => problems.iter().try_for_each(|problem| {
                steiner::check_size(&problem.input)?;
                steiner::check_solvable(&problem.input)
            }),
            Self::Formula(formula) => q3sat::board(&formula.input).map(drop),
            _ => Ok(()),
        }
    }

    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Position(file) if file.statements.is_some() => Kind::Gadget,
            Self::Position(_) => Kind::Position,
            Self::Points(_) => Kind::Points,
            Self::Formula(_) => Kind::Formula,
            Self::Certificate(_) => Kind::Certificate,
            Self::Table(_) => Kind::Table,
        }
    }

    /// What a text states. A certificate or a table tells that only when it is checked.
    pub(super) fn statements(&self) -> Vec<String> {
        match self {
            Self::Position(file) => file.statements().map(|stated| stated.claim).collect(),
            Self::Points(problems) => problems
                .iter()
                .flat_map(|problem| &problem.statements.lengths)
                .map(Stated::to_string)
                .collect(),
            Self::Formula(formula) => formula.statements.iter().map(Stated::to_string).collect(),
            Self::Certificate(_) | Self::Table(_) => Vec::new(),
        }
    }

    /// Inputs that are a step simpler, and state nothing.
    pub(super) fn simpler(&self, engines: &Engines) -> Vec<Self> {
        let position = |instance| Self::Position(StatedInput::bare(instance).into());
        let points = |set| Self::Points(vec![StatedInput::bare(set)]);
        let formula = |formula| Self::Formula(StatedInput::bare(formula));
        match self {
            Self::Position(file) => engines.simpler(&file.input).map(position).collect(),
            Self::Points(problems) => match &problems[..] {
                [only] => verify::steiner::inputs::simpler(&only.input).into_iter().map(points).collect(),
                several => several.iter().map(|problem| points(problem.input.clone())).collect(),
            },
            Self::Formula(file) => verify::q3sat::inputs::simpler(&file.input).map(formula).collect(),
            Self::Certificate(_) | Self::Table(_) => Vec::new(),
        }
    }
}

impl fmt::Display for Content {
    /// The position, points or formula.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Position(file) => {
                file.input.position.fmt(f).and_then(|()| writeln!(f, "moves: {}", file.input.move_limit()))
            }
            Self::Points(problems) => problems.iter().format("\n").fmt(f),
            Self::Formula(formula) => formula.fmt(f),
            Self::Certificate(_) | Self::Table(_) => Ok(()),
        }
    }
}

/// Decimal coordinates are scaled until they are whole. They are never rounded, as that would change the length.
fn read_points(source: &Source) -> Result<Parsed<Content>, Error> {
    let at_scale = |scale: Scale| {
        let Parsed { value: sets, notes } = points::read_all(source, scale)?;
        Ok(Parsed { value: Content::Points(PointProblem::with_lengths(sets, 0, source, scale)?), notes })
    };
    at_scale(Scale::default()).or_else(|error: Error| match error.remedy() {
        Some(Remedy::Scale(scale)) => at_scale(source.parse(scale)?),
        _ => Err(error),
    })
}
