//! From a file's bytes to its text, and from edits of that text back to bytes.

use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use fairline_model::{Diagnostic, DiagnosticKind, Log, Result};
use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

/// What an `.svgz` may unpack to. Gzip packs a thousandfold, so the limit on files is no guard here.
const MAX_UNPACKED_BYTES: u64 = 256 << 20;
/// Nor may it grow by more than these bytes and this factor. Drawings in use pack under tenfold.
const MAX_GROWTH: (u64, u64) = (8 << 20, 100);
/// An XML declaration is shorter than this.
const DECLARATION_BYTES: usize = 200;

/// ASCII text for a range of the decoded text.
pub(crate) struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

impl Edit {
    pub fn new(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }
}

/// An SVG file as it was stored.
pub(crate) struct File {
    stored: Arc<Vec<u8>>,
    unpacked: Arc<Vec<u8>>,
    encoding: &'static Encoding,
    /// The length of the byte-order mark.
    mark: usize,
    /// The text, unless the bytes are UTF-8 already.
    decoded: Option<String>,
}

impl File {
    pub fn new(stored: &Arc<Vec<u8>>, log: &mut Log) -> Result<Self> {
        let unpacked = if is_compressed(stored) { Arc::new(unpack(stored)?) } else { stored.clone() };
        let (mut encoding, mark) = Encoding::for_bom(&unpacked).unwrap_or_else(|| (declared(&unpacked), 0));
        let body = &unpacked[mark..];
        if encoding == UTF_8 && str::from_utf8(body).is_err() {
            encoding = WINDOWS_1252;
            let cause = "the file is not valid UTF-8, so its names and text are read as Windows-1252";
            log.push(Diagnostic::warning(DiagnosticKind::Assumed, cause));
        }
        let decoded = (encoding != UTF_8).then(|| encoding.decode_without_bom_handling(body).0.into_owned());
        Ok(Self { stored: stored.clone(), unpacked, encoding, mark, decoded })
    }

    /// The text without its byte-order mark. Takes time in proportion to its length.
    pub fn text(&self) -> &str {
        self.decoded.as_deref().unwrap_or_else(|| str::from_utf8(&self.unpacked[self.mark..]).unwrap_or(""))
    }

    /// The file with `edits`, which must not overlap. All other bytes are copied, never encoded again.
    pub fn edited(&self, mut edits: Vec<Edit>, compress: bool) -> Result<Vec<u8>> {
        if edits.is_empty() && compress == is_compressed(&self.stored) {
            return Ok(self.stored.to_vec());
        }
        edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        let mut byte_at = self.byte_offsets();
        let (mut bytes, mut copied) = (Vec::with_capacity(self.unpacked.len()), 0);
        for Edit { range, text } in edits {
            bytes.extend_from_slice(&self.unpacked[copied..byte_at(range.start).max(copied)]);
            copied = byte_at(range.end).max(copied);
            match self.encoding {
                wide if wide == UTF_16LE => bytes.extend(text.bytes().flat_map(|byte| [byte, 0])),
                wide if wide == UTF_16BE => bytes.extend(text.bytes().flat_map(|byte| [0, byte])),
                _ => bytes.extend_from_slice(text.as_bytes()),
            }
        }
        bytes.extend_from_slice(&self.unpacked[copied..]);
        packed(bytes, compress)
    }

    /// Maps rising offsets in the text to offsets in the bytes.
    fn byte_offsets(&self) -> impl FnMut(usize) -> usize {
        let mut decoder = self.encoding.new_decoder_without_bom_handling();
        let (mut read, mut written) = (self.mark, 0);
        move |offset| {
            if self.decoded.is_none() {
                return self.mark + offset;
            }
            while written < offset && read < self.unpacked.len() {
                written += decoder.decode_to_utf8(&self.unpacked[read..=read], &mut [0; 32], false).2;
                read += 1;
            }
            read
        }
    }
}

/// The encoding of a file with no byte-order mark.
fn declared(bytes: &[u8]) -> &'static Encoding {
    let label = || {
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(DECLARATION_BYTES)]);
        let (_, value) = head.strip_prefix("<?xml")?.split("?>").next()?.split_once("encoding")?;
        Encoding::for_label_no_replacement(value.split(['"', '\'']).nth(1)?.as_bytes())
    };
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        // A declaration that reads as ASCII is not in UTF-16, whatever it says.
        _ => label().map_or(UTF_8, Encoding::output_encoding),
    }
}

pub(crate) fn is_compressed(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x1f, 0x8b])
}

fn unpack(stored: &[u8]) -> Result<Vec<u8>> {
    let damaged = |error| Diagnostic::error(format!("the compressed file is damaged: {error}"));
    let limit = (MAX_GROWTH.0 + MAX_GROWTH.1 * stored.len() as u64).min(MAX_UNPACKED_BYTES);
    let stream = || MultiGzDecoder::new(stored).take(limit + 1);
    let length = io::copy(&mut stream(), &mut io::sink()).map_err(damaged)?;
    if length > limit {
        return Err(Diagnostic::limit(format!("it unpacks to over {} MiB", limit >> 20))
            .remedy("if that is as it should be, unpack it with gunzip first"));
    }
    let mut bytes = Vec::with_capacity(length as usize);
    stream().read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

/// `bytes` as they are stored: in gzip if `compress`.
pub(crate) fn packed(bytes: Vec<u8>, compress: bool) -> Result<Vec<u8>> {
    if !compress {
        return Ok(bytes);
    }
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    let packed = encoder.write_all(&bytes).and_then(|()| encoder.finish());
    packed.map_err(|error| Diagnostic::error(format!("the file could not be compressed: {error}")))
}
