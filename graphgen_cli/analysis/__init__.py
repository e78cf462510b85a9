"""Sample, measure and lay out a graph from any source."""
