//! Decodes text as people save it, and puts changes back without touching any other byte.
//!
//! A byte-order mark decides the encoding. Without one, a caller's label does; then the pattern of zero bytes
//! that UTF-16 and UTF-32 leave; then valid UTF-8. Anything else is taken as Windows-1252, which decodes every
//! byte, and leaves digits and keywords right in all the ASCII-based code pages.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Diagnostic, Result};

/// How many bytes are searched for the zeros of a wide encoding.
const SNIFFED_BYTES: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Encoding {
    /// One in which ASCII stands for itself.
    Narrow(&'static encoding_rs::Encoding),
    /// UTF-16 or UTF-32.
    Wide { unit_bytes: usize, big_endian: bool },
}

impl Encoding {
    const fn wide(unit_bytes: usize, big_endian: bool) -> Self {
        Self::Wide { unit_bytes, big_endian }
    }

    /// The encoding that a byte-order mark names, and the mark's length.
    fn of_mark(bytes: &[u8]) -> Option<(Self, usize)> {
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => Some((Self::Narrow(UTF_8), 3)),
            [0xFF, 0xFE, 0, 0, ..] => Some((Self::wide(4, false), 4)),
            [0, 0, 0xFE, 0xFF, ..] => Some((Self::wide(4, true), 4)),
            [0xFF, 0xFE, ..] => Some((Self::wide(2, false), 2)),
            [0xFE, 0xFF, ..] => Some((Self::wide(2, true), 2)),
            _ => None,
        }
    }

    fn of_label(label: &str) -> Result<Self> {
        match encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) {
            Some(known) if known == UTF_16LE || known == UTF_16BE => Ok(Self::wide(2, known == UTF_16BE)),
            Some(known) if known.is_ascii_compatible() => Ok(Self::Narrow(known)),
            _ => Err(Diagnostic::error(format!("`{label}` is not a known encoding"))
                .remedy("give a name such as utf-8, utf-16le, windows-1252, windows-1251 or shift_jis")),
        }
    }

    /// The wide encoding in which most of `bytes` is ASCII, if there is one.
    fn of_zeros(bytes: &[u8]) -> Option<Self> {
        let head = &bytes[..bytes.len().min(SNIFFED_BYTES)];
        let mostly_ascii = |&(size, big_endian): &(usize, bool)| {
            let ascii = units(head, size, big_endian).filter(|unit| (1..0x80).contains(unit)).count();
            2 * ascii > head.len() / size
        };
        let found = [(4, false), (4, true), (2, false), (2, true)].into_iter().find(mostly_ascii);
        found.map(|(size, big_endian)| Self::wide(size, big_endian))
    }

    fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Narrow(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Wide { unit_bytes: 2, big_endian } => {
                if big_endian { UTF_16BE } else { UTF_16LE }.decode_without_bom_handling(bytes).0
            }
            Self::Wide { unit_bytes, big_endian } => units(bytes, unit_bytes, big_endian)
                .map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect(),
        }
    }

    fn encode(self, text: &str, out: &mut Vec<u8>) {
        match self {
            Self::Narrow(encoding) => out.extend_from_slice(&encoding.encode(text).0),
            Self::Wide { unit_bytes: 2, big_endian: true } => {
                out.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
            }
            Self::Wide { unit_bytes: 2, .. } => out.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Self::Wide { big_endian: true, .. } => {
                out.extend(text.chars().map(u32::from).flat_map(u32::to_be_bytes));
            }
            Self::Wide { .. } => out.extend(text.chars().map(u32::from).flat_map(u32::to_le_bytes)),
        }
    }
}

fn units(bytes: &[u8], size: usize, big_endian: bool) -> impl Iterator<Item = u32> {
    let append = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    bytes
        .chunks_exact(size)
        .map(move |unit| if big_endian { unit.iter().fold(0, append) } else { unit.iter().rfold(0, append) })
}

/// A file as text, with the way back to its bytes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decoded<'a> {
    /// The text, without a byte-order mark and with its line ends as they are. UTF-8 is not copied.
    pub text: Cow<'a, str>,
    /// Whether the file is not UTF-8 and names no encoding, so that letters beyond ASCII may be wrong.
    pub guessed: bool,
    bytes: &'a [u8],
    mark_bytes: usize,
    encoding: Encoding,
}

/// New text for a range of [`Decoded::text`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edit {
    /// What goes; empty for an insertion.
    pub range: Range<usize>,
    /// What takes its place.
    pub text: String,
}

impl Edit {
    /// Replaces `range` by `text`.
    pub fn new(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }
}

/// Decodes `bytes`, in the encoding that `label` names unless they have a byte-order mark.
///
/// Labels are those of the WHATWG Encoding Standard, and an unknown one is the only error. Bytes that are
/// invalid in the encoding become U+FFFD.
pub fn decode<'a>(bytes: &'a [u8], label: Option<&str>) -> Result<Decoded<'a>> {
    Ok(decode_as(bytes, label.map(Encoding::of_label).transpose()?))
}

