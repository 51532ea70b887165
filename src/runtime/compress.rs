//! Reads and writes compressed files.
//!
//! A file that is read is recognised by its first bytes, whatever its name. A file that is written is compressed as the
//! ending of its name asks. zstd can be read but not written.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use bzip2::write::BzEncoder;
use flate2::write::GzEncoder;
use lzma_rust2::{XzOptions, XzReader, XzWriter};

use crate::runtime::Error;
use crate::runtime::members::{Member, Members};
use crate::runtime::pipe::Pipe;

const BUFFER_BYTES: usize = 1 << 16;

/// Enough of a file's start to hold any of the signatures.
const SIGNATURE_BYTES: u64 = 10;

/// An xz header names the memory that unpacking takes. `xz -9` needs 65 MiB.
const XZ_MEMORY_KIB: u32 = 1 << 20;

/// Higher settings take several times as long on large files, for little gain.
const GZIP_LEVEL: u32 = 3;
const XZ_PRESET: u32 = 2;

/// The signatures of binary files that are given by mistake.
const UNREADABLE: [(&[u8], &str); 5] = [
    (b"\x04\x22\x4d\x18", "it is compressed with lz4; use gzip, xz, bzip2 or zstd"),
    (b"PK\x03\x04", "it is a zip archive or a workbook; extract the file, or save it as text"),
    (b"7z\xbc\xaf\x27\x1c", "it is a 7z archive; extract the file"),
    (b"\x89PNG", "it is a PNG picture, not text"),
    (b"%PDF-", "it is a PDF document, not text"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Xz,
    Bzip2,
    Zstd,
}

impl Compression {
    /// The compression that a file's name asks for.
    pub(crate) fn of_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gz" => Some(Self::Gzip),
            "xz" => Some(Self::Xz),
            "bz2" => Some(Self::Bzip2),
            _ => None,
        }
    }

    fn of_content(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second signature is that of a frame which holds no data.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            // Text may start with `BZh`, so the mark of the first block, or of the end, must follow.
            [b'B', b'Z', b'h', b'1'..=b'9', mark @ ..] if mark == b"1AY&SY" || mark == b"\x17rE8P\x90" => {
                Some(Self::Bzip2)
            }
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
            Self::Zstd => "zstd",
        }
    }
}

/// Whether a file has the signature of a picture, an archive or another format that is not read.
pub(crate) fn is_other_format(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(SIGNATURE_BYTES).read_to_end(&mut start));
    read.is_ok() && UNREADABLE.iter().any(|(signature, _)| start.starts_with(signature))
}

/// What messages call the input at this path, which may be `-`.
pub fn input_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// Opens a file, or standard input for `-`, as [`unpack`] does.
pub(crate) fn open(path: &Path, most_bytes: u64) -> Result<Box<dyn BufRead + Send>, Error> {
    if path == Path::new("-") {
        return unpack(Pipe::new(io::stdin()), most_bytes)
            .map_err(Error::io("read", input_name(path).as_ref()));
    }
    Pipe::open(path, |path| File::open(path))
        .and_then(|file| unpack(file, most_bytes))
        .map_err(Error::io("read", path))
}

/// The bytes of a stream, unpacked if it is compressed. A read past `most_bytes` unpacked bytes fails with
/// [`io::ErrorKind::FileTooLarge`], and one of damaged data with [`io::ErrorKind::InvalidData`].
pub(crate) fn unpack<'a>(
    mut packed: impl Read + Send + 'a,
    most_bytes: u64,
) -> io::Result<Box<dyn BufRead + Send + 'a>> {
    let mut start = Vec::new();
    packed.by_ref().take(SIGNATURE_BYTES).read_to_end(&mut start)?;
    if let Some((_, cause)) = UNREADABLE.iter().find(|(signature, _)| start.starts_with(signature)) {
        return Err(io::Error::new(io::ErrorKind::InvalidData, *cause));
    }
    let compression = Compression::of_content(&start);
    let whole: Box<dyn Read + Send> = Box::new(io::Cursor::new(start).chain(packed));
    let bytes: Box<dyn Read + Send> = match compression {
        None => whole,
        Some(Compression::Gzip) => Box::new(Members::new(BufReader::new(whole), Member::gzip)),
        Some(Compression::Xz) => {
            Box::new(XzReader::new_mem_limit(BufReader::new(whole), true, XZ_MEMORY_KIB))
        }
        Some(Compression::Bzip2) => Box::new(Members::new(BufReader::new(whole), Member::bzip2)),
        Some(Compression::Zstd) => Box::new(Members::new(BufReader::new(whole), Member::zstd)),
    };
    Ok(Box::new(BufReader::with_capacity(BUFFER_BYTES, Unpacked { bytes, compression, read: 0, most_bytes })))
}

/// A reader of unpacked bytes that enforces the limit on their number, and words a decoder's errors for the user.
struct Unpacked<'a> {
    bytes: Box<dyn Read + Send + 'a>,
    compression: Option<Compression>,
    read: u64,
    most_bytes: u64,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer).map_err(|error| match self.compression {
            Some(compression)
                if error.raw_os_error().is_none() && error.kind() != io::ErrorKind::FileTooLarge =>
            {
                io::Error::new(
                    io::ErrorKind::InvalidData,
                    format!("its {} data is damaged or cut short ({error})", compression.name()),
                )
            }
            _ => error,
        })?;
        self.read += count as u64;
        if self.read > self.most_bytes {
            let unpacked = if self.compression.is_some() { " when unpacked" } else { "" };
            let cause = format!("above the limit of {} bytes{unpacked}", self.most_bytes);
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, cause));
        }
        Ok(count)
    }
}

