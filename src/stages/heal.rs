//! Closing gaps and dropping duplicates.

use crate::Stage;

pub(crate) fn stages() -> Vec<Box<dyn Stage>> {
    Vec::new()
}
