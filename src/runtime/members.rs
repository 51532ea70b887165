//! Unpacks a gzip, bzip2 or zstd file, which is a series of members that were each compressed by themselves.
//!
//! Zeros after a member are padding, as tape archives and tools that write whole blocks leave it.

use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// A zstd header names the window that unpacking keeps in memory. `zstd --long` needs 128 MiB.
const ZSTD_WINDOW_BYTES: u64 = 1 << 30;

/// The unpacked bytes of all members of an input.
pub(super) struct Members<R: BufRead> {
    start: fn(R) -> io::Result<Member<R>>,
    /// Absent once the input has ended.
    current: Option<Member<R>>,
}

/// The decoder of one member. None reads beyond the end of its member, so the next can start where it stopped.
pub(super) enum Member<R: BufRead> {
    /// The place before a member, or after the last.
    Gap(R),
    Gzip(Box<GzDecoder<R>>),
    Bzip2(BzDecoder<R>),
    Zstd(R, Box<FrameDecoder>),
}

impl<R: BufRead> Members<R> {
    pub(super) fn new(input: R, start: fn(R) -> io::Result<Member<R>>) -> Self {
        Self { start, current: Some(Member::Gap(input)) }
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.current {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            if let Some(mut input) = self.current.take().map(Member::finish).transpose()?
                && skip_padding(&mut input)?
            {
                self.current = Some((self.start)(input)?);
            }
        }
        Ok(0)
    }
}

impl<R: BufRead> Member<R> {
    pub(super) fn gzip(input: R) -> io::Result<Self> {
        Ok(Self::Gzip(Box::new(GzDecoder::new(input))))
    }

    pub(super) fn bzip2(input: R) -> io::Result<Self> {
        Ok(Self::Bzip2(BzDecoder::new(input)))
    }

    pub(super) fn zstd(mut input: R) -> io::Result<Self> {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(ZSTD_WINDOW_BYTES);
        match decoder.init(&mut input) {
            Ok(()) => Ok(Self::Zstd(input, Box::new(decoder))),
            // Such a frame holds no data. `pzstd` writes one before each real frame.
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length, ..
            })) => {
                let skipped = io::copy(&mut input.by_ref().take(length.into()), &mut io::sink())?;
                if skipped < length.into() {
                    Err(io::ErrorKind::UnexpectedEof.into())
                } else {
                    Ok(Self::Gap(input))
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                let cause = format!("above the limit of {ZSTD_WINDOW_BYTES} bytes for the window of zstd");
                Err(io::Error::new(io::ErrorKind::FileTooLarge, cause))
            }
            Err(error) => Err(io::Error::other(error)),
        }
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Gap(_) => Ok(0),
            Self::Gzip(decoder) => decoder.read(buffer),
            Self::Bzip2(decoder) => decoder.read(buffer),
            Self::Zstd(input, decoder) => {
                while decoder.can_collect() == 0 && !decoder.is_finished() {
                    decoder
                        .decode_blocks(&mut *input, BlockDecodingStrategy::UptoBlocks(1))
                        .map_err(io::Error::other)?;
                }
                decoder.read(buffer)
            }
        }
    }

    /// Gives the input back, once the member has been read.
    fn finish(self) -> io::Result<R> {
        match self {
            Self::Gap(input) => Ok(input),
            Self::Gzip(decoder) => Ok(decoder.into_inner()),
            Self::Bzip2(decoder) => Ok(decoder.into_inner()),
            // Unlike the others, this decoder leaves it to its caller to compare the checksum, which is optional.
            Self::Zstd(input, decoder) => match decoder.get_checksum_from_data() {
                stored @ Some(_) if stored != decoder.get_calculated_checksum() => {
                    Err(io::Error::other("it fails its checksum"))
                }
                _ => Ok(input),
            },
        }
    }
}

/// Skips zeros, and says whether anything follows them.
fn skip_padding(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = input.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}
