/* From the text of roadknn_avoiding() to the network that it means. */
#pragma once

#include "pg/support/core.h"

#include "bridge/closures.h"

/*
 * `open` is the network that open_network_name(name) names. Its rows are closed in memory, which is
 * quick, unless leaving them out would change more than closing them does.
 */
void load_avoiding(const char* name, RkNetwork* open, RkClosures** closures, RkNetwork** out);

/* The same network, read again without the rows, for those who ask about the rows themselves. */
void read_avoiding(const char* name, RkNetwork* open, RkNetwork** out);
