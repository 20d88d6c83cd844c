/* An FMI 2 FMU for both interfaces that answers Error to any call which the standard forbids:
 * x' = u, y = gain u + bias. Its `habit` gives it the ways of other exporters' FMUs, from the time
 * or step `limit` on. It has only the functions that it needs. witness.py describes it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fmi2Functions.h"

enum { TIME, U, X, Y, GAIN, BIAS, HIDDEN, TWICE, SOLVER_STEP, LIMIT, ROOF, SPARE, COUNT };
enum { INSTANTIATED, INITIALISING, RUNNING, WRITTEN, FAILED };

typedef struct {
    double real[COUNT], point, size, stop, slope;
    int phase, gear, steps, polls, ended, stepping;
    char habit[16];
} State;

typedef struct {
    State now;
    double promised; /* no state from before it may be restored */
    int logging;
    fmi2CallbackFunctions host;
} Model;

#define M ((Model *)instance)
#define S (M->now)
#define R (M->now.real)
#define HABIT(name) (!strcmp(S.habit, name))
#define SAY(status, ...) \
    M->host.logger(M->host.componentEnvironment, "witness", status, "log", __VA_ARGS__)
#define REQUIRE(condition) \
    if (!(condition)) return SAY(fmi2Error, "%s breaks %s", __func__, #condition), fmi2Error
#define EACH for (size_t i = 0; i < count; i++)
#define CALL(name, ...) fmi2Status fmi2##name(fmi2Component instance, ##__VA_ARGS__)
#define REFS const fmi2ValueReference refs[], size_t count

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String location,
                              const fmi2CallbackFunctions *host, fmi2Boolean visible, fmi2Boolean log) {
    Model *instance = host->allocateMemory(1, sizeof(Model));
    M->host = *host, M->promised = -INFINITY, R[GAIN] = 1, S.stepping = type == fmi2CoSimulation;
    return instance;
}
void fmi2FreeInstance(fmi2Component instance) { M->host.freeMemory(instance); }
CALL(Terminate) { return fmi2OK; }
CALL(SetDebugLogging, fmi2Boolean on, size_t count, const fmi2String names[]) {
    return M->logging = on, fmi2OK;
}
CALL(SetupExperiment, fmi2Boolean a, fmi2Real b, fmi2Real start, fmi2Boolean c, fmi2Real stop) {
    R[GAIN] = 1, R[BIAS] = 0; /* as 20-sim does, which forgets what was set before */
    return R[TIME] = S.point = start, S.stop = stop, fmi2OK;
}
CALL(EnterInitializationMode) { return S.phase = INITIALISING, fmi2OK; }
CALL(ExitInitializationMode) {
    if (HABIT("starts at u")) R[X] = R[U];
    if (HABIT("wanders") && chdir("/")) return fmi2Error;
    return S.phase = RUNNING, fmi2OK;
}

static void written(Model *instance) {
    if (S.phase == RUNNING && S.stepping) S.phase = WRITTEN;
}
CALL(SetReal, REFS, const fmi2Real values[]) {
    EACH {
        REQUIRE(refs[i] == U ? S.phase != INSTANTIATED : refs[i] == GAIN || S.phase < RUNNING);
        R[refs[i]] = values[i];
    }
    return written(M), fmi2OK;
}
CALL(GetReal, REFS, fmi2Real values[]) {
    REQUIRE(S.phase != INSTANTIATED && S.phase != WRITTEN);
    R[Y] = R[GAIN] * R[U] + R[BIAS], R[HIDDEN] = R[X] + 5, R[TWICE] = 2 * R[BIAS];
    R[ROOF] = 0.01 * sin(2 * M_PI * 1.3 * R[TIME]);
    R[SPARE] = HABIT("undefined") && R[TIME] >= R[LIMIT] ? NAN : getpid();
    EACH {
        REQUIRE(S.phase != INITIALISING || (refs[i] != HIDDEN && refs[i] != BIAS));
        values[i] = R[refs[i]];
    }
    return fmi2OK;
}
CALL(SetInteger, REFS, const fmi2Integer values[]) { return S.gear = values[0], written(M), fmi2OK; }
CALL(GetInteger, REFS, fmi2Integer values[]) {
    REQUIRE(S.phase != WRITTEN);
    EACH values[i] = S.gear;
    return fmi2OK;
}
CALL(SetString, REFS, const fmi2String values[]) { return strcpy(S.habit, values[0]), fmi2OK; }
CALL(GetRealOutputDerivatives, REFS, const fmi2Integer orders[], fmi2Real values[]) {
    EACH REQUIRE(refs[i] != HIDDEN);
    EACH values[i] = !S.steps || HABIT("no rates") ? NAN : refs[i] == X ? R[U] : 0;
    return fmi2OK;
}

CALL(SetRealInputDerivatives, REFS, const fmi2Integer orders[], const fmi2Real values[]) {
    EACH REQUIRE(orders[i] <= R[LIMIT]);
    return S.slope = values[0], fmi2OK;
}

