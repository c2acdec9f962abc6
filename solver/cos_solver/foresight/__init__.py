"""The coarse plan of water and stores: one linear program over many days, with no commitment."""