/// The text of at most the first `limit` bytes, for recognising a format. Its last letter may be wrong.
pub fn head(bytes: &[u8], limit: usize) -> Cow<'_, str> {
    decode_as(&bytes[..bytes.len().min(limit)], None).text
}

fn decode_as(bytes: &[u8], stated: Option<Encoding>) -> Decoded<'_> {
    let known = Encoding::of_mark(bytes).or_else(|| Some((stated.or_else(|| Encoding::of_zeros(bytes))?, 0)));
    let guessed = known.is_none() && std::str::from_utf8(bytes).is_err();
    let (encoding, mark_bytes) =
        known.unwrap_or((Encoding::Narrow(if guessed { WINDOWS_1252 } else { UTF_8 }), 0));
    Decoded { text: encoding.decode(&bytes[mark_bytes..]), guessed, bytes, mark_bytes, encoding }
}

impl Decoded<'_> {
    /// The encoding's usual name.
    pub fn encoding(&self) -> &'static str {
        match self.encoding {
            Encoding::Narrow(encoding) => encoding.name(),
            Encoding::Wide { unit_bytes: 2, big_endian: false } => "UTF-16LE",
            Encoding::Wide { unit_bytes: 2, big_endian: true } => "UTF-16BE",
            Encoding::Wide { big_endian: false, .. } => "UTF-32LE",
            Encoding::Wide { big_endian: true, .. } => "UTF-32BE",
        }
    }

    /// The file with `edits` made, in its own encoding and with its byte-order mark.
    ///
    /// Edits must be in rising order, must not overlap, and must start and end between characters. With no
    /// edits the bytes are the file's own. With some, so are all others, except that bytes which were invalid
    /// in the encoding stay replaced. A letter that a code page lacks is written as `&#number;`.
    pub fn splice(&self, edits: &[Edit]) -> Vec<u8> {
        if edits.is_empty() {
            return self.bytes.to_vec();
        }
        let mut out = Vec::with_capacity(self.bytes.len());
        out.extend_from_slice(&self.bytes[..self.mark_bytes]);
        let mut done = 0;
        for edit in edits {
            self.encoding.encode(&self.text[done..edit.range.start], &mut out);
            self.encoding.encode(&edit.text, &mut out);
            done = edit.range.end;
        }
        self.encoding.encode(&self.text[done..], &mut out);
        out
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(text: &str, encoding: Encoding) -> Vec<u8> {
        let mut bytes = Vec::new();
        encoding.encode(text, &mut bytes);
        bytes
    }

    #[test]
    fn unicode_is_recognised_with_or_without_a_mark_and_patched_in_kind() {
        let wide =
            [(2, false), (2, true), (4, false), (4, true)].map(|(size, big)| Encoding::wide(size, big));
        for encoding in wide.into_iter().chain([Encoding::Narrow(UTF_8)]) {
            for mark in ["", "\u{FEFF}"] {
                let bytes = encoded(&format!("{mark}Gö 𝛼\r\n1 2\r\n"), encoding);
                let decoded = decode(&bytes, None).unwrap();
                assert_eq!((&*decoded.text, decoded.guessed), ("Gö 𝛼\r\n1 2\r\n", false), "{encoding:?}");
                let one = decoded.text.find('1').unwrap();
                let patched = decoded.splice(&[Edit::new(one..one + 1, "0.5")]);
                assert_eq!(patched, encoded(&format!("{mark}Gö 𝛼\r\n0.5 2\r\n"), encoding));
            }
        }
    }

    #[test]
    fn wide_text_has_the_standard_byte_order() {
        assert_eq!(decode(b"1\0 \0\xB5\0", None).unwrap().text, "1 µ");
        assert_eq!(decode(b"\xFE\xFF\0\xB5", None).unwrap().encoding(), "UTF-16BE");
    }

    #[test]
    fn every_byte_of_an_unknown_code_page_survives_an_edit() {
        let bytes: Vec<u8> = (1..=255).collect();
        let decoded = decode(&bytes, None).unwrap();
        assert!(decoded.guessed);
        assert_eq!(decoded.splice(&[Edit::new(0..0, "x")]), [b"x", &bytes[..]].concat());
    }

    #[test]
    fn a_label_names_the_code_page() {
        assert_eq!(decode(b"\xCA\xF0\xFB\xEB\xEE", Some("windows-1251")).unwrap().text, "Крыло");
        assert!(decode(b"", Some("klingon")).unwrap_err().cause.contains("klingon"));
    }

    #[test]
    fn invalid_bytes_are_kept_when_nothing_changes() {
        let bytes = b"\xFF\xFEa\0\0\xD8b";
        assert_eq!(decode(bytes, None).unwrap().splice(&[]), bytes);
    }
}
