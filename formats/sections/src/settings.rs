//! The options with which a user overrules a reading.

use fairline_model::{Arguments, Parameter, ParameterKind};

const LAYOUTS: [(&str, Layout); 16] = [
    ("xsec", Layout::Xsec),
    ("table", Layout::Table),
    ("blocks", Layout::Blocks),
    ("sides", Layout::Sides),
    ("selig", Layout::Table),
    ("lednicer", Layout::Lednicer),
    ("turbogrid", Layout::Blocks),
    ("openvsp", Layout::OpenVsp),
    ("openfast", Layout::OpenFast),
    ("simpack", Layout::Simpack),
    ("ibl", Layout::Ibl),
    ("lawgs", Layout::Lawgs),
    ("pdstrip", Layout::Pdstrip),
    ("ghs", Layout::Ghs),
    ("offsets", Layout::Offsets),
    ("mascaret", Layout::Mascaret),
];

const LAYOUT_NAMES: [&str; LAYOUTS.len()] = {
    let (mut names, mut i) = ([""; LAYOUTS.len()], 0);
    while i < names.len() {
        names[i] = LAYOUTS[i].0;
        i += 1;
    }
    names
};

pub(crate) const READ_PARAMETERS: &[Parameter] = &[
    Parameter::new(
        "layout",
        ParameterKind::Choice(&LAYOUT_NAMES),
        "How the rows are laid out: table is one section, blocks a section after each blank line or label",
    ),
    Parameter::new(
        "columns",
        ParameterKind::Text("X,Y[,Z]"),
        "The columns that hold coordinates, by name or counted from 1; four give an upper and a lower side",
    ),
    Parameter::new("ends", ParameterKind::Choice(&["closed", "open"]), "Whether sections are closed loops"),
    Parameter::new("decimal", ParameterKind::Choice(&["point", "comma"]), "The decimal mark of section text"),
    Parameter::new("encoding", ParameterKind::Text("NAME"), "The text's encoding, such as windows-1251"),
    Parameter::new("ordered", ParameterKind::Flag, "Take rows as in curve order, however they jump about"),
    Parameter::new("cylindrical", ParameterKind::Flag, "Columns are x, r*theta and r, about the x axis"),
];

pub(crate) const WRITE_PARAMETERS: &[Parameter] = &[Parameter::new(
    "points",
    ParameterKind::Count,
    "Sample each curve at this many points, instead of within the tolerance",
)];

/// How a file arranges its numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layout {
    Xsec,
    /// Rows and columns, divided into sections as their shape suggests.
    Rows,
    /// Rows that are all one section.
    Table,
    /// Rows with a new section after every blank line or label.
    Blocks,
    /// Rows that run along one side and then along the other.
    Sides,
    /// Two sides after a line of counts.
    Lednicer,
    OpenVsp,
    OpenFast,
    Simpack,
    Ibl,
    Lawgs,
    Pdstrip,
    Ghs,
    Offsets,
    Mascaret,
}

/// What the user said of a file; `None` leaves it to the reader.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub layout: Option<Layout>,
    pub columns: Option<String>,
    pub closed: Option<bool>,
    pub decimal_comma: Option<bool>,
    pub encoding: Option<String>,
    pub ordered: bool,
    pub cylindrical: bool,
    /// The file's own, in lower case.
    pub extension: String,
}

impl Settings {
    pub fn new(file_name: &str, arguments: &Arguments) -> Self {
        let layout = LAYOUTS.iter().find(|(name, _)| Some(*name) == arguments.text("layout"));
        Self {
            layout: layout.map(|(_, layout)| *layout),
            columns: arguments.get("columns"),
            closed: arguments.text("ends").map(|ends| ends == "closed"),
            decimal_comma: arguments.text("decimal").map(|mark| mark == "comma"),
            encoding: arguments.get("encoding"),
            ordered: arguments.flag("ordered"),
            cylindrical: arguments.flag("cylindrical"),
            extension: extension(file_name),
        }
    }
}

/// In lower case; empty if there is none.
pub(crate) fn extension(file_name: &str) -> String {
    std::path::Path::new(file_name).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
