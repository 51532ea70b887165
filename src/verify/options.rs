//! The options that the checks of both reductions share.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use itertools::Itertools;

use super::Judge;
use super::boards::{Boards, Function, Reduction};
use crate::format::{Instance, Source};
use crate::gadget::Gadget;
use crate::runtime::Error;

/// Whose boards a reduction is checked on, by which engines, and where the certificates go.
///
/// The default is the paper's boards, the engines that settle each within their allowance, and certificates that are not kept.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) boards: Boards,
    /// The engines that the user has chosen. If there are none, each is asked within its allowance of work.
    pub(super) engines: Vec<Judge>,
    pub(super) certificates: Option<PathBuf>,
    /// Whether a case passes on its engines alone.
    pub(super) skips_certificates: bool,
    pub(super) remarks: Remarks,
}

/// What the user should be told about the file of a given board.
#[derive(Clone, Debug, Default)]
pub(super) struct Remarks {
    pub(super) notes: Vec<String>,
    /// Its statements, which the check of a reduction passes over.
    pub(super) unchecked: Vec<String>,
}

impl Options {
    /// Checks this board in place of the paper's.
    pub fn board(self, board: Instance) -> Self {
        Self { boards: Boards::Given(board.into()), ..self }
    }

    /// [`Self::board`], for the board in a file. A [`Plan`](super::Plan) names what the file states as unchecked.
    pub fn board_file(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        let source = Source::read(path.as_ref())?;
        let (board, gadget_lines) = Instance::with_gadget_lines(&source)?;
        let gadget = (!gadget_lines.is_empty()).then(|| Gadget::from_source(&source)).transpose()?;
        let contract = gadget.iter().flat_map(Gadget::statements).map(|stated| stated.placed());
        let remarks = Remarks {
            notes: board.notes().to_vec(),
            unchecked: board.statements().chain(contract).collect(),
        };
        Ok(Self { remarks, ..self.board(board) })
    }

    /// Checks the boards that this program builds, in place of the paper's.
    pub fn reduction(self, program: Reduction) -> Self {
        Self { boards: Boards::Program(program), ..self }
    }

    /// Checks the boards that this function builds, in place of the paper's. It takes a
    /// [`Formula`](crate::format::Formula) or a [`PointSet`](crate::format::PointSet), as suits the check.
    pub fn reduction_with<I: FromStr<Err = Error>>(
        self,
        build: impl Fn(I) -> Result<Instance, Error> + Send + Sync + 'static,
    ) -> Self {
        let function = Function::new(Box::new(move |text| build(text.parse()?)));
        Self { boards: Boards::Function(function), ..self }
    }

    /// Asks these engines, whatever the size of the case.
    pub fn engines(self, engines: impl IntoIterator<Item = Judge>) -> Self {
        Self { engines: engines.into_iter().unique().collect(), ..self }
    }

    pub(super) fn without_certificates(self) -> Self {
        Self { skips_certificates: true, ..self }
    }

    /// Whether a case gets a certificate, given whether it is small enough for one that nobody asked for.
    pub(super) fn certifies(&self, is_small: bool) -> bool {
        self.certificates.is_some() || (is_small && !self.skips_certificates)
    }

    /// Keeps each case's certificate in this folder, which is made at once. A case then passes only with one.
    pub fn certificates(self, folder: impl Into<PathBuf>) -> Result<Self, Error> {
        let folder = folder.into();
        std::fs::create_dir_all(&folder).map_err(Error::io("create", &folder))?;
        Ok(Self { certificates: Some(folder), ..self })
    }
}
