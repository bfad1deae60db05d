// Arguments are copied in and out, so one variable may be given twice.
float shared_total = 1.;
void both(inout float a, inout float b) { a += 1.; b += 10.; }
float sees(inout float a) { a = 5.; return shared_total; }

void mainImage(out vec4 color, in vec2 at) {
    float x = 0.;
    both(x, x);
    float seen = sees(shared_total);
    color = x == 10. && seen == 1. && shared_total == 5. ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
