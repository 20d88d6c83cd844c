/* An instance of any model's core: its block, its saved states and its failures.
 * It knows nothing of either version of FMI. resources.py writes the files that it reads. */
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <windows.h>
#elif defined __linux__
#include <sys/mman.h>
#endif

#include "entry.h"

enum { SETTLE, ADVANCE, OBSERVE, FORESEE, REPEAT };
enum { NEEDS_PAGE = -1, DONE };
enum { OK, FAILED = 3 }; /* the statuses OK and Error of FMI 2 and 3 */
enum { FILE_FORMAT = 3, STATE_FORMAT = 2, ALIGNMENT = 64, LONGEST_MESSAGE = 1024 };
typedef enum { INSTANTIATED, INITIALISING, STEPPING, TERMINATED } Mode;

/* The start of core.bin. Places and sizes count words of the block. */
typedef struct {
    int64_t format, words, filled, values_at, values, ports, state_at, state, bulk, details_at;
    int64_t slots_at, slots, slot_words, first_name, texts, text_bytes;
} Contents;

typedef struct Instance {
    void (*log)(struct Instance *, const char *);
    void (*callback)(void);
    void *environment, *allocated;
    char *name, *folder, *characters, **texts;
    const char *kinds; /* by variable: input, tunable, fixed, output or local, as its initial */
    Contents has;
    double *block, *values, time;
    Mode mode;
    int unsettled, failed;
    int64_t number; /* of its entry point */
    struct Merger *merger;
    enum { UNMARKED, MARKED, SAVED, REPEATABLE, REWOUND } retake;
    void *mark;
    void (*write_page)(int64_t); /* where Pantolink's master makes a page's file only on demand */
} Instance;

/* merging.h has these, for an instance that has parts in place of an entry point. */
static int load_parts(Instance *m), run_parts(Instance *m, int action, double step);
static void free_parts(Instance *m), keep_parts(Instance *m), restore_parts(Instance *m);
/* retaking.h has this. */
static int action_of_step(Instance *m, double step);

/* A saved state. It is serialised as NumPy's arrays, so that the Python wrapper reads it too. */
enum { FORMAT, IS_INITIALISING, IS_FAILED, TIME, IS_INSTANTIATED, HEADER };
typedef struct {
    double header[HEADER], words[];
} State;

static int fail(Instance *m, const char *format, ...) {
    char message[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    m->failed = 1;
    if (m->callback) m->log(m, message);
    return FAILED;
}

static char *copy_of(const char *text) {
    char *copy = malloc(strlen(text) + 1);
    return copy ? strcpy(copy, text) : NULL;
}

static FILE *open_resource(Instance *m, const char *name) {
    char path[4096];
    if (snprintf(path, sizeof path, "%s/%s", m->folder, name) >= (int)sizeof path) return NULL;
#ifdef _WIN32
    wchar_t wide[4096];
    if (MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide, 4096))
        return _wfopen(wide, L"rb");
#endif
    return fopen(path, "rb");
}

static void unload(Instance *m) {
    free_parts(m), free(m->allocated), free(m->characters), free(m->texts), free(m->mark);
    m->mark = NULL, m->retake = UNMARKED;
    m->allocated = m->block = m->values = NULL, m->characters = NULL, m->texts = NULL;
}

/* After its contents, the file has the texts, each with its null, and then the block's start. */
static int read_core(Instance *m, FILE *file) {
    Contents *has = &m->has;
    if (fread(has, sizeof *has, 1, file) != 1 || has->format != FILE_FORMAT) return 0;
    m->characters = calloc(has->text_bytes + 1, 1);
    m->texts = calloc(has->texts, sizeof *m->texts);
    m->allocated = calloc(has->words * sizeof(double) + ALIGNMENT, 1);
    if (!m->characters || !m->texts || !m->allocated) return 0;
    m->block = (double *)((char *)m->allocated + -(uintptr_t)m->allocated % ALIGNMENT);
#ifdef MADV_HUGEPAGE
    /* A line's step reads megabytes, which small pages scatter over the processor's caches. */
    uintptr_t page = ((uintptr_t)m->block + 4095) / 4096 * 4096;
    if (has->words > 1 << 19) madvise((void *)page, has->words * sizeof(double) - 4096, MADV_HUGEPAGE);
#endif
    m->values = m->block + has->values_at;
    if (fread(m->characters, has->text_bytes, 1, file) != 1) return 0;
    char *text = m->characters;
    for (int64_t i = 0; i < has->texts; i++, text += strlen(text) + 1) {
        if (text >= m->characters + has->text_bytes) return 0;
        m->texts[i] = text;
    }
    m->kinds = m->texts[has->texts - 2];
    return has->filled <= has->words && fread(m->block, has->filled * sizeof(double), 1, file) == 1;
}

