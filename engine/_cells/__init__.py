"""The cells U_ψ of travel times, and the walls between them (section 4)."""
