shader_type canvas_item;
void fragment() {
    uint one = uint(TIME) + 1u, high, low;
    int exponent;
    umulExtended(0xffffffffu * one, 0xfffffffeu, high, low);
    bool bits = bitCount(0xf1u * one) == 5 && findMSB(ivec2(40, -1)) == ivec2(5, -1) && findLSB(40u * one) == 3
        && findLSB(0) == -1 && bitfieldReverse(one) == 0x80000000u && bitfieldExtract(0x70, 4, 3) == -1
        && bitfieldInsert(0xffu, 2u * one, 4, 4) == 0x2fu && high == 0xfffffffdu && low == 2u;
    bool floats = frexp(12.0, exponent) == 0.75 && exponent == 4 && ldexp(0.75, exponent) == 12.0
        && packUnorm4x8(vec4(1, 0, 0, 1)) == 0xff0000ffu && unpackSnorm4x8(0x81u).x == -1.0;
    COLOR = bits && floats ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0);
}
