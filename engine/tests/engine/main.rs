//! The engine through its public functions: closed forms, each option, and the promise on random chains.

mod fit;
mod options;
mod points;
mod promise;
mod shapes;
mod smooth;
