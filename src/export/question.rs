//! The questions that can be exported, each with its file format.

/// A file format for the mate question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MateFormat {
    /// DIMACS CNF, satisfiable exactly if the mover mates.
    Cnf,
    /// An integer program in CPLEX LP form. Its optimum is the fewest moves.
    Lp,
    /// The same program in MPS form.
    Mps,
    /// The clauses as pseudo-Boolean constraints. The optimum is the fewest moves.
    Opb,
    /// The clauses, with soft ones for MaxSAT. The optimum is the fewest moves.
    Wcnf,
    /// [`Self::Opb`], with the header of the 2024 competition, which adds `#equal=` and `intsize=`.
    Opb24,
}

/// A file format for the question of who wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GameFormat {
    /// Quantified clauses.
    Qdimacs,
    /// A quantified circuit of `and` and `or` gates, prenex and cleansed.
    Qcir,
}

/// A question with its file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportKind {
    /// The mover mates.
    Mate(MateFormat),
    /// The mover wins within this many turns.
    Win(u32, GameFormat),
}

impl ExportKind {
    /// The endings of a file in this format. The first is the usual one.
    pub fn endings(self) -> &'static [&'static str] {
        match self {
            Self::Mate(MateFormat::Cnf) => &["cnf", "dimacs"],
            Self::Mate(MateFormat::Lp) => &["lp"],
            Self::Mate(MateFormat::Mps) => &["mps"],
            Self::Mate(MateFormat::Opb) => &["opb", "pbo"],
            Self::Mate(MateFormat::Opb24) => &["opb", "pbo", "opb24"],
            Self::Mate(MateFormat::Wcnf) => &["wcnf"],
            Self::Win(_, GameFormat::Qdimacs) => &["qdimacs"],
            Self::Win(_, GameFormat::Qcir) => &["qcir"],
        }
    }

    /// The format's name, such as `cnf`.
    pub fn format_name(self) -> &'static str {
        if self == Self::Mate(MateFormat::Opb24) { "opb24" } else { self.endings()[0] }
    }

    pub(super) fn depth(self) -> Option<u32> {
        if let Self::Win(depth, _) = self { Some(depth) } else { None }
    }

    /// The question of mate, or of a win within this depth, in each of its formats. The default comes first.
    pub fn in_each_format(depth: Option<u32>) -> Vec<Self> {
        use MateFormat::{Cnf, Lp, Mps, Opb, Opb24, Wcnf};
        match depth {
            None => [Cnf, Lp, Mps, Opb, Opb24, Wcnf].map(Self::Mate).into(),
            Some(depth) => {
                [GameFormat::Qdimacs, GameFormat::Qcir].map(|format| Self::Win(depth, format)).into()
            }
        }
    }
}
