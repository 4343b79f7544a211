//! Numbers read one by one across lines, as Fortran programs read them.

use std::ops::Range;

use fairline_model::Result;

use crate::scan::{Line, Sheet};

/// A value and where its text is.
pub(super) type Number = (f64, Range<usize>);

/// The next `count` numbers, which must end with a line. `header` is the line that declares them.
pub(super) fn numbers<'a>(
    lines: &mut impl Iterator<Item = Line<'a>>,
    count: usize,
    header: Line,
    sheet: &Sheet,
) -> Result<Vec<Number>> {
    if count > sheet.text.len() {
        return Err(
            header.error(format!("this line declares {count} numbers, more than the file could hold"))
        );
    }
    let mut found = Vec::new();
    while found.len() < count {
        let Some(line) = lines.next() else {
            let cause =
                format!("this line declares {count} numbers, and the file ends after {}", found.len());
            return Err(header.error(cause));
        };
        let numbers = line.numbers();
        if numbers.is_empty() || found.len() + numbers.len() > count {
            let (left, declared) = (count - found.len(), header.place().line);
            return Err(line.error(format!(
                "{} is not the {left} more numbers that line {declared} declares",
                line.quoted()
            )));
        }
        found.extend(numbers.iter().copied().zip(line.field_spans().skip(line.first_column())));
    }
    Ok(found)
}
