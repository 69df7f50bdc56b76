/* Times one codec of htscodecs on standard input, and checks the round trip.
 * Usage: PROGRAM rans|arith ORDER_FLAGS CPU_FLAGS SIZE SECONDS
 * Prints the code's size, and the shortest times to encode and to decode. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "arith_dynamic.h"
#include "rANS_static4x16.h"

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

int main(int count, char **arguments) {
    if (count != 6) return 1;
    int rans = strcmp(arguments[1], "rans") == 0, order = atoi(arguments[2]);
    rans_set_cpu(atoi(arguments[3]));
    unsigned size = strtoul(arguments[4], NULL, 10), code_size = 0;
    double budget = atof(arguments[5]), shortest[2] = {1e9, 1e9};
    unsigned bound = (rans ? rans_compress_bound_4x16 : arith_compress_bound)(size, order);
    /* A hardware gather reads four bytes where the encoder wants one. */
    unsigned char *data = calloc(size + 3, 1), *code = malloc(bound), *decoded = malloc(size);
    if (!data || !code || !decoded || fread(data, 1, size, stdin) != size) return 1;
    for (unsigned at = 0; at < size; at++) decoded[at] = ~data[at];

    for (int decoding = 0; decoding < 2; decoding++) {
        double first_start = now(), end;
        int runs = 0;
        /* The first run in a new process also pays for its pages, so there are at least two. */
        do {
            unsigned decoded_size = size;
            unsigned char *result;
            double start = now();
            if (decoding) {
                result = (rans ? rans_uncompress_to_4x16 : arith_uncompress_to)(code, code_size, decoded, &decoded_size);
            } else {
                code_size = bound;
                result = (rans ? rans_compress_to_4x16 : arith_compress_to)(data, size, code, &code_size, order);
            }
            end = now();
            if (!result || decoded_size != size) return 1;
            if (end - start < shortest[decoding]) shortest[decoding] = end - start;
        } while (++runs < 2 || end - first_start < budget);
    }
    if (memcmp(data, decoded, size) != 0) return 1;
    printf("%u %.9f %.9f\n", code_size, shortest[0], shortest[1]);
    return 0;
}
