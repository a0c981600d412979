/* Messages between the processes of a grid. Every result of MPI's is checked here.
 *
 * A process on which a call fails tells all the others, and each of their waits also listens for
 * that. From then on every function here returns at once, and what it should have received is
 * undefined. Requests may still be open, so the memory that they use must never be freed. */
#ifndef BLATRS_NETWORK_H
#define BLATRS_NETWORK_H

#include "drivers/grid/grid.h"

#include <mpi.h>

enum tag { FAILURE_TAG, COLLECTIVE_TAG, B_TAG, FIRST_PANEL_TAG };

/* Each sets the request, if only to MPI_REQUEST_NULL. */
void blatrs_start_send(const struct grid *grid, const void *data, size_t bytes, int rank, int tag,
                       MPI_Request *request);
void blatrs_start_receive(const struct grid *grid, void *data, size_t bytes, int rank, int tag,
                          MPI_Request *request);

/* Returns false after a failure. */
bool blatrs_wait(const struct grid *grid, MPI_Request *requests, int count);
bool blatrs_receive(const struct grid *grid, void *data, size_t bytes, int rank, int tag);

/* Some transports move a message only while its sender is in MPI. Returns whether any is still
 * open. */
bool blatrs_poll(const struct grid *grid, MPI_Request *requests, int count);

/* The collectives' own room for a message. */
enum { MAILBOX_BYTES = 1 << 16 };
void *blatrs_mailbox(const struct grid *grid);

#endif
