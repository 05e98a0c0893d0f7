/* When the host sleeps. Nothing here changes what the machine does, except by granting the clocks
 * their time, which is an input like any other. Every `now` is a time of host_now. */
#ifndef EMU_SESSION_PACE_H
#define EMU_SESSION_PACE_H

#include "emu/session/session.h"

#define NANOSECONDS_PER_MILLISECOND UINT64_C(1000000)
#define NANOSECONDS_PER_SECOND UINT64_C(1000000000)

typedef struct Pace {
    double speed;
    uint64_t due;            /* the host's time at which the next stretch may start */
    bool waits_for_user;     /* and that is why it is due later */
    bool was_idle;           /* at the end of the last stretch */
    bool has_come_up;        /* the guest has waited for its user at least once */
    uint64_t transfers;      /* of all drives, when the guest was last found idle */
    uint64_t transfers_seen; /* the cycle at which that was news */
    uint64_t credited;       /* the host's time up to which the guest's clocks have credit */
    uint64_t clock_until;    /* the cycle at which that runs out */
} Pace;

/* Makes the next stretch due at once. */
void pace_start(Session *session);

/* The same, if the guest was only waiting for its user: input has come. */
void pace_wake(Session *session);

/* Makes the wall's time count from now, for a machine that has just come from elsewhere. */
void pace_reset_credit(Session *session);

/* Grants the guest's clocks the time that has passed on the wall, if they follow that. */
void pace_credit_clocks(Session *session, uint64_t now);

/* The cycle at which the next stretch of a run should end. */
uint64_t pace_stretch_end(const Session *session);

/* Accounts for a stretch of a run that is to end at `goal`, and sets when the next is due. */
void pace_account(Session *session, uint64_t cycles, uint64_t goal, uint64_t now);

#endif
