#!/usr/bin/env bash
# The linter's own check for cycles among folders can fail, and names the files.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"
# shellcheck source=scripts/lib/includes.sh
source "$ROOT/scripts/lib/includes.sh"
cd "$SCRATCH"

mkdir -p src/core/{a,b,c,d}
echo '#include "core/b/b.h"' >src/core/a/a.h
echo '#include "core/c/c.h"' >src/core/b/b.h
echo '#include "postgres.h"' >src/core/c/c.h
echo '#include "core/c/c.h"' | tee src/core/c/c.cpp >src/core/d/d.h
check "a chain of folders passes" check_include_cycles src

expected='These folders of src include one another:
  core/a/a.h includes core/b/
  core/b/b.h includes core/c/
  core/c/more.cpp includes core/a/
refused'
for header in core/a/a.h ../a/a.h; do
  echo "#include \"$header\"" >src/core/c/more.cpp
  is "a cycle of three through $header" "$(check_include_cycles src 2>&1 || echo refused)" "$expected"
done
done_testing
