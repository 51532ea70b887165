//! Accepts connections, and keeps idle ones from using up the server.

use std::collections::VecDeque;
use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use super::guard::MOST_HEAD_BYTES;
use super::site::{PATIENCE, Site};
use crate::runtime::Budget;

/// How often the server checks whether it should stop.
const POLL: Duration = Duration::from_millis(100);

/// Beyond this many connections, a new one ends the oldest that is idle.
const MOST_CONNECTIONS: usize = 128;

/// When the process runs out of descriptors, it keeps this many free for its own files.
const SPARE_DESCRIPTORS: usize = 16;

/// How long a client may go on sending after its answer. Closing at once could destroy that answer on its way.
const LINGER: Duration = Duration::from_secs(1);

struct Connection {
    task: JoinHandle<()>,
    is_at_work: Arc<AtomicBool>,
}

pub(super) fn serve(listener: std::net::TcpListener, site: Site, budget: &Budget) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let site = Arc::new(site);
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let listener = TcpListener::from_std(listener)?;
        let mut open: VecDeque<Connection> = VecDeque::new();
        let mut most = MOST_CONNECTIONS;
        while !budget.is_interrupted() && budget.time_left() != Some(Duration::ZERO) {
            open.retain(|connection| !connection.task.is_finished());
            while let Some(idle) =
                open.iter().position(|connection| open.len() > most && !connection.is_at_work.load(Relaxed))
            {
                open.remove(idle).inspect(|connection| connection.task.abort());
            }
            match timeout(POLL, listener.accept()).await {
                Ok(Ok((stream, peer))) => {
                    let is_at_work = Arc::new(AtomicBool::new(false));
                    open.push_back(Connection {
                        task: tokio::spawn(converse(stream, peer, site.clone(), is_at_work.clone())),
                        is_at_work,
                    });
                    // The new connection gets to read its request, before a later one can find it idle.
                    tokio::task::yield_now().await;
                }
                Ok(Err(error)) if error.kind() == io::ErrorKind::ConnectionAborted => {}
                Ok(Err(_)) => {
                    most = most.min(open.len().saturating_sub(SPARE_DESCRIPTORS)).max(2);
                    sleep(POLL / 10).await;
                }
                Err(_) if open.is_empty() => most = MOST_CONNECTIONS,
                Err(_) => {}
            }
        }
        Ok(())
    })
}

async fn converse(mut stream: TcpStream, peer: SocketAddr, site: Arc<Site>, is_at_work: Arc<AtomicBool>) {
    let answer = service_fn(|request| async {
        let admitted = site.admit(request, peer).await;
        is_at_work.store(true, Relaxed);
        let response = site.respond(admitted).await;
        is_at_work.store(false, Relaxed);
        Ok::<_, std::convert::Infallible>(response)
    });
    let _ = stream.set_nodelay(true);
    let mut builder = http1::Builder::new();
    builder
        .timer(TokioTimer::new())
        .header_read_timeout(PATIENCE)
        .max_buf_size(MOST_HEAD_BYTES)
        .title_case_headers(true);
    // A client that has gone, or that breaks the protocol, needs no more than the library has told it.
    let _ = builder.serve_connection(TokioIo::new(&mut stream), answer).await;
    is_at_work.store(false, Relaxed);
    let _ = stream.shutdown().await;
    let _ = timeout(LINGER, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await;
}
