//! One field as a number, in the spellings of Fortran, spreadsheets and typists.

use fairline_model::Units;

/// Units that CAD systems write straight after a number.
const SUFFIXES: [&str; 6] = ["mm", "cm", "um", "in", "ft", "m"];
/// No number is this long; the bound keeps the slow path off long prose.
const MAX_NUMBER_BYTES: usize = 400;
/// The forms of ASCII that East Asian keyboards type.
const FULL_WIDTH: std::ops::RangeInclusive<char> = '\u{FF01}'..='\u{FF5E}';

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Field {
    Number {
        value: f64,
        /// Whether its digits were in groups of three.
        grouped: bool,
        units: Option<Units>,
    },
    /// Nothing, or a sign for a missing value.
    Absent,
    Text,
}

pub(crate) fn field(text: &str, decimal_comma: bool) -> Field {
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() && !(decimal_comma && text.contains('.')) => {
            Field::Number { value, grouped: false, units: None }
        }
        _ if is_absent(text) => Field::Absent,
        _ => unusual(text, decimal_comma).unwrap_or(Field::Text),
    }
}

/// The value of a field that is a number.
pub(crate) fn value(text: &str, decimal_comma: bool) -> Option<f64> {
    match field(text, decimal_comma) {
        Field::Number { value, .. } => Some(value),
        _ => None,
    }
}

/// Whether `text` starts as a number does.
pub(crate) fn starts_like_number(text: &str) -> bool {
    text.trim_start_matches(['+', '-', '−', '.', ',', '(']).starts_with(|c: char| c.is_ascii_digit())
}

/// The unit written after a number, with any space before it.
pub(crate) fn suffix(text: &str) -> &str {
    let bare = SUFFIXES.iter().find_map(|suffix| text.strip_suffix(suffix));
    &text[bare.map_or(text.len(), |bare| bare.trim_end().len())..]
}

fn is_absent(text: &str) -> bool {
    text.chars().all(|c| matches!(c, '.' | '-' | '…' | '–' | '—'))
        || ["nan", "na", "n/a", "#n/a", "null"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

fn unusual(text: &str, decimal_comma: bool) -> Option<Field> {
    if text.len() > MAX_NUMBER_BYTES {
        return None;
    }
    if text.contains(|c| FULL_WIDTH.contains(&c)) {
        let narrow =
            |c: char| if FULL_WIDTH.contains(&c) { char::from((u32::from(c) - 0xFEE0) as u8) } else { c };
        return unusual(&text.chars().map(narrow).collect::<String>(), decimal_comma);
    }
    if let Some(digits) =
        text.strip_suffix('-').filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()))
    {
        return unusual(&format!("-{digits}"), decimal_comma);
    }
    let text = text.trim_start_matches(['(', '[', '{']).trim_end_matches([')', ']', '}']).trim();
    if !starts_like_number(text.strip_prefix('–').unwrap_or(text)) {
        return None;
    }
    let (text, suffix) = text.split_at(text.len() - suffix(text).len());
    let (mark, other_mark) = if decimal_comma { (',', '.') } else { ('.', ',') };
    let is_grouping = |c: char| c == other_mark || c == '\'' || c == '’' || c.is_whitespace();

    let whole = text.split([mark, 'e', 'E', 'd', 'D']).next()?;
    let grouped = whole.contains(is_grouping);
    let mut groups = whole.trim_start_matches(['+', '-', '−', '–']).split(is_grouping);
    let leads = |group: &str| (1..=3).contains(&group.len()) && !group.starts_with('0');
    if text[whole.len()..].contains(is_grouping)
        || (grouped && !(groups.next().is_some_and(leads) && groups.all(|group| group.len() == 3)))
    {
        return None;
    }
    let plain = text.chars().filter(|c| !is_grouping(*c)).map(|c| match c {
        '−' | '–' => '-',
        'd' | 'D' => 'e',
        ',' => '.',
        other => other,
    });
    let value = plain.collect::<String>().parse().ok().filter(|value: &f64| value.is_finite())?;
    let units = if suffix.is_empty() { None } else { suffix.parse().ok() };
    Some(Field::Number { value, grouped, units })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings() {
        for (text, expected) in [
            ("-.0025", -0.0025),
            ("61.", 61.0),
            ("0.78E-02", 0.0078),
            ("1.5D+02", 150.0),
            ("(0.0016)", 0.0016),
            ("−2", -2.0),
            ("2.5-", -2.5),
            ("－１．５", -1.5),
            ("1,234.5", 1234.5),
            ("12.5mm", 12.5),
        ] {
            assert_eq!(value(text, false), Some(expected), "{text}");
        }
        for (text, expected) in
            [("0,5", 0.5), ("1.234,5", 1234.5), ("-1\u{A0}234,5", -1234.5), ("1,5E-3", 0.0015)]
        {
            assert_eq!(value(text, true), Some(expected), "{text}");
        }
    }

    #[test]
    fn near_misses_are_text() {
        for text in ["2032c", "inf", "1e999", "0,5", "0,125", "1-4-1", "06/12/2006", "1.2.3", "8.5%", "1e"] {
            assert_eq!(field(text, false), Field::Text, "{text}");
        }
        assert_eq!(field("1.5", true), Field::Text);
        assert_eq!(field("......", false), Field::Absent);
    }
}
