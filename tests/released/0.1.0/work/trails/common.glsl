#define FADE 0.5
#define STEP 1.0
