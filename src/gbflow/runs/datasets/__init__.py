"""The paper's data sets and users' own, ready for the graph step."""
