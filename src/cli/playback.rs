//! The flags that say what to draw, when, and with which engine.
