"""One arrival looked at closely: its polynomial in R, and the scattering sequences that make it up."""
