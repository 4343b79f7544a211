//! The table directory: whether the file is whole, and what it holds that a UFO made of it will not.

use std::collections::HashSet;

use fairline_model::{Diagnostic, DiagnosticKind, Log, Result};
use skrifa::font::glyph::outline::OutlineSource;
use skrifa::raw::tables::compute_checksum;
use skrifa::raw::{FileRef, FontRef, ReadError, TableProvider};
use skrifa::{Font, Tag};

use super::damaged;
use crate::some_of;

/// The tables that decide which glyphs there are, and their shapes and widths.
const SHAPING: [&str; 12] =
    ["head", "maxp", "glyf", "loca", "CFF ", "CFF2", "hhea", "hmtx", "fvar", "avar", "gvar", "HVAR"];
/// Tables that a UFO carries, or that a compiler derives.
const CARRIED: [&str; 20] = [
    "head", "hhea", "hmtx", "maxp", "name", "OS/2", "post", "cmap", "glyf", "loca", "CFF ", "CFF2", "vhea",
    "vmtx", "VORG", "DSIG", "FFTM", "hdmx", "LTSH", "VDMX",
];
const LOST: [(&str, &[&str]); 6] = [
    ("kerning and mark positioning", &["GPOS", "kern", "kerx"]),
    ("ligatures and other features", &["GSUB", "GDEF", "morx", "mort", "feat"]),
    ("TrueType hinting", &["fpgm", "prep", "cvt ", "cvar", "gasp"]),
    ("the other instances", &["fvar", "gvar", "avar", "HVAR", "MVAR", "VVAR", "STAT"]),
    ("colour and bitmap glyphs", &["COLR", "CPAL", "SVG ", "sbix", "CBDT", "CBLC", "EBDT", "EBLC"]),
    ("variable components, which become contours", &["VARC"]),
];

pub(super) fn has_signature(bytes: &[u8]) -> bool {
    // The zero byte that follows, the top of a count or a version, tells these from words in a text.
    matches!(bytes.first_chunk(), Some(b"\0\x01\0\0\0" | b"OTTO\0" | b"true\0" | b"ttcf\0"))
        || matches!(bytes.first_chunk(), Some(b"wOFF" | b"wOF2"))
}

/// Checks that the font `face` of the file is whole. Returns its index and the tags of its tables.
pub(super) fn check(bytes: &[u8], face: Option<usize>, log: &mut Log) -> Result<(u32, Vec<Tag>)> {
    let (index, font) = open(bytes, face, log)?;
    let records = font.table_directory().table_records();
    if records.len() != usize::from(font.table_directory().num_tables()) {
        return Err(damaged("the file ends within its list of tables"));
    }
    let (mut unchecked, mut altered) = (HashSet::from(SHAPING), Vec::new());
    for record in records {
        let (tag, end) = (record.tag().to_string(), u64::from(record.offset()) + u64::from(record.length()));
        let Some(table) = usize::try_from(end).ok().and_then(|end| bytes.get(record.offset() as usize..end))
        else {
            let cause =
                format!("table `{}` runs to byte {end}, but the file ends at {}", tag.trim(), bytes.len());
            return Err(damaged(cause));
        };
        if unchecked.remove(tag.as_str()) && !has_checksum(table, &tag, record.checksum()) {
            altered.push(tag.trim().to_owned());
        }
    }
    if !altered.is_empty() {
        let cause = format!("the checksum of {} is wrong, so glyphs may be damaged", some_of(&altered));
        log.push(
            Diagnostic::warning(DiagnosticKind::Invalid, cause)
                .remedy("compare with another copy of the font"),
        );
    }
    let has_em = font.head().is_ok_and(|head| head.units_per_em() > 0);
    let has_widths = font.h_glyph_metric_records().is_ok();
    for (tag, is_sound) in [("head", has_em), ("maxp", font.selected_maxp().is_ok()), ("hmtx", has_widths)] {
        if !is_sound {
            return Err(damaged(format!("table `{tag}` is missing or invalid")));
        }
    }
    Ok((index, records.iter().map(|record| record.tag()).collect()))
}

fn has_checksum(table: &[u8], tag: &str, stated: u32) -> bool {
    let sum = compute_checksum(table);
    // `head` holds an adjustment for the whole file, which should not count. Some tools leave the sums at zero.
    let adjustment = table.get(8..12).filter(|_| tag == "head").map_or(0, compute_checksum);
    [0, sum, sum.wrapping_sub(adjustment)].contains(&stated)
}

fn open<'a>(bytes: &'a [u8], face: Option<usize>, log: &mut Log) -> Result<(u32, FontRef<'a>)> {
    if bytes.starts_with(b"wOF") {
        return Err(Diagnostic::error("this is a compressed web font")
            .remedy("unpack it to TTF or OTF first, as with `fonttools ttLib IN -o OUT.ttf`"));
    }
    let unreadable = |error| match error {
        ReadError::OutOfBounds => damaged("the file ends within its list of tables"),
        _ => damaged("it does not start as a TrueType or OpenType font does"),
    };
    let count = match FileRef::new(bytes).map_err(unreadable)? {
        FileRef::Font(_) => 1,
        FileRef::Collection(collection) => collection.len(),
    };
    let index = u32::try_from(face.unwrap_or(0)).ok().filter(|index| *index < count).ok_or_else(|| {
        Diagnostic::error(format!("there is no face {}", face.unwrap_or(0)))
            .remedy(format!("the file holds {count}, counted from 0"))
    })?;
    if face.is_none() && count > 1 {
        let note = Diagnostic::note(DiagnosticKind::Assumed, format!("read the first of {count} fonts"));
        log.push(note.remedy("`--face` chooses another"));
    }
    Ok((index, FontRef::from_index(bytes, index).map_err(unreadable)?))
}

/// What to tell a user who makes a UFO of `font`, which has the tables `tags`.
pub(super) fn losses(font: &Font, tags: &[Tag]) -> Log {
    let mut rest: Vec<_> =
        tags.iter().map(Tag::to_string).filter(|tag| !CARRIED.contains(&tag.as_str())).collect();
    let mut lost = Vec::new();
    for (what, tables) in LOST {
        let found: Vec<_> = rest.extract_if(.., |tag| tables.contains(&tag.as_str())).collect();
        if !found.is_empty() {
            lost.push(format!(
                "{what} ({})",
                found.iter().map(|tag| tag.trim()).collect::<Vec<_>>().join(", ")
            ));
        }
    }
    let is_truetype = font.outline_glyphs().underlying_source() == Some(OutlineSource::Glyf);
    lost.extend((!is_truetype).then(|| "any PostScript stem hints".into()));
    lost.extend(font.charmap().has_unicode_variants().then(|| "Unicode variation sequences".into()));
    lost.extend((!rest.is_empty()).then(|| format!("the tables {}", some_of(&rest))));

    let mut log = Log::new();
    if !lost.is_empty() {
        let warning = Diagnostic::warning(
            DiagnosticKind::Lost,
            format!("not carried into the UFO: {}", lost.join("; ")),
        );
        log.push(
            warning.remedy("smooth the font's own UFO or designspace, if you have it, to keep everything"),
        );
    }
    if is_truetype {
        let cause =
            "the contours keep their TrueType direction, which is the reverse of the usual one in a UFO";
        let note = Diagnostic::note(DiagnosticKind::Assumed, cause);
        log.push(note.remedy("give fontmake `--keep-direction` when it builds a TTF"));
    }
    log
}
