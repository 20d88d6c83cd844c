/* A model's entry point, as numba calls functions. It returns 0 unless it has raised. */
#include <stdint.h>

typedef int32_t Entry(int64_t *code, void **raised, double *block, int64_t action, double step);

/* building.py writes the list. A merged FMU has none of its own, and then those of its parts. */
extern Entry *const pantolink_entries[];
