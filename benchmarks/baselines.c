/* The plain C programs that `propagate` is measured against. */
#include <math.h>
#include <stdlib.h>
#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#if defined(__SIZEOF_FLOAT128__)
typedef __float128 quad;
#else
typedef long double quad; /* quadruple precision on 64-bit ARM Linux */
#endif

static long wall_at(long size, double log_lions, long time) {
    return size - (long)sqrt(2 * log_lions * time);
}

/* The first `steps` steps of the paper's forward pass, for one start. Returns the number of site
   updates. The time to reach the haven is longer than the part timed, so the lamb starts spread
   over the lattice: arithmetic on zeros would flatter the baseline. */
double forward_quad(long size, double log_lions, long steps, double *checksum) {
    quad *now = calloc(size + 2, sizeof(quad)), *next = calloc(size + 2, sizeof(quad)), safe = 0;
    double updates = 0;
    for (long x = 1; x < size; x++) now[x] = (quad)(x % 97 + 1) / (49 * size);
    for (long time = 1; time <= steps; time++) {
        long wall = wall_at(size, log_lions, time);
        safe += now[1] / 2;
        for (long x = 1; x < wall; x++) next[x] = (now[x - 1] + now[x + 1]) * (quad)0.5;
        next[wall] = next[wall + 1] = 0;
        updates += wall - 1;
        quad *spare = now; now = next; next = spare;
    }
    *checksum = (double)safe;
    free(now); free(next);
    return updates;
}

/* The whole backward pass in doubles, with subnormals flushed. Returns S at `site`. */
double backward_double(long size, double log_lions, long site) {
    double *now = calloc(size + 2, sizeof(double));
    double *next = calloc(size + 2, sizeof(double));
#if defined(__SSE2__)
    unsigned flags = _mm_getcsr();
    _mm_setcsr(flags | 0x8040);
#endif
    for (long time = (long)(size * size / (2 * log_lions)) + 1; time >= 0; time--) {
        long wall = wall_at(size, log_lions, time);
        if (wall <= 0) continue;
        next[0] = 1;
        for (long x = 1; x < wall; x++) next[x] = 0.5 * (now[x - 1] + now[x + 1]);
        double *spare = now; now = next; next = spare;
    }
#if defined(__SSE2__)
    _mm_setcsr(flags);
#endif
    double survival = now[site];
    free(now); free(next);
    return survival;
}
