/* Lets Pantolink's master iterate on a step without saving the bulk of a model's state.
 * It marks the step, takes it, and then goes back to the mark and takes it again as often as it
 * likes, always with the same size. Hosts that know nothing of this save and restore states. */

static void copy_words(double *to, const double *from, int64_t first, int64_t end) {
    memcpy(to + first, from + first, (end - first) * sizeof(double));
}

static int mark_step(Instance *m) {
    if (require(m, STEPPING, "mark a step")) return FAILED;
    m->retake = m->has.bulk ? MARKED : SAVED;
    if (!m->has.bulk || !m->mark) return save(m, &m->mark);
    State *mark = m->mark;
    mark->header[TIME] = m->time;
    copy_words(mark->words, m->values, 0, m->has.values);
    copy_words(mark->words + m->has.values, m->block + m->has.state_at, m->has.bulk, m->has.state);
    return OK;
}

/* What a step is to do. Only now, with its inputs, can the model say whether it needs the bulk. */
static int action_of_step(Instance *m, double step) {
    int64_t code;
    void *raised;
    if (m->retake == REWOUND) return m->retake = REPEATABLE, REPEAT;
    if (m->retake == REPEATABLE) m->retake = UNMARKED;
    if (m->retake != MARKED) return ADVANCE;
    m->retake = !pantolink_entries[m->number](&code, &raised, m->block, FORESEE, step) && code == DONE ? REPEATABLE : SAVED;
    if (m->retake == SAVED)
        copy_words(((State *)m->mark)->words + m->has.values, m->block + m->has.state_at, 0, m->has.bulk);
    return ADVANCE;
}

static int rewind_step(Instance *m) {
    if (!m || m->retake == UNMARKED) return refuse(m, "marked step to go back to");
    const State *mark = m->mark;
    if (m->retake == SAVED) {
        int status = restore(m, mark);
        return m->retake = SAVED, status;
    }
    if (m->failed) return FAILED;
    copy_words(m->values, mark->words, 0, m->has.values);
    copy_words(m->block + m->has.state_at, mark->words + m->has.values, m->has.bulk, m->has.state);
    m->time = mark->header[TIME], m->retake = m->retake == MARKED ? MARKED : REWOUND;
    return OK;
}