static int reset(Instance *m) {
    unload(m);
    m->mode = INSTANTIATED, m->time = 0, m->unsettled = m->failed = 0;
    FILE *file = open_resource(m, "core.bin");
    int is_read = file && read_core(m, file);
    if (file) fclose(file);
    if (is_read) return pantolink_entries[m->number] ? OK : load_parts(m);
    unload(m);
    return fail(m, "%s/core.bin is missing or damaged, or does not fit into memory", m->folder);
}

static void release(Instance *m) {
    if (m) unload(m), free(m->name), free(m->folder), free(m);
}

/* `given` has its way to log filled in. The instance takes over `folder`. */
static Instance *instantiate(Instance given, const char *name, const char *token, char *folder) {
    Instance *m = malloc(sizeof *m);
    if (!m) return free(folder), NULL;
    *m = given, m->name = copy_of(name ? name : ""), m->folder = folder;
    if (!m->name) m->failed = 1;
    else if (!folder) fail(m, "the host gave no folder of resources that this FMU can open");
    else if (reset(m) == OK && (!token || strcmp(token, m->texts[m->has.texts - 1])))
        fail(m, "the model description does not belong to the resources in %s", folder);
    return m->failed ? (release(m), NULL) : m;
}

/* In a message, {1:.3g} is that detail, and {1:#9} is the text 9 + that detail. */
static int explain(Instance *m, const char *text) {
    char message[LONGEST_MESSAGE] = "", format[16];
    for (size_t used = 0; *text && used + 1 < sizeof message; used = strlen(message)) {
        if (*text != '{') {
            message[used] = *text++;
            continue;
        }
        double detail = m->block[m->has.details_at + text[1] - '0'];
        const char *style = text + 3, *end = strchr(style, '}');
        snprintf(format, sizeof format, "%%%.*s", (int)(end - style), style);
        if (*style == '#')
            snprintf(message + used, sizeof message - used, "%s", m->texts[atoi(style + 1) + (int)detail]);
        else
            snprintf(message + used, sizeof message - used, format, detail);
        text = end + 1;
    }
    return fail(m, "%s", message);
}

/* A page is a block of its own, whose file begins with its length. */
static int load_page(Instance *m) {
    char name[40];
    int64_t words, slot = (int64_t)m->block[m->has.details_at + 1];
    if (m->write_page) m->write_page((int64_t)m->block[m->has.details_at]);
    snprintf(name, sizeof name, "page-%.0f.bin", m->block[m->has.details_at]);
    FILE *file = open_resource(m, name);
    int is_read = file && fread(&words, sizeof words, 1, file) == 1 && words > 0 &&
                  words <= m->has.slot_words && slot >= 0 && slot < m->has.slots &&
                  fread(m->block + m->has.slots_at + slot * m->has.slot_words, words * sizeof(double), 1, file);
    if (file) fclose(file);
    return is_read ? OK : fail(m, "%s/%s is missing or damaged", m->folder, name);
}

static int run(Instance *m, int action, double step) {
    int64_t code;
    void *raised;
    if (m->merger) return run_parts(m, action, step);
    while (!m->failed) {
        if (pantolink_entries[m->number](&code, &raised, m->block, action, step))
            return fail(m, "the model has failed with an internal error");
        if (code == DONE) return OK;
        if (code != NEEDS_PAGE) return explain(m, m->texts[code]);
        load_page(m);
    }
    return FAILED;
}

static int settle_if_needed(Instance *m) {
    int is_needed = m->unsettled;
    m->unsettled = 0;
    return m->failed ? FAILED : is_needed ? run(m, SETTLE, 0) : OK;
}

static int require(Instance *m, Mode mode, const char *what) {
    static const char *const modes[] = {"before initialisation", "during initialisation",
                                        "after initialisation", "after termination"};
    if (!m || m->failed) return FAILED;
    return m->mode == mode ? OK : fail(m, "this FMU cannot %s %s", what, modes[m->mode]);
}

static int enter_initialisation(Instance *m) {
    if (require(m, INSTANTIATED, "begin to initialise")) return FAILED;
    m->mode = INITIALISING, m->unsettled = 1;
    return OK;
}

