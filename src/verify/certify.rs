//! The last step of a case: a certificate of the board's answer is written and checked, so that no engine need be
//! trusted.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;

use super::{Checked, Doubt};
use crate::certificate::{self, Statement, Validity};
use crate::engine::prove::Prover;
use crate::runtime::process::Workspace;
use crate::runtime::{Budget, Stop};

/// The time limit for a certificate that the user has not asked to keep.
const OPTIONAL_CERTIFICATE_TIME: Duration = Duration::from_secs(120);

/// What became of a case's certificate.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(tag = "certificate", content = "certificate_file", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Certification {
    /// The case did not get that far, or it is large and no certificate was asked for.
    #[default]
    NotTried,
    /// Writing or checking it ran out of time or memory.
    DidNotFit,
    /// The checker accepts it. If it was kept, it is in this file.
    Checked(Option<PathBuf>),
}

impl fmt::Display for Certification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotTried => f.write_str("-"),
            Self::DidNotFit => f.write_str("did not fit"),
            Self::Checked(None) => f.write_str("checked"),
            Self::Checked(Some(file)) => write!(f, "checked: {}", file.display()),
        }
    }
}

impl Certification {
    /// Proves and checks a statement. With a folder, the certificate is kept there, and one that does not fit
    /// leaves the case unknown.
    pub(super) fn attempt(
        &mut self,
        statement: Statement,
        folder: Option<&Path>,
        budget: &Budget,
    ) -> Checked {
        let (file, _space, budget) = match folder {
            // Equal statements share a file, so shards can share a folder.
            Some(folder) => {
                let hash = xxhash_rust::xxh3::xxh3_64(statement.first_line().as_bytes());
                (folder.join(format!("{hash:016x}.cert")), None, budget.clone())
            }
            None => {
                let space = Workspace::new()?;
                (space.path("case.cert"), Some(space), budget.clone().with_timeout(OPTIONAL_CERTIFICATE_TIME))
            }
        };
        let was_there = file.exists();
        let checked = prove_and_check(statement, &file, &budget).map_err(|doubt| doubt.at("certificate"));
        // A stop says nothing against a certificate that another run or shard has kept already.
        let is_refuted = matches!(checked, Err(Doubt::Refuted(_)));
        if is_refuted || (checked != Ok(Ok(())) && !was_there) {
            // There is no file if the prover stopped.
            let _ = std::fs::remove_file(&file);
        }
        if let Err(stop) = checked? {
            if stop == Stop::Interrupted {
                return Err(Doubt::from(stop).at("certificate"));
            }
            *self = Self::DidNotFit;
            let cause = format!("the engines agree, but the certificate does not fit: {stop}");
            return if folder.is_some() { Err(Doubt::Unknown(cause)) } else { Ok(()) };
        }
        *self = Self::Checked(folder.map(|_| file));
        Ok(())
    }
}

fn prove_and_check(statement: Statement, file: &Path, budget: &Budget) -> Checked<Result<(), Stop>> {
    if let Err(stop) = Prover::new(statement.clone()).save(file, budget)? {
        return Ok(Err(stop));
    }
    let inspection = certificate::check_file(file, budget)?;
    match inspection.validity {
        _ if inspection.statement != statement => Err(Doubt::Refuted("it states something else".into())),
        Validity::Valid(_) => Ok(Ok(())),
        Validity::Invalid(cause) => Err(Doubt::Refuted(cause)),
        Validity::Unknown(stop) => Ok(Err(stop)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::Assertion;
    use crate::game::MoveLimit;

    fn attempt(folder: Option<&Path>, budget: &Budget) -> Checked {
        let statement =
            Statement::new("#O.o.x".parse().unwrap(), MoveLimit::AtMost(1), Assertion::Mate(false));
        Certification::default().attempt(statement, folder, budget)
    }

    #[test]
    fn a_run_that_is_stopped_keeps_the_certificate_of_an_earlier_one() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(attempt(Some(folder.path()), &Budget::default()), Ok(()));
        let spent = Budget::default().with_timeout(Duration::ZERO);
        assert!(matches!(attempt(Some(folder.path()), &spent), Err(Doubt::Unknown(_))));
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn an_interrupted_case_does_not_pass() {
        let budget = Budget::default();
        budget.interrupt();
        assert!(matches!(attempt(None, &budget), Err(Doubt::Unknown(_))));
    }
}
