//! Pictures of a run: the HTML report and the SVG plot.
