//! One connection: a request, its reply, and the end.

mod weight;

use std::cell::Cell;
use std::io::{self, IoSlice};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use neutral_engine::{Engine, RenderOptions};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::sync::{Semaphore, SemaphorePermit, watch};
use tokio::task::block_in_place;
use tokio::time::timeout;

use crate::host::ServerHost;
use crate::wire::{HEADER_BYTES, Header, Reply};
use crate::{Options, Scripts, peer, renderer};

/// A client that sends or takes a byte now and then gets this many idle times for all of it.
const IDLE_TIMES_IN_ALL: u32 = 6;
/// The bodies in memory may add up to this many of the largest request.
const LARGEST_REQUESTS_HELD: usize = 16;
/// Compiled, a template can take this many times its size. The requests that are being rendered may together take as
/// much as the largest would.
const EXPANSION: usize = 40;
/// A lower limit on size takes no memory away.
const LEAST_MEMORY: usize = EXPANSION * (16 << 20);
/// Requests up to this size are not weighed, and never queue behind large ones.
const ORDINARY_BYTES: usize = 64 << 10;
const CHUNK_BYTES: usize = 256 << 10;
/// How long a connection may take to end, or a silent one to start its request once the server is stopping.
const PARTING_TIME: Duration = Duration::from_secs(1);

/// What all connections share.
pub(crate) struct Shared {
    engine: Engine,
    /// The same as the engine's.
    host: ServerHost,
    pub(crate) options: Options,
    /// One for each request that may be weighed or rendered at once.
    turns: Semaphore,
    /// Both count kibibytes.
    held: Semaphore,
    rendered: Semaphore,
    pub(crate) is_stopping: watch::Sender<bool>,
}

fn kibibytes(bytes: usize) -> u32 {
    bytes.div_ceil(1 << 10) as u32
}

impl Options {
    fn memory_for_renders(&self) -> usize {
        self.max_request_bytes.saturating_mul(EXPANSION).max(LEAST_MEMORY)
    }
}

impl Shared {
    pub(crate) fn new(engine: Engine, host: ServerHost, options: Options, turns: usize) -> Shared {
        let largest = kibibytes(options.max_request_bytes) as usize;
        Shared {
            turns: Semaphore::new(turns),
            held: Semaphore::new(largest * LARGEST_REQUESTS_HELD),
            rendered: Semaphore::new(kibibytes(options.memory_for_renders()) as usize),
            is_stopping: watch::Sender::new(false),
            engine,
            host,
            options,
        }
    }

    fn time_in_all(&self) -> Duration {
        self.options.idle_time.saturating_mul(IDLE_TIMES_IN_ALL)
    }
}

fn timed_out(cause: String) -> Reply {
    Reply::failure("408", "Request Time-out", cause)
}

pub(crate) async fn serve(mut stream: TcpStream, shared: Arc<Shared>) {
    let received = timeout(shared.time_in_all(), receive(&mut stream, &shared)).await;
    let reply = match received
        .unwrap_or_else(|_| Err(timed_out(format!("the request took over {:?} to arrive", shared.time_in_all()))))
    {
        Ok(None) => return,
        Ok(Some((header, body, _held))) => answer(&stream, &shared, header, body).await,
        Err(refusal) => Err(refusal),
    };
    match reply {
        Ok(reply) => {
            send(&mut stream, &reply, &shared).await;
            drop_surplus(&stream);
        }
        Err(refusal) => refuse(stream, &refusal, &shared).await,
    }
}

/// `None` for a connection that ends without a byte, as a health check does.
async fn receive<'s>(
    stream: &mut TcpStream,
    shared: &'s Shared,
) -> Result<Option<(Header, Vec<u8>, Vec<SemaphorePermit<'s>>)>, Reply> {
    let idle_time = shared.options.idle_time;
    let mut header = Vec::with_capacity(HEADER_BYTES);
    let mut is_stopping = shared.is_stopping.subscribe();
    let given_up = async {
        drop(is_stopping.wait_for(|is_stopping| *is_stopping).await);
        tokio::time::sleep(PARTING_TIME).await;
    };
    let started = tokio::select! {
        started = read(stream, &mut header, HEADER_BYTES, idle_time) => started?,
        () = given_up => return Err(Reply::busy("the server is stopping".to_owned())),
    };
    if started == 0 {
        return Ok(None);
    }
    fill(stream, &mut header, HEADER_BYTES, idle_time).await?;
    let header = Header::parse(std::array::from_fn(|index| header[index]), shared.options.max_request_bytes)?;

    // Memory is taken as bytes arrive, not as the header promises them.
    let (mut body, mut held) = (Vec::new(), Vec::new());
    while body.len() < header.body_bytes {
        let (start, count) = (body.len(), (header.body_bytes - body.len()).min(CHUNK_BYTES));
        if start > 0 {
            let permit = shared.held.try_acquire_many(kibibytes(count));
            held.push(permit.map_err(|_| Reply::busy("too many large requests are under way".to_owned()))?);
        }
        body.reserve(count);
        fill(stream, &mut body, start + count, idle_time).await?;
    }
    Ok(Some((header, body, held)))
}

/// Adds what has arrived to `bytes`, until that has `length` of them. Returns how many it added.
async fn read(stream: &mut TcpStream, bytes: &mut Vec<u8>, length: usize, idle_time: Duration) -> Result<usize, Reply> {
    let mut rest = stream.take((length - bytes.len()) as u64);
    let count = timeout(idle_time, rest.read_buf(bytes)).await;
    Ok(count.map_err(|_| timed_out(format!("nothing arrived for {idle_time:?}")))?.unwrap_or_default())
}

