//! Listening, and stopping in good order.

use std::io;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use neutral_engine::{Engine, Limits};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::runtime::{Builder, Runtime};
use tokio::sync::{Notify, Semaphore};
use tokio::task::JoinSet;

use crate::confinement::Root;
use crate::connection::{self, Shared};
use crate::host::ServerHost;
use crate::wire::Reply;
use crate::{Address, Watcher};

/// Connections over the limit are told so, up to this many at once. Others are just closed.
const MOST_REFUSALS: usize = 128;
/// More than one, so that slow pages share the cores with quick ones instead of holding them up.
const RENDERS_PER_CORE: usize = 8;
/// Receiving and sending take a small part of a request's time. Spare threads for them only wake each other up.
const CORES_PER_SOCKET_THREAD: usize = 4;
const BACKLOG: u32 = 1024;
/// After the system has refused to accept, as it does when it is out of file descriptors.
const ACCEPT_PAUSE: Duration = Duration::from_millis(20);

/// For which clients `obj` runs scripts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scripts {
    Off,
    /// Those that this user runs on this machine, who gain nothing by it. Only Linux can tell; elsewhere there are none.
    ForThisUser,
    ForAnyone,
}

pub struct Options {
    pub root: Option<PathBuf>,
    pub scripts: Scripts,
    pub max_request_bytes: usize,
    pub max_connections: usize,
    pub idle_time: Duration,
    pub render_time: Duration,
    /// Gets each error in a template, unless the request's schema switches that off.
    pub log_error: fn(&neutral_engine::Error),
    /// Gets the reason for each request that is refused.
    pub log_refusal: fn(&str),
    pub watcher: Option<Watcher>,
}

pub struct Server {
    runtime: Runtime,
    listener: TcpListener,
    stop: Stop,
    shared: Arc<Shared>,
}

/// A server on threads of its own, which leaves signals to its owner.
pub struct Background {
    pub address: SocketAddr,
    stop: Arc<Notify>,
    thread: JoinHandle<()>,
}

impl Background {
    pub fn start(address: &Address, options: Options) -> Result<Background, String> {
        let stop = Arc::new(Notify::new());
        let server = Server::bind_until(address, options, || Ok(Stop::Owner(stop.clone())))?;
        let failed = |cause: io::Error| format!("cannot start the server: {cause}");
        let address = server.address().map_err(failed)?;
        let thread = std::thread::Builder::new().spawn(|| server.run()).map_err(failed)?;
        Ok(Background { address, stop, thread })
    }

    /// Waits for the requests that have begun.
    pub fn stop(self) {
        self.stop.notify_one();
        // A panic there has been printed, and has ended the server too.
        let _ = self.thread.join();
    }
}

enum Stop {
    Signals(Signals),
    Owner(Arc<Notify>),
}

impl Stop {
    async fn asked(&mut self) {
        match self {
            Stop::Signals(signals) => signals.asked().await,
            Stop::Owner(owner) => owner.notified().await,
        }
    }
}

/// SIGTERM or Ctrl-C. It is set up before the address is known to anyone, so that no signal comes too early.
struct Signals {
    #[cfg(unix)]
    signals: [tokio::signal::unix::Signal; 2],
}

impl Signals {
    #[cfg(unix)]
    fn new() -> io::Result<Signals> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Signals { signals: [signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?] })
    }

    #[cfg(unix)]
    async fn asked(&mut self) {
        let [terminate, interrupt] = &mut self.signals;
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    }

    #[cfg(not(unix))]
    fn new() -> io::Result<Signals> {
        Ok(Signals {})
    }

    #[cfg(not(unix))]
    async fn asked(&mut self) {
        drop(tokio::signal::ctrl_c().await);
    }
}

fn listen(address: &Address) -> io::Result<TcpListener> {
    let bind = |address: SocketAddr| {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        // On Windows this would let another program take the port over.
        socket.set_reuseaddr(cfg!(unix))?;
        socket.bind(address).and_then(|()| socket.listen(BACKLOG))
    };
    let host = address.host.trim_start_matches('[').trim_end_matches(']');
    let mut addresses: Vec<SocketAddr> = std::net::ToSocketAddrs::to_socket_addrs(&(host, address.port))?.collect();
    addresses.sort_by_key(SocketAddr::is_ipv6);
    let mut bound = Err(io::ErrorKind::AddrNotAvailable.into());
    for address in addresses {
        bound = bound.or_else(|_: io::Error| bind(address));
    }
    bound
}

