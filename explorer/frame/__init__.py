"""What every page is built on: views, pictures and controls, and the session that keeps them up to date."""
