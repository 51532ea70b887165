//! The native module of the Python package. It turns Python's values into the library's and back, and holds no rule or
//! algorithm. The comments on exported items are their docstrings, and `pushfight/_native.pyi` has their types.

mod analysis;
mod arguments;
mod clauses;
mod errors;
mod gadget;
mod picture;
mod position;
mod questions;
mod reductions;
mod results;
mod table;
mod turn;
mod verify;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        analysis::{analyse, review},
        clauses::{Encoding, decode, encode},
        gadget::{Gadget, find_gadget},
        picture::{Picture, draw},
        position::Position,
        questions::{check, mate, solve},
        reductions::{reduce_q3sat, reduce_steiner},
        table::{Table, replies, setups},
        turn::Turn,
        verify::verify_reduction,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
