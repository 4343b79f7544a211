//! Files that a text editor has saved as UTF-16 or UTF-32. The parser counts columns in bytes, so it gets UTF-8.

use std::sync::Arc;

use fairline_model::Result;
use fairline_model::text::{self, Edit};

/// Enough of a file to tell its encoding and to hold its first line.
const SNIFFED_BYTES: usize = 2048;

/// The bytes of such a file.
pub(crate) struct Wide(pub Arc<Vec<u8>>);

impl Wide {
    pub fn of(bytes: &Arc<Vec<u8>>) -> Option<Self> {
        let head = text::decode(&bytes[..bytes.len().min(SNIFFED_BYTES)], None).ok()?;
        ["UTF-16", "UTF-32"]
            .iter()
            .any(|name| head.encoding().starts_with(name))
            .then(|| Self(Arc::clone(bytes)))
    }

    pub fn looks_like_iges(&self) -> bool {
        iges_parser::looks_like_iges(text::head(&self.0, SNIFFED_BYTES).as_bytes())
    }

    pub fn to_utf8(&self) -> Vec<u8> {
        text::head(&self.0, usize::MAX).into_owned().into_bytes()
    }

    /// `changed`, which is UTF-8, in this file's encoding.
    pub fn encode(&self, changed: &[u8]) -> Result<Vec<u8>> {
        let decoded = text::decode(&self.0, None)?;
        Ok(decoded.splice(&[Edit::new(0..decoded.text.len(), String::from_utf8_lossy(changed))]))
    }
}
