//! The shaders that ship inside the program.
