//! B-splines to Bezier segments and patches, and back.
