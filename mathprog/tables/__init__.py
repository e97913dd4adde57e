"""Table statements: `transfer` runs them, `driver` is the interface of a driver, the rest are its parts."""
