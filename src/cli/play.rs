//! `pushfight play`.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use clap::Args;
use pushfight::Error;
use pushfight::format::Instance;
use pushfight::game::MoveLimit;
use pushfight::play::PlayServer;

use super::exit::Exit;
use super::options::{self, Limits, POSITION_HELP};
use super::table_choice::TableChoice;

/// The board and the pieces of the boxed game.
const OPENING: &str = ".OX.....oxX....Oox.....OX.";

/// Play in a browser, against the engine or another person
#[derive(Debug, Args)]
#[command(
    mut_arg("timeout", |timeout| timeout.help("Let the engine think this long about a turn [default: 3]")),
    after_help = "\
Examples:
  pushfight play
  pushfight play mini.pf --table mini.table

With no position it goes on with the latest game, or starts one on the standard board or on the table's. Ctrl-C stops it."
)]
pub(super) struct Play {
    #[arg(help = POSITION_HELP, allow_negative_numbers = true)]
    position: Option<PathBuf>,
    /// Take exact values from this table, from `pushfight table` [default: $PUSHFIGHT_TABLE, where it suits]
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Moves allowed in a turn: a number, or `unlimited` [default: the file's, or 2]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    moves: Option<MoveLimit>,
    /// Listen on this port of 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Keep the history of games in this folder [default: pushfight/games in the user's folder for data]
    #[arg(long, value_name = "DIR")]
    games: Option<PathBuf>,
    /// Only print the address, even on a terminal
    #[arg(long)]
    no_browser: bool,
    #[command(flatten)]
    limits: Limits,
}

impl Play {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let table = TableChoice::open(self.table.as_deref())?;
        let mut instance = match (&self.position, &table) {
            (Some(position), _) => options::saved_game(position)?,
            (None, TableChoice::Given(table)) => Instance::from(table.example()?).with_moves(table.moves()),
            (None, _) => OPENING.parse()?,
        };
        if let Some(moves) = self.moves.filter(|&moves| moves != instance.move_limit()) {
            instance = instance.with_moves(moves);
        }
        let is_boxed_game = self.position.is_none() && instance.position.standard_letters().is_some();
        let mut server = PlayServer::listen(instance, self.port.unwrap_or(0))?;
        if is_boxed_game {
            server = server.with_placing()?;
        }
        if self.position.is_none() && self.table.is_none() && self.moves.is_none() {
            server = server.resume_latest_game();
        }
        let server = self.games_folder()?.into_iter().fold(server, PlayServer::keep_games_in);
        let server = match table {
            TableChoice::Given(table) => server.table(table)?,
            TableChoice::FromEnvironment(table) => server.table_where_it_suits(table),
            TableChoice::None => server,
        };
        let budget = self.limits.start();
        let server = self.limits.timeout.into_iter().fold(server, PlayServer::thinking_time);
        super::print(|out| writeln!(out, "{}", server.address()))?;
        super::note("open that address in a browser on this machine; Ctrl-C stops the server");
        let _redirect = (!self.no_browser && std::io::stdout().is_terminal()).then(|| open(&server));
        server.run(&budget).map(|()| Exit::Answered)
    }

    /// A folder that was asked for must work. If the usual one does not, games last only as long as the server.
    fn games_folder(&self) -> Result<Option<PathBuf>, Error> {
        let usable = |folder: &PathBuf| {
            std::fs::create_dir_all(folder)
                .and_then(|()| tempfile::tempfile_in(folder))
                .map(|_| folder.clone())
        };
        if let Some(folder) = &self.games {
            let failed = |cause| Error::Usage(format!("cannot keep games in {}: {cause}", folder.display()));
            return usable(folder).map(Some).map_err(failed);
        }
        let usual = dirs::data_dir().and_then(|data| usable(&data.join("pushfight").join("games")).ok());
        if usual.is_none() {
            super::note(
                "there is no folder for data, so games are lost when the server stops; name one with --games",
            );
        }
        Ok(usual)
    }
}

/// Asks the desktop to open the page. Other users can see a program's arguments, so the address itself is not one. Where
/// there is no launch address, the browser gets a file that only this user can read. If all fails, the address has been
/// printed.
fn open(server: &PlayServer) -> Option<tempfile::NamedTempFile> {
    let has_display = ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some());
    let opener = match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ if has_display => "xdg-open",
        _ => return None,
    };
    let mut command = Command::new(opener);
    let mut redirect = None;
    if let Some(address) = server.launch_address() {
        command.arg(address);
    } else {
        let file =
            redirect.insert(tempfile::Builder::new().prefix("pushfight-").suffix(".html").tempfile().ok()?);
        std::fs::write(
            &file,
            format!(r#"<meta http-equiv="refresh" content="0; url={}">"#, server.address()),
        )
        .ok()?;
        command.arg(file.path());
    }
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    // Ctrl-C is for the server, and must not reach a browser that starts here.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    std::thread::Builder::new().spawn(move || command.status()).ok()?;
    redirect
}
