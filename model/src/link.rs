//! Links loose pieces whose ends meet into chains.
