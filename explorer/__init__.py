"""The echolattice dashboard and command line."""
