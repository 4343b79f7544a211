//! Decodes text as people save it.
