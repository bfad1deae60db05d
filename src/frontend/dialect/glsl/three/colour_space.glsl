// The sRGB curve and its inverse, under three.js's present and former names.
vec4 shadeport_encode(vec4 linear) {
    vec3 curved = 1.055 * pow(max(linear.rgb, 0.0), vec3(0.41666)) - 0.055;
    return vec4(mix(curved, 12.92 * linear.rgb, lessThanEqual(linear.rgb, vec3(0.0031308))), linear.a);
}

vec4 sRGBTransferEOTF(vec4 encoded) {
    vec3 curved = pow(max(encoded.rgb + 0.055, 0.0) / 1.055, vec3(2.4));
    return vec4(mix(curved, encoded.rgb / 12.92, lessThanEqual(encoded.rgb, vec3(0.04045))), encoded.a);
}

vec4 sRGBTransferOETF(vec4 linear) { return shadeport_encode(linear); }
vec4 LinearTosRGB(vec4 linear) { return shadeport_encode(linear); }
vec4 sRGBToLinear(vec4 encoded) { return sRGBTransferEOTF(encoded); }
vec4 LinearTransferOETF(vec4 linear) { return linear; }
vec4 LinearToLinear(vec4 linear) { return linear; }
vec4 linearToOutputTexel(vec4 linear) { return shadeport_encode(linear); }
