//! The lines of our own layout.

use fairline_model::{Break, PointSet, Vector};

use super::number::Digits;
use crate::shape;

/// The z that all the points share, if they do.
pub(super) fn station(set: &PointSet, digits: Digits) -> Option<f64> {
    let first = set.points.first()?.z;
    let z = digits.round(first);
    set.points.iter().all(|point| point.z == first || digits.round(point.z) == z).then_some(z)
}

pub(super) fn heading(name: Option<&str>, set: &PointSet, station: Option<f64>, digits: Digits) -> String {
    let mut words = vec!["section".to_owned()];
    words.extend(name.map(quote));
    words.extend(station.map(|z| format!("z={}", digits.text(z))));
    if set.closed {
        words.push("closed".into());
    } else if shape::ends_meet(&set.points) {
        words.push("open".into());
    }
    words.join(" ")
}

/// `name` as one word that is not taken for anything else.
fn quote(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '_' | '.' | '+'));
    if is_plain && !["", "closed", "open"].contains(&&*name.to_lowercase()) {
        return name.into();
    }
    let escaped = name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\r', "\\r");
    format!("\"{}\"", escaped.replace('\0', " "))
}

/// What follows the numbers of a marked row.
pub(super) fn mark(mark: &Break) -> String {
    let direction = |key: &str, vector: Option<Vector>| {
        let vector = vector.filter(|vector| vector.length().is_normal())?;
        let components = &vector.to_array()[..if vector.z == 0.0 { 2 } else { 3 }];
        let components: Vec<_> = components.iter().map(|value| Digits::default().text(*value)).collect();
        Some(format!("{key}={}", components.join(",")))
    };
    let words = [
        mark.corner.then(|| "corner".into()),
        direction("tangent", mark.tangent),
        direction("normal", mark.normal),
    ];
    let words: Vec<String> = words.into_iter().flatten().collect();
    if words.is_empty() { "smooth".into() } else { words.join(" ") }
}
