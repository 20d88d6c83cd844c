/* The functions of FMI 2 and FMI 3 for co-simulation. One library has both, for any model. */
#include "fmi2Functions.h"
#include "fmi3Functions.h"
#include "instance.h"
#include "merging.h"
#include "retaking.h"
#include "serialising.h"

#define CATEGORY "logStatusError"

/* FMI 2 reads a message as a format of printf, in which # also marks a value reference. */
static void log2_message(Instance *m, const char *message) {
    char escaped[2 * LONGEST_MESSAGE], *next = escaped;
    for (; *message; *next++ = *message++)
        if (*message == '%' || *message == '#') *next++ = *message;
    *next = 0;
    ((fmi2CallbackLogger)m->callback)(m->environment, m->name ? m->name : "", fmi2Error, CATEGORY, escaped);
}

static void log3_message(Instance *m, const char *message) {
    ((fmi3LogMessageCallback)m->callback)(m->environment, fmi3Error, CATEGORY, message);
}

static int has_core(char *folder) {
    FILE *file = open_resource(&(Instance){.folder = folder}, "core.bin");
    return file && !fclose(file);
}

/* The path of a file URI. Some hosts escape nothing in it, and some pass a bare path. */
static char *folder_of(const char *uri) {
    if (!uri) return NULL;
    if (!strncmp(uri, "file://localhost/", 17)) uri += 16;
    else if (!strncmp(uri, "file:///", 8)) uri += 7;
    else if (!strncmp(uri, "file:", 5)) uri += 5;
#ifdef _WIN32
    size_t slashes = strspn(uri, "/");
    if (uri[slashes] && uri[slashes + 1] == ':') uri += slashes;
#endif
    char *folder = copy_of(uri), *next = folder;
    if (!folder) return NULL;
    for (const char *from = uri; *from; from++) {
        int is_escape = *from == '%' && strspn(from + 1, "0123456789abcdefABCDEF") >= 2;
        *next++ = is_escape ? (char)strtol((char[]){from[1], from[2], 0}, NULL, 16) : *from;
        from += 2 * is_escape;
    }
    *next = 0;
    return has_core(folder) ? folder : strcpy(folder, uri);
}

/* No part of FMI. The first two take the arguments of getting and setting a state, and ignore the handle. */
FMI2_Export int pantolinkMarkStep(void *m, void **state) { return mark_step(m); }
FMI2_Export int pantolinkRewindStep(void *m, void *state) { return rewind_step(m); }
FMI2_Export int pantolinkSetPageWriter(void *m, void (*write)(int64_t)) { return ((Instance *)m)->write_page = write, OK; }

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }
const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *host, fmi2Boolean visible, fmi2Boolean logs) {
    Instance given = {.log = log2_message};
    if (host) given.callback = (void (*)(void))host->logger, given.environment = host->componentEnvironment;
    if (type != fmi2CoSimulation) return refuse(&given, "model exchange"), NULL;
    return instantiate(given, name, guid, folder_of(resources));
}

fmi2Status fmi2SetupExperiment(fmi2Component m, fmi2Boolean has_tolerance, fmi2Real tolerance,
                               fmi2Real start, fmi2Boolean has_stop, fmi2Real stop) {
    if (m) ((Instance *)m)->time = start;
    return m ? fmi2OK : fmi2Error;
}

