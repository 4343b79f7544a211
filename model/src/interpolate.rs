//! The interpolating C2 cubic spline.
