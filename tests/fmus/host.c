/* A host that is not Python: host LIBRARY RESOURCE_URI REFERENCE prints a real after ten steps. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#include "fmi2Functions.h"

#define CALL(name) ((name##TYPE *)dlsym(library, #name))

static void report(void *environment, fmi2String name, fmi2Status status, fmi2String category,
                   fmi2String message, ...) {
    fprintf(stderr, "%s\n", message);
}

int main(int count, char **arguments) {
    void *library = dlopen(arguments[1], RTLD_NOW);
    if (!library) return fprintf(stderr, "%s\n", dlerror()), 1;
    fmi2CallbackFunctions callbacks = {report, calloc, free, NULL, NULL};
    fmi2Component fmu = CALL(fmi2Instantiate)("fmu", fmi2CoSimulation, "", arguments[2], &callbacks, 0, 1);
    if (!fmu) return 1;
    CALL(fmi2SetupExperiment)(fmu, 0, 0, 0, 0, 0);
    CALL(fmi2EnterInitializationMode)(fmu);
    CALL(fmi2ExitInitializationMode)(fmu);
    for (int step = 0; step < 10; step++)
        if (CALL(fmi2DoStep)(fmu, step * 1e-3, 1e-3, 1) != fmi2OK) return 1;
    fmi2ValueReference reference = atoi(arguments[3]);
    fmi2Real value;
    CALL(fmi2GetReal)(fmu, &reference, 1, &value);
    printf("%.15g\n", value);
    CALL(fmi2Terminate)(fmu);
    CALL(fmi2FreeInstance)(fmu);
    return 0;
}
