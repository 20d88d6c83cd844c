/* Finds the static equilibrium of a merged FMU's parts, by Newton's method as the master does.
 * It begins at the exported one, so there is work only if the host has changed something. */

enum { MOST_ITERATIONS = 100, MOST_UNKNOWNS = 200, HALVINGS = 4, MOST_HALVINGS = 30 };
static const double TOLERANCE = 1e-9, ACCEPTABLE = 1e-4, PERTURBATION = 1e-6, FIRST_REACH = 8;
/* Makes a part that has yet to touch drift the way that it is pushed. */
static const double DRIFT = 1e-7;

/* Arrays by signal, and a column of slopes for each of the `count` unknowns. */
typedef struct {
    double *guess, *residual, *scale, *step, *trial, *other, *slopes;
    int64_t unknowns[MOST_UNKNOWNS], count;
} Search;

/* By how much, relative to its scale, each signal comes back changed. */
static int mismatch(Instance *m, const Search *search, const double *guess, double *residual) {
    Merger *merger = m->merger;
    for (int64_t i = 0; i < merger->count.signals; i++) merger->history[i][0] = guess[i];
    if (sweep(m, 0, 0)) return FAILED;
    for (int64_t i = 0; i < merger->count.signals; i++)
        residual[i] = merger->signals[i].size > 0 ? (merger->history[i][0] - guess[i]) / search->scale[i] : 0;
    return OK;
}

static void add_unknowns(Search *search, const double *moved, int64_t signals, double least) {
    for (int64_t i = 0; i < signals && search->count < MOST_UNKNOWNS; i++) {
        int is_new = fabs(moved[i]) > least;
        for (int64_t k = 0; k < search->count && is_new; k++) is_new = search->unknowns[k] != i;
        if (is_new) search->unknowns[search->count++] = i;
    }
}

/* Of the signals that are off, and all that they move. Most are at rest and stay so. */
static int find_slopes(Instance *m, Search *search, int64_t signals) {
    search->count = 0;
    add_unknowns(search, search->residual, signals, TOLERANCE);
    for (int64_t k = 0; k < search->count; k++) {
        double *column = search->slopes + k * signals;
        int64_t own = search->unknowns[k];
        memcpy(search->trial, search->guess, signals * sizeof(double));
        search->trial[own] += PERTURBATION * search->scale[own];
        if (mismatch(m, search, search->trial, column)) return FAILED;
        for (int64_t i = 0; i < signals; i++) column[i] = (column[i] - search->residual[i]) / PERTURBATION;
        add_unknowns(search, column, signals, 0);
        column[own] -= DRIFT;
    }
    return OK;
}

/* Newton's step, by Gauss-Jordan elimination with the largest pivot of each column. */
static void find_step(Search *search, int64_t signals) {
    int64_t rows[MOST_UNKNOWNS], count = search->count;
    double *right = memcpy(search->other, search->residual, signals * sizeof(double));
    memcpy(rows, search->unknowns, sizeof rows);
    for (int64_t k = 0; k < count; k++) {
        const double *column = search->slopes + k * signals;
        for (int64_t i = k + 1, row; i < count; i++)
            if (fabs(column[rows[i]]) > fabs(column[rows[k]])) row = rows[k], rows[k] = rows[i], rows[i] = row;
        for (int64_t i = 0; i < count; i++) {
            if (i == k || column[rows[i]] == 0) continue;
            double share = column[rows[i]] / column[rows[k]];
            for (int64_t j = k + 1; j < count; j++)
                search->slopes[j * signals + rows[i]] -= share * search->slopes[j * signals + rows[k]];
            right[rows[i]] -= share * right[rows[k]];
        }
    }
    memset(search->step, 0, signals * sizeof(double));
    for (int64_t k = 0; k < count; k++)
        if (search->slopes[k * signals + rows[k]] != 0)
            search->step[search->unknowns[k]] = -right[rows[k]] / search->slopes[k * signals + rows[k]];
}

static double dot(const double *left, const double *right, int64_t count) {
    double sum = 0;
    for (int64_t i = 0; i < count; i++) sum += left[i] * right[i];
    return sum;
}

static double largest(const double *values, int64_t count) {
    double most = 0;
    for (int64_t i = 0; i < count; i++) most = fabs(values[i]) > most ? fabs(values[i]) : most;
    return most;
}

/* Halve a share of the step until the mismatch falls. At a kink none may do, and then all is taken. */
static int descend(Instance *m, Search *search, int64_t signals, double share) {
    const double *old = search->residual, *new = search->other;
    double part = share;
    for (int halvings = 0;; halvings++, part /= 2) {
        for (int64_t i = 0; i < signals; i++) search->trial[i] = search->guess[i] + part * search->step[i] * search->scale[i];
        if (mismatch(m, search, search->trial, search->other)) return FAILED;
        if (dot(new, new, signals) < dot(old, old, signals) * (1 - 1e-9)) break;
        if (halvings == MOST_HALVINGS || (halvings >= HALVINGS && dot(new, old, signals) >= 0)) {
            part = share;
            break;
        }
    }
    for (int64_t i = 0; i < signals; i++) search->guess[i] += part * search->step[i] * search->scale[i];
    return OK;
}

static int close_loops(Instance *m, Search *search, int64_t signals) {
    const Signal *kinds = m->merger->signals;
    double last_error = INFINITY, reach = FIRST_REACH;
    for (int64_t i = 0; i < signals; i++) search->guess[i] = kinds[i].guess;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        for (int64_t i = 0; i < signals; i++)
            search->scale[i] = fabs(search->guess[i]) > kinds[i].size ? fabs(search->guess[i]) : kinds[i].size;
        if (mismatch(m, search, search->guess, search->residual)) return FAILED;
        double error = largest(search->residual, signals);
        if (error < TOLERANCE || (last_error / 2 < error && error < ACCEPTABLE)) return OK;
        if (find_slopes(m, search, signals)) return FAILED;
        find_step(search, signals);
        double leap = largest(search->step, signals), share = leap > reach ? reach / leap : 1;
        last_error = error, reach *= leap > reach ? 2 : 1;
        if (descend(m, search, signals, share)) return FAILED;
    }
    return fail(m, "the pantographs find no position of rest at the wire with these parameters and inputs");
}

static int settle_parts(Instance *m) {
    int64_t n = m->merger->count.signals;
    double *room = calloc((6 + MOST_UNKNOWNS) * n, sizeof(double));
    if (!room) return fail(m, "there is no memory to find the equilibrium in");
    Search search = {room, room + n, room + 2 * n, room + 3 * n, room + 4 * n, room + 5 * n, room + 6 * n};
    int status = close_loops(m, &search, n);
    free(room);
    take_outputs(m->merger, m->values);
    return status;
}
