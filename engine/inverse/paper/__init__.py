"""The paper's methods: Algorithms 5.2 and 5.3, the filter of section 5.2.1, and section 7.2."""
