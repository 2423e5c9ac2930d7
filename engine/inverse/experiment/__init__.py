"""Experiments on the methods: corrupting a known model's data, judging the result, and replaying it."""
