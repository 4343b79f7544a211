//! The syntax of style sheets, as far as finding rules and declarations needs it.

/// One `name: value` pair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Declaration<'a> {
    pub name: &'a str,
    pub value: &'a str,
    pub important: bool,
}

/// The offset of the first of `stops` outside brackets, strings and comments.
fn find(text: &str, stops: &[u8]) -> Option<usize> {
    let (bytes, mut depth, mut at) = (text.as_bytes(), 0_usize, 0);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            _ if depth == 0 && stops.contains(&byte) => return Some(at),
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b'\\' => at += 1,
            b'"' | b'\'' => at += 1 + text[at + 1..].find(char::from(byte))?,
            b'/' if bytes.get(at + 1) == Some(&b'*') => at += 3 + text[at + 2..].find("*/")?,
            _ => {}
        }
        at += 1;
    }
    None
}

/// The parts of `text` between each `separator` that is outside brackets, strings and comments.
pub(super) fn split(text: &str, separator: u8) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = find(text, &[separator]);
        rest = end.map(|end| &text[end + 1..]);
        Some(trim(&text[..end.unwrap_or(text.len())]))
    })
}

/// `text` without space and comments at its ends.
fn trim(text: &str) -> &str {
    let mut text = text.trim();
    while let Some((_, rest)) = text.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
        text = rest.trim_start();
    }
    while let Some((rest, _)) = text.strip_suffix("*/").and_then(|comment| comment.rsplit_once("/*")) {
        text = rest.trim_end();
    }
    text
}

/// Each rule's selectors or at-keyword, and its block if it has one.
pub(super) fn rules(mut sheet: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let end = find(sheet, b"{;")?;
        let (prelude, rest) = (trim(&sheet[..end]), &sheet[end + 1..]);
        if sheet.as_bytes()[end] == b';' {
            sheet = rest;
            return Some((prelude, ""));
        }
        let close = find(rest, b"}").unwrap_or(rest.len());
        sheet = rest.get(close + 1..).unwrap_or("");
        Some((prelude, &rest[..close]))
    })
}

/// The declarations of a block or a `style` attribute. One that is not valid does not hide the rest.
pub(super) fn declarations(block: &str) -> impl Iterator<Item = Declaration<'_>> {
    split(block, b';').filter_map(|text| {
        let (name, value) = text.split_once(':')?;
        let flagged = value.rsplit_once('!').filter(|(_, flag)| trim(flag).eq_ignore_ascii_case("important"));
        let value = trim(flagged.map_or(value, |(value, _)| value));
        Some(Declaration { name: trim(name), value, important: flagged.is_some() })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_brackets_and_comments_hide_separators() {
        let block = "-x:'a;b'; /* c; */ fill : url(d;e) ! important;;nonsense; top:0/**/";
        let found: Vec<_> = declarations(block).map(|d| (d.name, d.value, d.important)).collect();
        assert_eq!(found, [("-x", "'a;b'", false), ("fill", "url(d;e)", true), ("top", "0", false)]);
    }

    #[test]
    fn at_rules_keep_their_blocks_whole() {
        let found: Vec<_> = rules("@import 'a{'; @media print{a{b:c}} /*}*/ d,e{f:g").collect();
        assert_eq!(found, [("@import 'a{'", ""), ("@media print", "a{b:c}"), ("d,e", "f:g")]);
    }
}
