//! Options that exclude each other, in the words of the command line.

use pushfight::{Conflict, Error, SolverOption};

pub(super) fn refuse(conflict: Option<Conflict>) -> Result<(), Error> {
    conflict.map(with_flags).map_or(Ok(()), Err)
}

fn with_flags(conflict: Conflict) -> Error {
    Error::Usage(match conflict {
        Conflict::WrongEngine(option, engine) => {
            let flag = match option {
                SolverOption::Certify => "--certify",
                SolverOption::Proof => "--proof",
                SolverOption::DumpQueries => "--dump-queries",
                SolverOption::OutsideSolver => "--solver",
                _ => return conflict.into(),
            };
            format!("{flag} needs the {} engine, not {engine}", option.engines())
        }
        Conflict::ClassesWithLimit => format!("{conflict}; add --moves unlimited"),
        Conflict::OutsideRefutation => {
            "--certify and --proof use the built-in solver; for another's proof, run it on the CNF from `encode mate`"
                .into()
        }
        Conflict::UnlimitedRefutation => {
            "a refutation is for a number of moves; give --moves K, or --fewest".into()
        }
        _ => conflict.to_string(),
    })
}
