//! The codes of `$INSUNITS`.

use fairline_model::Units;

const SURVEY_FOOT: f64 = 1_200_000.0 / 3937.0;
/// The size in millimetres of the units with codes from 1.
const MILLIMETRES: [f64; 24] = [
    25.4,
    304.8,
    1_609_344.0,
    1.0,
    10.0,
    1e3,
    1e6,
    25.4e-6,
    0.0254,
    914.4,
    1e-7,
    1e-6,
    1e-3,
    100.0,
    1e4,
    1e5,
    1e12,
    1.495_978_707e14,
    9.460_730_472_580_8e18,
    3.085_677_581_491_367e19,
    SURVEY_FOOT,
    SURVEY_FOOT / 12.0,
    SURVEY_FOOT * 3.0,
    SURVEY_FOOT * 5280.0,
];

/// `None` for 0, which means no units, and for unknown codes.
pub(crate) fn from_code(code: usize) -> Option<Units> {
    Units::from_millimetres(*MILLIMETRES.get(code.checked_sub(1)?)?)
}

/// `None` for units that DXF does not have, such as pixels.
pub(crate) fn code(units: Units) -> Option<usize> {
    MILLIMETRES
        .iter()
        .position(|size| (size / units.millimetres() - 1.0).abs() < 1e-12)
        .map(|index| index + 1)
}
