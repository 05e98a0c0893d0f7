/* Bodies that attract each other, in D_floating. */
#include <benchmark.h>

#define BODIES 6
#define STEPS 200
#define STEP 0.01

static struct body {
    double position[3], velocity[3], mass;
} bodies[BODIES];

static double square_root(double value)
{
    double root = (value + 1) / 2;
    for (int i = 0; i < 8; i++) {
        root = (root + value / root) / 2;
    }
    return root;
}

static void attract(struct body *first, struct body *second)
{
    double apart[3], square = 0.1; /* softened, for close passes */
    for (int axis = 0; axis < 3; axis++) {
        apart[axis] = second->position[axis] - first->position[axis];
        square += apart[axis] * apart[axis];
    }
    const double pull = STEP / (square * square_root(square));
    for (int axis = 0; axis < 3; axis++) {
        first->velocity[axis] += apart[axis] * second->mass * pull;
        second->velocity[axis] -= apart[axis] * first->mass * pull;
    }
}

static void advance(void)
{
    for (int i = 0; i < BODIES; i++) {
        for (int j = i + 1; j < BODIES; j++) {
            attract(&bodies[i], &bodies[j]);
        }
        for (int axis = 0; axis < 3; axis++) {
            bodies[i].position[axis] += bodies[i].velocity[axis] * STEP;
        }
    }
}

static uint32_t simulate(uint32_t round)
{
    for (int i = 0; i < BODIES; i++) {
        const int offset = round % 16;
        bodies[i] = (struct body){{i, i * i % 5, offset / 8.0 * i}, {0, i / 4.0, 0}, 1 + i / 2.0};
    }
    for (int step = 0; step < STEPS; step++) {
        advance();
    }
    uint32_t checksum = 0;
    for (int i = 0; i < BODIES; i++) {
        for (int axis = 0; axis < 3; axis++) {
            checksum = mix(checksum, (int)(bodies[i].position[axis] * 1e6));
        }
    }
    return checksum;
}

int main(int argc, char **argv)
{
    return run_benchmark(argc, argv, simulate);
}
