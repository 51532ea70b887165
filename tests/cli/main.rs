//! The command line, used as a person or a script would use it. One binary, as each costs link time.

#![cfg(unix)]

mod batch;
#[path = "../boards/mod.rs"]
mod boards;
mod desk;
mod exports;
mod files;
mod instances;
mod manual;
mod mock_solvers;
mod output;
mod outside_solvers;
mod published;
mod regression;
mod rules;
mod stopping;
mod transcripts;
