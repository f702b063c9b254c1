//! A queue of bytes: in memory while they are few, and in a nameless temporary file while they are many.

use super::mapping::Mapping;
use super::source::Bytes;
use crate::base::temporary;
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

pub struct ByteQueue {
    /// The most bytes in memory.
    room: usize,
    memory: VecDeque<u8>,
    /// If there is a file, it has all the waiting bytes.
    disk: Option<QueueFile>,
    pub most_on_disk: u64,
}

struct QueueFile {
    file: File,
    start: u64,
    end: u64,
}

impl ByteQueue {
    pub fn new(room: usize) -> ByteQueue {
        ByteQueue { room, memory: VecDeque::new(), disk: None, most_on_disk: 0 }
    }

    /// Whether so many more bytes would fit into memory.
    pub fn has_room(&self, count: usize) -> bool {
        self.len() + count as u64 <= self.room as u64
    }

    /// Leaves the queue empty.
    pub fn take_all(&mut self) -> io::Result<Bytes<'static>> {
        match self.disk.take() {
            Some(QueueFile { file, start, .. }) => Mapping::from(&file, start).map(Bytes::Mapped),
            None => Ok(Bytes::Memory(Vec::from(std::mem::take(&mut self.memory)).into())),
        }
    }

    pub fn len(&self) -> u64 {
        self.disk.as_ref().map_or(self.memory.len() as u64, |disk| disk.end - disk.start)
    }

    pub fn push(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.disk.is_none() && !self.has_room(bytes.len()) {
            let mut file = temporary::file()?;
            let end = io::copy(&mut std::mem::take(&mut self.memory), &mut file)?;
            self.disk = Some(QueueFile { file, start: 0, end });
        }
        let Some(disk) = &mut self.disk else { return self.memory.write_all(bytes) };
        disk.file.seek(SeekFrom::Start(disk.end))?;
        disk.file.write_all(bytes)?;
        disk.end += bytes.len() as u64;
        self.most_on_disk = self.most_on_disk.max(disk.end - disk.start);
        Ok(())
    }

    pub fn peek(&mut self, most: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; self.len().min(most as u64) as usize];
        match &mut self.disk {
            Some(disk) => {
                disk.file.seek(SeekFrom::Start(disk.start))?;
                disk.file.read_exact(&mut bytes)?;
            }
            None => {
                let (front, back) = self.memory.as_slices();
                front.chain(back).read_exact(&mut bytes)?;
            }
        }
        Ok(bytes)
    }

    /// The file goes once the queue is short again.
    pub fn consume(&mut self, count: usize) -> io::Result<()> {
        debug_assert!(count as u64 <= self.len());
        let Some(disk) = &mut self.disk else {
            self.memory.drain(..count);
            return Ok(());
        };
        disk.start += count as u64;
        if self.len() <= self.room as u64 / 2 {
            self.memory = self.peek(self.room)?.into();
            self.disk = None;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_keep_their_order_to_the_disk_and_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut queue, mut model, mut returns) = (ByteQueue::new(100), Vec::new(), 0);
        for _ in 0..2000 {
            let bytes: Vec<u8> = (0..random.usize(..60)).map(|_| random.u8(..)).collect();
            queue.push(&bytes).unwrap();
            model.extend(bytes);
            let (count, was_on_disk) = (random.usize(..70).min(model.len()), queue.disk.is_some());
            assert_eq!(queue.peek(count).unwrap(), model.drain(..count).as_slice());
            queue.consume(count).unwrap();
            assert_eq!(queue.len(), model.len() as u64);
            assert!(queue.memory.len() <= 100);
            returns += usize::from(was_on_disk && queue.disk.is_none());
        }
        assert!(returns > 10);
    }
}
