# shellcheck shell=bash disable=SC2034
# Building released versions from git's history, for the upgrade test and the benchmarks.

declare -A RELEASE_COMMIT=([0.1.0]=e55661737335035d2873c749dec7684cf5d1003c)
LATEST_RELEASE=$(printf '%s\n' "${!RELEASE_COMMIT[@]}" | sort --version-sort | tail -n 1)

project_git() { git -c safe.directory="$ROOT" -C "$ROOT" "$@"; }

# have_release VERSION: fails in an unpacked archive, and in a clone that is too shallow.
have_release() { project_git cat-file -e "${RELEASE_COMMIT[$1]}" 2>/dev/null; }

# build_release VERSION optimised|plain [MAKE_ARGUMENT...]: builds it under build/releases/, where
# it stays for the next time. A plain build compiles several times faster.
build_release() {
  local tree=$ROOT/build/releases/$1-$2-$PG_MAJOR flags=()
  if [[ ! -d $tree ]]; then
    mkdir -p "$tree.new" && project_git archive "${RELEASE_COMMIT[$1]}" | tar -x -C "$tree.new" &&
      mv "$tree.new" "$tree" || return
  fi
  [[ $2 == optimised ]] || flags=(ROADKNN_OPTIMIZE='-O0 -g0' COPT='-O0 -g0')
  quietly make -C "$tree" -j"$JOBS" PG_CONFIG="$PG_CONFIG" "${flags[@]}" "${@:3}"
}

# stage_release VERSION optimised|plain: installs it under $ROADKNN_STAGE.
stage_release() {
  build_release "$1" "$2" install DESTDIR="$ROADKNN_STAGE" && chmod -R a+rX "$ROADKNN_STAGE"
}
