//! Lays space curves flat for formats that have two dimensions.