impl Server {
    /// A server that SIGTERM or Ctrl-C stops.
    pub fn bind(address: &Address, options: Options) -> Result<Server, String> {
        Server::bind_until(address, options, || Ok(Stop::Signals(Signals::new()?)))
    }

    fn bind_until(
        address: &Address,
        options: Options,
        stop: impl FnOnce() -> io::Result<Stop>,
    ) -> Result<Server, String> {
        let open_root = |path: &Path| {
            Root::new(path).map_err(|cause| format!("cannot use {} as the root: {cause}", path.display()))
        };
        let host = ServerHost::new(options.root.as_deref().map(open_root).transpose()?);
        let mut limits = Limits::default();
        (limits.time, limits.script_time) = (Some(options.render_time), options.render_time);
        let engine = Engine::with_host(host.clone()).with_limits(limits);
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let renders = cores * RENDERS_PER_CORE;
        let shared = Arc::new(Shared::new(engine, host, options, renders));
        let failed = |cause: io::Error| format!("cannot listen on {}:{}: {cause}", address.host, address.port);
        let runtime = Builder::new_multi_thread()
            .enable_all()
            .worker_threads(cores.div_ceil(CORES_PER_SOCKET_THREAD))
            // With fewer, no thread might be left to take over the sockets from one that renders.
            .max_blocking_threads(renders)
            .build()
            .map_err(failed)?;
        let (stop, listener) = runtime.block_on(async { Ok((stop()?, listen(address)?)) }).map_err(failed)?;
        Ok(Server { runtime, listener, stop, shared })
    }

    pub fn address(&self) -> io::Result<SocketAddr> {
        self.listener.local_addr()
    }

    /// Serves until it is asked to stop, and then finishes the requests that have begun. A second signal ends it at once.
    pub fn run(self) {
        let Server { runtime, listener, mut stop, shared } = self;
        let (admitted, refused) =
            (Arc::new(Semaphore::new(shared.options.max_connections)), Arc::new(Semaphore::new(MOST_REFUSALS)));
        let for_connections = shared.clone();
        let start = move |tasks: &mut JoinSet<()>, stream: TcpStream| {
            let shared = for_connections.clone();
            let _ = stream.set_nodelay(true);
            if let Ok(place) = admitted.clone().try_acquire_owned() {
                tasks.spawn(async move { (connection::serve(stream, shared).await, drop(place)).0 });
            } else if let Ok(place) = refused.clone().try_acquire_owned() {
                let refusal = Reply::busy(format!("more than {} connections are open", shared.options.max_connections));
                tasks.spawn(async move { (connection::refuse(stream, &refusal, &shared).await, drop(place)).0 });
            }
        };
        // On a worker, since handing each connection over from this thread would take two more switches.
        let serving = runtime.spawn(async move {
            let mut tasks = JoinSet::new();
            loop {
                tokio::select! {
                    accepted = listener.accept() => match accepted {
                        Ok((stream, _)) => start(&mut tasks, stream),
                        Err(_) => tokio::time::sleep(ACCEPT_PAUSE).await,
                    },
                    Some(_) = tasks.join_next() => {}
                    () = stop.asked() => break,
                }
            }
            // Those that the system has accepted already may have sent their requests.
            if let Ok(listener) = listener.into_std() {
                let waiting = std::iter::from_fn(|| listener.accept().ok()).take(BACKLOG as usize);
                let streams = waiting
                    .flat_map(|(stream, _)| stream.set_nonblocking(true).and_then(|()| TcpStream::from_std(stream)));
                streams.for_each(|stream| start(&mut tasks, stream));
            }
            shared.is_stopping.send_replace(true);
            tokio::select! {
                () = async { while tasks.join_next().await.is_some() {} } => {}
                () = stop.asked() => {}
            }
        });
        let outcome = runtime.block_on(serving);
        runtime.shutdown_background();
        if let Err(failure) = outcome {
            std::panic::resume_unwind(failure.into_panic());
        }
    }
}
