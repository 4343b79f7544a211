//! The published curve methods.

use crate::Stage;

pub(crate) fn stages() -> Vec<Box<dyn Stage>> {
    Vec::new()
}
