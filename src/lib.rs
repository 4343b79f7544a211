//! fairline
