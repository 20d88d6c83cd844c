/* A host with nothing but the C library:  native_host LIBRARY RESOURCES TOKEN FMI REFERENCE
 * It prints that variable after 200 steps, having checked that it gets the same again from a saved
 * state, from a serialised one in a second instance, and after a reset. */
#include <stdio.h>
#include <stdlib.h>
#ifdef _WIN32
#include <windows.h>
#define dlopen(path, flags) LoadLibraryA(path)
#define dlsym GetProcAddress
#else
#include <dlfcn.h>
#endif

#include "fmi2FunctionTypes.h"
#include "fmi3FunctionTypes.h"

#define CALL(name) ((name##TYPE *)dlsym(library, #name))
#define CHECK(holds) if (!(holds)) fprintf(stderr, "line %d\n", __LINE__), exit(1)
#define EITHER(two, three, ...) (is_3 ? (int)CALL(fmi3##three)(__VA_ARGS__) : (int)CALL(fmi2##two)(__VA_ARGS__))

static void *library;
static int is_3;

static void log3(void *host, fmi3Status status, fmi3String category, fmi3String message) {
    fprintf(stderr, "%s\n", message);
}

static void log2_(void *host, fmi2String name, fmi2Status status, fmi2String category, fmi2String message, ...) {
    fprintf(stderr, "%s\n", message);
}

static void *started(void *fmu) {
    CHECK(fmu);
    CHECK(!(is_3 ? (int)CALL(fmi3EnterInitializationMode)(fmu, 0, 0, 0, 0, 0) : (int)CALL(fmi2EnterInitializationMode)(fmu)));
    CHECK(!EITHER(ExitInitializationMode, ExitInitializationMode, fmu));
    return fmu;
}

static void *instance(const char *resources, const char *token) {
    static const fmi2CallbackFunctions callbacks = {log2_};
    return is_3 ? CALL(fmi3InstantiateCoSimulation)("fmu", token, resources, 0, 1, 0, 0, NULL, 0, NULL, log3, NULL)
                : CALL(fmi2Instantiate)("fmu", fmi2CoSimulation, token, resources, &callbacks, 0, 1);
}

static double after(void *fmu, int first, unsigned reference) {
    fmi3Boolean flag;
    double value;
    for (int step = first; step < first + 100; step++)
        CHECK(!(is_3 ? (int)CALL(fmi3DoStep)(fmu, step * 1e-3, 1e-3, 0, &flag, &flag, &flag, &value)
                     : (int)CALL(fmi2DoStep)(fmu, step * 1e-3, 1e-3, 0)));
    CHECK(!(is_3 ? (int)CALL(fmi3GetFloat64)(fmu, &reference, 1, &value, 1) : (int)CALL(fmi2GetReal)(fmu, &reference, 1, &value)));
    return value;
}

int main(int count, char **arguments) {
    CHECK(count == 6 && (library = dlopen(arguments[1], RTLD_NOW)));
    is_3 = atoi(arguments[4]) == 3;
    unsigned reference = atoi(arguments[5]);
    void *fmu = started(instance(arguments[2], arguments[3])), *state = NULL, *read = NULL, *bytes;
    void *other = started(instance(arguments[2], arguments[3]));
    size_t size;
    CHECK(!EITHER(GetFMUstate, GetFMUState, fmu, &state));
    double early = after(fmu, 0, reference);
    CHECK(!EITHER(GetFMUstate, GetFMUState, fmu, &state));
    double late = after(fmu, 100, reference);
    CHECK(!EITHER(SetFMUstate, SetFMUState, fmu, state) && after(fmu, 100, reference) == late);
    CHECK(!EITHER(SerializedFMUstateSize, SerializedFMUStateSize, fmu, state, &size) && (bytes = malloc(size)));
    CHECK(!EITHER(SerializeFMUstate, SerializeFMUState, fmu, state, bytes, size));
    CHECK(!EITHER(DeSerializeFMUstate, DeserializeFMUState, other, bytes, size, &read));
    CHECK(!EITHER(SetFMUstate, SetFMUState, other, read) && after(other, 100, reference) == late);
    CHECK(!EITHER(Reset, Reset, other) && after(started(other), 0, reference) == early);
    CHECK(!EITHER(FreeFMUstate, FreeFMUState, fmu, &state) && !EITHER(FreeFMUstate, FreeFMUState, other, &read));
    free(bytes);
    for (int i = 0; i < 2; i++) {
        CHECK(!EITHER(Terminate, Terminate, i ? other : fmu));
        is_3 ? CALL(fmi3FreeInstance)(i ? other : fmu) : CALL(fmi2FreeInstance)(i ? other : fmu);
    }
    printf("%.17g\n", late);
    return 0;
}
