//! The names of layers and blocks: code pages, and the escapes for letters beyond them.

use encoding_rs::{Encoding, WINDOWS_1252};

/// The format's limit. It also bounds the memory that the labels of many instances take.
pub(crate) const MAX_NAME: usize = 255;
/// The application under which a chain's name is kept in extended data.
pub(crate) const APPLICATION: &str = "FAIRLINE";

/// The encoding that a value of `$DWGCODEPAGE` names, such as `ANSI_1251`.
pub(crate) fn code_page(value: &str) -> Option<&'static Encoding> {
    let label = match value.trim_start_matches(|c: char| !c.is_ascii_digit()) {
        "866" => "ibm866".into(),
        "932" => "shift_jis".into(),
        "936" | "2312" => "gbk".into(),
        "949" | "5601" => "euc-kr".into(),
        "950" | "5" => "big5".into(),
        number if number.starts_with("8859") => format!("iso-{number}"),
        number => format!("windows-{number}"),
    };
    Encoding::for_label(label.as_bytes())
}

/// A name as the user knows it. `code_page` is given if the file was decoded as Windows-1252 for want of better.
pub(crate) fn decoded(value: &str, code_page: Option<&'static Encoding>) -> String {
    let recoded =
        code_page.map(|page| page.decode_without_bom_handling(&WINDOWS_1252.encode(value).0).0.into_owned());
    let mut parts = recoded.as_deref().unwrap_or(value).split("\\U+");
    let mut units: Vec<u16> = parts.next().unwrap_or_default().encode_utf16().collect();
    for part in parts {
        match part
            .split_at_checked(4)
            .and_then(|(hex, rest)| Some((u16::from_str_radix(hex, 16).ok()?, rest)))
        {
            Some((unit, rest)) => units.extend([unit].into_iter().chain(rest.encode_utf16())),
            None => units.extend("\\U+".encode_utf16().chain(part.encode_utf16())),
        }
    }
    String::from_utf16_lossy(&units).chars().take(MAX_NAME).collect()
}

/// `text` as one line of ASCII, cut to [`MAX_NAME`] bytes.
pub(crate) fn escaped(text: &str) -> String {
    let mut out = String::new();
    for letter in text.chars() {
        let spelt = if matches!(letter, ' '..='~') && !matches!(letter, '\\' | '^') {
            letter.to_string()
        } else {
            letter.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\U+{unit:04X}")).collect()
        };
        if out.len() + spelt.len() > MAX_NAME {
            break;
        }
        out += &spelt;
    }
    out
}

/// The nearest name that a layer may have, ready to be written. R12 allows 31 capitals, digits and `$-_`.
pub(crate) fn layer(name: &str, r12: bool) -> String {
    let allowed = |c: char| match r12 {
        true => c.is_ascii_alphanumeric() || "$-_".contains(c),
        false => !c.is_control() && !"<>/\\\":;?*|,=`^".contains(c),
    };
    let name: String = name.trim().chars().map(|c| if allowed(c) { c } else { '_' }).collect();
    match name.len() {
        0 => "0".into(),
        length if r12 => name[..length.min(31)].to_ascii_uppercase(),
        _ => escaped(&name),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_survives_as_one_ascii_line() {
        let text = "Rüm\npf \\U+0041 𝛼^";
        assert!(escaped(text).chars().all(|c| matches!(c, ' '..='~')));
        assert_eq!(decoded(&escaped(text), None), text);
    }

    #[test]
    fn a_broken_escape_stays_as_it_is() {
        assert_eq!(decoded("a\\U+12 \\U+éé\\U+", None), "a\\U+12 \\U+éé\\U+");
    }

    #[test]
    fn layers_lose_only_what_the_version_forbids() {
        assert_eq!(layer("cut: é", false), "cut_ \\U+00E9");
        assert_eq!(layer("cut: é", true), "CUT___");
        assert_eq!(layer(" ", false), "0");
    }
}
