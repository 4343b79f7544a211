//! Reals and integers, with an exponent marked E or D. Most of a file is numbers, so each is scanned only once.

/// The powers of ten that an `f64` holds exactly.
const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
    1e19, 1e20, 1e21, 1e22,
];
/// This many digits fit a `u64`.
const MAX_DIGITS: usize = 19;

/// The value of `text`, if it is a finite number and nothing else.
pub(crate) fn number(text: &[u8]) -> Option<f64> {
    leading_number(text).filter(|(_, length)| *length == text.len()).map(|(value, _)| value)
}

/// The finite number that `text` starts with, and its length.
#[inline(always)]
pub(crate) fn leading_number(text: &[u8]) -> Option<(f64, usize)> {
    let mut scan = Scan { text, at: 0 };
    let (negative, mut digits) = (scan.minus(), 0);
    let whole = scan.digits(&mut digits);
    let decimals = if scan.takes(b".") { scan.digits(&mut digits) } else { 0 };
    let mark = scan.at;
    let exponent = if scan.takes(b"EDed") { scan.exponent()? } else { 0 };
    // One operation on two exact numbers rounds correctly (Clinger, 1990).
    let is_exact = (1..=MAX_DIGITS).contains(&(whole + decimals)) && digits < 1 << f64::MANTISSA_DIGITS;
    let exponent = exponent - decimals as i64;
    let size = match POWERS.get(exponent.unsigned_abs() as usize).filter(|_| is_exact) {
        Some(power) if exponent <= 0 => digits as i64 as f64 / power,
        Some(power) => digits as i64 as f64 * power,
        None => return Some((long_number(&text[..scan.at], mark)?, scan.at)),
    };
    Some((if negative { -size } else { size }, scan.at))
}

/// `mark` is where the exponent starts, if there is one.
fn long_number(text: &[u8], mark: usize) -> Option<f64> {
    let text = str::from_utf8(text).ok()?;
    let value = match text.split_at(mark) {
        (digits, exponent) if exponent.starts_with(['D', 'd']) => {
            [digits, "E", &exponent[1..]].concat().parse()
        }
        _ => text.parse(),
    };
    value.ok().filter(|value: &f64| value.is_finite())
}

/// The value of eight bytes that are all digits. Neighbours are joined in pairs, three times over, within one word.
#[inline(always)]
fn eight_digits(bytes: &[u8; 8]) -> Option<u64> {
    let each = |byte: u8| u64::from_ne_bytes([byte; 8]);
    let ones = u64::from_le_bytes(*bytes) ^ each(b'0');
    if (ones | ones.wrapping_add(each(6))) & each(0xF0) != 0 {
        return None;
    }
    let twos = (10 * ones + (ones >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (100 * twos + (twos >> 16)) & 0x0000_FFFF_0000_FFFF;
    Some((fours & 0xFFFF) * 10_000 + (fours >> 32))
}

struct Scan<'a> {
    text: &'a [u8],
    at: usize,
}

impl Scan<'_> {
    #[inline(always)]
    fn takes<const N: usize>(&mut self, bytes: &[u8; N]) -> bool {
        let found = self.text.get(self.at).is_some_and(|next| bytes.iter().any(|byte| byte == next));
        self.at += usize::from(found);
        found
    }

    /// Passes any sign.
    #[inline(always)]
    fn minus(&mut self) -> bool {
        self.takes(b"+-") && self.text[self.at - 1] == b'-'
    }

    /// Appends a run of digits to `value`, which wraps, and returns how many there were.
    #[inline(always)]
    fn digits(&mut self, value: &mut u64) -> usize {
        let start = self.at;
        while let Some(eight) = self.text[self.at..].first_chunk().and_then(eight_digits) {
            *value = value.wrapping_mul(100_000_000).wrapping_add(eight);
            self.at += 8;
        }
        while let Some(digit @ b'0'..=b'9') = self.text.get(self.at) {
            *value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            self.at += 1;
        }
        self.at - start
    }

    #[inline(always)]
    fn exponent(&mut self) -> Option<i64> {
        let (negative, mut size) = (self.minus(), 0);
        let count = self.digits(&mut size);
        (1..MAX_DIGITS).contains(&count).then_some(if negative { -(size as i64) } else { size as i64 })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn numbers_come_in_many_spellings() {
        let known =
            [("1.", 1.0), (".5", 0.5), ("1E-008", 1e-8), ("1.5D+02", 150.0), ("1d-05", 1e-5), ("+7", 7.0)];
        for (text, value) in known {
            assert_eq!(number(text.as_bytes()), Some(value), "{text}");
        }
        for text in ["", "-", "nan", "inf", "1e999", "1. 5", ".", "1E", "D1", "1E2D3", "0x10", "1.#QNAN"] {
            assert_eq!(number(text.as_bytes()), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(5000))]

        #[test]
        fn every_bit_is_that_of_the_standard_parser(text in r"[-+]?[0-9]{0,9}\.?[0-9]{0,16}([ED][-+]?[0-9]{1,2})?") {
            let wanted = text.replace('D', "E").parse::<f64>().ok();
            prop_assert_eq!(number(text.as_bytes()).map(f64::to_bits), wanted.map(f64::to_bits));
        }
    }
}
