//! What a format plugin implements, and the parameters that formats and stages declare.

mod format;
mod parameters;

pub use format::{Content, Format, FormatInfo, Input, Output, Recognition, WriteOptions};
pub use parameters::{Arguments, Parameter, ParameterKind, nearest_name};
