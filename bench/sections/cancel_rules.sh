# shellcheck shell=bash
# How long after statement_timeout a build under turn rules goes on, at worst.

ban_turns
cancel_builds "Cancel heard in a build, with rules" "$REGISTER_RULES; $WARM"