async fn fill(stream: &mut TcpStream, bytes: &mut Vec<u8>, length: usize, idle_time: Duration) -> Result<(), Reply> {
    while bytes.len() < length {
        if read(stream, bytes, length, idle_time).await? == 0 {
            return Err(Reply::bad_request("the request was cut off".to_owned()));
        }
    }
    Ok(())
}

/// Reads what the client has sent beyond its request, since closing with input unread would reset the connection.
/// Returns whether reading works.
fn drop_surplus(stream: &TcpStream) -> bool {
    const MOST_READS: usize = 64;
    let mut surplus = [0; 1024];
    for _ in 0..MOST_READS {
        match stream.try_read(&mut surplus) {
            Ok(0) => break,
            Ok(_) => {}
            Err(cause) => return cause.kind() == io::ErrorKind::WouldBlock,
        }
    }
    true
}

/// The end of the client's input is no reset: it may have closed only its own half, and still wait for the reply.
fn is_reset(stream: &TcpStream) -> bool {
    // After the end of the input reads give nothing for ever, so a reset shows only as the socket's error.
    !drop_surplus(stream) || matches!(stream.take_error(), Ok(Some(_)))
}

async fn answer(stream: &TcpStream, shared: &Shared, header: Header, body: Vec<u8>) -> Result<Reply, Reply> {
    let _room = room_for(shared, &body).await?;
    in_turn(shared, || render(stream, shared, header, body)).await?
}

/// Does long work on this thread, and leaves the other sockets to another. Handing the work over instead would make
/// the client wait for two threads to wake. A panic fails this request only.
async fn in_turn<T>(shared: &Shared, work: impl FnOnce() -> T) -> Result<T, Reply> {
    let _turn = shared.turns.acquire().await;
    let done = block_in_place(|| catch_unwind(AssertUnwindSafe(work)));
    done.map_err(|_| Reply::internal_error("the server failed on this request".to_owned()))
}

fn render(stream: &TcpStream, shared: &Shared, header: Header, body: Vec<u8>) -> Result<Reply, Reply> {
    shared.host.begin_request();
    let allows_scripts = match shared.options.scripts {
        Scripts::Off => false,
        Scripts::ForThisUser => match (stream.peer_addr(), stream.local_addr()) {
            (Ok(client), Ok(server)) => peer::is_this_user(client, server),
            _ => false,
        },
        Scripts::ForAnyone => true,
    };
    // The socket tells of a reset only once.
    let was_reset = Cell::new(false);
    let is_cancelled = || {
        was_reset.set(was_reset.get() || is_reset(stream));
        was_reset.get()
    };
    let options = RenderOptions::new().with_scripts(allows_scripts).with_cancellation(&is_cancelled);
    renderer::answer(&shared.engine, &shared.options, header, body, options)
}

/// Waits until there is memory for rendering the body.
async fn room_for<'s>(shared: &'s Shared, body: &[u8]) -> Result<Option<SemaphorePermit<'s>>, Reply> {
    if body.len() <= ORDINARY_BYTES {
        return Ok(None);
    }
    if let Some(room) = room_for_the_worst(shared, body.len()) {
        return Ok(Some(room));
    }
    let weight = in_turn(shared, || weight::of_schema(body)).await?;
    make_room(shared, weight, body.len()).await
}

/// Weighing takes as long as parsing, so it is skipped while there is plenty of memory for whatever a body may hold.
fn room_for_the_worst(shared: &Shared, body_bytes: usize) -> Option<SemaphorePermit<'_>> {
    let worst = weight::at_most(body_bytes);
    let free = shared.rendered.available_permits().saturating_mul(1 << 10);
    if worst > free / 4 {
        return None;
    }
    shared.rendered.try_acquire_many(kibibytes(worst)).ok()
}

/// Waits until a large request can have the memory that it may need.
async fn make_room(shared: &Shared, weight: usize, body_bytes: usize) -> Result<Option<SemaphorePermit<'_>>, Reply> {
    let memory = shared.options.memory_for_renders();
    if weight > memory {
        let (weight, memory) = (weight >> 20, memory >> 20);
        let cause = format!("the schema would take {weight} MiB once it is parsed, and the limit is {memory} MiB");
        return Err(Reply::failure("413", "Payload Too Large", cause));
    }
    let needed = weight.max(body_bytes.saturating_mul(EXPANSION));
    Ok(shared.rendered.acquire_many(kibibytes(needed)).await.ok())
}

async fn send(stream: &mut TcpStream, reply: &Reply, shared: &Shared) {
    let head = reply.head();
    // In one write, because clients expect the whole header from their first read.
    let mut unsent = &mut [IoSlice::new(&head), IoSlice::new(reply.page.as_bytes())][..];
    let write = async {
        while !unsent.is_empty() {
            let written = timeout(shared.options.idle_time, stream.write_vectored(unsent)).await.ok()?;
            IoSlice::advance_slices(&mut unsent, written.ok().filter(|&count| count > 0)?);
        }
        stream.shutdown().await.ok()
    };
    // A client that has gone, or does not read, loses only its own reply.
    let _ = timeout(shared.time_in_all(), write).await;
}

pub(crate) async fn refuse(mut stream: TcpStream, refusal: &Reply, shared: &Shared) {
    (shared.options.log_refusal)(&refusal.status_param);
    send(&mut stream, refusal, shared).await;
    // Closing with input unread would reset the connection, and the client would never see the reply.
    let _ = timeout(PARTING_TIME, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await;
}