void fmi2FreeInstance(fmi2Component m) { release(m); }
fmi2Status fmi2SetDebugLogging(fmi2Component m, fmi2Boolean on, size_t n, const fmi2String kinds[]) { return fmi2OK; }
fmi2Status fmi2EnterInitializationMode(fmi2Component m) { return enter_initialisation(m); }
fmi2Status fmi2ExitInitializationMode(fmi2Component m) { return exit_initialisation(m); }
fmi2Status fmi2Terminate(fmi2Component m) { return terminate(m); }
fmi2Status fmi2Reset(fmi2Component m) { return m ? reset(m) : FAILED; }
fmi2Status fmi2DoStep(fmi2Component m, fmi2Real time, fmi2Real step, fmi2Boolean is_final) { return do_step(m, time, step); }
fmi2Status fmi2GetReal(fmi2Component m, const fmi2ValueReference r[], size_t n, fmi2Real x[]) { return get_reals(m, r, n, x); }
fmi2Status fmi2SetReal(fmi2Component m, const fmi2ValueReference r[], size_t n, const fmi2Real x[]) { return set_reals(m, r, n, x); }
fmi2Status fmi2GetFMUstate(fmi2Component m, fmi2FMUstate *state) { return save(m, state); }
fmi2Status fmi2SetFMUstate(fmi2Component m, fmi2FMUstate state) { return restore(m, state); }
fmi2Status fmi2FreeFMUstate(fmi2Component m, fmi2FMUstate *state) { return forget(state); }
fmi2Status fmi2SerializedFMUstateSize(fmi2Component m, fmi2FMUstate state, size_t *size) { return m ? (*size = serialised_size(m), OK) : FAILED; }
fmi2Status fmi2SerializeFMUstate(fmi2Component m, fmi2FMUstate state, fmi2Byte bytes[], size_t size) { return serialise(m, state, bytes, size); }
fmi2Status fmi2DeSerializeFMUstate(fmi2Component m, const fmi2Byte bytes[], size_t size, fmi2FMUstate *state) { return deserialise(m, bytes, size, state); }

/* Hosts look for every function of the standard, also for those that the description rules out. */
#define NO_TYPE2(Type)                                                                                    \
    fmi2Status fmi2Get##Type(fmi2Component m, const fmi2ValueReference r[], size_t n, fmi2##Type x[]) {       \
        return n ? refuse(m, #Type " variables") : OK;                                                    \
    }                                                                                                     \
    fmi2Status fmi2Set##Type(fmi2Component m, const fmi2ValueReference r[], size_t n, const fmi2##Type x[]) { \
        return n ? refuse(m, #Type " variables") : OK;                                                    \
    }
#define NO2(name, ...) fmi2Status fmi2##name(fmi2Component m, ##__VA_ARGS__) { return refuse(m, "fmi2" #name); }
/* Discard is the standard's answer where a status is not available. */
#define NO_STATUS2(name, Type) fmi2Status fmi2Get##name(fmi2Component m, const fmi2StatusKind kind, Type *x) { return fmi2Discard; }
#define REFERENCES2(name) const fmi2ValueReference name[], size_t name##_count

NO_TYPE2(Integer) NO_TYPE2(Boolean) NO_TYPE2(String)
NO2(GetDirectionalDerivative, REFERENCES2(unknowns), REFERENCES2(knowns), const fmi2Real seed[], fmi2Real x[])
NO2(SetRealInputDerivatives, REFERENCES2(r), const fmi2Integer orders[], const fmi2Real x[])
NO2(GetRealOutputDerivatives, REFERENCES2(r), const fmi2Integer orders[], fmi2Real x[])
NO2(CancelStep)
NO_STATUS2(Status, fmi2Status) NO_STATUS2(IntegerStatus, fmi2Integer) NO_STATUS2(StringStatus, fmi2String)

fmi2Status fmi2GetRealStatus(fmi2Component m, const fmi2StatusKind kind, fmi2Real *x) {
    return m && kind == fmi2LastSuccessfulTime ? (*x = ((Instance *)m)->time, fmi2OK) : fmi2Discard;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component m, const fmi2StatusKind kind, fmi2Boolean *x) {
    return kind == fmi2Terminated ? (*x = fmi2False, fmi2OK) : fmi2Discard;
}

#define REFERENCES3(name) const fmi3ValueReference name[], size_t name##_count
#define INSTANCE3 fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible, fmi3Boolean logs
#define LOGGER3 fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger
#define GIVEN3 (Instance){.log = log3_message, .callback = (void (*)(void))logger, .environment = environment}

