/* What is wrong with a network, or with the way in which its table was read. */
#pragma once

#include "pg/source/spec.h"

/* Reads the rows once more, runs the core's checks, and gives all the findings, the worst first.
 * Trying the projection loads PROJ, which is slow. Returns those that are oversights, as survey.h
 * has them. */
List* diagnose_network(const SourceSpec* spec, RkNetwork* network, RkCheck check,
                       bool tries_projection, RkFindings* findings);

/* For a network that has just been read: speaks up if most answers from it will be wrong. */
void warn_of_misreading(const SourceSpec* spec, RkNetwork* network);
