// Draws a small frame with the MSL that was included before this, and succeeds if it is all green.

// Each texture and sampler after the first two arguments is a blank one.
template <class Result, class... Resources>
Result draw(Result (*entry)(float4, const Inputs&, Resources...), float4 position, const Inputs& inputs) {
    return entry(position, inputs, Resources()...);
}

int main() {
    Inputs inputs = {};
    inputs.iResolution = float3(16, 4, 1);
    inputs.iTimeDelta = 1.f / 60;
    inputs.iFrameRate = 60;
    inputs.iSampleRate = 44100;
    inputs.iDate = float4(2024, 0, 1, 43200);
    for (int y = 0; y < 4; y++) {
        for (int x = 0; x < 16; x++) {
            auto result = draw(fs_main, float4(x + .5f, y + .5f, .5f, 1), inputs);
            float4 colour = as_type<float4>(result);
            if (metal::discarded_ || !(colour.x < .004f && colour.y > .996f && colour.z < .004f)) return 1;
        }
    }
}