const char *fmi3GetVersion(void) { return fmi3Version; }

fmi3Instance fmi3InstantiateCoSimulation(INSTANCE3, fmi3Boolean has_events, fmi3Boolean returns_early,
                                         REFERENCES3(intermediate), LOGGER3, fmi3IntermediateUpdateCallback update) {
    if (has_events) return refuse(&GIVEN3, "event mode"), NULL;
    return instantiate(GIVEN3, name, token, resources ? copy_of(resources) : NULL);
}

fmi3Instance fmi3InstantiateModelExchange(INSTANCE3, LOGGER3) { return refuse(&GIVEN3, "model exchange"), NULL; }

fmi3Instance fmi3InstantiateScheduledExecution(INSTANCE3, LOGGER3, fmi3ClockUpdateCallback update,
                                               fmi3LockPreemptionCallback lock, fmi3UnlockPreemptionCallback unlock) {
    return refuse(&GIVEN3, "scheduled execution"), NULL;
}

fmi3Status fmi3EnterInitializationMode(fmi3Instance m, fmi3Boolean has_tolerance, fmi3Float64 tolerance,
                                       fmi3Float64 start, fmi3Boolean has_stop, fmi3Float64 stop) {
    if (m) ((Instance *)m)->time = start;
    return enter_initialisation(m);
}

fmi3Status fmi3DoStep(fmi3Instance m, fmi3Float64 time, fmi3Float64 step, fmi3Boolean is_final, fmi3Boolean *has_event,
                      fmi3Boolean *terminates, fmi3Boolean *is_early, fmi3Float64 *reached) {
    int status = do_step(m, time, step);
    *has_event = *terminates = *is_early = fmi3False, *reached = status == OK ? time + step : time;
    return status;
}

fmi3Status fmi3GetFloat64(fmi3Instance m, REFERENCES3(r), fmi3Float64 x[], size_t n) { return n == r_count ? get_reals(m, r, n, x) : refuse(m, "arrays"); }
fmi3Status fmi3SetFloat64(fmi3Instance m, REFERENCES3(r), const fmi3Float64 x[], size_t n) { return n == r_count ? set_reals(m, r, n, x) : refuse(m, "arrays"); }
void fmi3FreeInstance(fmi3Instance m) { release(m); }
fmi3Status fmi3SetDebugLogging(fmi3Instance m, fmi3Boolean on, size_t n, const fmi3String kinds[]) { return fmi3OK; }
fmi3Status fmi3ExitInitializationMode(fmi3Instance m) { return exit_initialisation(m); }
fmi3Status fmi3Terminate(fmi3Instance m) { return terminate(m); }
fmi3Status fmi3Reset(fmi3Instance m) { return m ? reset(m) : FAILED; }
fmi3Status fmi3GetFMUState(fmi3Instance m, fmi3FMUState *state) { return save(m, state); }
fmi3Status fmi3SetFMUState(fmi3Instance m, fmi3FMUState state) { return restore(m, state); }
fmi3Status fmi3FreeFMUState(fmi3Instance m, fmi3FMUState *state) { return forget(state); }
fmi3Status fmi3SerializedFMUStateSize(fmi3Instance m, fmi3FMUState state, size_t *size) { return m ? (*size = serialised_size(m), OK) : FAILED; }
fmi3Status fmi3SerializeFMUState(fmi3Instance m, fmi3FMUState state, fmi3Byte bytes[], size_t size) { return serialise(m, state, (char *)bytes, size); }
fmi3Status fmi3DeserializeFMUState(fmi3Instance m, const fmi3Byte bytes[], size_t size, fmi3FMUState *state) { return deserialise(m, (const char *)bytes, size, state); }

