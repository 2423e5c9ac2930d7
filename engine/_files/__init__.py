"""Reading and writing files. Readers take bytes, so that uploads and paths share them."""
