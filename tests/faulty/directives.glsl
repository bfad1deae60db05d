#defin SCALE 2
#define TWICE(x, x) x
#if SCALE >
#endif
#error pick a MODE first
#ifdef OPEN
