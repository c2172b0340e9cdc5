//! Ending with the editor. If that crashes, another of its children may keep our input open for ever.

use waitpid_any::WaitHandle;

/// A process that cannot be seen from the start is not waited for: the server may be in a container.
pub(crate) fn exit_with(process_id: u32) {
    let Some(mut editor) = i32::try_from(process_id).ok().and_then(|id| WaitHandle::open(id).ok()) else {
        tracing::info!("the editor's process, {process_id}, cannot be seen, so the server will not end with it");
        return;
    };
    std::thread::spawn(move || {
        loop {
            match editor.wait() {
                Ok(()) => std::process::exit(1),
                Err(cause) if cause.kind() == std::io::ErrorKind::Interrupted => {}
                Err(cause) => {
                    tracing::warn!("cannot wait for the editor's process, so the server will not end with it: {cause}");
                    return;
                }
            }
        }
    });
}
