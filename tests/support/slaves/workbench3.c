/* An FMI 3 FMU for both interfaces: a bouncing ball, a tick counter, an array gain, an echo of
 * every type, and faults on demand. c_fmus.py writes its model description. */
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fmi3Functions.h"

enum { TIME, HEIGHT, SPEED, FALL, GRAVITY, FAULT_TIME, FAULT, TICKS, SIZE, U, GAIN, Y, PUSH, GRID };
enum { ECHO = 100, MAX_SIZE = 8 }; /* input ECHO + 2 n has its output at ECHO + 2 n + 1 */

typedef struct {
    double real[GRID + 1], point, u[MAX_SIZE], gain[MAX_SIZE];
    fmi3UInt64 size;
    fmi3Int32 ticks;
    char fault[16], echo[16][64];
    size_t bytes;
    fmi3LogMessageCallback log;
} Model;

#define M ((Model *)instance)

static void *create(fmi3LogMessageCallback log) {
    Model *model = calloc(1, sizeof(Model));
    model->real[HEIGHT] = 1, model->real[GRAVITY] = 9.81, model->real[FAULT_TIME] = 0.2;
    model->size = 3, model->log = log;
    for (int i = 0; i < MAX_SIZE; i++) model->gain[i] = 1;
    return model;
}

fmi3Instance fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String path,
        fmi3Boolean visible, fmi3Boolean logging, fmi3Boolean events, fmi3Boolean early,
        const fmi3ValueReference required[], size_t count, fmi3InstanceEnvironment environment,
        fmi3LogMessageCallback log, fmi3IntermediateUpdateCallback update) { return create(log); }
fmi3Instance fmi3InstantiateModelExchange(fmi3String name, fmi3String token, fmi3String path,
        fmi3Boolean visible, fmi3Boolean logging, fmi3InstanceEnvironment environment,
        fmi3LogMessageCallback log) { return create(log); }
void fmi3FreeInstance(fmi3Instance instance) { free(instance); }

static int faulty(Model *model, const char *fault) {
    return model->real[TIME] > model->real[FAULT_TIME] && !strcmp(model->fault, fault);
}

fmi3Status fmi3GetFloat64(fmi3Instance instance, const fmi3ValueReference refs[], size_t count,
                          fmi3Float64 values[], size_t size) {
    double *next = values;
    for (size_t i = 0; i < count; i++) {
        fmi3ValueReference ref = refs[i];
        if (ref == U || ref == GAIN || ref == Y)
            for (size_t k = 0; k < M->size; k++)
                *next++ = (ref == GAIN ? 1 : M->u[k]) * (ref == U ? 1 : M->gain[k]);
        else if (ref >= ECHO) memcpy(next++, M->echo[(ref - ECHO) / 2], sizeof(double));
        else *next++ = ref == HEIGHT && faulty(M, "nan") ? NAN : M->real[ref];
    }
    return next == values + size ? fmi3OK : fmi3Error;
}

fmi3Status fmi3SetFloat64(fmi3Instance instance, const fmi3ValueReference refs[], size_t count,
                          const fmi3Float64 values[], size_t size) {
    const double *next = values;
    for (size_t i = 0; i < count; i++) {
        fmi3ValueReference ref = refs[i];
        if (ref == U || ref == GAIN)
            for (size_t k = 0; k < M->size; k++) (ref == U ? M->u : M->gain)[k] = *next++;
        else if (ref >= ECHO) memcpy(M->echo[(ref - ECHO) / 2], next++, sizeof(double));
        else M->real[ref] = *next++;
    }
    return next == values + size ? fmi3OK : fmi3Error;
}

static void *place(Model *model, fmi3ValueReference ref) {
    if (ref == TICKS) return &model->ticks;
    if (ref == SIZE) return &model->size;
    return ref == FAULT ? model->fault : model->echo[(ref - ECHO) / 2];
}

#define SCALAR(Type) \
    fmi3Status fmi3Get##Type(fmi3Instance instance, const fmi3ValueReference refs[], size_t count, \
                             fmi3##Type values[], size_t size) { \
        for (size_t i = 0; i < count; i++) memcpy(values + i, place(M, refs[i]), sizeof *values); \
        return fmi3OK; \
    } \
    fmi3Status fmi3Set##Type(fmi3Instance instance, const fmi3ValueReference refs[], size_t count, \
                             const fmi3##Type values[], size_t size) { \
        for (size_t i = 0; i < count; i++) memcpy(place(M, refs[i]), values + i, sizeof *values); \
        return fmi3OK; \
    }
SCALAR(Float32) SCALAR(Int8) SCALAR(UInt8) SCALAR(Int16) SCALAR(UInt16) SCALAR(Int32)
SCALAR(UInt32) SCALAR(Int64) SCALAR(UInt64) SCALAR(Boolean)

