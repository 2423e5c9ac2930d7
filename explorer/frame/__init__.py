"""What every tab is made of: views, controls, pictures, and the session that keeps them up to date."""
