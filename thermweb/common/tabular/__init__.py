"""Any table that a person pastes or uploads. Loggers' files have their own reader, in `calculations.logs`."""
