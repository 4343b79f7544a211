//! The names and metrics of a compiled font, as the entries of `fontinfo.plist`.

use plist::{Dictionary, Value};
use skrifa::font::name::NameId;
use skrifa::raw::TableProvider;
use skrifa::raw::tables::os2::Os2;
use skrifa::raw::types::{F48Dot16, Fixed};
use skrifa::{Font, Tag};

use super::instance::Instance;
use crate::digits::round_to;
use crate::typeface::{Metrics, printable};

/// Entries of the `name` table that hold for every instance of a font.
const NAMES: [(&str, NameId); 12] = [
    ("copyright", NameId::COPYRIGHT_NOTICE),
    ("trademark", NameId::TRADEMARK),
    ("openTypeNameVersion", NameId::VERSION_STRING),
    ("openTypeNameManufacturer", NameId::MANUFACTURER),
    ("openTypeNameManufacturerURL", NameId::VENDOR_URL),
    ("openTypeNameDesigner", NameId::DESIGNER),
    ("openTypeNameDesignerURL", NameId::DESIGNER_URL),
    ("openTypeNameDescription", NameId::DESCRIPTION),
    ("openTypeNameLicense", NameId::LICENSE_DESCRIPTION),
    ("openTypeNameLicenseURL", NameId::LICENSE_URL),
    ("openTypeNameSampleText", NameId::SAMPLE_TEXT),
    ("openTypeNameWWSFamilyName", NameId::WWS_FAMILY_NAME),
];
/// Those that name the default instance.
const DEFAULT_NAMES: [(&str, NameId); 4] = [
    ("styleMapFamilyName", NameId::FAMILY_NAME),
    ("openTypeNameUniqueID", NameId::UNIQUE_ID),
    ("postscriptFullName", NameId::FULL_NAME),
    ("postscriptFontName", NameId::POSTSCRIPT_NAME),
];
/// The bits of `fsSelection` that a UFO lists; the style map stands for the others.
const SELECTION_BITS: u16 = 0b11_1001_1110;

pub(super) fn name(font: &Font, id: NameId) -> Option<String> {
    let text = printable(&font.names().get(id)?.english_or_first()?.name().to_string());
    (!text.is_empty()).then_some(text)
}

pub(super) fn metrics(font: &Font) -> Metrics {
    let (stated, usual) = (font.metrics(), Metrics::of_em(font.units_per_em().into()));
    let line = [stated.typo_line, stated.hhea_line]
        .into_iter()
        .flatten()
        .find(|line| line.ascender > line.descender);
    line.map_or(usual, |line| Metrics {
        ascender: line.ascender.to_f64(),
        descender: line.descender.to_f64(),
        ..usual
    })
}

#[derive(Default)]
struct Info(Dictionary);

impl Info {
    fn set(&mut self, key: &str, value: Option<impl Into<Value>>) {
        self.0.extend(value.map(|value| (key.to_owned(), value.into())));
    }

    /// Sets the keys that start with `prefix`, as whole numbers.
    fn lengths<const N: usize>(&mut self, prefix: &str, keys: [&str; N], values: Option<[F48Dot16; N]>) {
        for (key, value) in keys.iter().zip(values.into_iter().flatten()) {
            self.set(&format!("{prefix}{key}"), Some(value.to_f64().round() as i64));
        }
    }
}

pub(super) fn font_info(instance: &Instance) -> Dictionary {
    let (font, mut info) = (&instance.font, Info::default());
    let either = |first, second| name(font, first).or_else(|| name(font, second));
    let style = instance.chosen.as_ref().map(|(style, _)| printable(style));
    info.set("familyName", either(NameId::TYPOGRAPHIC_FAMILY_NAME, NameId::FAMILY_NAME));
    info.set(
        "styleName",
        style.or_else(|| either(NameId::TYPOGRAPHIC_SUBFAMILY_NAME, NameId::SUBFAMILY_NAME)),
    );
    for (key, id) in NAMES.iter().chain(DEFAULT_NAMES.iter().filter(|_| instance.chosen.is_none())) {
        info.set(key, name(font, *id));
    }
    if let Ok(head) = font.tables().head() {
        let thousandths = (head.font_revision().to_f64() * 1e3).round().max(0.0) as i64;
        info.set("versionMajor", Some(thousandths / 1000));
        info.set("versionMinor", Some(thousandths % 1000));
    }
    add_metrics(&mut info, font);
    add_zones(&mut info, font);
    if let Ok(os2) = font.tables().os2() {
        add_classes(&mut info, &os2, instance);
    }
    info.0
}

