"""Numbers that describe one code exactly: the girth of its graph, and the weights of its words."""
