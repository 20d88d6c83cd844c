/* A saved state as bytes: its header, the variables and the model's state, each as NumPy saves an
 * array. Format 1 had the model's state in several arrays, and no parameters after the ports. */

enum { PREFIX = 10, PREAMBLE = 128, LONGEST_PREAMBLE = 512 };
static const char MAGIC[] = "\x93NUMPY\x01";

static size_t serialised_size(Instance *m) {
    return 3 * PREAMBLE + (HEADER + m->has.values + m->has.state) * sizeof(double);
}

static char *write_array(char *bytes, const double *words, int64_t count) {
    memcpy(bytes, MAGIC, sizeof MAGIC);
    bytes[PREFIX - 2] = PREAMBLE - PREFIX, bytes[PREFIX - 1] = 0;
    int used = PREFIX + snprintf(bytes + PREFIX, PREAMBLE - PREFIX,
                                 "{'descr': '<f8', 'fortran_order': False, 'shape': (%.0f,), }", (double)count);
    memset(bytes + used, ' ', PREAMBLE - used);
    bytes[PREAMBLE - 1] = '\n';
    memcpy(bytes + PREAMBLE, words, count * sizeof(double));
    return bytes + PREAMBLE + count * sizeof(double);
}

static int serialise(Instance *m, const State *state, char *bytes, size_t size) {
    if (!m || !state) return FAILED;
    if (size < serialised_size(m)) return fail(m, "the room for the serialised state is too small");
    bytes = write_array(bytes, state->header, HEADER);
    bytes = write_array(bytes, state->words, m->has.values);
    write_array(bytes, state->words + m->has.values, m->has.state);
    return OK;
}

/* Read the next array, and return its length, or -1 if it is damaged or longer than `most`. */
static int64_t read_array(const char **bytes, const char *end, double *words, int64_t most) {
    char text[LONGEST_PREAMBLE] = "", *next;
    if (end - *bytes < PREFIX || memcmp(*bytes, MAGIC, sizeof MAGIC)) return -1;
    int length = (uint8_t)(*bytes)[PREFIX - 2] + 256 * (uint8_t)(*bytes)[PREFIX - 1];
    if (length >= LONGEST_PREAMBLE || end - *bytes < PREFIX + length) return -1;
    memcpy(text, *bytes + PREFIX, length);
    *bytes += PREFIX + length;
    if (!strstr(text, "'<f8', 'fortran_order': False") || !(next = strchr(text, '('))) return -1;
    double count = 1;
    for (next++; *next >= '0' && *next <= '9'; next += strspn(next, ", ")) count *= strtoul(next, &next, 10);
    if (!(count <= most) || count * sizeof(double) > end - *bytes) return -1;
    memcpy(words, *bytes, (size_t)count * sizeof(double));
    *bytes += (size_t)count * sizeof(double);
    return (int64_t)count;
}

static int deserialise(Instance *m, const char *bytes, size_t size, void **handle) {
    if (!m || !m->block || !bytes || !handle) return FAILED;
    State *state = new_state(m);
    if (!state) return fail(m, "there is no memory to read the state into");
    write_state(m, state);
    state->header[IS_INSTANTIATED] = 0;
    const char *end = bytes + size;
    int is_known = read_array(&bytes, end, state->header, HEADER) > IS_FAILED &&
                   (state->header[FORMAT] == 1 || state->header[FORMAT] == STATE_FORMAT);
    int64_t values = is_known ? read_array(&bytes, end, state->words, m->has.values) : -1;
    int64_t missing = m->has.state, count = values == m->has.values || values == m->has.ports ? 0 : -1;
    for (; count >= 0 && bytes < end; missing -= count)
        count = read_array(&bytes, end, state->words + m->has.values + m->has.state - missing, missing);
    if (count >= 0 && !missing) return *handle = state, OK;
    free(state);
    return fail(m, "the saved state is damaged, of a later format, or belongs to another model");
}
