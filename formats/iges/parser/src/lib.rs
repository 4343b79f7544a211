//! Reads and rewrites the records and entities of IGES 5.3 files.