fmi3Status fmi3GetString(fmi3Instance instance, const fmi3ValueReference refs[], size_t count,
                         fmi3String values[], size_t size) {
    values[0] = place(M, refs[0]);
    return fmi3OK;
}
fmi3Status fmi3SetString(fmi3Instance instance, const fmi3ValueReference refs[], size_t count,
                         const fmi3String values[], size_t size) {
    snprintf(place(M, refs[0]), sizeof M->fault, "%s", values[0]);
    return fmi3OK;
}
fmi3Status fmi3GetBinary(fmi3Instance instance, const fmi3ValueReference refs[], size_t count,
                         size_t sizes[], fmi3Binary values[], size_t size) {
    values[0] = place(M, refs[0]), sizes[0] = M->bytes;
    return fmi3OK;
}
fmi3Status fmi3SetBinary(fmi3Instance instance, const fmi3ValueReference refs[], size_t count,
                         const size_t sizes[], const fmi3Binary values[], size_t size) {
    memcpy(place(M, refs[0]), values[0], M->bytes = sizes[0]);
    return fmi3OK;
}

/* In co-simulation the ball falls through the floor. */
fmi3Status fmi3DoStep(fmi3Instance instance, fmi3Float64 time, fmi3Float64 step, fmi3Boolean kept,
                      fmi3Boolean *event, fmi3Boolean *stop, fmi3Boolean *early, fmi3Float64 *last) {
    double *real = M->real, acceleration = real[PUSH] - real[GRAVITY];
    if (fabs(time - M->point) > 1e-12) return fmi3Error;
    M->point = time + step;
    if (real[GRID]) { /* a solver with fixed steps stops short of the communication point */
        time = real[TIME], *last = floor(M->point / real[GRID] + 1e-9) * real[GRID];
        step = *last - time;
    }
    real[HEIGHT] += (real[SPEED] + acceleration * step / 2) * step;
    real[SPEED] += acceleration * step;
    real[TIME] = time + step;
    if (faulty(M, "crash")) raise(SIGSEGV);
    while (faulty(M, "hang")) sleep(1);
    if (faulty(M, "chatter")) puts("a line on standard output"), fflush(stdout);
    *stop = faulty(M, "stop");
    fmi3Status status = faulty(M, "discard") ? fmi3Discard : faulty(M, "fatal") ? fmi3Fatal : fmi3OK;
    if (status != fmi3OK) M->log(NULL, status, "logStatusError", "the floor gave way");
    return status;
}

fmi3Status fmi3SetTime(fmi3Instance instance, fmi3Float64 time) {
    M->real[TIME] = time;
    return fmi3OK;
}
fmi3Status fmi3GetNumberOfContinuousStates(fmi3Instance instance, size_t *n) { return *n = 2, fmi3OK; }
fmi3Status fmi3GetNumberOfEventIndicators(fmi3Instance instance, size_t *n) { return *n = 1, fmi3OK; }
fmi3Status fmi3GetContinuousStates(fmi3Instance instance, fmi3Float64 x[], size_t n) {
    return x[0] = M->real[HEIGHT], x[1] = M->real[SPEED], fmi3OK;
}
fmi3Status fmi3SetContinuousStates(fmi3Instance instance, const fmi3Float64 x[], size_t n) {
    return M->real[HEIGHT] = x[0], M->real[SPEED] = x[1], fmi3OK;
}
fmi3Status fmi3GetNominalsOfContinuousStates(fmi3Instance instance, fmi3Float64 x[], size_t n) {
    return x[0] = x[1] = 1, fmi3OK;
}
fmi3Status fmi3GetContinuousStateDerivatives(fmi3Instance instance, fmi3Float64 x[], size_t n) {
    return x[0] = M->real[SPEED], x[1] = M->real[PUSH] - M->real[GRAVITY], fmi3OK;
}
fmi3Status fmi3GetEventIndicators(fmi3Instance instance, fmi3Float64 z[], size_t n) {
    return z[0] = M->real[HEIGHT], fmi3OK;
}
fmi3Status fmi3UpdateDiscreteStates(fmi3Instance instance, fmi3Boolean *again, fmi3Boolean *stop,
        fmi3Boolean *nominals, fmi3Boolean *changed, fmi3Boolean *timed, fmi3Float64 *next) {
    *changed = M->real[HEIGHT] <= 0 && M->real[SPEED] < 0;
    if (*changed) M->real[SPEED] *= -0.8, M->real[HEIGHT] = 1e-300;
    if (M->real[TIME] > 0.13 * (M->ticks + 1) - 1e-12) M->ticks++;
    *timed = 1, *next = 0.13 * (M->ticks + 1);
    return fmi3OK;
}

fmi3Status fmi3GetFMUState(fmi3Instance instance, fmi3FMUState *state) {
    return *state = memcpy(malloc(sizeof(Model)), instance, sizeof(Model)), fmi3OK;
}
fmi3Status fmi3SetFMUState(fmi3Instance instance, fmi3FMUState state) {
    return memcpy(instance, state, offsetof(Model, log)), fmi3OK;
}
fmi3Status fmi3FreeFMUState(fmi3Instance instance, fmi3FMUState *state) { return free(*state), fmi3OK; }
fmi3Status fmi3SerializedFMUStateSize(fmi3Instance instance, fmi3FMUState state, size_t *size) {
    return *size = sizeof(Model), fmi3OK;
}
fmi3Status fmi3SerializeFMUState(fmi3Instance instance, fmi3FMUState state, fmi3Byte to[], size_t size) {
    return memcpy(to, state, size), fmi3OK;
}
fmi3Status fmi3DeserializeFMUState(fmi3Instance instance, const fmi3Byte from[], size_t size,
                                   fmi3FMUState *state) {
    return *state = memcpy(malloc(size), from, size), fmi3OK;
}
