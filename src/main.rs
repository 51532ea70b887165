//! The `pushfight` command.

// Its code is inside the library, where a released path leads to it. Clippy compiles it here, outside the library, and
// so proves that it uses nothing but the public API.
#[cfg(clippy)]
mod cli;
#[cfg(not(clippy))]
use pushfight::cli;

fn main() -> std::process::ExitCode {
    cli::run()
}
