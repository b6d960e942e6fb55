#pragma once

#include "pg/source/spec.h"

/* Removes the registration with its triggers, its log, its order and its cache. */
void remove_registration(const SourceSpec* spec);
