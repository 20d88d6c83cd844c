/* A merged FMU: instances of other cores, stepped by Gauss-Seidel as Pantolink's master does it.
 * The parts keep a step of their own, and may end ahead of the host, whose outputs are then
 * interpolated. merged.py writes the tables. */
#include "following.h"

/* How a link's target gets its input over a step, numbered as in the master. */
enum { POLYNOMIAL, HELD_AT_MIDDLE, HELD_AT_END, SAMPLED };
enum { SAMPLES = 3 };

/* An output of a part. One that runs against the parts' order has a `size`, and a first guess. */
typedef struct { int64_t part, reference; double size, guess; } Signal;
/* Signals for a value and its two derivatives, and the consumer's inputs for them, or -1. */
typedef struct { int64_t consumer, mode, order, sources[3], targets[3]; } Link;
/* A variable of the merged FMU, and one of a part. Those with one target add up. */
typedef struct { int64_t own, part, reference; } Tie;

/* The start of merger.bin, which the four tables and the parts' names follow. */
typedef struct {
    int64_t parts, signals, links, settings, motions, outputs, name_bytes;
    double step;
} Counts;

/* From `clock` on, the pointers lead into the merged FMU's state. */
typedef struct Merger {
    Counts count;
    Instance **parts;
    Signal *signals;
    Link *links;
    Tie *settings, *motions, *outputs;
    struct { double lead, last_step, steps; } *clock;
    Follower *followers;
    double (*history)[SAMPLES], *earlier, *kept;
} Merger;

static void pass_message_on(Instance *part, const char *message) {
    fail(part->environment, "%s: %s", part->name, message);
}

static void free_parts(Instance *m) {
    Merger *merger = m->merger;
    if (!merger) return;
    for (int64_t i = 0; merger->parts && i < merger->count.parts; i++) release(merger->parts[i]);
    free(merger->parts), free(merger->signals), free(merger);
    m->merger = NULL;
}

static int read_parts(Instance *m, FILE *file) {
    Merger *merger = m->merger = calloc(1, sizeof *merger);
    if (!merger || fread(&merger->count, sizeof merger->count, 1, file) != 1) return 0;
    Counts count = merger->count;
    size_t bytes = count.signals * sizeof(Signal) + count.links * sizeof(Link) +
                   (count.settings + count.motions + count.outputs) * sizeof(Tie) + count.name_bytes;
    merger->parts = calloc(count.parts, sizeof *merger->parts), merger->signals = calloc(bytes + 1, 1);
    if (!merger->parts || !merger->signals || fread(merger->signals, bytes, 1, file) != 1) return 0;
    merger->links = (Link *)(merger->signals + count.signals);
    merger->settings = (Tie *)(merger->links + count.links);
    merger->motions = merger->settings + count.settings, merger->outputs = merger->motions + count.motions;
    const char *name = (char *)(merger->outputs + count.outputs);
    for (int64_t i = 0; i < count.parts; i++, name += strlen(name) + 1) {
        Instance given = {.log = pass_message_on, .callback = (void (*)(void))pass_message_on,
                          .environment = m, .number = i + 1};
        char *folder = malloc(strlen(m->folder) + 32);
        if (folder) sprintf(folder, "%s/part-%d", m->folder, (int)i);
        if (!(merger->parts[i] = instantiate(given, name, m->texts[m->has.texts - 1], folder))) return 0;
    }
    return 1;
}

/* Give the block a state, with room for a copy of the parts' own. */
static int make_state(Instance *m) {
    Merger *merger = m->merger;
    Counts count = merger->count;
    size_t bytes = sizeof *merger->clock + count.motions * sizeof(Follower) + count.signals * sizeof *merger->history;
    int64_t words = bytes / sizeof(double) + m->has.values;
    for (int64_t i = 0; i < count.parts; i++) words += merger->parts[i]->has.values + merger->parts[i]->has.state;
    double *block = calloc(m->has.values + words, sizeof(double));
    if (!block) return 0;
    memcpy(block, m->values, m->has.values * sizeof(double));
    free(m->allocated), m->allocated = m->block = m->values = block;
    m->has.state_at = m->has.values, m->has.state = words;
    merger->clock = (void *)(block + m->has.state_at), merger->followers = (Follower *)(merger->clock + 1);
    merger->history = (void *)(merger->followers + count.motions);
    merger->earlier = (double *)(merger->history + count.signals), merger->kept = merger->earlier + m->has.values;
    return 1;
}

static int load_parts(Instance *m) {
    FILE *file = open_resource(m, "merger.bin");
    int is_read = file && read_parts(m, file) && make_state(m);
    if (file) fclose(file);
    if (is_read) return OK;
    unload(m);
    return m->failed ? FAILED : fail(m, "%s/merger.bin is missing or damaged, or does not fit into memory", m->folder);
}

static void keep_parts(Instance *m) {
    double *kept = m->merger->kept;
    for (int64_t i = 0; i < m->merger->count.parts; i++) kept = copy_out(m->merger->parts[i], kept);
}

static void restore_parts(Instance *m) {
    const double *kept = m->merger->kept;
    for (int64_t i = 0; i < m->merger->count.parts; i++) kept = copy_in(m->merger->parts[i], kept);
}

/* A link's value and two derivatives at the start of a step, from the `known` newest samples.
 * If they end with the step, it lies between them. Otherwise they are extrapolated. */
