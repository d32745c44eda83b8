"""Many problems in one call: tables of cases and sweeps."""
