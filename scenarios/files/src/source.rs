//! A file's bytes, which can be read more than once and by several threads.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Deref;
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::error::{is_standard_input, refusal, unreadable};

pub enum Source {
    File {
        file: File,
        size: u64,
    },
    /// What came through a pipe, or was converted.
    Memory(Vec<u8>),
}

impl Source {
    /// What is no file is held, if it has no more bytes than `room`.
    pub fn open(path: &Path, room: u64) -> Result<Self, String> {
        const PIPE: &str = "a pipe cannot be read in chunks";
        if is_standard_input(path) {
            return Self::gather(io::stdin().lock(), room, PIPE);
        }
        let file = File::open(path).map_err(unreadable)?;
        match file.metadata() {
            Ok(metadata) if metadata.is_file() => Ok(Self::File {
                size: metadata.len(),
                file,
            }),
            _ => Self::gather(file, room, PIPE),
        }
    }

    fn gather(stream: impl Read, room: u64, cause: &str) -> Result<Self, String> {
        match start_of(stream, room.saturating_add(1))? {
            bytes if bytes.len() as u64 > room => Err(refusal(room, cause)),
            bytes => Ok(Self::Memory(bytes)),
        }
    }

    pub fn size(&self) -> u64 {
        match self {
            Self::File { size, .. } => *size,
            Self::Memory(bytes) => bytes.len() as u64,
        }
    }

    /// The bytes from `offset` on.
    pub fn at(&self, offset: u64) -> SourceReader<&Self> {
        SourceReader {
            source: self,
            offset,
        }
    }
}

pub struct SourceReader<S> {
    pub source: S,
    pub offset: u64,
}

impl<S: Deref<Target = Source>> Read for SourceReader<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match &*self.source {
            #[cfg(unix)]
            Source::File { file, .. } => {
                std::os::unix::fs::FileExt::read_at(file, buffer, self.offset)
            }
            #[cfg(windows)]
            Source::File { file, .. } => {
                std::os::windows::fs::FileExt::seek_read(file, buffer, self.offset)
            }
            Source::Memory(bytes) => {
                let mut rest = bytes.get(self.offset as usize..).unwrap_or_default();
                rest.read(buffer)
            }
        }?;
        self.offset += count as u64;
        Ok(count)
    }
}

/// A source's content, which gzip may have packed.
pub struct Stream {
    source: Source,
    is_packed: bool,
}

impl Stream {
    pub fn new(source: Source) -> Result<Self, String> {
        let is_packed = start_of(source.at(0), 2)? == [0x1f, 0x8b];
        Ok(Self { source, is_packed })
    }

    pub fn of_text(text: String) -> Self {
        Self {
            source: Source::Memory(text.into_bytes()),
            is_packed: false,
        }
    }

    pub fn open(&self) -> Box<dyn Read + Send + '_> {
        if self.is_packed {
            Box::new(Unpacked(MultiGzDecoder::new(self.source.at(0))))
        } else {
            Box::new(self.source.at(0))
        }
    }

    /// The first `count` bytes, or all if there are fewer.
    pub fn start(&self, count: u64) -> Result<Vec<u8>, String> {
        start_of(self.open(), count)
    }

    /// The content's size, unless it is packed.
    pub fn size(&self) -> Option<u64> {
        (!self.is_packed).then(|| self.source.size())
    }

    /// The content's size; a generous guess if it is packed.
    pub fn likely_size(&self) -> u64 {
        self.source.size() * if self.is_packed { 8 } else { 1 }
    }

    /// For formats that are not read from start to end.
    pub fn into_source(self, room: u64) -> Result<Source, String> {
        if self.is_packed {
            Source::gather(self.open(), room, "gzip cannot be read in chunks")
        } else {
            Ok(self.source)
        }
    }
}

/// Says whose error it is: flate2's own are as bare as "unexpected end of file".
struct Unpacked<R>(R);

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            io::Error::other(format!("the gzip stream is truncated or damaged ({error})"))
        })
    }
}

fn start_of(stream: impl Read, count: u64) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    stream
        .take(count)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    Ok(bytes)
}
