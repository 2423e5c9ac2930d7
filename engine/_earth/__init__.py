"""The geophysicist's view: earth tables, well logs, wavelets and traces."""
