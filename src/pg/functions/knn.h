/* A plan node may pass this to knn_network as fcinfo->context, and gets all the rows in it. */
#pragma once

#include "pg/support/core.h"

#include "nodes/extensible.h"

#include "bridge/knn.h"

typedef struct Neighbours {
  ExtensibleNode node;
  RkNeighbour* all; /* by rank */
  size_t count, capacity;
  uint64 more_to_come; /* set by the node: how many calls will probably follow */
} Neighbours;

void init_neighbours(Neighbours* neighbours);
