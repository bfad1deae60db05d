// Macros in three.js, so they take any size. See `desktop.glsl` for genF.

genF saturate(genF x) { return clamp(x, 0.0, 1.0); }

genF whiteComplement(genF x) { return 1.0 - clamp(x, 0.0, 1.0); }
