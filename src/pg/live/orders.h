/*
 * roadknn_orders: each network's contraction order, which METIS is slow to compute. It is stored so
 * that a restart, a standby or a new street can use it again. Any order gives correct answers, so a
 * stale one only costs speed.
 */
#pragma once

#include "pg/support/core.h"

/* NULL if there is none. */
bytea* load_order(uint64 source);

/* Saves the order of the network's hierarchy if it is a new one. Never waits. */
void save_order(uint64 source, RkNetwork* network);

void delete_order(uint64 source);
