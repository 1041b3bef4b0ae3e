/* Copies packed rows into a matrix of M4RI, from row `first` on. */
#include <m4ri/m4ri.h>
#include <string.h>

void fill_m4ri(mzd_t *matrix, int first, int count, const word *words) {
    for (int row = 0; row < count; row++)
        memcpy(mzd_row(matrix, first + row), words + row * matrix->width, sizeof(word) * matrix->width);
}
