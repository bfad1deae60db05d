struct Ray { vec3 origin, direction; };

void mainImage(out vec4 color, in vec2 at) {
    Rya first;
    float3 up;
    Ray ray = Ray(vec3(0));
    float table[2];
    color.x = ray.orign.x + table[2];
    color.y = table[2];
}
