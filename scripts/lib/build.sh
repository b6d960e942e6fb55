# shellcheck shell=bash
# Building the extension and installing it where only a throwaway server will find it.

# run_make ARGUMENT...: make at the project's root, on $JOBS cores.
run_make() { make -C "$ROOT" --no-print-directory -j"$JOBS" PG_CONFIG="$PG_CONFIG" "$@"; }

# build_dev TARGET...: the test and benchmark programs of dev.mk.
build_dev() { quietly run_make -f dev.mk CLANG="clang++$CLANG_SUFFIX" "$@"; }

# Builds the extension and installs it under $ROADKNN_STAGE.
stage_extension() {
  run_make --question all >/dev/null 2>&1 || say "Building roadknn"
  quietly run_make all &&
    quietly run_make install DESTDIR="$ROADKNN_STAGE" &&
    chmod -R a+rX "$ROADKNN_STAGE"
}
