//! The server as a user of the library sets it up.

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::time::Duration;

use super::adviser::Adviser;
use super::api::Api;
use super::connections;
use super::guard::Guard;
use super::history::History;
use super::placer::Placer;
use super::record::Record;
use super::site::Site;
use crate::direct::tablebase::Table;
use crate::format::Instance;
use crate::runtime::{Budget, Error};

const THINKING_TIME: Duration = Duration::from_secs(3);

/// The server of the page. It listens on loopback alone, and serves no file but its own games.
pub struct PlayServer {
    listener: TcpListener,
    guard: Guard,
    first: Record,
    table: Option<Table>,
    thinking_time: Duration,
    games: Option<PathBuf>,
    resumes: bool,
}

impl PlayServer {
    /// Listens on this port, or on any free one for 0. The page opens on this position, and the game saved in it.
    pub fn listen(first: Instance, port: u16) -> Result<Self, Error> {
        let first = Record::read(first)?;
        let failed = |source| Error::Io { action: format!("listen on port {port}"), source };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failed)?;
        let guard = Guard::new(listener.local_addr().map_err(failed)?.port())?;
        Ok(Self {
            listener,
            guard,
            first,
            table: None,
            thinking_time: THINKING_TIME,
            games: None,
            resumes: false,
        })
    }

    /// Starts as the boxed game does: White and then Black place the first position's pieces in their
    /// [areas](Instance::setup_area).
    pub fn with_placing(self) -> Result<Self, Error> {
        Ok(Self { first: Record::placing(self.first.start.clone())?, ..self })
    }

    /// Keeps every game in this folder, which is made if need be. Otherwise games last only as long as the server.
    pub fn keep_games_in(self, folder: impl Into<PathBuf>) -> Self {
        Self { games: Some(folder.into()), ..self }
    }

    /// Opens the page on the latest game in that folder, if there is one.
    pub fn resume_latest_game(self) -> Self {
        Self { resumes: true, ..self }
    }

    /// Takes exact values from this table, which must cover the first position. It is not used for other games.
    pub fn table(self, table: Table) -> Result<Self, Error> {
        table.covers(&self.first.start.position, self.first.start.move_limit())?;
        Ok(self.table_where_it_suits(table))
    }

    /// Takes exact values from this table in any game that it covers.
    pub fn table_where_it_suits(self, table: Table) -> Self {
        Self { table: Some(table), ..self }
    }

    /// Lets the engine think this long about a turn, in place of 3 s. Values and reviews get ten times as long.
    pub fn thinking_time(self, thinking_time: Duration) -> Self {
        Self { thinking_time, ..self }
    }

    /// The address of the page. It holds the token, without which nothing is served.
    pub fn address(&self) -> String {
        self.guard.address()
    }

    /// An address that is safe to give to a browser as an argument, which other users can see. It leads to the page once,
    /// and only for a program of this user's. It is `None` where the system does not tell who has connected.
    pub fn launch_address(&self) -> Option<String> {
        self.guard.launch_address()
    }

    /// Serves until the budget is interrupted or its time is up. Its threads and memory are the engine's.
    pub fn run(self, budget: &Budget) -> Result<(), Error> {
        let Self { listener, guard, first, table, thinking_time, games, resumes } = self;
        let engine = budget.child();
        let history = History::open(games, resumes)?;
        let placer = Placer::new(history.folder().into(), engine.clone());
        let api = Api { first, history, adviser: Adviser::new(table, placer, thinking_time, engine.clone()) };
        let outcome = connections::serve(listener, Site::new(guard, api, engine.clone())?, budget);
        engine.interrupt();
        outcome.map_err(|source| Error::Io { action: "serve the page".into(), source })
    }
}