fn add_metrics(info: &mut Info, font: &Font) {
    let (stated, style, main) = (font.metrics(), font.style_metrics(), metrics(font));
    for (key, value) in [("unitsPerEm", main.em), ("ascender", main.ascender), ("descender", main.descender)]
    {
        info.set(key, Some(value.round() as i64));
    }
    for (key, height) in [("xHeight", stated.x_height), ("capHeight", stated.cap_height)] {
        info.lengths("", [key], height.filter(|height| height.to_f64() > 0.0).map(|height| [height]));
    }
    for (prefix, line) in [
        ("openTypeHhea", stated.hhea_line),
        ("openTypeOS2Typo", stated.typo_line),
        ("openTypeVheaVertTypo", stated.vhea_line),
    ] {
        let values = line.map(|line| [line.ascender, line.descender, line.line_gap]);
        info.lengths(prefix, ["Ascender", "Descender", "LineGap"], values);
    }
    for (key, value) in
        stated.win_line.iter().flat_map(|line| [("Ascent", line.ascender), ("Descent", line.descender)])
    {
        info.set(&format!("openTypeOS2Win{key}"), Some(value.to_f64().abs().round() as i64));
    }
    for (prefix, script) in
        [("openTypeOS2Subscript", style.subscript), ("openTypeOS2Superscript", style.superscript)]
    {
        let values = script.map(|script| [script.x_size, script.y_size, script.x_offset, script.y_offset]);
        info.lengths(prefix, ["XSize", "YSize", "XOffset", "YOffset"], values);
    }
    let [underline, strikeout] =
        [style.underline, style.strike_through].map(|line| line.map(|l| [l.position, l.thickness]));
    info.lengths("postscriptUnderline", ["Position", "Thickness"], underline);
    info.lengths("openTypeOS2Strikeout", ["Position", "Size"], strikeout);
    info.set("italicAngle", style.italic_angle.map(|angle| number(angle.to_f64())));
    info.set("postscriptIsFixedPitch", style.is_fixed_pitch);
}

/// The alignment zones of PostScript outlines, which tell a designer the overshoots.
fn add_zones(info: &mut Info, font: &Font) {
    let cff = font.outline_glyphs().cff_font().filter(|cff| cff.num_subfonts() <= 1);
    let Some(Ok((_, hints))) = cff.map(|cff| cff.subfont_hinted(0, font.normalized_coords())) else { return };
    // The counts are the most that a UFO takes.
    for (key, zones, most) in [
        ("postscriptBlueValues", hints.blues, 7),
        ("postscriptOtherBlues", hints.other_blues, 5),
        ("postscriptFamilyBlues", hints.family_blues, 7),
        ("postscriptFamilyOtherBlues", hints.family_other_blues, 5),
    ] {
        let edges = zones.values().iter().take(most).flat_map(|(low, high)| [*low, *high]);
        let edges: Vec<_> = edges.map(Fixed::to_f64).map(number).collect();
        info.set(key, Some(edges).filter(|edges| !edges.is_empty()));
    }
}

fn add_classes(info: &mut Info, os2: &Os2, instance: &Instance) {
    let bits = |word: u16| (0..16).filter(|bit| word >> bit & 1 == 1).map(Value::from).collect::<Vec<_>>();
    let selection = os2.fs_selection().bits();
    let mut variations = instance.chosen.iter().flat_map(|(_, variations)| variations);
    let weight = variations.rfind(|variation| variation.tag == Tag::new(b"wght"));
    info.set(
        "openTypeOS2WeightClass",
        Some(weight.map_or(os2.us_weight_class(), |weight| weight.value.round() as u16)),
    );
    info.set("openTypeOS2WidthClass", Some(os2.us_width_class()).filter(|class| (1..=9).contains(class)));
    let vendor = os2.ach_vend_id().to_be_bytes();
    let vendor: String = vendor.into_iter().filter(u8::is_ascii_graphic).map(char::from).collect();
    info.set("openTypeOS2VendorID", Some(vendor).filter(|vendor| !vendor.is_empty()));
    info.set("openTypeOS2Panose", Some(os2.panose_10().iter().map(Value::from).collect::<Vec<_>>()));
    // Bits 1 to 3, 8 and 9 are the embedding rights; the others are reserved.
    info.set("openTypeOS2Type", Some(bits(os2.fs_type() & 0b11_0000_1110)));
    info.set("openTypeOS2Selection", Some(bits(selection & SELECTION_BITS)));
    if instance.chosen.is_none() {
        let (italic, bold) = (selection & 1, selection >> 5 & 1);
        info.set(
            "styleMapStyleName",
            Some(["regular", "italic", "bold", "bold italic"][usize::from(italic + 2 * bold)]),
        );
    }
}

/// A value of 16.16 bits, of which three decimals are meant.
fn number(value: f64) -> Value {
    let value = round_to(value, 3);
    if value.fract() == 0.0 { (value as i64).into() } else { value.into() }
}
