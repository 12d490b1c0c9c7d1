"""What every record is built on: errors, field declarations, validators, units and wording."""
