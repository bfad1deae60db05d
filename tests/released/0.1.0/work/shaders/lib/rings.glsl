float rings(vec2 uv, float count) { return fract(length(uv) * count); }
