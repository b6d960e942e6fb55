/* What registration tells its user. */
#pragma once

#include "pg/source/spec.h"

void notice_network(const SourceSpec* spec, RkNetwork* network);
void notice_pois(const SourceSpec* spec, const RkPois* pois);
