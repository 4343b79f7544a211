//! Lofts, sweeps and properties against closed forms.

mod between;
mod caps;
mod loft;
mod props;
mod shapes;
mod sweep;