#define NO3(name, ...) fmi3Status fmi3##name(fmi3Instance m, ##__VA_ARGS__) { return refuse(m, "fmi3" #name); }
#define NONE3(name, ...) fmi3Status fmi3##name(fmi3Instance m, REFERENCES3(r), __VA_ARGS__) { return r_count ? refuse(m, "variables for fmi3" #name) : OK; }
#define NO_TYPE3(Type) NONE3(Get##Type, fmi3##Type x[], size_t n) NONE3(Set##Type, const fmi3##Type x[], size_t n)
#define DERIVATIVE3 REFERENCES3(unknowns), REFERENCES3(knowns), const fmi3Float64 seed[], size_t seeds, fmi3Float64 x[], size_t n

NO_TYPE3(Float32) NO_TYPE3(Boolean) NO_TYPE3(String)
NO_TYPE3(Int8) NO_TYPE3(Int16) NO_TYPE3(Int32) NO_TYPE3(Int64)
NO_TYPE3(UInt8) NO_TYPE3(UInt16) NO_TYPE3(UInt32) NO_TYPE3(UInt64)
NONE3(GetBinary, size_t sizes[], fmi3Binary x[], size_t n)
NONE3(SetBinary, const size_t sizes[], const fmi3Binary x[], size_t n)
NONE3(GetClock, fmi3Clock x[])
NONE3(SetClock, const fmi3Clock x[])
NONE3(GetIntervalDecimal, fmi3Float64 x[], fmi3IntervalQualifier qualifiers[])
NONE3(GetIntervalFraction, fmi3UInt64 x[], fmi3UInt64 resolutions[], fmi3IntervalQualifier qualifiers[])
NONE3(GetShiftDecimal, fmi3Float64 x[])
NONE3(GetShiftFraction, fmi3UInt64 x[], fmi3UInt64 resolutions[])
NONE3(SetIntervalDecimal, const fmi3Float64 x[])
NONE3(SetIntervalFraction, const fmi3UInt64 x[], const fmi3UInt64 resolutions[])
NONE3(SetShiftDecimal, const fmi3Float64 x[])
NONE3(SetShiftFraction, const fmi3UInt64 x[], const fmi3UInt64 resolutions[])
NONE3(GetOutputDerivatives, const fmi3Int32 orders[], fmi3Float64 x[], size_t n)
NO3(GetNumberOfVariableDependencies, fmi3ValueReference r, size_t *n)
NO3(GetVariableDependencies, fmi3ValueReference r, size_t own[], fmi3ValueReference others[], size_t theirs[], fmi3DependencyKind kinds[], size_t n)
NO3(GetDirectionalDerivative, DERIVATIVE3)
NO3(GetAdjointDerivative, DERIVATIVE3)
NO3(EnterConfigurationMode) NO3(ExitConfigurationMode) NO3(EnterEventMode) NO3(EnterStepMode)
NO3(EvaluateDiscreteStates) NO3(EnterContinuousTimeMode)
NO3(UpdateDiscreteStates, fmi3Boolean *again, fmi3Boolean *terminates, fmi3Boolean *nominals, fmi3Boolean *states, fmi3Boolean *has_next, fmi3Float64 *next)
NO3(CompletedIntegratorStep, fmi3Boolean is_final, fmi3Boolean *has_event, fmi3Boolean *terminates)
NO3(SetTime, fmi3Float64 time)
NO3(SetContinuousStates, const fmi3Float64 x[], size_t n)
NO3(GetContinuousStates, fmi3Float64 x[], size_t n)
NO3(GetContinuousStateDerivatives, fmi3Float64 x[], size_t n)
NO3(GetNominalsOfContinuousStates, fmi3Float64 x[], size_t n)
NO3(GetEventIndicators, fmi3Float64 x[], size_t n)
NO3(GetNumberOfEventIndicators, size_t *n)
NO3(GetNumberOfContinuousStates, size_t *n)
NO3(ActivateModelPartition, fmi3ValueReference clock, fmi3Float64 time)
