#pragma once

#include "pg/source/spec.h"

/* Removes the registration with its triggers, log entries, contraction order and cached parts. */
void remove_registration(const SourceSpec* spec);

/* Drops the triggers that leftover_tokens() finds, and their log. False if there were none. */
bool remove_leftover_triggers(Oid table);
