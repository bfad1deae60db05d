//! Writing files so that a failure or an interrupt leaves no partial one.
