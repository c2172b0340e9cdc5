//! Standard input and output. Tokio's own hand each read and write to another thread, which a keystroke would wait for.

use tokio::io::{AsyncRead, AsyncWrite};

pub(super) type Input = Box<dyn AsyncRead + Unpin>;
pub(super) type Output = Box<dyn AsyncWrite + Unpin>;

pub(super) fn open() -> (Input, Output) {
    #[cfg(unix)]
    let (input, output) = (polled::input(), polled::output());
    #[cfg(not(unix))]
    let (input, output): (Option<Input>, Option<Output>) = (None, None);
    (input.unwrap_or_else(|| Box::new(tokio::io::stdin())), output.unwrap_or_else(|| Box::new(tokio::io::stdout())))
}

/// Editors connect a server with pipes or with sockets, and the runtime can wait on both itself.
#[cfg(unix)]
mod polled {
    use std::fs::File;
    use std::os::fd::{AsFd, OwnedFd};
    use std::os::unix::fs::FileTypeExt;

    use tokio::net::UnixStream;
    use tokio::net::unix::pipe;

    use super::{Input, Output};

    fn copy(stream: impl AsFd) -> Option<File> {
        stream.as_fd().try_clone_to_owned().ok().map(File::from)
    }

    fn socket(file: File) -> Option<UnixStream> {
        file.metadata().ok().filter(|metadata| metadata.file_type().is_socket())?;
        let socket = std::os::unix::net::UnixStream::from(OwnedFd::from(file));
        socket.set_nonblocking(true).and_then(|()| UnixStream::from_std(socket)).ok()
    }

    pub(super) fn input() -> Option<Input> {
        let pipe = pipe::Receiver::from_file(copy(std::io::stdin())?).ok().map(|pipe| Box::new(pipe) as Input);
        pipe.or_else(|| Some(Box::new(socket(copy(std::io::stdin())?)?)))
    }

    pub(super) fn output() -> Option<Output> {
        let pipe = pipe::Sender::from_file(copy(std::io::stdout())?).ok().map(|pipe| Box::new(pipe) as Output);
        pipe.or_else(|| Some(Box::new(socket(copy(std::io::stdout())?)?)))
    }
}