/// A file that compresses what is written to it. The same bytes always give the same file.
pub(super) enum Packer {
    Plain(Pipe<File>),
    Gzip(Box<GzEncoder<Pipe<File>>>),
    Xz(Box<XzWriter<Pipe<File>>>),
    Bzip2(BzEncoder<Pipe<File>>),
}

impl Packer {
    pub(super) fn new(file: Pipe<File>, compression: Option<Compression>) -> io::Result<Self> {
        Ok(match compression {
            None => Self::Plain(file),
            Some(Compression::Gzip) => {
                Self::Gzip(Box::new(GzEncoder::new(file, flate2::Compression::new(GZIP_LEVEL))))
            }
            Some(Compression::Xz) => {
                Self::Xz(Box::new(XzWriter::new(file, XzOptions::with_preset(XZ_PRESET))?))
            }
            Some(Compression::Bzip2) => Self::Bzip2(BzEncoder::new(file, Default::default())),
            Some(Compression::Zstd) => return Err(io::ErrorKind::Unsupported.into()),
        })
    }

    /// Writes the end of the compressed stream, and gives the file back.
    pub(super) fn finish(self) -> io::Result<File> {
        let file = match self {
            Self::Plain(file) => file,
            Self::Gzip(encoder) => encoder.finish()?,
            Self::Xz(encoder) => encoder.finish()?,
            Self::Bzip2(encoder) => encoder.finish()?,
        };
        Ok(file.into_inner())
    }
}

impl Write for Packer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Plain(file) => file.write(bytes),
            Self::Gzip(encoder) => encoder.write(bytes),
            Self::Xz(encoder) => encoder.write(bytes),
            Self::Bzip2(encoder) => encoder.write(bytes),
        }
    }

    /// A file holds nothing back, and flushing an encoder would only end a block early.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::output::write_file;

    const ENDINGS: [&str; 4] = ["gz", "xz", "BZ2", "zst"];

    fn packed(ending: &str, bytes: &[u8]) -> Vec<u8> {
        if ending == "zst" {
            return ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest);
        }
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("x").with_extension(ending);
        write_file(&path, |out| out.write_all(bytes)).unwrap();
        std::fs::read(path).unwrap()
    }

    fn unpacked(bytes: &[u8], most: u64) -> io::Result<Vec<u8>> {
        let mut all = Vec::new();
        unpack(bytes, most)?.read_to_end(&mut all).map(|_| all)
    }

    #[test]
    fn streams_unpack_up_to_the_limit_even_when_joined() {
        let text = b"BZh9 is only text\n".repeat(100);
        assert_eq!(unpacked(&text, 1800).unwrap(), text);
        for ending in ENDINGS {
            let bytes = packed(ending, &text);
            assert!(bytes.len() < 200, "{ending}");
            assert_eq!(unpacked(&bytes.repeat(2), 3600).unwrap(), text.repeat(2));
            assert_eq!(unpacked(&bytes, 1799).unwrap_err().kind(), io::ErrorKind::FileTooLarge);
            assert_eq!(unpacked(&packed(ending, b""), 0).unwrap(), b"");
        }
    }

    #[test]
    fn zeros_after_a_stream_are_padding_and_other_bytes_are_not() {
        for ending in ENDINGS {
            let bytes = packed(ending, b"#O.x");
            let padded = [&bytes[..], &[0; 20_000]].concat();
            assert_eq!(unpacked(&padded.repeat(2), 8).unwrap(), b"#O.x#O.x", "{ending}");
            assert!(unpacked(&[&padded[..], b"O"].concat(), 8).is_err(), "{ending}");
        }
    }

    #[test]
    fn zstd_is_read_past_its_empty_frames_and_within_a_window() {
        let frame = packed("zst", b"#O.x");
        let skippable = b"\x50\x2a\x4d\x18\x02\0\0\0ab";
        assert_eq!(unpacked(&[skippable, &frame[..], skippable].concat(), 4).unwrap(), b"#O.x");
        assert!(unpacked(&[&frame[..], &skippable[..9]].concat(), 4).is_err());
        let huge_window = b"\x28\xb5\x2f\xfd\0\xf0\x01\0\0";
        assert_eq!(unpacked(huge_window, 4).unwrap_err().kind(), io::ErrorKind::FileTooLarge);
    }

    #[test]
    fn a_damaged_stream_never_gives_other_bytes() {
        let text = b"#O.o.x\n".repeat(20);
        for ending in ENDINGS {
            let bytes = packed(ending, &text);
            for place in SIGNATURE_BYTES as usize..bytes.len() {
                assert!(unpacked(&bytes[..place], 1000).is_err(), "{ending} cut at {place}");
                let mut flipped = bytes.clone();
                flipped[place] ^= 4;
                assert!(unpacked(&flipped, 1000).ok().is_none_or(|read| read == text), "{ending} at {place}");
            }
        }
    }
}
