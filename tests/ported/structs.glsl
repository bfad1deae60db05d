// Structs that nest, swap their fields, fill arrays and come back from functions.
struct Disc { vec2 centre; float radius; };
struct Hit { Disc disc; float gap; int index; };
const Disc DISCS[3] = Disc[](Disc(vec2(0.3, 0.5), 0.2), Disc(vec2(0.9, 0.3), 0.1), Disc(vec2(1.4, 0.7), 0.25));

Hit nearer(Hit a, Hit b) { if (a.gap < b.gap) return a; return b; }
void mirror(inout Disc disc) { disc = Disc(vec2(disc.centre.x, disc.radius + 0.3), disc.centre.y * 0.4); }

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = fragCoord / iResolution.y;
    Hit hit = Hit(DISCS[0], 9.0, 0);
    for (int i = 0; i < DISCS.length(); i++) {
        Disc disc = DISCS[i];
        mirror(disc);
        hit = nearer(hit, Hit(disc, distance(p, disc.centre) - disc.radius, i));
    }
    fragColor = vec4(smoothstep(0.1, 0.0, hit.gap), float(hit.index) / 2.0, hit.disc == DISCS[0] ? 0.0 : nearer(hit, hit).disc.radius, 1.0);
}
