//! A stream between two threads, whose reader can be cancelled while it waits.

use crate::base::cancel::Cancel;
use crate::read::decode::Stream;
use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

const BLOCK: usize = 1 << 18;
/// How long a block is waited for, between two looks at the `Cancel`.
const PAUSE: Duration = Duration::from_millis(10);

/// Reads the blocks that another thread sends, and gives up waiting once the call is cancelled.
pub struct Relay {
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: Cursor<Vec<u8>>,
    cancel: Cancel,
}

impl Relay {
    pub fn new(blocks: Receiver<io::Result<Vec<u8>>>, cancel: &Cancel) -> Relay {
        Relay { blocks, block: Cursor::default(), cancel: cancel.clone() }
    }

    /// Opens and reads a stream on a new thread.
    pub fn start(
        open: impl FnOnce() -> io::Result<Stream> + Send + 'static,
        cancel: &Cancel,
    ) -> io::Result<Stream> {
        let (sender, blocks) = sync_channel(2);
        std::thread::Builder::new().spawn(move || {
            let copy = || {
                let (mut stream, mut block) = (open()?, vec![0; BLOCK]);
                loop {
                    match stream.read(&mut block) {
                        Ok(0) => return Ok(()),
                        Ok(count) if sender.send(Ok(block[..count].to_vec())).is_ok() => {}
                        Ok(_) => return Ok(()),
                        Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                        Err(error) => return Err(error),
                    }
                }
            };
            // A reader's panic must not pass for the end of its stream.
            let copied = std::panic::catch_unwind(std::panic::AssertUnwindSafe(copy));
            if let Err(error) =
                copied.unwrap_or_else(|_| Err(io::Error::other("the reader panicked")))
            {
                drop(sender.send(Err(error)));
            }
        })?;
        Ok(Box::new(Relay::new(blocks, cancel)))
    }
}

impl Read for Relay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.block.position() == self.block.get_ref().len() as u64 {
            self.cancel.check_io()?;
            match self.blocks.recv_timeout(PAUSE) {
                Ok(block) => self.block = Cursor::new(block?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
            }
        }
        self.block.read(buffer)
    }
}
