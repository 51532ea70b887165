//! The `pushfight` command.

fn main() -> std::process::ExitCode {
    pushfight::cli::run()
}
