// three.js's tone mapping operators, from linear light to linear light between 0 and 1.
in float toneMappingExposure = 1.0;

vec3 LinearToneMapping(vec3 light) { return clamp(light * toneMappingExposure, 0.0, 1.0); }

vec3 ReinhardToneMapping(vec3 light) {
    vec3 exposed = light * toneMappingExposure;
    return clamp(exposed / (exposed + 1.0), 0.0, 1.0);
}

// Hejl and Burgess-Dawson's curve, with its built-in gamma taken out.
vec3 CineonToneMapping(vec3 light) {
    vec3 x = max(light * toneMappingExposure - 0.004, 0.0);
    return pow(x * (6.2 * x + 0.5) / (x * (6.2 * x + 1.7) + 0.06), vec3(2.2));
}
vec3 OptimizedCineonToneMapping(vec3 light) { return CineonToneMapping(light); }

// Hill's fit of ACES, brightened by 1 / 0.6. Matrices are written by rows.
vec3 ACESFilmicToneMapping(vec3 light) {
    vec3 x = light * (toneMappingExposure / 0.6)
        * mat3(0.59719, 0.35458, 0.04823, 0.07600, 0.90834, 0.01566, 0.02840, 0.13383, 0.83777);
    x = (x * (x + 0.0245786) - 0.000090537) / (x * (0.983729 * x + 0.4329510) + 0.238081);
    x *= mat3(1.60475, -0.53108, -0.07367, -0.10208, 1.10813, -0.00605, -0.00327, -0.07276, 1.07602);
    return clamp(x, 0.0, 1.0);
}

// To Rec. 2020, inset, a sigmoid over 16.5 stops, and back.
vec3 AgXToneMapping(vec3 light) {
    vec3 x = light * toneMappingExposure
        * mat3(0.6274, 0.3293, 0.0433, 0.0691, 0.9195, 0.0113, 0.0164, 0.0880, 0.8956)
        * mat3(0.8566272, 0.0951212, 0.0482516, 0.1373190, 0.7612420, 0.1014390, 0.1118982, 0.0767994, 0.8113024);
    x = clamp((log2(max(x, 1e-10)) + 12.47393) / 16.5, 0.0, 1.0);
    x = (((((15.5 * x - 40.14) * x + 31.96) * x - 6.868) * x + 0.4298) * x + 0.1191) * x - 0.00232;
    x *= mat3(1.1271006, -0.1106066, -0.0164939, -0.1413298, 1.1578237, -0.0164939, -0.1413298, -0.1106066, 1.2519364);
    x = pow(max(x, 0.0), vec3(2.2))
        * mat3(1.6605, -0.5876, -0.0728, -0.1246, 1.1329, -0.0083, -0.0182, -0.1006, 1.1187);
    return clamp(x, 0.0, 1.0);
}

// Khronos's PBR Neutral: colours keep their value up to a peak of 0.76, and then fade to white.
vec3 NeutralToneMapping(vec3 light) {
    vec3 x = light * toneMappingExposure;
    float least = min(min(x.r, x.g), x.b);
    x -= least < 0.08 ? least * (1.0 - 6.25 * least) : 0.04;
    float peak = max(max(x.r, x.g), x.b);
    if (peak < 0.76) return x;
    float squeezed = 1.0 - 0.0576 / (peak - 0.52);
    return mix(vec3(squeezed), x * (squeezed / peak), 1.0 / (1.0 + 0.15 * (peak - squeezed)));
}