static Motion fitted(const Merger *merger, const Link *link, int is_within, double known) {
    const int64_t *from = link->sources;
    const double *x = merger->history[from[0]], h = merger->count.step;
    if (link->mode == SAMPLED) return (Motion){x[is_within]};
    Motion fit = {x[0]};
    if (link->order > 0 && from[1] >= 0 && !is_within) {
        const double *rate = merger->history[from[1]];
        fit.velocity = rate[0];
        if (link->order == 2)
            fit.acceleration = from[2] >= 0 ? merger->history[from[2]][0] : known > 1 ? (rate[0] - rate[1]) / h : 0;
    } else if (link->order > 0 && known > 1) {
        double chord = (x[0] - x[1]) / h;
        if (link->order == 2 && from[1] >= 0) fit.acceleration = 2 * (merger->history[from[1]][0] - chord) / h;
        else if (link->order == 2 && known > 2) fit.acceleration = (chord - (x[1] - x[2]) / h) / h;
        fit.velocity = chord + fit.acceleration * h / 2;
    }
    return after(fit, -h * is_within);
}

/* Give a part its inputs for a step, or for settling if that is 0. `time` counts from the host's. */
static void write_inputs(Merger *merger, int64_t number, double time, double step) {
    double *values = merger->parts[number]->values;
    const Tie *motions = merger->motions;
    for (int64_t i = 0; i < merger->count.motions; i++)
        if (motions[i].part == number) memset(values + motions[i].reference, 0, sizeof(Motion));
    for (const Link *link = merger->links; link < merger->links + merger->count.links; link++) {
        if (link->consumer != number) continue;
        int is_within = step > 0 && merger->signals[link->sources[0]].part < number;
        Motion fit = fitted(merger, link, is_within, merger->clock->steps + 1 + is_within);
        if (link->mode != POLYNOMIAL) fit = (Motion){after(fit, link->mode == HELD_AT_END ? step : step / 2).position};
        double given[] = {fit.position, fit.velocity, fit.acceleration};
        for (int order = 0; order < 3; order++)
            if (link->targets[order] >= 0) values[link->targets[order]] = given[order];
    }
    for (int64_t i = 0; i < merger->count.motions; i++) {
        if (motions[i].part != number) continue;
        Motion roof = after(merger->followers[i].motion, time);
        double *base = values + motions[i].reference;
        base[0] += roof.position, base[1] += roof.velocity, base[2] += roof.acceleration;
    }
}

/* Each part in turn steps, or settles if the step is 0, and shows its outputs to the next. */
static int sweep(Instance *m, double time, double step) {
    Merger *merger = m->merger;
    for (int64_t number = 0, signal = 0; number < merger->count.parts; number++) {
        Instance *part = merger->parts[number];
        write_inputs(merger, number, time, step);
        if (run(part, step > 0 ? ADVANCE : SETTLE, step)) return FAILED;
        for (; signal < merger->count.signals && merger->signals[signal].part == number; signal++) {
            int64_t reference = merger->signals[signal].reference;
            double *samples = merger->history[signal];
            if (step > 0) samples[2] = samples[1], samples[1] = samples[0];
            if (!isfinite(samples[0] = part->values[reference]))
                return fail(part, "its output %s is not finite", part->texts[part->has.first_name + reference]);
        }
    }
    merger->clock->steps += step > 0;
    return OK;
}

static void give_settings(Instance *m) {
    Merger *merger = m->merger;
    const Tie *first = merger->settings, *end = first + merger->count.settings, *tie;
    for (tie = first; tie < end; tie++) merger->parts[tie->part]->values[tie->reference] = 0;
    for (tie = first; tie < end; tie++) merger->parts[tie->part]->values[tie->reference] += m->values[tie->own];
}

static void take_outputs(const Merger *merger, double *values) {
    const Tie *first = merger->outputs, *end = first + merger->count.outputs, *tie;
    for (tie = first; tie < end; tie++) values[tie->own] = 0;
    for (tie = first; tie < end; tie++) values[tie->own] += merger->parts[tie->part]->values[tie->reference];
}

#include "settling.h"

static int advance_parts(Instance *m, double step) {
    Merger *merger = m->merger;
    const double h = merger->count.step, end = step - 1e-6 * h, lead = merger->clock->lead;
    double time = lead;
    for (int64_t taken = 1; time < end; time = lead + h * taken++) {
        if (time + h >= end) take_outputs(merger, merger->earlier);
        if (sweep(m, time, h)) return FAILED;
    }
    merger->clock->lead = merger->clock->steps > 0 && fabs(time - step) > 1e-6 * h ? time - step : 0;
    merger->clock->last_step = step;
    take_outputs(merger, m->values);
    for (int64_t i = 0; i < m->has.values; i++)
        if (m->kinds[i] == 'o') m->values[i] += merger->clock->lead / h * (merger->earlier[i] - m->values[i]);
    return OK;
}

static int run_parts(Instance *m, int action, double step) {
    Merger *merger = m->merger;
    if (m->failed) return FAILED;
    give_settings(m);
    if (action == SETTLE) memset(merger->clock, 0, sizeof *merger->clock);
    for (int64_t i = 0; i < merger->count.motions; i++)
        follow(merger->followers + i, m->values + merger->motions[i].own, merger->clock->last_step);
    return action == SETTLE ? settle_parts(m) : advance_parts(m, step);
}
