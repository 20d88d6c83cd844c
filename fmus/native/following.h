/* Follows a motion that a host gives at its communication points, with or without its rates.
 * A damper needs the velocity, so a rate that has always been 0 is taken as not connected. */

typedef struct { double position, velocity, acceleration; } Motion;

/* `motion` is the result. The other two track the position and the velocity that were given. */
typedef struct {
    Motion motion, of_position, of_velocity;
    double has_velocity, has_acceleration;
} Follower;

/* In rad/s: 100 Hz, far above a roof's motion. Plain differences would amplify noise at short steps. */
static const double BANDWIDTH = 628.0;

static Motion after(Motion x, double time) {
    double position = x.position + (x.velocity + x.acceleration * time / 2) * time;
    return (Motion){position, x.velocity + x.acceleration * time, x.acceleration};
}

/* The fading-memory polynomial filter of second degree. At long steps it takes plain differences. */
static Motion tracked(Motion x, double sample, double step) {
    x = after(x, step);
    double fresh = -expm1(-BANDWIDTH * step), old = 1 - fresh, miss = sample - x.position;
    x.position += (1 - old * old * old) * miss;
    x.velocity += 1.5 * fresh * (fresh / step) * (1 + old) * miss;
    x.acceleration += fresh * (fresh / step) * (fresh / step) * miss;
    return x;
}

/* `given` is the position and its two rates, a `step` after the last. A step of 0 begins anew. */
static void follow(Follower *follower, const double given[], double step) {
    if (step > 0) {
        follower->of_position = tracked(follower->of_position, given[0], step);
        follower->of_velocity = tracked(follower->of_velocity, given[1], step);
    } else {
        *follower = (Follower){.of_position = {given[0]}, .of_velocity = {given[1]}};
    }
    if (given[1] != 0) follower->has_velocity = 1;
    if (given[2] != 0) follower->has_acceleration = 1;
    Motion *x = &follower->motion;
    *x = follower->of_position, x->position = given[0];
    if (follower->has_velocity) x->velocity = given[1], x->acceleration = follower->of_velocity.velocity;
    if (follower->has_acceleration) x->acceleration = given[2];
}
