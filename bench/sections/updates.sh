# shellcheck shell=bash
# What registration costs a writer: single-row UPDATEs of a POI table, each its own transaction.
# The server does not wait for the disk, so the difference shows as much as it can.

make_drivers
read -r _ plain _ < <(client 2 0 "$MOVE_DRIVER" "$MOVES")
make_drivers
value "SELECT roadknn_register_pois('drivers')" >/dev/null
read -r _ tracked _ < <(client 2 0 "$MOVE_DRIVER" "$MOVES")

report "Single-row UPDATEs, registered" "$tracked" /s "unregistered" "$plain" at_least 0.6
