"""The robust method's search of long records with sharp times. It starts in `greedy`, and grows a `fit`."""
