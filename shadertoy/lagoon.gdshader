// Cartoon water for Godot 4: put it on a ColorRect. Two drifting nets of light, and their shadow.

shader_type canvas_item;

uniform vec4 shallow : source_color = vec4(0.2, 0.82, 0.8, 1.0);
uniform vec4 deep : source_color = vec4(0.03, 0.3, 0.62, 1.0);
uniform float density : hint_range(1.0, 12.0) = 4.0;
uniform float foam : hint_range(0.0, 0.2) = 0.06;

vec2 scatter(vec2 square) {
    vec2 h = fract(square * vec2(0.3719, 0.6173) + square.yx * vec2(0.1571, 0.2837) + 0.27);
    return fract(h * 31.0 + h.yx * h.yx * 57.0);
}

// How far a soft minimum of the distances falls below the true one: 0 near a seed, and greatest
// where cells meet, so the net thickens at its knots.
float net(vec2 p, float time) {
    p += 0.12 * sin(2.7 * p.yx + time);
    float nearest = 9.0;
    float sum = 0.0;
    for (int y = -1; y <= 1; y++) {
        for (int x = -1; x <= 1; x++) {
            vec2 square = floor(p) + vec2(float(x), float(y));
            float d = distance(p, square + 0.5 + 0.3 * sin(TAU * scatter(square) + 0.6 * time));
            nearest = min(nearest, d);
            sum += exp(-9.0 * d);
        }
    }
    return nearest + log(sum) / 9.0;
}

void fragment() {
    float aspect = SCREEN_PIXEL_SIZE.y / SCREEN_PIXEL_SIZE.x;
    vec2 p = density * UV * vec2(aspect, 1.3);
    float edge = 0.3 * density * SCREEN_PIXEL_SIZE.y;

    vec3 water = mix(deep.rgb, shallow.rgb, 0.75 * UV.y + 0.25 * UV.x);
    water *= 1.0 - 0.22 * smoothstep(0.02, 0.08, net(p - vec2(0.12, 0.22), TIME));
    water += 1.1 * net(2.1 * p + 7.0, 1.3 * TIME) * shallow.rgb;
    float surface = net(p, TIME);
    water += 1.5 * surface * shallow.rgb;
    COLOR = vec4(mix(water, vec3(0.95, 1.0, 1.0), smoothstep(-edge, edge, surface + foam - 0.125)), 1.0);
}
