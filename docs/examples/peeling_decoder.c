/* A BP decoder for erasures, which speaks the protocol of `teplinalg verify`.
 *
 *     cc -O2 peeling_decoder.c -o decoder
 *     teplinalg convert wifi-648-1/2 H.mtx
 *     teplinalg verify wifi-648-1/2 -- ./decoder H.mtx
 *
 * It reads a word of 0, 1 and ? on each line, and prints it with the bits that it has recovered.
 * A second argument caps the passes over the checks.
 */
#include <stdio.h>
#include <stdlib.h>

static void fail(const char *reason) {
    fprintf(stderr, "decoder: %s\n", reason);
    exit(2);
}

int main(int argc, char **argv) {
    FILE *file = argc > 1 ? fopen(argv[1], "r") : NULL;
    if (!file) fail("expected a Matrix Market file");
    long passes = argc > 2 ? atol(argv[2]) : -1;

    char line[256];
    int m, n, ones;
    do {
        if (!fgets(line, sizeof line, file)) fail("the file has no sizes");
    } while (line[0] == '%');
    if (sscanf(line, "%d %d %d", &m, &n, &ones) != 3) fail("the file has no sizes");
    int *checks = calloc(ones + 1, sizeof(int)), *bits = calloc(ones + 1, sizeof(int));
    int *erased = calloc(m + 1, sizeof(int)), *parity = calloc(m + 1, sizeof(int));
    char *word = malloc(n + 3);
    if (!checks || !bits || !erased || !parity || !word) fail("out of memory");
    for (int one = 0; one < ones; one++) {
        if (!fgets(line, sizeof line, file) || sscanf(line, "%d %d", &checks[one], &bits[one]) != 2)
            fail("the file is cut short");
        checks[one]--, bits[one]--; /* the file counts from 1 */
        if (checks[one] < 0 || checks[one] >= m || bits[one] < 0 || bits[one] >= n)
            fail("an index is out of range");
    }

    while (fgets(word, n + 3, stdin)) {
        for (long pass = 0, changed = 1; changed && pass != passes; pass++) {
            changed = 0;
            for (int check = 0; check < m; check++) erased[check] = parity[check] = 0;
            for (int one = 0; one < ones; one++) {
                erased[checks[one]] += word[bits[one]] == '?';
                parity[checks[one]] ^= word[bits[one]] == '1';
            }
            for (int one = 0; one < ones; one++)
                if (erased[checks[one]] == 1 && word[bits[one]] == '?') {
                    word[bits[one]] = '0' + parity[checks[one]];
                    changed = 1;
                }
        }
        fputs(word, stdout);
        fflush(stdout); /* the next word comes only after this answer */
    }
    return 0;
}
