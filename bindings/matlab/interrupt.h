/* Lets Ctrl-C end a search in Octave. Octave acts on it only between calls, and exports no way to ask meanwhile. So the
 * signal is caught here for the length of a call, and then raised again. MATLAB does not take Ctrl-C as a signal.
 * This header comes before all others, as it asks for POSIX. */
#if !defined(_WIN32) && !defined(__APPLE__) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L
#endif
#include <bwreorder.h>
#include <mex.h>
#include <signal.h>

#ifdef HAVE_OCTAVE
static volatile sig_atomic_t was_interrupted;

static void note_interrupt(int number) { was_interrupted = number; }

static int32_t is_interrupted(void *unused) {
    (void)unused;
    return was_interrupted != 0;
}

#ifdef _WIN32
static void (*host_handler)(int);

static void take_signal(void) { host_handler = signal(SIGINT, note_interrupt); }

static void give_signal_back(void) { signal(SIGINT, host_handler); }
#else
static struct sigaction host_handler;

static void take_signal(void) {
    struct sigaction own = {0};
    own.sa_handler = note_interrupt;
    sigaction(SIGINT, &own, &host_handler);
}

static void give_signal_back(void) { sigaction(SIGINT, &host_handler, NULL); }
#endif

/* Nothing that can raise an error of the host may run between these two. */
static void start_watching(void) {
    was_interrupted = 0;
    bwreorder_set_interrupt(is_interrupted, NULL);
    take_signal();
}

static void stop_watching(void) {
    give_signal_back();
    if (was_interrupted) raise(SIGINT);
}
#else
static void start_watching(void) {}

static void stop_watching(void) {}
#endif
