"""The forward problem: models, data, the lattice set and its amplitudes."""
