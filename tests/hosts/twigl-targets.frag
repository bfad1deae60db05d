vec4 first = texture(b0, FC.xy / r), second = texture(b1, FC.xy / r);
o1 = second + first.a + 1.;
o0 = vec4(second.x != 4., second.x == 4., 0, first.a + 2.)