static int recurse(volatile int depth) { return depth < 0 ? 0 : recurse(depth + 1) + depth; }

CALL(DoStep, fmi2Real time, fmi2Real size, fmi2Boolean final) {
    int late = time + size > R[LIMIT] + 1e-9;
    REQUIRE(S.phase == RUNNING || S.phase == WRITTEN);
    REQUIRE(fabs(time - S.point) < 1e-9 && size > 0 && time + size <= S.stop && !S.ended);
    REQUIRE(!HABIT("one size") || !S.size || fabs(size - S.size) < 1e-12);
    S.phase = RUNNING, S.point = time + size, S.size = size, S.steps++;
    if (HABIT("forgetful") && !final) return fmi2OK;
    if (final && !HABIT("forgetful")) M->promised = time;
    if (HABIT("discards") && size > R[LIMIT]) {
        R[X] = NAN, S.phase = FAILED;
        return SAY(fmi2Discard, "the step is too long"), fmi2Discard;
    }
    if (HABIT("ends") && time + size > R[LIMIT] - 1e-9) S.ended = 1, size = R[LIMIT] - time;
    if (HABIT("crashes") && late) *(volatile int *)0 = 0;
    if (HABIT("overflows") && late) recurse(0);
    if (HABIT("aborts") && late) abort();
    if (HABIT("exits") && late) exit(0);
    if (R[SOLVER_STEP])
        while (R[TIME] + R[SOLVER_STEP] < S.point + 1e-9)
            R[X] += R[SOLVER_STEP] * R[U], R[TIME] += R[SOLVER_STEP];
    else
        R[X] += size * (R[U] + size * S.slope / 2), R[TIME] = time + size;
    if (HABIT("chatters") && M->logging) SAY(fmi2OK, "a step"), R[X] += 1e3;
    if (HABIT("warns") && M->logging) SAY(fmi2Warning, "#r2# is above %d%% in channel ##4", 90);
    if (HABIT("counts")) SAY(fmi2Warning, "friction at t = %g", time);
    if (HABIT("warns") || HABIT("mute")) return fmi2Warning;
    if (HABIT("pending")) return S.polls = 2, fmi2Pending;
    return S.ended ? fmi2Discard : fmi2OK;
}
CALL(GetStatus, const fmi2StatusKind kind, fmi2Status *value) {
    return *value = S.polls-- ? fmi2Pending : fmi2OK, fmi2OK;
}
CALL(GetBooleanStatus, const fmi2StatusKind kind, fmi2Boolean *value) { return *value = S.ended, fmi2OK; }
CALL(GetRealStatus, const fmi2StatusKind kind, fmi2Real *value) { return *value = R[TIME], fmi2OK; }

CALL(GetFMUstate, fmi2FMUstate *state) {
    return *state = memcpy(malloc(sizeof(State)), &S, sizeof(State)), fmi2OK;
}
CALL(SetFMUstate, fmi2FMUstate state) {
    REQUIRE(((State *)state)->point > M->promised - 1e-9);
    return S = *(State *)state, fmi2OK;
}
CALL(FreeFMUstate, fmi2FMUstate *state) { return free(*state), fmi2OK; }
CALL(SerializedFMUstateSize, fmi2FMUstate state, size_t *size) { return *size = sizeof(State), fmi2OK; }
CALL(SerializeFMUstate, fmi2FMUstate state, fmi2Byte to[], size_t size) {
    return memcpy(to, state, size), fmi2OK;
}
CALL(DeSerializeFMUstate, const fmi2Byte from[], size_t size, fmi2FMUstate *state) {
    return *state = memcpy(malloc(size), from, size), fmi2OK;
}

/* For model exchange. With the habit of discarding, it takes no time further than `limit` ahead. */
CALL(SetTime, fmi2Real time) { return R[TIME] = time, fmi2OK; }
CALL(EnterEventMode) { return fmi2OK; }
CALL(EnterContinuousTimeMode) { return fmi2OK; }
CALL(NewDiscreteStates, fmi2EventInfo *info) {
    info->nextEventTimeDefined = HABIT("ends"), info->nextEventTime = R[LIMIT];
    return info->terminateSimulation = HABIT("ends") && R[TIME] >= R[LIMIT] - 1e-9, fmi2OK;
}
CALL(CompletedIntegratorStep, fmi2Boolean final, fmi2Boolean *event, fmi2Boolean *stop) {
    return S.point = R[TIME], fmi2OK;
}
CALL(GetContinuousStates, fmi2Real x[], size_t count) { return x[0] = R[X], fmi2OK; }
CALL(SetContinuousStates, const fmi2Real x[], size_t count) { return R[X] = x[0], fmi2OK; }
CALL(GetNominalsOfContinuousStates, fmi2Real x[], size_t count) { return x[0] = 1, fmi2OK; }
CALL(GetDerivatives, fmi2Real x[], size_t count) {
    if (HABIT("discards") && R[TIME] > S.point + R[LIMIT]) return fmi2Discard;
    return x[0] = R[U], fmi2OK;
}
