//! Cuts a stream into blocks of whole lines, so that no more than a few are in memory.

use std::io::{ErrorKind, Read};

use crate::error::unreadable;
use crate::source::Stream;

/// The usual size of a block, which stays in cache between being read and being parsed.
pub const BLOCK: usize = 1 << 19;

/// The last block is at least this long, and so holds a file's closing lines together.
const HELD_BACK: usize = 1 << 14;

pub struct Block {
    pub bytes: Vec<u8>,
    pub is_last: bool,
}

pub struct Blocks<'a> {
    reader: Box<dyn Read + Send + 'a>,
    /// What was read beyond the latest block; `None` after the last.
    rest: Option<Vec<u8>>,
    size: usize,
}

impl<'a> Blocks<'a> {
    /// The first block has about `first_size` bytes, or more if its first line is longer.
    pub fn new(stream: &'a Stream, first_size: usize) -> Self {
        Self {
            reader: stream.open(),
            rest: Some(Vec::new()),
            size: first_size,
        }
    }

    fn cut(&mut self, mut bytes: Vec<u8>) -> Result<Block, String> {
        let mut size = std::mem::replace(&mut self.size, BLOCK);
        loop {
            size = size.max(bytes.len());
            if !self.fill(&mut bytes, size.saturating_add(HELD_BACK))? {
                return Ok(Block {
                    bytes,
                    is_last: true,
                });
            }
            if let Some(end) = memchr::memrchr2(b'\n', b'\r', &bytes[..size]) {
                let end = end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"));
                self.rest = Some(bytes.split_off(end));
                return Ok(Block {
                    bytes,
                    is_last: false,
                });
            }
            size *= 2;
        }
    }

    /// Whether the stream lasted until `bytes` had `count`.
    fn fill(&mut self, bytes: &mut Vec<u8>, count: usize) -> Result<bool, String> {
        let mut filled = bytes.len();
        while filled < count {
            if filled == bytes.len() {
                // A small file must not pay for clearing a whole block.
                let more = if filled == 0 {
                    HELD_BACK
                } else {
                    BLOCK + HELD_BACK
                };
                let more = more.min(count - filled);
                bytes
                    .try_reserve(more)
                    .map_err(|_| "a line does not fit in memory")?;
                bytes.resize(filled + more, 0);
            }
            match self.reader.read(&mut bytes[filled..]) {
                Ok(0) => break,
                Ok(more) => filled += more,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(unreadable(error)),
            }
        }
        bytes.truncate(filled);
        Ok(filled == count)
    }
}

impl Iterator for Blocks<'_> {
    type Item = Result<Block, String>;

    fn next(&mut self) -> Option<Self::Item> {
        let rest = self.rest.take()?;
        Some(self.cut(rest))
    }
}
