"""Electricity and heat: setting a project up, and checking its design under true physics."""
