/* An FMI 2 FMU that takes and gives derivatives: y' = gain u + slope t^2. It is strict about when
 * its parameters are set and about its resource location. c_fmus.py writes its description. */
#include <stdlib.h>
#include <string.h>

#include "fmi2Functions.h"

enum { U, Y, GAIN, SLOPE, COUNT };

typedef struct {
    double real[COUNT], rate[3], time;
    int started;
    fmi2CallbackFunctions host;
} Model;

#define M ((Model *)instance)

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String location,
                              const fmi2CallbackFunctions *host, fmi2Boolean visible, fmi2Boolean log) {
    for (const char *c = location; *c; c++)
        if (*c <= ' ') return NULL; /* not a URI: a space, or a byte beyond ASCII */
    Model *model = calloc(1, sizeof(Model));
    model->real[GAIN] = 1, model->host = *host;
    return model;
}
void fmi2FreeInstance(fmi2Component instance) { free(instance); }
fmi2Status fmi2EnterInitializationMode(fmi2Component instance) { return M->started = 1, fmi2OK; }

fmi2Status fmi2SetReal(fmi2Component instance, const fmi2ValueReference refs[], size_t count,
                       const fmi2Real values[]) {
    for (size_t i = 0; i < count; i++) {
        if (refs[i] != U && (M->started || values[i] < -100)) {
            M->host.logger(M->host.componentEnvironment, "integrator", fmi2Error, "logStatusError",
                           "%g is refused for reference %u", values[i], refs[i]);
            return fmi2Error;
        }
        M->real[refs[i]] = values[i];
    }
    return fmi2OK;
}
fmi2Status fmi2GetReal(fmi2Component instance, const fmi2ValueReference refs[], size_t count,
                       fmi2Real values[]) {
    for (size_t i = 0; i < count; i++) values[i] = M->real[refs[i]];
    return fmi2OK;
}
fmi2Status fmi2SetRealInputDerivatives(fmi2Component instance, const fmi2ValueReference refs[],
                                       size_t count, const fmi2Integer orders[], const fmi2Real values[]) {
    for (size_t i = 0; i < count; i++) M->rate[orders[i]] = values[i];
    return fmi2OK;
}
fmi2Status fmi2GetRealOutputDerivatives(fmi2Component instance, const fmi2ValueReference refs[],
                                        size_t count, const fmi2Integer orders[], fmi2Real values[]) {
    double gain = M->real[GAIN], slope = M->real[SLOPE], t = M->time;
    for (size_t i = 0; i < count; i++)
        values[i] = orders[i] == 1 ? gain * M->real[U] + slope * t * t : gain * M->rate[1] + 2 * slope * t;
    return fmi2OK;
}
fmi2Status fmi2DoStep(fmi2Component instance, fmi2Real t, fmi2Real h, fmi2Boolean kept) {
    double *real = M->real, *rate = M->rate, end = M->time = t + h;
    real[Y] += real[GAIN] * h * (real[U] + h * (rate[1] / 2 + h * rate[2] / 6));
    real[Y] += real[SLOPE] * (end * end * end - t * t * t) / 3;
    real[U] += h * (rate[1] + h * rate[2] / 2);
    rate[1] += h * rate[2];
    return fmi2OK;
}
