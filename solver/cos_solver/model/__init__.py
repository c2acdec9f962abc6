"""The equations of a cluster of thermal units, in Pyomo."""
