//! How messages name a part and a place.

use fairline_model::{Document, Meta, Point};

/// A part as messages name it, such as ``chain 3 `rib` ``. `kind` is `chain`, `section` or `surface`, and
/// `index` counts from 0.
pub fn describe(document: &Document, kind: &str, index: usize, meta: &Meta) -> String {
    let mut groups = document.lineage(meta.group).filter(|group| !group.name.is_empty());
    // Each master of a family has a glyph of the same name.
    let group = groups.next().map(|inner| match groups.next().filter(|_| inner.cell.is_some()) {
        Some(master) => format!("{}/{}", master.name, inner.name),
        None => inner.name.clone(),
    });
    let number = index + 1;
    match (&meta.name, group) {
        (Some(name), _) => format!("{kind} {number} `{name}`"),
        (None, Some(group)) => format!("{kind} {number} in `{group}`"),
        (None, None) => format!("{kind} {number}"),
    }
}

/// A place as messages give it: to six digits, and without a z of zero.
pub fn describe_point(point: Point) -> String {
    let largest = point.abs().max_element();
    let decimals = if largest > 0.0 { (5.0 - largest.log10().floor()).clamp(0.0, 30.0) as usize } else { 0 };
    let [x, y, z] = point.to_array().map(|value| {
        let text = format!("{value:.decimals$}");
        let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
        if text == "-0" { "0".to_owned() } else { text.to_owned() }
    });
    if z == "0" { format!("({x}, {y})") } else { format!("({x}, {y}, {z})") }
}

/// A length or any other measure as messages give it: to three digits.
pub fn describe_length(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        1e-4..1e7 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}