static int exit_initialisation(Instance *m) {
    if (require(m, INITIALISING, "end its initialisation")) return FAILED;
    m->mode = STEPPING;
    return settle_if_needed(m);
}

static int do_step(Instance *m, double time, double step) {
    if (require(m, STEPPING, "step")) return FAILED;
    if (!(step >= 0 && isfinite(step))) return fail(m, "a step of %g s cannot be taken", step);
    if (step > 0 && run(m, action_of_step(m, step), step)) return FAILED;
    m->time = time + step;
    return OK;
}

static int terminate(Instance *m) {
    if (!m || m->failed) return FAILED;
    m->mode = TERMINATED;
    return OK;
}

/* The reference after the last variable's is that of the time. After a failure, all are NaN. */
static int get_reals(Instance *m, const uint32_t references[], size_t count, double values[]) {
    int status = m ? settle_if_needed(m) : FAILED, is_observed = 0;
    for (size_t i = 0; i < count && status == OK; i++) {
        int64_t own = references[i];
        if (own > m->has.values) status = fail(m, "no variable has the reference %u", references[i]);
        else if (m->kinds[own] == 'l' && m->mode != INSTANTIATED && !is_observed++) status = run(m, OBSERVE, 0);
        if (status == OK) values[i] = own == m->has.values ? m->time : m->values[own];
    }
    for (size_t i = 0; i < count && status != OK; i++) values[i] = NAN;
    return status;
}

static int set_reals(Instance *m, const uint32_t references[], size_t count, const double values[]) {
    if (!m || m->failed) return FAILED;
    for (size_t i = 0; i < count; i++) {
        int64_t own = references[i];
        if (own >= m->has.values) return fail(m, "no variable to set has the reference %u", references[i]);
        if (values[i] == m->values[own]) continue;
        const char *name = m->texts[m->has.first_name + own], kind = m->kinds[own];
        if (kind == 'o' || kind == 'l') return fail(m, "%s is no input and no parameter", name);
        if (kind == 'f' && m->mode > INITIALISING) return fail(m, "%s is fixed after initialisation", name);
        if (!isfinite(values[i])) return fail(m, "%s is set to %g, which is no finite number", name, values[i]);
        m->values[own] = values[i], m->unsettled = m->mode == INITIALISING;
    }
    return OK;
}

static int refuse(Instance *m, const char *what) {
    return m ? fail(m, "this FMU has no %s", what) : FAILED;
}

static State *new_state(Instance *m) {
    return malloc(sizeof(State) + (m->has.values + m->has.state) * sizeof(double));
}

/* Both move the variables and the model's state, and return where those end. */
static double *copy_out(Instance *m, double *words) {
    if (m->merger) keep_parts(m);
    memcpy(words, m->values, m->has.values * sizeof(double));
    memcpy(words + m->has.values, m->block + m->has.state_at, m->has.state * sizeof(double));
    return words + m->has.values + m->has.state;
}

static const double *copy_in(Instance *m, const double *words) {
    memcpy(m->values, words, m->has.values * sizeof(double));
    memcpy(m->block + m->has.state_at, words + m->has.values, m->has.state * sizeof(double));
    if (m->merger) restore_parts(m);
    m->failed = 0;
    return words + m->has.values + m->has.state;
}

static void write_state(Instance *m, State *state) {
    double header[] = {STATE_FORMAT, m->mode == INITIALISING, m->failed, m->time, m->mode == INSTANTIATED};
    memcpy(state->header, header, sizeof header);
    copy_out(m, state->words);
}

static int save(Instance *m, void **state) {
    if (!m || !m->block || !state || settle_if_needed(m)) return FAILED;
    if (!*state && !(*state = new_state(m))) return fail(m, "there is no memory to save the state in");
    write_state(m, *state);
    return OK;
}

static int restore(Instance *m, const State *state) {
    if (!m || !m->block || !state) return FAILED;
    copy_in(m, state->words);
    m->retake = UNMARKED;
    m->unsettled = state->header[IS_INITIALISING] != 0, m->time = state->header[TIME];
    m->mode = m->unsettled ? INITIALISING : state->header[IS_INSTANTIATED] ? INSTANTIATED : STEPPING;
    return state->header[IS_FAILED] ? fail(m, "the saved state is that of a model that had failed") : OK;
}

static int forget(void **state) {
    if (state) free(*state), *state = NULL;
    return OK;
}
