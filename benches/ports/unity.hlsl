// Stands in for URP's Core.hlsl: what a port uses, and some of the names that it must keep clear of.
#define CBUFFER_START(name) cbuffer name : register(b1) {
#define CBUFFER_END };
#define PI 3.14159265
#define TWO_PI 6.28318531
#define HALF_PI 1.57079633
#define INV_PI 0.31830989
#define FLT_MAX 3.402823466e+38
#define FLT_MIN 1.175494351e-38
#define INT_MAX 0x7fffffff
#define real float
#define real3 float3

cbuffer UnityPerFrame : register(b0) {
    float4 _Time;
    float4 unity_DeltaTime;
    float4 _ScreenParams;
};

float Sq(float x) { return x * x; }
float Pow4(float x) { return Sq(Sq(x)); }
float Hash(uint x) { return float(x); }
float Remap(float from, float to, float newFrom, float newTo, float x) { return x; }
float3 SafeNormalize(float3 v) { return normalize(v); }
float4 TransformObjectToHClip(float3 position) { return float4(position, 1.0); }
