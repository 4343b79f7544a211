//! Lofts, sweeps and properties against closed forms.

mod caps;
mod loft;
mod props;
mod shapes;
mod sweep;
