//! The command line, used as a person or a script would use it. One binary, as each costs link time.

#![cfg(unix)]

mod basis;
mod batch;
#[path = "../boards/mod.rs"]
mod boards;
mod budgets;
mod certificates;
mod exports;
mod files;
mod gadgets;
mod generate;
mod instances;
mod library;
mod manual;
mod mock_solvers;
mod output;
mod outside_solvers;
mod own_reductions;
mod play;
mod printed_turns;
mod proofs;
mod published;
mod reductions;
mod regression;
mod reported;
mod rules;
mod safety;
mod scratch;
mod stopping;
mod suite;
mod tables;
mod transcripts;
mod typed;
mod verify;
