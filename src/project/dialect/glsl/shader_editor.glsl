// The inputs of Shader Editor for Android.
in vec2 resolution = iResolution.xy;
in float time = iTime;
in int second = int(iTime);
in float subsecond = fract(iTime);
in float ftime = 2.0 * fract(iTime / 3.0) - 1.0;
in int frame = iFrame;
in vec4 date = iDate;
in vec3 daytime = floor(mod(iDate.w / vec3(3600, 60, 1), vec3(24, 60, 60)));
in float startRandom = 0.5;
uniform sampler2D backbuffer;

// The mouse is the one finger. A pointer's third number is its size.
in vec2 touch = iMouse.xy;
in vec2 touchStart = abs(iMouse.zw);
in vec2 mouse = touch / resolution;
in int pointerCount = int(iMouse.z > 0.0 || iMouse.zw == vec2(0.0) && touch != vec2(0.0));
in vec3 pointers[10] = vec3[](
    vec3(touch, 0.1 * resolution.y * float(pointerCount)), vec3(0), vec3(0), vec3(0), vec3(0),
    vec3(0), vec3(0), vec3(0), vec3(0), vec3(0));

// The camera's picture needs no turning.
in mat2 cameraOrientation = mat2(1.0);
in vec2 cameraAddent = vec2(0.0);

// A charged phone that stands upright and still in a quiet room.
in vec3 gravity = vec3(0.0, 9.80665, 0.0);
in vec3 linear = vec3(0.0);
in vec3 gyroscope = vec3(0.0);
in vec3 magnetic = vec3(0.0, -40.0, -20.0);
in vec3 orientation = vec3(0.0);
in vec3 rotationVector = vec3(0.0);
in mat3 rotationMatrix = mat3(1.0);
in mat3 inclinationMatrix = mat3(1.0);
in float inclination = 0.0;
in float light = 300.0;
in float pressure = 1013.25;
in float proximity = 5.0;
in float battery = 1.0;
in int powerConnected = 0;
in int nightMode = 0;
in int notificationCount = 0;
in float lastNotificationTime = 0.0;
in float mediaVolume = 0.5;
in float micAmplitude = 0.0;
in vec2 offset = vec2(0.0);
